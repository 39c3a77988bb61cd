"""The split-tree program against k-means, by the cost per person before blocks are made whole.

python -m benchmarks.split_tree [sampled] [nets] [figure] [auto]
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from unittest.mock import patch

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import districter
from benchmarks.common import DATA, ROOT, print_table, state_instance
from districter.cluster.instance import Instance
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.registry import Search
from districter.cluster.run import run_solver
from districter.progress import Progress

SEEDS = range(5)
SOLVERS = ("qptas", "ptas")
PORTALS, ROUNDS = (1, 2, 4, 8, 32), (1, 2, 4, 8, 16)
PICTURE = ROOT / "docs/images/split-tree-portals.png"


@cache
def instance_of(place: str, k: int, objective: str = "means") -> Instance:
    if place != "Providence":
        return replace(state_instance(place, k), objective=objective)
    blocks = districter.read_blocks(DATA / "blocks/providence.zip")
    weights, points = blocks.population[blocks.population > 0], blocks.xy[blocks.population > 0]
    return Instance(weights, k, weights.sum() / k, weights.sum() / k, objective, points)


def stages_of(solver: str, instance: Instance, search: Search) -> tuple[dict[str, float], float]:
    """The cost after each stage, and the CPU time of them all."""
    started = time.process_time()
    stages = run_solver(solver, instance, search, Progress()).stages
    return {stage.name: stage.cost for stage in stages}, time.process_time() - started


@cache
def reference(instance: Instance) -> float:
    return stages_of("kmeans", instance, Search())[0]["kmeans"]


def above_kmeans(place: str, k: int, objective: str, solver: str) -> tuple[object, ...]:
    instance = instance_of(place, k, objective)
    costs, seconds = stages_of(solver, instance, Search())
    above = (f"{cost / reference(instance) - 1:+.2%}" for cost in costs.values())
    return place, k, objective, solver, *above, f"{seconds:.0f}"


def from_sampled_centres() -> Iterator[tuple[object, ...]]:
    cases = (("Providence", 15), ("CT", 5), ("CT", 36))
    for (place, k), objective, solver in product(cases, ("means", "median"), SOLVERS):
        yield above_kmeans(place, k, objective, solver)


def from_nets_alone() -> Iterator[tuple[object, ...]]:
    """Without the candidates on rings around L's centres, which the paper does not have."""
    with patch("districter.cluster.splittree.points._rings", return_value=np.empty((0, 2))):
        yield above_kmeans("Providence", 15, "means", "ptas")
        yield above_kmeans("CT", 36, "means", "qptas")


def by_portals_and_rounds() -> Iterator[tuple[object, ...]]:
    """The stage `split-tree` from one sample of centres. Draws PICTURE as the rows are measured."""
    figure = Figure((10, 7), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    cases = product((("Providence", 15), ("CT", 36)), SOLVERS)
    for axes, ((place, k), solver) in zip(panels, cases, strict=True):
        instance, last = instance_of(place, k), []
        for portals, colour in zip(PORTALS, colormaps["viridis"](np.arange(5) / 4.5), strict=True):
            above = np.empty((len(ROUNDS), len(SEEDS)))
            for (row, rounds), seed in product(enumerate(ROUNDS), SEEDS):
                search = Search(
                    seed=seed, dials={"portals": portals, "rounds": rounds, "starts": 1}
                )
                cost = stages_of(solver, instance, search)[0]["split-tree"]
                above[row, seed] = 100 * (cost / reference(instance) - 1)
            axes.plot(ROUNDS, np.median(above, axis=1), "o-", color=colour, label=str(portals))
            axes.fill_between(ROUNDS, above.min(axis=1), above.max(axis=1), color=colour, alpha=0.1)
            last.append(f"{np.median(above[-1]):+.1f}%")
        axes.set_yscale("symlog", linthresh=1, linscale=0.4)
        axes.set(title=f"{solver}, {place}, k = {k}", xscale="log", ylim=(0, 1000))
        axes.set_xticks(ROUNDS, map(str, ROUNDS))
        axes.set_yticks([0, 1, 10, 100, 1000], ["0%", "1%", "10%", "100%", "1,000%"])
        axes.minorticks_off()
        axes.grid(color="0.9")
        yield place, k, solver, *last
    panels[0].legend(title="portals", loc="lower left")
    figure.supxlabel("rounds")
    figure.supylabel("cost above k-means")
    figure.savefig(PICTURE, dpi=90)


def restarted(instance: Instance, count: int, seed: int) -> tuple[float, float]:
    """k-means's cost per person and CPU time with so many restarts."""
    started = time.process_time()
    cost = kmeans.best_of(instance, count, Search(seed=seed), Progress()).cost
    return cost / instance.total_weight, time.process_time() - started


def at_equal_time() -> Iterator[tuple[object, ...]]:
    """k-means gets as many restarts as fit into the CPU time that auto took."""
    for state, k in (("RI", 75), ("UT", 75), ("CT", 151)):
        instance, rows = instance_of(state, k), []
        few, many = (restarted(instance, count, 99)[1] for count in (4, 24))
        for seed in SEEDS:
            costs, seconds = stages_of("auto", instance, Search(seed=seed))
            count = max(4, round(4 + 20 * (seconds - few) / (many - few)))
            rows.append((*costs.values(), seconds, *restarted(instance, count, seed)))
        *stages, seconds, rival, spent = np.mean(rows, axis=0)
        costs_shown = (f"{cost:.4f}" for cost in stages)
        yield state, k, *costs_shown, f"{seconds:.1f}", f"{rival:.4f}", f"{spent:.1f}"


BY_STAGE = ("input", "k", "objective", "solver", "sampled", "split-tree", "polish", "CPU s")
TABLES = {
    "sampled": (BY_STAGE, from_sampled_centres),
    "nets": (BY_STAGE, from_nets_alone),
    "figure": (("input", "k", "solver", *map(str, PORTALS)), by_portals_and_rounds),
    "auto": (
        ("state", "k", "kmeans", "split-tree", "recombine", "polish", "CPU s", "k-means", "CPU s"),
        at_equal_time,
    ),
}

if __name__ == "__main__":
    run_solver("auto", instance_of("RI", 2), Search("fast"), Progress())  # loads the kernels
    for name in sys.argv[1:] or TABLES:
        header, rows = TABLES[name]
        print_table(header, rows())
        print()
