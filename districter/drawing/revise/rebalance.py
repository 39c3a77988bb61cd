"""Restoring a plan's balance around what was placed by hand."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, STAKE, Mesh
from districter.drawing.clusters.first import in_clusters
from districter.drawing.options import DrawOptions
from districter.drawing.revise.around_locks import around_locks
from districter.drawing.revise.least_change import least_change
from districter.drawing.rules.conflicts import criteria_for, require_pins_met, ruled_mesh
from districter.drawing.rules.pins import obeys_pins
from districter.geo.names import counted, people
from districter.plan.measures.balance import DUST, is_balanced
from districter.plan.measures.contiguity import find_pieces
from districter.plan.measures.nesting import nesting
from districter.plan.plan import UNASSIGNED, Plan
from districter.progress import Progress

# Where holds must give way, one held person counts as this many others.
HELD = 30.0

Revise = Callable[[Plan, Mesh, DrawOptions], Plan]


def rebalance(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Restore balance, contiguity and the rules while moving few people.

    A plan that complies comes back unchanged, unless `options.change` asks for more. Held blocks
    stay. If that leaves no way, few of their people move, and a warning says how many. The
    moves of an earlier call (`came_from`) are taken back where they are no longer needed.
    """
    plan, parent = replace(plan, tolerance=options.tolerance), options.given.parent
    home = plan.labels if options.change else _homes(plan, locked)
    mesh = replace(ruled_mesh(plan, options, locked), home=home.astype(np.int32))

    def complies(one: Plan) -> bool:
        is_lawful = not any(_faults(one, mesh)) and not options.change
        return is_lawful and (parent is None or nesting(one, parent).nested)

    def cost(one: Plan) -> tuple[float, ...]:
        return *mesh.splits(one.labels), mesh.traits[one.labels != home, STAKE].sum()

    if (home != plan.labels).any() and complies(at_home := replace(plan, labels=home)):
        plan = min(plan, at_home, key=cost) if complies(plan) else at_home
    if complies(plan) and not any(cost(plan)):
        return plan
    redraw = partial(in_clusters, least_change)

    def revise(start: Plan, mesh: Mesh, options: DrawOptions) -> Plan:
        return around_locks(start, mesh, options, locked, progress, redraw, stay=True)

    if plan.held is None or not plan.held.any():
        revised = revise(plan, mesh, options)
    else:
        fixed = plan.held | np.isin(plan.labels, list(locked))
        revised = _around_holds(plan, mesh, options, fixed & (plan.labels >= 0), revise)
    require_pins_met(revised, mesh)
    if complies(plan) and (any(_faults(revised, mesh)) or cost(revised) >= cost(plan)):
        return plan
    return _with_releases_told(plan, revised, mesh)


def _homes(plan: Plan, locked: Collection[int]) -> Ints:
    """Where each block would rather be: where it was before any earlier Rebalance moved it."""
    if plan.came_from is None:
        return plan.labels
    stays = np.isin(plan.labels, list(locked)) | np.isin(plan.came_from, [UNASSIGNED, *locked])
    return np.where(stays | (plan.held is not None and plan.held), plan.labels, plan.came_from)


def released(before: Plan, after: Plan) -> Bools:
    """The held blocks that a revision moved."""
    return (before.labels != after.labels) & (before.held is not None and before.held)


def _around_holds(
    plan: Plan, mesh: Mesh, options: DrawOptions, held: Bools, revise: Revise
) -> Plan:
    """Try the holds as pins. Failing that, find which must go, and pin the others."""
    held = held & (mesh.pin == NOWHERE)
    upper = criteria_for(plan.blocks, options, plan.seat_counts).bounds(mesh)[1]
    too_many = plan.totals(plan.blocks.population * held) > upper + DUST
    kept = plan
    if not held.all() and not too_many.any():
        kept = revise(plan, _pinned(mesh, held), options)
    if not any(faults := _faults(kept, mesh)):
        return kept
    least = replace(options, change=0.0)
    loose = revise(plan, _staked(mesh, np.where(held, 1, 1 / HELD)), least)
    # Hand edits are not given up for a plan that misses by nearly as much.
    if _faults(loose, mesh) > (faults[0], faults[1] / 2) and (kept.labels >= 0).all():
        return kept
    if held.all():
        return loose
    stayed = held & (loose.labels == plan.labels)
    tidied = revise(loose, _staked(_pinned(mesh, stayed), np.where(held, 4, 1)), options)

    def rank(one: Plan) -> tuple[float, ...]:
        moved = np.abs(plan.blocks.population) * (one.labels != plan.labels)
        return *_faults(one, mesh), moved[held].sum(), moved.sum()

    return min(tidied, loose, key=rank)


def _pinned(mesh: Mesh, held: Bools) -> Mesh:
    return replace(mesh, pin=np.where(held, mesh.home, mesh.pin))


def _staked(mesh: Mesh, factors: Floats) -> Mesh:
    traits = mesh.traits.copy()
    traits[:, STAKE] *= factors
    return replace(mesh, traits=traits)


def _faults(plan: Plan, mesh: Mesh) -> tuple[float, float]:
    """Whether the plan is broken, and how uneven it is if that is more than is allowed."""
    pieces = find_pieces(mesh.graph, plan.labels, mesh.population).count(plan.k)
    is_whole = (pieces == 1).all() and (plan.labels >= 0).all() and obeys_pins(mesh, plan.labels)
    population, seats = plan.totals(mesh.population), plan.seat_counts
    ideal = mesh.population.sum() / seats.sum()
    if is_balanced(population, seats, ideal, plan.tolerance):
        return not is_whole, 0.0
    return not is_whole, np.abs(population / seats - ideal).max() - (plan.tolerance or 0) * ideal


def _with_releases_told(before: Plan, after: Plan, mesh: Mesh) -> Plan:
    moved = released(before, after)
    if before.held is None or not moved.any():
        return after
    lost = people(before.blocks.population[moved].sum())
    note = (
        f"No way was found to keep every held block: {lost} in "
        f"{counted(int(moved.sum()), 'held block')} moved, such as {before.blocks.ids[moved][0]}."
    )
    if pinned := int(np.count_nonzero(mesh.pin[moved] != NOWHERE)):
        note += f" Pins put {pinned:,} of them elsewhere."
    return replace(after, held=before.held & ~moved, warnings=(note,))
