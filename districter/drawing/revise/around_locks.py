"""Revising what the locked districts leave open, one connected region at a time."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.options import DrawOptions
from districter.drawing.revise.regions import nested_regions, regions
from districter.drawing.rules.conflicts import (
    criteria_for,
    require_enough_units,
)
from districter.drawing.rules.region import Redraw
from districter.errors import InputError
from districter.plan.plan import Plan
from districter.progress import Progress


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
    asked, parent = (mesh, plan.labels, criteria.seats, is_locked, stay), options.given.parent
    parts = list(regions(*asked) if parent is None else nested_regions(*asked, parent.labels))
    for place, region in enumerate(parts):
        in_whole = partial(region.placed, labels)
        own = replace(criteria, seats=criteria.seats[region.districts])
        shown = progress.relabelled(in_whole)
        if parent and len(parts) > 1:
            own, shown = criteria.of_districts(region.districts), progress.quiet()
            progress.step("Drawing within each parent", place / len(parts))
            progress.show(labels.copy)
        if len(region.districts) == 1:
            labels[region.blocks] = region.districts[0]
        else:
            labels = in_whole(redraw(region, own, options, shown))
    return replace(
        plan, labels=labels, tolerance=options.tolerance, method=None, warnings=(), origin=None
    )
