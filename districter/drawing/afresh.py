"""Drawing one connected region from nothing: cluster it, round the clusters, finish the plan."""

from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import assign, cheapest_centres
from districter.cluster.instance import Assignment, Centres, Instance, Solution
from districter.cluster.registry import EFFORTS
from districter.cluster.run import run_solver
from districter.drawing.anneal.connect import grow
from districter.drawing.anneal.draft import Start
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.clusters.first import in_clusters
from districter.drawing.criteria import Criteria
from districter.drawing.finish import BUDGETS, SMALL, Finisher
from districter.drawing.options import DrawOptions
from districter.drawing.rules.constrained_kmeans import constrained_starts, has_constraints
from districter.drawing.rules.region import Region
from districter.progress import Progress

# A runner-up that costs this much more than the best may still follow the streets better.
NEAR_MISS = 0.015
MOST_STARTS = 4
# For less than this share of a plan, the solver works at the next lower effort.
SMALL_SHARE = 0.5


class Drawer:
    """Draws regions from nothing, clusters first, and keeps what the solver said each time."""

    def __init__(self) -> None:
        self.solutions: list[tuple[Solution, float]] = []  # with their shares of the plan

    def __call__(
        self, region: Region, criteria: Criteria, options: DrawOptions, progress: Progress
    ) -> Ints:
        blank = replace(region, labels=np.full(len(region.mesh), NOWHERE, np.int32))
        if region.mesh.groups.size and len(criteria.seats) > 1:
            return in_clusters(self._draw, blank, criteria, options, progress)
        return self._draw(blank, criteria, options, progress)

    def _draw(
        self, region: Region, criteria: Criteria, options: DrawOptions, progress: Progress
    ) -> Ints:
        labels, solution = draw_region(region.mesh, criteria, options, progress)
        self.solutions.append((solution, criteria.share))
        return labels


def draw_region(
    mesh: Mesh, criteria: Criteria, options: DrawOptions, progress: Progress
) -> tuple[Ints, Solution]:
    instance = clustering_instance(mesh, criteria)
    is_small = criteria.share < SMALL_SHARE and options.effort != "fast"
    effort = EFFORTS[EFFORTS.index(options.effort) - is_small]
    solution = run_solver(
        options.solver, instance, replace(options.search, effort=effort), progress
    )
    found, cost, balls = _near_misses(instance, solution, progress), solution.cost, None
    if solution.radii is not None:  # its cost and prices are not per person
        cost = _distance_to(instance, solution)
        balls = np.column_stack([instance.positions(solution.centres), solution.radii])
    if has_constraints(mesh, instance.k):
        positions = [instance.positions(centres) for centres, _ in found]
        (mesh, starts), balls = (
            constrained_starts(mesh, criteria, positions, options, progress),
            None,
        )
    elif balls is not None:
        labels = np.full(len(mesh), NOWHERE)
        labels[mesh.population > 0] = solution.assignment.labels
        starts = [Start(grow(mesh, labels), np.zeros(instance.k))]
    else:
        weight = criteria.spread_weight(cost)
        starts = [Start(rounded(mesh, instance, *one), weight * one[1].prices) for one in found]
    landscape_for = partial(criteria.landscape, cost=cost, balls=balls)
    progress.show(starts[0].labels.copy)
    budget = BUDGETS[options.effort].shared(criteria.share)
    finisher = Finisher(landscape_for, budget, options.seed, progress)
    return finisher.finish(mesh, starts), solution


def _near_misses(
    instance: Instance, solution: Solution, progress: Progress
) -> list[tuple[Centres, Assignment]]:
    """The solution's centres and those of its close runners-up, each with its assignment."""
    found = [(solution.centres, solution.assignment)]
    # A large mesh gets only two drafts.
    for centres in solution.runners_up[: MOST_STARTS - 1 if len(instance.weights) < SMALL else 1]:
        progress.check()
        assignment = assign(instance, centres)
        if 1e-4 < assignment.cost / max(solution.cost, 1e-300) - 1 < NEAR_MISS:
            found.append((centres, assignment))
    return found


def _distance_to(instance: Instance, solution: Solution) -> float:
    flow = solution.assignment
    offsets = instance.coordinates[flow.client] - instance.positions(solution.centres)[flow.centre]
    return float((flow.amount * np.hypot(*offsets.T)).sum())


def clustering_instance(mesh: Mesh, criteria: Criteria) -> Instance:
    """The inhabited nodes as clients. A negative count weighs nothing until borders are set."""
    inhabited = mesh.population > 0
    weights: Floats = mesh.population[inhabited]
    lower, upper = criteria.fractional_bounds(weights.sum())
    is_uniform = np.ptp(criteria.seats) == 0
    if is_uniform:
        lower, upper = lower * criteria.seats[0], upper * criteria.seats[0]
    return Instance(
        weights,
        len(criteria.seats),
        upper,
        lower,
        criteria.clustering,
        points=mesh.xy[inhabited],
        sites=mesh.xy if criteria.at_units else None,
        seats=None if is_uniform else criteria.seats,
    )


def rounded(mesh: Mesh, instance: Instance, centres: Centres, assignment: Assignment) -> Ints:
    """Each node whole: where most of it went, or for an empty one, where a person there would."""
    inhabited = mesh.population > 0
    labels = np.empty(len(mesh), np.int32)
    labels[inhabited] = assignment.labels
    labels[~inhabited] = cheapest_centres(
        mesh.xy[~inhabited], instance.positions(centres), instance.power, assignment.prices
    )
    return labels
