"""`districter.draw`, whose keywords follow from the declared options."""

import inspect
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from districter.declaring import spell_out, texts
from districter.drawing.options import DrawOptions
from districter.drawing.pipeline import draw_plan, locks_of
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.rules import read_rules, rule_files


def draw(
    blocks: Blocks,
    k: int | None = None,
    *,
    start: Plan | None = None,
    lock: str | Sequence[str | int] = (),
    **options: Any,
) -> Plan:
    """Draw k contiguous, compact districts.

    Without a `tolerance` ("0.5%" or 0.005) they are at most one person apart. Where that is out
    of reach the best plan found is returned, and `measure(plan).balanced` is false.

    The rules are those of the command line: `pins` maps places (block ids or "lon,lat") to
    districts, or names an assignment file, and `start` is `--from`. `k` may be left out where
    `seats` or `start` tell it.
    """
    inspect.signature(draw).bind(blocks, **options)
    if not isinstance(blocks, Blocks) or not isinstance(start, Plan | None):
        raise InputError("draw takes what read_blocks and read_plan return; call them first.")
    if isinstance(options.get("pins"), str | os.PathLike):
        options["pin_file"] = options.pop("pins")
    asked = DrawOptions.of(start.k if k is None and start else k, options)
    asked, start, remarks = read_rules(blocks, asked, start, Progress())
    plan = draw_plan(blocks, asked, Progress(), start, locks_of(start, texts(lock)))
    sources = (*plan.sources, *(file.resolve() for file in rule_files(options)))
    return replace(plan, warnings=(*remarks, *plan.warnings), sources=sources)


spell_out(draw, DrawOptions, solver=None)  # the default solver depends on the objective
