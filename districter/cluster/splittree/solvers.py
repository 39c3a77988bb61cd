"""The three solvers that are built on the program."""

import time
from dataclasses import replace

import numpy as np

from districter.cluster.assignment.exact import assign
from districter.cluster.cells import make_cells
from districter.cluster.facilities.sites import is_metric
from districter.cluster.instance import Instance, Solution, Stage
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.kmeans.lloyd import nearest_centres, polish, refine
from districter.cluster.kmeans.recombine import PATCH, recombine
from districter.cluster.registry import Search
from districter.cluster.splittree.arora import FINEST, Quadtree
from districter.cluster.splittree.bootstrap import bootstrap
from districter.cluster.splittree.boxes import Tree
from districter.cluster.splittree.dials import Dials, dials_for, from_nothing
from districter.cluster.splittree.talwar import SplitTree
from districter.errors import InputError
from districter.progress import Progress

POOL = 8
# The results of this many starts are assigned on all clients and polished.
FINALISTS = 4


def qptas(instance: Instance, search: Search, progress: Progress) -> Solution:
    return _from_sampled_centres(instance, SplitTree, search, progress)


def ptas(instance: Instance, search: Search, progress: Progress) -> Solution:
    if instance.points is None:
        raise InputError("The ptas solver needs points in the plane; for distances use qptas.")
    return _from_sampled_centres(instance, Quadtree, search, progress)


def auto(instance: Instance, search: Search, progress: Progress) -> Solution:
    """k-means supplies L and candidate centres, and the program tries to improve L. With many
    centres the runs of k-means are then recombined. Lloyd's method polishes."""
    stages = Stages(instance)
    dials = dials_for(search)
    restarts = max(POOL // 2, kmeans.restarts_for(instance.k, search.effort) // 2)
    first = kmeans.best_of(instance, restarts, search, progress)
    stages.add("kmeans", first)
    if instance.seats is not None or not _has_all_pairs(instance):
        return first  # the program is for equal capacities in a metric; the stages say so
    coarse, pool = _coarse(instance, dials), [first.centres, *first.runners_up[:POOL]]
    if coarse.has_free_centres:
        pool = [instance.positions(centres) for centres in pool]
    kind = SplitTree if instance.points is None else Quadtree
    start = Solution(pool[0], assign(coarse, pool[0], first.assignment.prices))
    rng = np.random.default_rng([search.seed, 2])
    found, _ = bootstrap(coarse, start, pool[1:], kind, dials, rng, progress)
    second = first if found is start else _on_all_clients(instance, coarse, found)
    best = stages.add("split-tree", first, second)
    if coarse is not instance and instance.k > PATCH:
        free, runs = replace(coarse, sites=None), [found.centres, *pool[1:]]
        found = recombine(free, [*map(coarse.positions, runs)], dials.steps, search, progress)
        second = _on_all_clients(instance, free, found)
        best = stages.add("recombine", best, second)
    second = _polished(instance, second, progress)
    best = stages.add("polish", best, second)
    search_was = "pruned" if dials.is_pruned else "exhaustive"
    runners_up = ((second if best is first else first).centres, *first.runners_up)
    return replace(best, stages=stages.all, search=search_was, runners_up=runners_up)


def guarantee(instance: Instance, kind: type[Tree], dials: Dials) -> str | None:
    """What a complete table on the unchanged instance proves, if the dials were the paper's."""
    points = len(instance.weights) + (0 if instance.sites is None else len(instance.sites))
    if dials.portals < np.inf or dials.base is not None or dials.bad_cut is not None:
        return None
    if not is_metric(instance):  # travel times may break the triangle inequality
        return None
    if kind is Quadtree and (instance.power != 1 or dials.rho(points, 1) < FINEST):
        return None  # Theorem 1.2 is about k-median alone
    return f"within a factor {1 + dials.epsilon:g} of the best centres among the sites"


class Stages:
    """The cost after each stage, and the time since the one before."""

    def __init__(self, instance: Instance) -> None:
        self.all: tuple[Stage, ...] = ()
        self._weight, self._since = instance.total_weight, time.perf_counter()

    def add(self, name: str, *solutions: Solution) -> Solution:
        """End a stage with the cheapest of these solutions, and return that."""
        now, best = time.perf_counter(), min(solutions, key=lambda solution: solution.cost)
        self.all += (Stage(name, best.cost / self._weight, now - self._since),)
        self._since = now
        return best


def _from_sampled_centres(
    instance: Instance, kind: type[Tree], search: Search, progress: Progress
) -> Solution:
    stages, dials = Stages(instance), dials_for(search)
    if instance.seats is not None:
        raise InputError("The split tree needs equal capacities; use the solver auto or kmeans.")
    if not _has_all_pairs(instance):
        raise InputError(
            "The split tree needs the distances between all points, as a symmetric matrix with "
            "a zero diagonal; give one, or use the solver kmeans."
        )
    if instance.has_free_centres and not dials.is_pruned:
        raise InputError("A complete table needs a finite set of centres; give candidate sites.")
    dials, coarse = from_nothing(dials, search, instance.k), _coarse(instance, dials)
    rngs = np.random.default_rng(search.seed).spawn(dials.starts)
    starts = [_sampled(coarse, rng) for rng in rngs]
    cheapest = min(starts, key=lambda solution: solution.cost)
    sampled = stages.add("sampled", _on_all_clients(instance, coarse, cheapest))
    ends = [
        bootstrap(coarse, start, [], kind, dials, rng, progress, (number, len(starts)))
        for number, (start, rng) in enumerate(zip(starts, rngs, strict=True))
    ]
    ends.sort(key=lambda end: end[0].cost)
    finalists = [_on_all_clients(instance, coarse, end) for end, _ in ends[:FINALISTS]]
    found = stages.add("split-tree", *finalists, sampled)
    if not dials.is_pruned:
        proven = guarantee(instance, kind, dials) if any(done for _, done in ends) else None
        return replace(found, stages=stages.all, search="exhaustive", guarantee=proven)
    found = stages.add("polish", *(_polished(instance, one, progress) for one in finalists), found)
    return replace(found, stages=stages.all, search="pruned")


def _has_all_pairs(instance: Instance) -> bool:
    d = instance.distances
    return d is None or (d.shape == d.T.shape and np.allclose(d, d.T) and not d.diagonal().any())


def _coarse(instance: Instance, dials: Dials) -> Instance:
    """What a pruned program works on in the plane: cells of clients, and free centres unless
    the sites are few."""
    if instance.points is None or not dials.is_pruned:
        return instance
    count = 2 * kmeans.coarse_count(instance.k)
    cells = make_cells(instance.points, instance.weights, count)
    sites = instance.sites if instance.site_count <= count / 2 else None
    return replace(instance, weights=cells.weights, points=cells.points, sites=sites)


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
    centres = solution.centres
    if coarse.has_free_centres:
        centres = nearest_centres(instance, centres)
    return Solution(centres, assign(instance, centres, solution.assignment.prices))


def _polished(instance: Instance, solution: Solution, progress: Progress) -> Solution:
    progress.step("Refining centres")
    if instance.points is None:
        return polish(instance, solution.centres, kmeans.COARSE_STEPS, progress)
    refined = refine(instance, instance.positions(solution.centres), kmeans.FINE_STEPS, progress)
    return min(solution, refined, key=lambda solution: solution.cost)
