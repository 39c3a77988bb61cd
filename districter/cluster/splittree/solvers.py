"""The three solvers built on the program, and the bootstrapping that they share (§4)."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from districter.cluster.assignment.exact import assign
from districter.cluster.cells import make_cells
from districter.cluster.instance import Centres, Instance, Solution, Stage
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.kmeans.lloyd import nearest_centres, polish, refine
from districter.cluster.registry import Search
from districter.cluster.splittree.arora import FINEST, Quadtree
from districter.cluster.splittree.boxes import Tree
from districter.cluster.splittree.dials import Dials, dials_for
from districter.cluster.splittree.program import run_round
from districter.cluster.splittree.talwar import SplitTree
from districter.errors import InputError
from districter.progress import Progress

STAGE = "Split-tree program"
POOL = 8
# Without k-means to start from, the program gets this many times the rounds.
FROM_NOTHING = 6


def qptas(instance: Instance, search: Search, progress: Progress) -> Solution:
    return _from_sampled_centres(instance, SplitTree, search, progress)


def ptas(instance: Instance, search: Search, progress: Progress) -> Solution:
    if instance.points is None:
        raise InputError("The ptas solver needs points in the plane; for distances use qptas.")
    return _from_sampled_centres(instance, Quadtree, search, progress)


def auto(instance: Instance, search: Search, progress: Progress) -> Solution:
    """k-means supplies L and a pool of candidates, the program improves L, k-means polishes."""
    stages = Stages(instance)
    dials = dials_for(search)
    restarts = max(POOL // 2, kmeans.restarts_for(instance.k, search.effort) // 2)
    first = kmeans.best_of(instance, restarts, search, progress)
    stages.add("kmeans", first)
    if instance.seats is not None or not _is_metric(instance):
        return first  # the program is for equal capacities in a metric; the stages say so
    coarse, pool = _coarse(instance, dials), [first.centres, *first.runners_up[:POOL]]
    if coarse is not instance:
        pool = [instance.positions(centres) for centres in pool]
    kind = SplitTree if instance.points is None else Quadtree
    start = polish(coarse, pool[0], kmeans.COARSE_STEPS, progress)
    found, _ = bootstrap(coarse, start, pool[1:], kind, dials, search.seed, progress, settle=True)
    second = _on_all_clients(instance, coarse, found)
    stages.add("split-tree", min(first, second, key=lambda solution: solution.cost))
    best, other = sorted([first, _polished(instance, second, progress)], key=lambda s: s.cost)
    stages.add("polish", best)
    search_was = "pruned" if dials.is_pruned else "exhaustive"
    runners_up = (other.centres, *first.runners_up)
    return replace(best, stages=stages.all, search=search_was, runners_up=runners_up)


def bootstrap(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    kind: type[Tree],
    dials: Dials,
    seed: int,
    progress: Progress,
    settle: bool = False,
) -> tuple[Solution, bool]:
    """Rounds on fresh trees, each from the best solution so far; with `settle`, Lloyd's method
    between them. Also returns whether some round filled a complete table on the unchanged
    instance, after which more rounds could add nothing."""
    for number, rng in enumerate(np.random.default_rng([seed, 2]).spawn(dials.rounds)):
        progress.step(STAGE, number / dials.rounds)
        result = run_round(instance, current, pool, kind, dials, rng, progress)
        found = polish(instance, result.centres, kmeans.COARSE_STEPS if settle else 0, progress)
        current = min(current, found, key=lambda solution: solution.cost)
        if not dials.is_pruned and result.setting.modified.is_unchanged:
            return current, True
    return current, False


def guarantee(instance: Instance, kind: type[Tree], dials: Dials) -> str | None:
    """What a complete table on the unchanged instance proves, if the dials were the paper's."""
    points = len(instance.weights) + (0 if instance.sites is None else len(instance.sites))
    if dials.portals < np.inf or dials.base is not None or dials.bad_cut is not None:
        return None
    if (d := instance.distances) is not None and (d[:, :, None] + d < d[:, None] - 1e-9).any():
        return None  # travel times may break the triangle inequality
    if kind is Quadtree and (instance.power != 1 or dials.rho(points, 1) < FINEST):
        return None  # Theorem 1.2 is about k-median alone
    return f"within a factor {1 + dials.epsilon:g} of the best centres among the sites"


class Stages:
    """The cost after each stage, and the time since the one before."""

    def __init__(self, instance: Instance) -> None:
        self.all: tuple[Stage, ...] = ()
        self._weight, self._since = instance.total_weight, time.perf_counter()

    def add(self, name: str, solution: Solution) -> None:
        now = time.perf_counter()
        self.all += (Stage(name, solution.cost / self._weight, now - self._since),)
        self._since = now


def _from_sampled_centres(
    instance: Instance, kind: type[Tree], search: Search, progress: Progress
) -> Solution:
    stages, dials = Stages(instance), dials_for(search)
    if instance.seats is not None:
        raise InputError("The split tree needs equal capacities; use the solver auto or kmeans.")
    if not _is_metric(instance):
        raise InputError(
            "The split tree needs the distances between all points, as a symmetric matrix with "
            "a zero diagonal; give one, or use the solver kmeans."
        )
    if instance.has_free_centres and not dials.is_pruned:
        raise InputError("A complete table needs a finite set of centres; give candidate sites.")
    if dials.is_pruned and "rounds" not in search.dials:
        dials = replace(dials, rounds=FROM_NOTHING * dials.rounds)
    coarse = _coarse(instance, dials)
    start = _sampled(coarse, np.random.default_rng(search.seed))
    stages.add("sampled", _on_all_clients(instance, coarse, start))
    found, complete = bootstrap(coarse, start, [], kind, dials, search.seed, progress)
    found = _on_all_clients(instance, coarse, found)
    stages.add("split-tree", found)
    if not dials.is_pruned:
        proven = guarantee(instance, kind, dials) if complete else None
        return replace(found, stages=stages.all, search="exhaustive", guarantee=proven)
    found = _polished(instance, found, progress)
    stages.add("polish", found)
    return replace(found, stages=stages.all, search="pruned")


def _is_metric(instance: Instance) -> bool:
    d = instance.distances
    return d is None or (d.shape == d.T.shape and np.allclose(d, d.T) and not d.diagonal().any())


def _coarse(instance: Instance, dials: Dials) -> Instance:
    """What a pruned program works on in the plane: cells of clients, and free centres."""
    if instance.points is None or not dials.is_pruned:
        return instance
    cells = make_cells(instance.points, instance.weights, 2 * kmeans.coarse_count(instance.k))
    return replace(instance, weights=cells.weights, points=cells.points, sites=None)


def _sampled(instance: Instance, rng: np.random.Generator) -> Solution:
    if instance.points is None:
        centres = rng.choice(len(instance.weights), instance.k, replace=False)
    else:
        clients = kmeans.sample_clients(instance.weights, instance.k, rng)
        centres = nearest_centres(instance, instance.points[clients])
    return Solution(centres, assign(instance, centres))


def _on_all_clients(instance: Instance, coarse: Instance, solution: Solution) -> Solution:
    if coarse is instance:
        return solution
    centres = nearest_centres(instance, solution.centres)
    return Solution(centres, assign(instance, centres, solution.assignment.prices))


def _polished(instance: Instance, solution: Solution, progress: Progress) -> Solution:
    progress.step("Refining centres")
    if instance.points is None:
        return polish(instance, solution.centres, kmeans.COARSE_STEPS, progress)
    refined = refine(instance, instance.positions(solution.centres), kmeans.FINE_STEPS, progress)
    return min(solution, refined, key=lambda solution: solution.cost)
