"""Rough plans that already lean toward the rules: Lloyd's method on cells, with added costs.

A pin pulls its district's centre harder for as long as it lies outside. A county costs a
district the more, the less of it the district has; that drains small shares, and a flow with
linear costs has no cycle of shares, so about k − 1 splits remain at most.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import transport
from districter.cluster.cells import make_cells
from districter.cluster.kmeans.solver import sample_clients
from districter.drawing.anneal.draft import Start
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, renumbered
from districter.drawing.criteria import SPLIT, Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.rules.pins import pin_apart
from districter.parallel import run_all
from districter.plan.measures.contiguity import find_pieces
from districter.progress import Progress

RUNS = {"fast": 8, "normal": 48, "thorough": 192}  # for up to 8 districts; fewer above
STEPS = 30
# Groups below this share of a district are left to annealing, which moves them whole.
LARGE_GROUP = 0.15
MOST_STARTS = 6


@dataclass(frozen=True, eq=False)
class Constrained:
    labels: Ints  # of the cells
    pin: Ints  # of the cells, with those to keep apart settled
    score: float


def has_constraints(mesh: Mesh, k: int) -> bool:
    return bool((mesh.pin != NOWHERE).any() or mesh.apart.any() or _has_large_groups(mesh, k))


def constrained_starts(
    mesh: Mesh,
    criteria: Criteria,
    solved: Sequence[Floats],
    options: DrawOptions,
    progress: Progress,
) -> tuple[Mesh, list[Start]]:
    """Starts near the `solved` centres, best first, and the mesh with the pins that they obey."""
    k = len(criteria.seats)
    levels = int(_has_large_groups(mesh, k))
    cell = make_cells(mesh.xy, mesh.traits[:, WEIGHT], max(1000, 30 * k)).cell_of
    if levels:
        cell = renumbered(cell * (mesh.groups.max() + 2) + mesh.groups[:, 0] + 1)
    is_own_cell = (mesh.pin != NOWHERE) | mesh.apart
    cell = renumbered(np.where(is_own_cell, -1 - np.arange(len(mesh)), cell))
    cells = mesh.contract(cell)
    cells = replace(cells, groups=cells.groups[:, :levels])

    def run(task: tuple[int, np.random.Generator]) -> Constrained:
        number, rng = task
        centres = solved[number // 2 % len(solved)]
        if number % 2:  # the rules may favour quite another layout
            centres = cells.xy[sample_clients(cells.traits[:, WEIGHT], k, rng)]
        return _lloyd(cells, criteria, centres, rng, progress)

    count = max(4, round(RUNS[options.effort] * min(1, 8 / k) * criteria.share))
    tasks = enumerate(np.random.default_rng([options.seed, 3]).spawn(count))
    best, *rest = sorted(run_all(run, tasks, progress, "Applying the rules"), key=lambda r: r.score)
    good = [best]
    for other in rest:
        is_new = other.score - good[-1].score > 1e-3 * k
        if is_new and other.score < best.score + 0.05 * k and (other.pin == best.pin).all():
            good.append(other)
    starts = [Start(one.labels[cell], np.zeros(k)) for one in good[:MOST_STARTS]]
    return replace(mesh, pin=best.pin[cell]), starts


def _has_large_groups(mesh: Mesh, k: int) -> bool:
    """Whether the first level's group of a typical person is a good part of a district."""
    if not mesh.groups.size:
        return False
    shares = (
        np.bincount(mesh.groups[:, 0] + 1, mesh.traits[:, WEIGHT]) / mesh.traits[:, WEIGHT].sum()
    )
    return bool(k * (shares[1:] ** 2).sum() > LARGE_GROUP)


def _lloyd(
    cells: Mesh, criteria: Criteria, centres: Floats, rng: np.random.Generator, progress: Progress
) -> Constrained:
    k, weights, power = len(centres), cells.traits[:, WEIGHT], 1 + (criteria.clustering == "means")
    lower, upper = (bound * criteria.seats for bound in criteria.fractional_bounds(weights.sum()))
    centres = centres[_facing_pins(cells, centres, criteria.seats)]
    cells = pin_apart(cells, cdist(cells.xy[cells.apart], centres) ** 2)
    pinned = np.flatnonzero(cells.pin != NOWHERE)
    pull = np.full(len(pinned), 0.01 * upper.mean())
    group = renumbered(cells.groups[:, 0]) if cells.groups.size else np.zeros(len(cells), int)
    share, prices = np.ones((group.max() + 1, k)), None
    for firmness in np.geomspace(rng.uniform(0.003, 0.05), 1, STEPS):
        progress.check()
        distances = cdist(cells.xy, centres) ** power
        costs = distances
        if prices is not None and cells.groups.size:
            typical = np.average(distances.min(axis=1), weights=weights)
            costs = distances + firmness * typical / np.sqrt(share[group] + 0.002)
        flow = transport(costs, weights, lower, upper, prices)
        prices = flow.prices
        held = np.bincount(group[flow.client] * k + flow.centre, flow.amount, share.size)
        share = held.reshape(-1, k) / np.bincount(group, weights)[:, None]
        pull *= np.where(flow.labels[pinned] == cells.pin[pinned], 1, 1.5)
        centre, mass = np.append(flow.centre, cells.pin[pinned]), np.append(flow.amount, pull)
        where = cells.xy[np.append(flow.client, pinned)]
        sums = np.column_stack([np.bincount(centre, mass * axis, k) for axis in where.T])
        centres = sums / np.bincount(centre, mass, k)[:, None]
    pieces = find_pieces(cells.graph, flow.labels, weights)
    astray = pieces.population[pieces.strays].sum() / upper.mean()
    # A pin outside the body of its district would be reached by a corridor.
    is_met = (flow.labels == cells.pin) & pieces.is_main[pieces.of_block]
    unmet = np.count_nonzero(~is_met[pinned])
    splits = np.count_nonzero(share > 1e-4) - len(share) if cells.groups.size else 0
    spread = k * np.log((flow.amount * distances[flow.client, flow.centre]).sum() + 1e-12)
    return Constrained(flow.labels, cells.pin, spread + SPLIT * (splits + 10 * astray + unmet))


def _facing_pins(cells: Mesh, centres: Floats, seats: Floats) -> Ints:
    """For each district, a centre of as many seats, such that its pins are near."""
    costs = np.zeros((len(centres), len(centres)))
    pinned = cells.pin != NOWHERE
    np.add.at(costs, cells.pin[pinned], cdist(cells.xy[pinned], centres) ** 2)
    return linear_sum_assignment(np.where(seats[:, None] == seats, costs, np.inf))[1]
