"""The split-tree program against k-means, by the fractional cost per person."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.common import print_table, state_instance
from districter.cluster.instance import Instance
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.registry import Search
from districter.cluster.run import run_solver
from districter.progress import Progress

SEEDS = range(5)


def from_sampled_centres() -> Iterator[tuple[object, ...]]:
    for k in (5, 36):
        instance = state_instance("CT", k)
        reference = (
            run_solver("kmeans", instance, Search(), Progress()).cost / instance.total_weight
        )
        for name in ("qptas", "ptas"):
            stages = run_solver(name, instance, Search(), Progress()).stages
            above = (f"{stage.cost / reference - 1:+.2%}" for stage in stages)
            yield name, k, *above, f"{sum(stage.seconds for stage in stages):.1f}"


def restarted(instance: Instance, count: int, seed: int) -> tuple[float, float]:
    """k-means's cost per person and CPU time with so many restarts."""
    started = time.process_time()
    cost = kmeans.best_of(instance, count, Search(seed=seed), Progress()).cost
    return cost / instance.total_weight, time.process_time() - started


def at_equal_time() -> Iterator[tuple[object, ...]]:
    """k-means gets as many restarts as fit into the CPU time that auto took."""
    for state, k in (("RI", 75), ("UT", 75), ("CT", 151)):
        instance, rows = state_instance(state, k), []
        few, many = (restarted(instance, count, 99)[1] for count in (4, 24))
        best = run_solver("auto", instance, Search("thorough"), Progress()).stages[-1].cost
        for seed in SEEDS:
            started = time.process_time()
            stages = run_solver("auto", instance, Search(seed=seed), Progress()).stages
            seconds = time.process_time() - started
            count = max(4, round(4 + 20 * (seconds - few) / (many - few)))
            cost, spent = restarted(instance, count, seed)
            final = stages[-1].cost
            rows.append(
                (
                    1 - final / stages[0].cost,
                    1 - final / cost,
                    1 - best / cost,
                    seconds,
                    spent,
                    count,
                )
            )
        own, equal, room, seconds, spent, count = np.mean(rows, axis=0)
        yield (
            state,
            k,
            f"{own:.2%}",
            f"{equal:.2%}",
            f"{room:.2%}",
            f"{seconds:.1f}",
            f"{spent:.1f}",
            f"{count:.0f}",
        )


if __name__ == "__main__":
    run_solver("auto", state_instance("RI", 2), Search("fast"), Progress())  # loads the kernels
    print_table(
        ("solver", "k", "sampled", "split-tree", "polish", "seconds"), from_sampled_centres()
    )
    print()
    gains = (
        "auto below its own k-means stage",
        "auto below k-means at equal time",
        "`thorough` below that k-means",
    )
    print_table(
        ("state", "k", *gains, "CPU s, auto", "CPU s, k-means", "restarts"), at_equal_time()
    )
