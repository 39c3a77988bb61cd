"""Several good plans that differ from each other, for a commission to choose among."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from districter.arrays import Floats
from districter.drawing.options import DrawOptions
from districter.drawing.pipeline import draw_plan
from districter.errors import InputError, present
from districter.geo.blocks import Blocks
from districter.plan.measures.comparison import compare
from districter.plan.measures.summary import measure
from districter.plan.plan import Plan
from districter.progress import Progress

MOST = 50
# Two plans differ if this share of the people is in another district; from an existing plan,
# if they disagree on this share of the people that the first one moves.
DIFFERENT, DIFFERENT_CHANGE = 0.05, 0.25
# Each attempt that repeats a plan stretches distances this much more.
STRETCH = 1.15


def draw_alternatives(
    blocks: Blocks,
    options: DrawOptions,
    count: int,
    progress: Progress,
    start: Plan | None = None,
    locked: Collection[int] = (),
) -> list[Plan]:
    """Up to `count` plans. The first is the one that the same options give alone.

    Another seed mostly finds the same best layout again, so each further plan is drawn with
    distances stretched in some direction, just enough to make it differ. From an existing plan
    only the seed changes. None is less lawful than the first.
    """
    check_count(count)
    plans = [draw_plan(blocks, options, progress, start, locked)]
    if count == 1:
        return plans
    gap = DIFFERENT * blocks.population.sum()
    if start is not None:
        gap = min(gap, DIFFERENT_CHANGE * compare(plans[0], start).moved)
    faults, repeats = _faults(plans[0]), 0
    for attempt in range(1, 4 * count if options.k > 1 and gap else 0):
        if len(plans) == count:
            break
        varied = replace(options, seed=options.seed + attempt)
        stretch = _stretch(STRETCH ** (1 + repeats), 2.4 * attempt + options.seed)
        plan = draw_plan(blocks, varied, progress, start, locked, stretch)
        if (_faults(plan) <= faults).all() and all(
            compare(plan, other).moved >= gap for other in plans
        ):
            method = present(plan.method)
            named = method.options | {"seed": options.seed, "alternative": len(plans) + 1}
            plans.append(replace(plan, method=replace(method, options=named)))
        else:
            repeats += 1
    if len(plans) < count:
        note = f"Only {len(plans)} of the {count} alternatives differ enough from each other."
        plans[0] = replace(plans[0], warnings=(*plans[0].warnings, note))
    return plans


def check_count(count: int) -> None:
    if not 1 <= count <= MOST:
        raise InputError(f"There cannot be {count} alternatives; ask for 1 to {MOST}.")


def _faults(plan: Plan) -> Floats:
    """By how much the plan misses contiguity, and balance."""
    measures = measure(plan)
    uneven = measures.worst_deviation if plan.tolerance else measures.range
    return np.array([not measures.contiguous, 0 if measures.balanced else uneven])


def _stretch(ratio: float, angle: float) -> Floats:
    """Lengthens one direction against the other by `ratio`, and keeps areas."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin], [-sin, cos]]) * np.sqrt([[ratio], [1 / ratio]])
