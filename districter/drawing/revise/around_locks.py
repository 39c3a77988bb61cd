"""Revising what the locked districts leave open, one connected region at a time."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.revise.regions import Region, regions
from districter.drawing.rules.conflicts import (
    criteria_for,
    require_enough_units,
)
from districter.errors import InputError
from districter.plan.plan import Plan
from districter.progress import Progress

Redraw = Callable[[Region, Criteria, DrawOptions, Progress], Ints]


def around_locks(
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
        in_whole = partial(region.placed, labels)
        own = replace(criteria, seats=criteria.seats[region.districts])
        if len(region.districts) == 1:
            labels[region.blocks] = region.districts[0]
        else:
            labels = in_whole(redraw(region, own, options, progress.relabelled(in_whole)))
    return replace(
        plan, labels=labels, tolerance=options.tolerance, method=None, warnings=(), origin=None
    )
