"""The solver's help with a plan made by hand. Locked districts never change, and names stay."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.drawing.aims import Wish
from districter.drawing.complete import complete
from districter.drawing.finish import Start, finish
from districter.drawing.mesh import NOWHERE, WEIGHT, Mesh
from districter.drawing.numbering import best_match
from districter.drawing.options import Options
from districter.drawing.pipeline import require_enough_units, wish_for
from districter.drawing.regions import Region, regions
from districter.drawing.solve import draw_region
from districter.errors import InputError
from districter.plan.measures import measure
from districter.plan.plan import Plan
from districter.progress import Progress

Redraw = Callable[[Region, Wish, Options, Progress], Ints]


def rebalance(plan: Plan, options: Options, locked: Collection[int], progress: Progress) -> Plan:
    """Restore balance and contiguity while moving few people. A plan that complies is kept."""
    plan = replace(plan, tolerance=options.tolerance)
    now = measure(plan)
    if now.balanced and now.contiguous and not now.unassigned:
        return plan
    mesh = replace(Mesh.of(plan.blocks), home=plan.labels.astype(np.int32))
    return _revise(plan, mesh, options, locked, progress, _from_present, stay=True)


def fill_unassigned(
    plan: Plan, options: Options, locked: Collection[int], progress: Progress
) -> Plan:
    """Give every unassigned block a district, as evenly as can be without moving any other."""
    if (plan.labels != NOWHERE).all():
        return plan
    mesh = replace(Mesh.of(plan.blocks), pin=plan.labels.astype(np.int32))
    filled = _revise(plan, mesh, options, locked, progress, _from_present, stay=True)
    return replace(filled, labels=np.where(plan.labels == NOWHERE, filled.labels, plan.labels))


def redraw_unlocked(
    plan: Plan, options: Options, locked: Collection[int], progress: Progress
) -> Plan:
    """Solve again around the locked districts. Each new district takes the name it overlaps."""
    return _revise(plan, Mesh.of(plan.blocks), options, locked, progress, _afresh, stay=False)


def _revise(
    plan: Plan,
    mesh: Mesh,
    options: Options,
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
    wish, labels = wish_for(plan.blocks, options, plan.seat_counts), plan.labels.astype(np.int32)
    for region in regions(mesh, plan.labels, wish.seats, is_locked, stay):
        in_whole = partial(_placed, labels, region)
        own = replace(wish, seats=wish.seats[region.districts])
        if len(region.districts) == 1:
            labels[region.blocks] = region.districts[0]
        else:
            labels = in_whole(redraw(region, own, options, progress.relabelled(in_whole)))
    return replace(plan, labels=labels, tolerance=options.tolerance, method=None, warnings=())


def _placed(labels: Ints, region: Region, local: Ints) -> Ints:
    """The whole plan's labels with the region's replaced."""
    labels = labels.copy()
    labels[region.blocks] = region.districts[local]
    return labels


def _afresh(region: Region, wish: Wish, options: Options, progress: Progress) -> Ints:
    labels, _ = draw_region(region.mesh, wish, options, progress)
    return best_match(labels, region.labels, region.mesh.traits[:, WEIGHT], wish.seats)[labels]


def _from_present(region: Region, wish: Wish, options: Options, progress: Progress) -> Ints:
    labels, cost = complete(region.mesh, region.labels, wish, options.seed, progress)
    return finish(
        region.mesh,
        [Start(labels, np.zeros(len(wish.seats)))],
        lambda mesh, labels: wish.aim(mesh, labels, cost),
        options.effort,
        options.seed,
        progress,
    )
