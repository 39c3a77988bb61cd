"""Drawing a part of a plan anew. Locked districts never change, and names stay."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from districter.arrays import Ints
from districter.drawing.afresh import Drawer
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT
from districter.drawing.criteria import Criteria
from districter.drawing.numbering import best_match
from districter.drawing.options import DrawOptions
from districter.drawing.revise.around_locks import around_locks
from districter.drawing.revise.least_change import least_change
from districter.drawing.rules.conflicts import (
    require_pins_met,
    ruled_mesh,
)
from districter.drawing.rules.nesting import require_nestable
from districter.drawing.rules.region import Region
from districter.plan.plan import Plan
from districter.progress import Progress


def fill_unassigned(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Give every unassigned block a district, as evenly as can be without moving any other."""
    vacant = plan.labels == NOWHERE
    if not vacant.any():
        return plan
    mesh = ruled_mesh(plan, options, locked)
    mesh = replace(mesh, pin=np.where(vacant, mesh.pin, plan.labels).astype(np.int32))
    if parent := options.given.parent:  # what is painted stays, as if it were pinned
        require_nestable(plan, parent, mesh.pin, ~vacant)
    filled = around_locks(plan, mesh, options, locked, progress, least_change, stay=True)
    return replace(filled, labels=np.where(vacant, filled.labels, plan.labels))


def redraw_unlocked(
    plan: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> Plan:
    """Solve again around the locked districts. Each new district takes the name it overlaps.

    Held blocks count as pins.
    """
    held = None if plan.held is None else np.where(plan.held, plan.labels, NOWHERE)
    mesh = ruled_mesh(plan, options, locked, held)
    redrawn = around_locks(plan, mesh, options, locked, progress, _afresh, stay=False)
    require_pins_met(redrawn, mesh)
    return redrawn


def _afresh(region: Region, criteria: Criteria, options: DrawOptions, progress: Progress) -> Ints:
    labels = Drawer()(region, criteria, options, progress)
    named = np.isin(np.arange(len(criteria.seats)), region.mesh.pin)
    kinds = np.where(named, -np.arange(len(named)), criteria.seats)
    return best_match(labels, region.labels, region.mesh.traits[:, WEIGHT], kinds)[labels]
