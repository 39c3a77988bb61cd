"""Drawing one connected region from nothing: cluster it, round the clusters, finish the plan."""

from functools import partial

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment import assign, cheapest_centres
from districter.cluster.instance import Assignment, Centres, Instance, Solution
from districter.cluster.registry import SOLVERS
from districter.drawing.aims import Wish
from districter.drawing.connect import grow
from districter.drawing.finish import BUDGETS, SMALL, Finisher, Start
from districter.drawing.mesh import NOWHERE, Mesh
from districter.drawing.options import Options
from districter.drawing.steer import needs_steering, steered_starts
from districter.progress import Progress

# A runner-up that costs this much more than the best may still follow the streets better.
NEAR_MISS = 0.015
MOST_STARTS = 4


def draw_region(
    mesh: Mesh, wish: Wish, options: Options, progress: Progress
) -> tuple[Ints, Solution]:
    instance = clustering_instance(mesh, wish)
    solution = SOLVERS[options.solver](instance, options.search, progress)
    found, cost, balls = _near_misses(instance, solution, progress), solution.cost, None
    if solution.radii is not None:  # its cost and prices are not per person
        cost = _distance_to(instance, solution)
        balls = np.column_stack([instance.positions(solution.centres), solution.radii])
    if needs_steering(mesh, instance.k):
        positions = [instance.positions(centres) for centres, _ in found]
        (mesh, starts), balls = steered_starts(mesh, wish, positions, options, progress), None
    elif balls is not None:
        labels = np.full(len(mesh), NOWHERE)
        labels[mesh.population > 0] = solution.assignment.labels
        starts = [Start(grow(mesh, labels), np.zeros(instance.k))]
    else:
        weight = wish.spread_weight(cost)
        starts = [Start(rounded(mesh, instance, *one), weight * one[1].prices) for one in found]
    aim_for = partial(wish.aim, cost=cost, balls=balls)
    progress.show(starts[0].labels.copy)
    finisher = Finisher(aim_for, BUDGETS[options.effort], options.seed, progress)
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
    assert instance.points is not None
    flow = solution.assignment
    offsets = instance.points[flow.client] - instance.positions(solution.centres)[flow.centre]
    return float((flow.amount * np.hypot(*offsets.T)).sum())


def clustering_instance(mesh: Mesh, wish: Wish) -> Instance:
    """The inhabited nodes as clients. A negative count weighs nothing until borders are set."""
    inhabited = mesh.population > 0
    weights: Floats = mesh.population[inhabited]
    lower, upper = wish.fractional_bounds(weights.sum())
    is_uniform = np.ptp(wish.seats) == 0
    if is_uniform:
        lower, upper = lower * wish.seats[0], upper * wish.seats[0]
    return Instance(
        weights,
        len(wish.seats),
        upper,
        lower,
        wish.objective,
        points=mesh.xy[inhabited],
        sites=mesh.xy if wish.at_units else None,
        seats=None if is_uniform else wish.seats,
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
