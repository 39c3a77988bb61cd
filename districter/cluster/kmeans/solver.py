"""Balanced k-means and k-median: many restarts on a coarse copy, then the best on all clients."""

import time
from dataclasses import dataclass, replace

import numpy as np

from districter.arrays import Floats
from districter.cluster.assignment.exact import NOTHING
from districter.cluster.assignment.shortlists import Costs
from districter.cluster.cells import Cells, make_cells
from districter.cluster.instance import Instance, Solution, Stage
from districter.cluster.kmeans.lloyd import nearest_centres, polish, refine, settle
from districter.cluster.registry import Search
from districter.errors import present
from districter.parallel import run_all
from districter.progress import Progress

# The number of restarts for k up to 16. Each costs more at a larger k, so there are fewer.
RESTARTS = {"fast": 16, "normal": 128, "thorough": 768}
FINALISTS = {"fast": 2, "normal": 4, "thorough": 8}
COARSE_STEPS = 80
FINE_STEPS = 8
STAGE = "Placing centres"


@dataclass(frozen=True, eq=False)
class Run:
    """Free centres that Lloyd's method reached on the coarse copy."""

    positions: Floats
    cost: float


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    return best_of(instance, restarts_for(instance.k, search.effort), search, progress)


def best_of(instance: Instance, restarts: int, search: Search, progress: Progress) -> Solution:
    """The best solution that this many restarts lead to."""
    started = time.perf_counter()
    if instance.points is None:
        solution = _solve_by_distances(instance, restarts, search.seed, progress)
    else:
        runs = restart(instance, coarse_copy(instance), restarts, search.seed, progress)
        solution = finish(instance, runs, FINALISTS[search.effort], progress)
    stage = Stage("kmeans", solution.cost / instance.total_weight, time.perf_counter() - started)
    return replace(solution, stages=(stage,))


def restarts_for(k: int, effort: str) -> int:
    return max(RESTARTS[effort] // 16, 2, round(RESTARTS[effort] * min(1, 16 / k) ** 1.3))


def coarse_count(k: int) -> int:
    return max(600, 20 * k)


def coarse_copy(instance: Instance) -> Cells:
    return make_cells(instance.coordinates, instance.weights, coarse_count(instance.k))


def restart(
    instance: Instance, cells: Cells, restarts: int, seed: int, progress: Progress
) -> list[Run]:
    """Lloyd's method on the cells from random starts, best first."""

    def run(rng: np.random.Generator) -> Run:
        start = cells.points[sample_clients(cells.weights, instance.k, rng)]
        return settle_on(instance, cells, start, progress)

    runs = run_all(run, np.random.default_rng(seed).spawn(restarts), progress, STAGE)
    return sorted(runs, key=lambda run: run.cost)


def settle_on(instance: Instance, cells: Cells, start: Floats, progress: Progress) -> Run:
    """Lloyd's method on the cells from the positions `start`, until it settles."""
    positions, prices = start.copy(), np.zeros(len(start))
    source = Costs(cells.points, positions, instance.power, NOTHING)
    lower, upper = instance.bounds(positions)
    steps = int(np.clip(10_000 // instance.k, 2, COARSE_STEPS))  # between looks at Cancel
    cost = np.inf
    for _ in range(COARSE_STEPS // steps):
        progress.check()
        before, cost = cost, settle(source, cells.weights, lower, upper, prices, steps)
        if before - cost <= 1e-3 * cost:
            break
    return Run(positions, cost)


def finish(instance: Instance, runs: list[Run], finalists: int, progress: Progress) -> Solution:
    """Carry the best few different runs to the whole instance, and keep the cheapest."""
    different = [runs[0]]
    for run in runs[1:]:
        if all(not alike(run.positions, kept.positions) for kept in different):
            different.append(run)
        if len(different) >= 2 * finalists:
            break
    if len(instance.weights) * instance.k > 5e6:  # large runs keep their order on refining
        finalists = min(finalists, 2)
    solutions = run_all(
        lambda run: refine(instance, run.positions, FINE_STEPS, progress),
        different[:finalists],
        progress,
        "Refining centres",
    )
    best, *others = sorted(solutions, key=lambda solution: solution.cost)
    rest = [nearest_centres(instance, run.positions) for run in different[finalists:]]
    return replace(best, runners_up=(*(other.centres for other in others), *rest))


def alike(first: Floats, second: Floats) -> bool:
    """Whether each centre of one set has a twin in the other, far nearer than its neighbours."""
    apart = np.linalg.norm(first[:, None] - second, axis=2)
    spacing = np.linalg.norm(first[:, None] - first, axis=2)
    np.fill_diagonal(spacing, np.inf)
    return bool((apart.min(axis=1) <= 0.2 * spacing.min(axis=1)).all())


def sample_clients(weights: Floats, k: int, rng: np.random.Generator) -> np.ndarray:
    """k clients in proportion to weight; different ones, as far as there are enough."""
    repeat = np.count_nonzero(weights) < k
    return rng.choice(len(weights), k, replace=bool(repeat), p=weights / weights.sum())


def _solve_by_distances(
    instance: Instance, restarts: int, seed: int, progress: Progress
) -> Solution:
    distances = present(instance.distances)

    def run(rng: np.random.Generator) -> Solution:
        sites: list[int] = []
        for client in sample_clients(instance.weights, instance.k, rng):
            nearest = np.argsort(distances[client], kind="stable")
            sites.append(next(site for site in nearest if site not in sites))
        return polish(instance, np.array(sites), COARSE_STEPS, progress)

    solutions = run_all(run, np.random.default_rng(seed).spawn(restarts), progress, STAGE)
    return min(solutions, key=lambda solution: solution.cost)
