"""The main job: blocks in, a plan out."""

import time
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace

import numpy as np

from districter.arrays import Floats
from districter.cluster.facilities.guarantee import before_whole_blocks
from districter.drawing.afresh import Drawer
from districter.drawing.anneal.mesh import MOMENT_X, MOMENT_Y, Mesh
from districter.drawing.numbering import renumbering
from districter.drawing.options import DrawOptions
from districter.drawing.revise.around_locks import around_locks
from districter.drawing.revise.rebalance import rebalance
from districter.drawing.rules.conflicts import (
    criteria_for,
    require_balanced_locks,
    require_enough_units,
    require_pins_met,
    ruled_mesh,
)
from districter.drawing.rules.nesting import uneven_parents
from districter.drawing.rules.region import Region
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.measures.compactness import centres
from districter.plan.plan import UNASSIGNED, Method, Plan, districts_named, numbered
from districter.progress import Progress

NO_SPLIT_TREE = "The split-tree program needs equal districts, so k-means alone placed the centres."


def locks_of(start: Plan | None, names: Sequence[str]) -> list[int]:
    if names and start is None:
        raise InputError("Only a district of an existing plan can be locked; name one with --from.")
    return districts_named(start, names, "lock") if start else []


def draw_plan(
    blocks: Blocks,
    options: DrawOptions,
    progress: Progress,
    start: Plan | None = None,
    locked: Collection[int] = (),
    stretch: Floats | None = None,
) -> Plan:
    """Draw from nothing, or change the plan `start` as little as the options allow.

    A 2 × 2 `stretch` distorts all distances, which leads to another plan.
    """
    started = time.perf_counter()
    if start is not None:
        plan, method = _from_plan(blocks, start, options, locked, progress)
    elif options.change:
        raise InputError("The change is measured from an existing plan; name one with --from.")
    else:
        plan, method = _from_nothing(blocks, options, stretch, progress)
    return replace(
        plan,
        method=replace(method, seconds=time.perf_counter() - started),
        warnings=(*plan.warnings, *uneven_parents(plan, options.given.parent)),
        sources=(*plan.sources, *options.given.sources),
    )


def _from_nothing(
    blocks: Blocks, options: DrawOptions, stretch: Floats | None, progress: Progress
) -> tuple[Plan, Method]:
    k = options.k
    require_enough_units(blocks.population, k)
    blank = np.full(len(blocks), UNASSIGNED)
    plan = Plan(blocks, blank, numbered(k), options.tolerance, options.seats or None)
    mesh, criteria = ruled_mesh(plan, options), criteria_for(blocks, options, plan.seat_counts)
    drawer, parent, far = Drawer(), options.given.parent, _stretched(mesh, stretch)
    if parent is None:
        whole = Region(far, np.arange(len(blocks)), np.arange(k), blank)
        labels = drawer(whole, criteria, options, progress)
    else:
        labels = around_locks(plan, far, options, (), progress, drawer, stay=False).labels
    require_pins_met(replace(plan, labels=labels), mesh)
    is_named = np.isin(np.arange(k), mesh.pin)
    host = np.zeros(k, int)
    if parent is not None:
        np.maximum.at(host, labels, np.where(blocks.population > 0, parent.labels, 0))
    number = renumbering(centres(replace(plan, labels=labels)), criteria.seats, is_named, host)
    warnings = (NO_SPLIT_TREE,) if options.solver == "auto" and np.ptp(criteria.seats) else ()
    method = Method(options.stated)
    # Costs and guarantees for a part, or in distorted distances, say nothing about the whole.
    if [share for _, share in drawer.solutions] == [1]:
        solution = drawer.solutions[0][0]
        method = replace(method, search=solution.search)
        if stretch is None:
            stages = tuple(asdict(stage) for stage in solution.stages)
            claim = before_whole_blocks(solution, criteria.clustering)
            method = replace(method, stages=stages, guarantee=claim)
    return replace(plan, labels=number[labels].astype(np.int32), warnings=warnings), method


def _from_plan(
    blocks: Blocks, start: Plan, options: DrawOptions, locked: Collection[int], progress: Progress
) -> tuple[Plan, Method]:
    if not np.array_equal(start.blocks.ids, blocks.ids):
        raise InputError("The plan to start from is of other blocks; read it over these ones.")
    if options.k != start.k:
        raise InputError(
            f"The plan to start from has {start.k} districts but k is {options.k}; "
            "leave k out, or draw without that plan."
        )
    start = replace(start, blocks=blocks, seats=options.seats or start.seats)
    require_balanced_locks(start, options.tolerance, locked)
    plan = rebalance(replace(start, warnings=()), options, locked, progress)
    plan = replace(plan, warnings=(*start.warnings, *plan.warnings))
    # No solver places centres here, and the method must not name one.
    used = {
        "solver": "least-change",
        "from": start.origin,
        "lock": [start.names[d] for d in locked],
    }
    return plan, Method(options.stated | used)


def _stretched(mesh: Mesh, stretch: Floats | None) -> Mesh:
    if stretch is None:
        return mesh
    traits = mesh.traits.copy()
    x, y = mesh.traits[:, MOMENT_X], mesh.traits[:, MOMENT_Y]
    traits[:, MOMENT_X], traits[:, MOMENT_Y] = (a * x + b * y for a, b in stretch)
    return replace(mesh, traits=traits)
