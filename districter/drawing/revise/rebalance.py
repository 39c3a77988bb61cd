"""The solver's help with a plan made by hand. Locked districts never change, and names stay."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import transport
from districter.drawing.afresh import draw_region
from districter.drawing.anneal.draft import Landscape, Start
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh
from districter.drawing.criteria import Criteria
from districter.drawing.finish import BUDGETS, Finisher
from districter.drawing.numbering import best_match
from districter.drawing.options import DrawOptions
from districter.drawing.revise.complete import complete
from districter.drawing.revise.regions import Region, regions
from districter.drawing.rules.conflicts import (
    criteria_for,
    require_enough_units,
    require_pins_met,
    ruled_mesh,
)
from districter.drawing.rules.pins import hops_to_districts, obeys_pins, pin_apart
from districter.errors import InputError
from districter.plan.measures.summary import measure
from districter.plan.plan import Plan
from districter.progress import Progress

Redraw = Callable[[Region, Criteria, DrawOptions, Progress], Ints]


def rebalance(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Restore balance, contiguity and the rules while moving few people.

    A plan that complies comes back unchanged, unless `options.change` asks for more.
    """
    plan = replace(plan, tolerance=options.tolerance)
    mesh = replace(ruled_mesh(plan, options, locked), home=plan.labels.astype(np.int32))
    now = measure(plan, progress=progress)
    complies = now.balanced and now.contiguous and not now.unassigned and not options.change
    complies = complies and now.districts["blocks"].all() and obeys_pins(mesh, plan.labels)
    if complies and not any(mesh.splits(plan.labels)):
        return plan
    revised = _revise(plan, mesh, options, locked, progress, _from_present, stay=True)
    require_pins_met(revised, mesh)
    is_better = measure(revised).balanced and mesh.splits(revised.labels) < mesh.splits(plan.labels)
    return plan if complies and not is_better else revised


def fill_unassigned(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Give every unassigned block a district, as evenly as can be without moving any other."""
    vacant = plan.labels == NOWHERE
    if not vacant.any():
        return plan
    mesh = ruled_mesh(plan, options, locked)
    mesh = replace(mesh, pin=np.where(vacant, mesh.pin, plan.labels).astype(np.int32))
    filled = _revise(plan, mesh, options, locked, progress, _from_present, stay=True)
    return replace(filled, labels=np.where(vacant, filled.labels, plan.labels))


def redraw_unlocked(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Solve again around the locked districts. Each new district takes the name it overlaps."""
    mesh = ruled_mesh(plan, options, locked)
    redrawn = _revise(plan, mesh, options, locked, progress, _afresh, stay=False)
    require_pins_met(redrawn, mesh)
    return redrawn


def _revise(
    plan: Plan,
    mesh: Mesh,
    options: DrawOptions,
    locked: Collection[int],
    progress: Progress,
    redraw: Redraw,
    stay: bool,
) -> Plan:
    is_locked = np.isin(np.arange(plan.k), list(locked))
    if is_locked.all():
        raise InputError("Every district is locked; unlock the ones that may change.")
    is_open = (plan.labels == NOWHERE) | ~is_locked[plan.labels]
    require_enough_units(plan.blocks.population[is_open], int((~is_locked).sum()))
    criteria, labels = (
        criteria_for(plan.blocks, options, plan.seat_counts),
        plan.labels.astype(np.int32),
    )
    for region in regions(mesh, plan.labels, criteria.seats, is_locked, stay):
        in_whole = partial(_placed, labels, region)
        own = replace(criteria, seats=criteria.seats[region.districts])
        if len(region.districts) == 1:
            labels[region.blocks] = region.districts[0]
        else:
            labels = in_whole(redraw(region, own, options, progress.relabelled(in_whole)))
    return replace(
        plan, labels=labels, tolerance=options.tolerance, method=None, warnings=(), origin=None
    )


def _placed(labels: Ints, region: Region, local: Ints) -> Ints:
    """The whole plan's labels with the region's replaced."""
    labels = labels.copy()
    labels[region.blocks] = region.districts[local]
    return labels


def _afresh(region: Region, criteria: Criteria, options: DrawOptions, progress: Progress) -> Ints:
    labels, _ = draw_region(region.mesh, criteria, options, progress)
    named = np.isin(np.arange(len(criteria.seats)), region.mesh.pin)
    kinds = np.where(named, -np.arange(len(named)), criteria.seats)
    return best_match(labels, region.labels, region.mesh.traits[:, WEIGHT], kinds)[labels]


def _from_present(
    region: Region, criteria: Criteria, options: DrawOptions, progress: Progress
) -> Ints:
    mesh, k = region.mesh, len(criteria.seats)
    labels, cost = complete(mesh, region.labels, criteria, options.seed, progress)
    if mesh.apart.any():
        mesh = pin_apart(mesh, hops_to_districts(mesh, labels, k))
    landscape = criteria.landscape(mesh, labels, cost)
    prices = landscape.energy.moved * _border_crossings(mesh, labels, landscape)
    finisher = Finisher(
        partial(criteria.landscape, cost=cost), BUDGETS[options.effort], options.seed, progress
    )
    return finisher.finish(mesh, [Start(labels, prices)])


def _border_crossings(mesh: Mesh, labels: Ints, landscape: Landscape) -> Floats:
    """The dual prices of the flow between districts that balances them with the fewest moves."""
    neighbours = mesh.graph.merged(labels, landscape.k)
    edges = coo_array(
        (np.ones(len(neighbours.a)), (neighbours.a, neighbours.b)), (landscape.k, landscape.k)
    )
    hops = np.minimum(shortest_path(edges.tocsr(), directed=False), landscape.k)
    people = np.bincount(labels, mesh.traits[:, WEIGHT], landscape.k)
    scale = people.sum() / mesh.population.sum()
    return transport(hops, people, landscape.lower * scale, landscape.upper * scale).prices
