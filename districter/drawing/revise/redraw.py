"""Drawing a part of a plan anew. Locked districts never change, and names stay."""

from collections.abc import Collection

import numpy as np

from districter.arrays import Ints
from districter.drawing.afresh import Drawer
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT
from districter.drawing.criteria import Criteria
from districter.drawing.numbering import best_match
from districter.drawing.options import DrawOptions
from districter.drawing.revise.around_locks import around_locks
from districter.drawing.rules.conflicts import require_pins_met, ruled_mesh
from districter.drawing.rules.region import Region
from districter.plan.plan import Plan
from districter.progress import Progress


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
