"""Giving the unassigned blocks a district, and moving no other.

A gap can go only to the districts that touch it, so balance is often out of reach. The districts
are first sorted into pools that can be even among themselves, and each pool is annealed alone.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.connect import with_corridors
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.revise.around_locks import around_locks
from districter.drawing.revise.complete import complete
from districter.drawing.revise.least_change import least_change
from districter.drawing.revise.pools import pools_of
from districter.drawing.rules.conflicts import ruled_mesh
from districter.drawing.rules.nesting import require_nestable
from districter.drawing.rules.pins import hops_to_districts, pin_apart
from districter.drawing.rules.region import Region
from districter.plan.plan import Plan
from districter.progress import Progress

SWEEPS = 40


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
    filled = around_locks(plan, mesh, options, locked, progress, _filled, stay=True)
    return replace(filled, labels=np.where(vacant, filled.labels, plan.labels))


def _filled(region: Region, criteria: Criteria, options: DrawOptions, progress: Progress) -> Ints:
    mesh, k = region.mesh, len(criteria.seats)
    if (mesh.pin == NOWHERE).all():
        return least_change(region, criteria, options, progress)
    if mesh.apart.any():
        rough = complete(mesh, mesh.pin, criteria, options.seed, progress)[0]
        mesh = pin_apart(mesh, hops_to_districts(mesh, rough, k))
    pool_of, pool = pools_of(mesh, criteria)
    # A district's pieces are joined even through a gap that its share would leave to others.
    joined = with_corridors(mesh)
    if ((joined != mesh.pin) & (pool[joined] != pool_of)).any():
        mesh = replace(mesh, pin=joined)
        pool_of, pool = pools_of(mesh, criteria)
    labels = mesh.pin.copy()
    for number in np.unique(pool_of[labels == NOWHERE]):
        inside, districts = pool_of == number, np.flatnonzero(pool == number)
        if len(districts) == 1:
            labels[inside] = districts[0]
            continue
        part = Region.of(mesh, mesh.pin, inside, districts)
        part = replace(part, mesh=_in_one_piece(part.mesh))
        share = criteria.share * len(districts) / k
        own = replace(criteria, seats=criteria.seats[districts], share=share)
        shown = progress.relabelled(partial(part.placed, labels))
        labels = part.placed(labels, least_change(part, own, options, shown))
    return _tidied(mesh, labels, criteria, options.seed, progress) if pool.any() else labels


def _tidied(mesh: Mesh, labels: Ints, criteria: Criteria, seed: int, progress: Progress) -> Ints:
    """Empty nodes add nothing to a pool, so they go where they make the borders shortest."""
    mesh = replace(mesh, pin=np.where(mesh.population == 0, mesh.pin, labels))
    landscape = criteria.landscape(mesh, labels, cost=np.inf)
    draft = Draft(mesh, labels, landscape, np.random.default_rng(seed), progress)
    draft.walk(SWEEPS, landscape.heat / 4, landscape.heat / 1000, draft.grain())
    return draft.labels


def _in_one_piece(mesh: Mesh) -> Mesh:
    """With a link between those pieces of a district that have no way to each other."""
    part, pinned = mesh.graph.components(), np.flatnonzero(mesh.pin != NOWHERE)
    if not part.any():
        return mesh
    keys = mesh.pin[pinned].astype(np.int64) * len(mesh) + part[pinned]
    first = pinned[np.unique(keys, return_index=True)[1]]
    links = np.column_stack([first[:-1], first[1:]])[np.diff(mesh.pin[first]) == 0]
    return replace(mesh, graph=mesh.graph.with_links(links))
