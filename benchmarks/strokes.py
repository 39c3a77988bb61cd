"""Rebalance after strokes of a tenth of a district.

python -m benchmarks.strokes [COUNT [PLACE...]]
"""

import sys
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import districter
from benchmarks.common import DATA, state_shapefile
from districter.arrays import Ints
from districter.drawing.options import DrawOptions
from districter.drawing.revise.rebalance import rebalance
from districter.plan.measures.contiguity import find_pieces
from districter.plan.plan import Plan
from districter.progress import Progress

PLACES = {"denver": 11, "providence": 15, "CT": 36}


def stroke(plan: Plan, seed: int) -> tuple[Ints, int]:
    """A round patch with a tenth of a district's people, and the neighbour that it borders.

    It includes whatever it encloses or cuts off.
    """
    rng, graph, labels = np.random.default_rng(seed), plan.blocks.graph, plan.labels
    edge = rng.choice(np.flatnonzero(labels[graph.a] != labels[graph.b]))
    start, other = rng.permutation([graph.a[edge], graph.b[edge]])
    inside = (labels[graph.a] == labels[start]) & (labels[graph.b] == labels[start])
    a, b, xy = graph.a[inside], graph.b[inside], plan.blocks.xy
    steps = csr_array((np.hypot(*(xy[a] - xy[b]).T) + 1e-9, (a, b)), (len(labels),) * 2)
    own = np.argsort(dijkstra(steps, False, start))[: np.count_nonzero(labels == labels[start])]
    population = plan.blocks.population
    for size in range(1, len(own)):
        rest = np.where(np.isin(np.arange(len(labels)), own[size:]), 0, -1)
        pieces = find_pieces(plan.blocks.graph, rest, population)
        patch = own[~pieces.is_main[pieces.of_block[own]]]
        if population[patch].sum() >= population[own].sum() / 10:
            break
    return patch, int(labels[other])


def main(count: int, places: list[str]) -> None:
    for place in places:
        path = state_shapefile() if place == "CT" else DATA / f"blocks/{place}.zip"
        blocks, k = districter.read_blocks(path), PLACES[place]
        plan, rows = districter.draw(blocks, k), []
        before = districter.measure(plan).polsby_popper
        for seed in range(count):
            patch, to = stroke(plan, seed)
            labels, held = plan.labels.copy(), np.zeros(len(blocks), bool)
            labels[patch], held[patch] = to, True
            started = time.perf_counter()
            edited = replace(plan, labels=labels, held=held)
            after = rebalance(edited, DrawOptions(k), (), Progress())
            seconds, found = time.perf_counter() - started, districter.measure(after)
            moved = blocks.population[after.labels != labels].sum() / blocks.population[patch].sum()
            kept = (after.labels[patch] == to).mean()
            loss = before - found.polsby_popper
            rows.append((kept, found.range, found.contiguous, moved, loss, seconds))
            print(place, seed, *(f"{value:.3f}" for value in rows[-1]), flush=True)
        low, high = np.min(rows, axis=0), np.max(rows, axis=0)
        print(
            f"{place}: least kept {low[0]:.0%}, range up to {high[1]:g}, contiguous {bool(low[2])},"
            f" moved {low[3]:.2f} to {high[3]:.2f} times the stroke, Polsby-Popper down by "
            f"{low[4]:.3f} to {high[4]:.3f} (mean {np.mean(rows, axis=0)[4]:.3f}, "
            f"{sum(row[4] > 0.05 for row in rows)} over 0.05), "
            f"median {np.median(rows, axis=0)[5]:.2f} s, most {high[5]:.2f} s"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20, sys.argv[2:] or list(PLACES))
