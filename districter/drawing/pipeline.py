"""The main job: blocks in, a plan out."""

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np

from districter.arrays import Floats
from districter.drawing.mesh import MOMENT_X, MOMENT_Y, Mesh
from districter.drawing.numbering import renumbering
from districter.drawing.options import Options, default_solver, parse_seats, parse_tolerance
from districter.drawing.revise import rebalance
from districter.drawing.rules import (
    districts_named,
    require_balanced_locks,
    require_enough_units,
    require_pins_met,
    ruled_mesh,
    wish_for,
)
from districter.drawing.solve import draw_region
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.compactness import centres
from districter.plan.plan import UNASSIGNED, Method, Plan, numbered
from districter.progress import Progress

NO_SPLIT_TREE = "The split-tree program needs equal districts, so k-means alone placed the centres."


def draw(
    blocks: Blocks,
    k: int | None = None,
    *,
    tolerance: str | float | None = None,
    solver: str | None = None,
    objective: str = "means",
    centers: str = "free",
    effort: str = "normal",
    seed: int = 0,
    keep_whole: str | Sequence[str] = (),
    seats: str | Sequence[int] | None = None,
    pins: Mapping[str, str | int] | None = None,
    apart: Sequence[str] = (),
    start: Plan | None = None,
    change: float = 0.0,
    lock: str | Sequence[str | int] = (),
) -> Plan:
    """Draw k contiguous, compact districts.

    Without a `tolerance` ("0.5%" or 0.005) they are at most one person apart. Where that is out
    of reach the best plan found is returned, and `measure(plan).balanced` is false.

    The rules are those of the command line: `pins` maps places (block ids or "lon,lat") to
    districts, and `start` is `--from`. `k` may be left out where `seats` or `start` tell it.
    """
    if not isinstance(blocks, Blocks) or not isinstance(start, Plan | None):
        raise InputError("draw takes what read_blocks and read_plan return; call them first.")
    counts = parse_seats(seats)
    options = Options(
        count_districts(k, counts, start),
        parse_tolerance(tolerance),
        solver or default_solver(objective),
        objective,
        centers,
        effort,
        seed,
        keep_whole=_texts(keep_whole),
        seats=counts,
        pins=tuple((str(place), str(name)) for place, name in (pins or {}).items()),
        apart=_texts(apart),
        change=change,
    )
    return draw_plan(blocks, options, Progress(), start, locks_of(start, _texts(lock)))


def count_districts(k: int | None, seats: tuple[int, ...], start: Plan | None) -> int:
    if k is None and not seats and start is None:
        raise InputError("The number of districts is missing; give it with -k.")
    return k if k is not None else start.k if start else len(seats)


def locks_of(start: Plan | None, names: Sequence[str]) -> list[int]:
    if names and start is None:
        raise InputError("Only a district of an existing plan can be locked; name one with --from.")
    return districts_named(start, names, "lock") if start else []


def draw_plan(
    blocks: Blocks,
    options: Options,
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
    return replace(plan, method=replace(method, seconds=time.perf_counter() - started))


def _from_nothing(
    blocks: Blocks, options: Options, stretch: Floats | None, progress: Progress
) -> tuple[Plan, Method]:
    k = options.k
    require_enough_units(blocks.population, k)
    blank = np.full(len(blocks), UNASSIGNED)
    plan = Plan(blocks, blank, numbered(k), options.tolerance, options.seats or None)
    mesh, wish = ruled_mesh(plan, options), wish_for(blocks, options, plan.seat_counts)
    labels, solution = draw_region(_stretched(mesh, stretch), wish, options, progress)
    require_pins_met(replace(plan, labels=labels), mesh)
    is_named = np.isin(np.arange(k), mesh.pin)
    number = renumbering(centres(replace(plan, labels=labels)), wish.seats, is_named)
    warnings = (NO_SPLIT_TREE,) if options.solver == "auto" and np.ptp(wish.seats) else ()
    # Costs and guarantees in distorted distances say nothing about the real ones.
    stages = tuple(asdict(stage) for stage in solution.stages if stretch is None)
    guarantee = solution.guarantee if stretch is None else None
    method = Method(asdict(options), stages, solution.search, guarantee)
    return replace(plan, labels=number[labels].astype(np.int32), warnings=warnings), method


def _from_plan(
    blocks: Blocks, start: Plan, options: Options, locked: Collection[int], progress: Progress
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
    plan = replace(rebalance(start, options, locked, progress), warnings=start.warnings)
    # No solver places centres here, and the method must not name one.
    used = {
        "solver": "least-change",
        "from": start.origin,
        "lock": [start.names[d] for d in locked],
    }
    return plan, Method(asdict(options) | used)


def _stretched(mesh: Mesh, stretch: Floats | None) -> Mesh:
    if stretch is None:
        return mesh
    traits = mesh.traits.copy()
    x, y = mesh.traits[:, MOMENT_X], mesh.traits[:, MOMENT_Y]
    traits[:, MOMENT_X], traits[:, MOMENT_Y] = (a * x + b * y for a, b in stretch)
    return replace(mesh, traits=traits)


def _texts(values: str | Sequence[object]) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(map(str, values))
