"""`districter.draw` and `districter.score`, which first read the files that their rules name."""

import inspect
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from districter.declaring import spell_out, texts
from districter.drawing.given import Given
from districter.drawing.options import DrawOptions
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.measures import scorecard
from districter.plan.measures.certificate import Certificate
from districter.plan.measures.demographics import Share
from districter.plan.measures.groupings import Grouping
from districter.plan.measures.residents import Residents
from districter.plan.measures.scorecard import Scorecard
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.rules import read_named, read_rules, rule_files, scored_rules, several

File = str | os.PathLike[str]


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
    districts, or names an assignment file, `start` is `--from`, and `within` is a plan, a file or
    a column. `k` may be left out where `seats` or `start` tell it.
    """
    from districter.drawing.pipeline import draw_plan, locks_of  # `score` needs no engine

    inspect.signature(draw).bind(blocks, **options)
    if not isinstance(blocks, Blocks) or not isinstance(start, Plan | None):
        raise InputError("draw takes what read_blocks and read_plan return; call them first.")
    if isinstance(options.get("pins"), str | os.PathLike):
        options["pin_file"] = options.pop("pins")
    asked = _options(start.k if k is None and start else k, options)
    locked = locks_of(start, texts(lock))
    asked, start, remarks = read_rules(blocks, asked, start, Progress(), locked)
    plan = draw_plan(blocks, asked, Progress(), start, locked)
    sources = (*plan.sources, *(file.resolve() for file in rule_files(options)))
    return replace(plan, warnings=(*remarks, *plan.warnings), sources=tuple(dict.fromkeys(sources)))


def score(
    plan: Plan,
    *,
    splits: File | Grouping | Sequence[File | Grouping] = (),
    totals: str | Sequence[str | Share] = (),
    demographics: bool = False,
    votes: str | Sequence[str] | None = None,
    compare: Plan | None = None,
    within: Plan | File | None = None,
    apart: File | Sequence[File] | Residents | None = (),
    certificate: Certificate | None = None,
    progress: Progress | None = None,
) -> Scorecard:
    """Measure a plan and locate its faults. `write` makes a report of the result.

    `splits` names columns, files of polygons, or "county", "tract", "block group" or "land";
    counties are counted unasked where the ids hold several. `totals` names columns to add up, as
    shares of the population or, written "BVAP/VAP", of another column. `demographics` adds every
    column of race or age that is recognised, as a share of its own universe. `votes` names the
    columns of two parties. `within` is a plan that this one should nest in, and `apart` a file of
    named homes. `certificate` is what `certify` returned for this plan, to be shown with the rest.
    """
    if not isinstance(plan, Plan):
        raise InputError("score takes what draw or read_plan returns; call one of them first.")
    progress, notes = progress or Progress(), list[str]()
    rules = {"keep_whole": splits, "within": within, "apart": apart}
    read = read_named(plan.blocks, _options(1, rules), notes, progress)
    if more := [file for file in read.given.sources if file not in plan.sources]:
        plan = replace(plan, sources=(*plan.sources, *more))
    card = scorecard.score(
        plan,
        totals=totals,
        demographics=demographics,
        votes=votes,
        compare=compare,
        certificate=certificate,
        progress=progress,
        **scored_rules(plan.blocks, read),
    )
    return replace(card, warnings=(*notes, *card.warnings))


def _options(k: int | None, values: dict[str, Any]) -> DrawOptions:
    """Plans, groups and homes that are given as objects need no reading."""
    values, groups = dict(values), several(values.get("keep_whole"))
    layers = {one.name: one for one in groups if isinstance(one, Grouping)}
    values["keep_whole"] = [one.name if isinstance(one, Grouping) else one for one in groups]
    parent = values.pop("within") if isinstance(values.get("within"), Plan) else None
    homes = {}
    if isinstance(values.get("apart"), Residents):
        homes, values["apart"] = {"homes": values["apart"]}, "homes"
    return replace(DrawOptions.of(k, values), given=Given(layers, homes, parent))


spell_out(draw, DrawOptions, solver=None)  # the default solver depends on the objective
