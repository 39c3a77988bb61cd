"""The main job: blocks in, a plan out."""

import time
from dataclasses import asdict, replace

import numpy as np

from districter.drawing.aims import Wish
from districter.drawing.mesh import Mesh
from districter.drawing.numbering import reading_order
from districter.drawing.options import DEFAULT_SOLVER, Options, parse_tolerance
from districter.drawing.solve import draw_region
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.compactness import centres
from districter.plan.plan import Method, Plan, numbered
from districter.progress import Progress


def draw(
    blocks: Blocks,
    k: int,
    *,
    tolerance: str | float | None = None,
    solver: str = DEFAULT_SOLVER,
    objective: str = "means",
    centers: str = "free",
    effort: str = "normal",
    seed: int = 0,
) -> Plan:
    """Draw k contiguous, compact districts.

    Without a `tolerance` ("0.5%" or 0.005) they are at most one person apart. Where that is out
    of reach the best plan found is returned, and `measure(plan).balanced` is false.
    """
    if not isinstance(blocks, Blocks):
        raise InputError("draw takes what read_blocks returns; call read_blocks first.")
    options = Options(k, parse_tolerance(tolerance), solver, objective, centers, effort, seed)
    return draw_plan(blocks, options, Progress())


def draw_plan(blocks: Blocks, options: Options, progress: Progress) -> Plan:
    started, k = time.perf_counter(), options.k
    require_enough_units(blocks.population, k)
    wish = wish_for(blocks, options, np.ones(k))
    labels, solution = draw_region(Mesh.of(blocks), wish, options, progress)
    plan = Plan(blocks, labels, numbered(k), options.tolerance)
    labels = reading_order(centres(plan))[labels].astype(np.int32)
    stages = tuple(asdict(stage) for stage in solution.stages)
    seconds = time.perf_counter() - started
    method = Method(asdict(options), stages, solution.search, solution.guarantee, seconds)
    return replace(plan, labels=labels, method=method)


def wish_for(blocks: Blocks, options: Options, seats: np.ndarray) -> Wish:
    # Centres at units name an objective, which made-up borders between points must not dilute.
    smooth = blocks.has_polygons or options.centers == "free"
    ideal = float(blocks.population.sum() / seats.sum())
    return Wish(seats, options.tolerance, ideal, options.objective, smooth)


def require_enough_units(population: np.ndarray, k: int) -> None:
    inhabited = np.count_nonzero(population > 0)
    if k > inhabited:
        raise InputError(
            f"Only {inhabited:,} units have people in them, too few for {k:,} districts; "
            "ask for fewer districts or use smaller units."
        )
