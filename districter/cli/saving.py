"""What `districter project` does once its options are parsed."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from districter.cli.source import Source, introduced
from districter.cli.terminal import open_terminal
from districter.drawing.options import DrawOptions
from districter.drawing.pipeline import locks_of
from districter.drawing.rules.places import locate
from districter.errors import InputError
from districter.export.options import ExportOptions
from districter.geo.blocks import Blocks
from districter.plan.editing.editor import Editor
from districter.plan.editing.pins import APART, Pins
from districter.plan.editing.project import BASELINE, Project
from districter.plan.measures.groupings import grouping_of
from districter.plan.measures.totals import share_named
from districter.plan.plan import Plan, districts_named
from districter.project.file import SUFFIX, SavedProject, write_project
from districter.project.opening import open_project
from districter.project.references import SETTING, ReferenceLayer, as_setting
from districter.project.rule_files import is_file
from districter.project.rules import Rules
from districter.reading.plans.plan import read_other_plan, read_plan
from districter.reading.rules import read_rules, spelt_in_full


@dataclass(frozen=True)
class Request:
    choices: dict[str, Any]  # what was given for the fields of DrawOptions
    scoring: dict[str, Any]  # and for those of ScoreOptions
    shown: ExportOptions
    path: Path
    plan_file: str | None
    plan_column: str | None
    plan_layer: str | None
    plan_id: str | None
    zero: str | None
    lock: tuple[str, ...]
    compare: str | None


def run(source: Source, request: Request) -> list[str]:
    """Write the project, and return what was assumed."""
    if request.path.suffix.lower() != SUFFIX:
        raise InputError(f"{request.path.name} is no name for a project; end it in {SUFFIX}.")
    with open_terminal() as terminal:
        progress = terminal.progress
        opened = open_project(source.reading, None, progress)
        blocks = introduced(opened.project.blocks, terminal)
        plan = read_plan(
            blocks,
            request.plan_file or request.plan_column or "",
            column=request.plan_column,
            layer=request.plan_layer,
            id=request.plan_id,
            zero=request.zero,
            progress=progress,
        )
        asked, locked = DrawOptions.of(plan.k, request.choices), locks_of(plan, request.lock)
        options, held, remarks = read_rules(blocks, asked, plan, progress, locked)
        plan = replace(held or plan, tolerance=asked.tolerance, seats=asked.seats or plan.seats)
        for name in (*options.keep_whole, *request.scoring.get("splits", ())):
            if not is_file(spelt_in_full(blocks, name)):  # the window would drop an unknown one
                grouping_of(blocks, name, "--keep-whole or --splits")
        pins, apart = _pins(plan, asked, options)
        editor = Editor(request.shown.title or "Plan 1", plan, locked, pins=pins)
        settings = _settings(blocks, request, replace(asked, apart=apart))
        project = Project(blocks, [editor], settings=settings)
        if request.compare:
            other = read_other_plan(blocks, request.compare, request.zero, progress)
            title = project.free_title(str(other.origin).removeprefix("column "))
            project.add(Editor(title, other, is_imported=True))
            project.settings[BASELINE], project.current = title, 0
            remarks += other.warnings
        write_project(request.path, SavedProject.of(project, opened.files))
        for remark in (*plan.warnings, *remarks, f"Wrote {request.path}."):
            terminal.say(remark)
    return [*blocks.warnings, *plan.warnings, *remarks]


def _pins(plan: Plan, asked: DrawOptions, read: DrawOptions) -> tuple[Pins, tuple[str, ...]]:
    """With what stays a rule of keeping apart: files, and places whose one pin is taken."""
    blocks, pins, rest = plan.blocks, dict[int, int](), []
    places = locate(blocks, [place for place, _ in read.pins]).tolist()
    districts = districts_named(plan, [name for _, name in read.pins], "pin to")
    for block, district in zip(places, districts, strict=True):
        if pins.setdefault(block, district) != district:
            raise InputError(f"Block {blocks.ids[block]} is pinned to two districts; keep one.")
    for given, name in zip(asked.apart, read.apart, strict=True):
        if name in read.given.homes:
            rest.append(spelt_in_full(blocks, given))
        elif pins.setdefault(int(locate(blocks, [given])[0]), APART) != APART:
            rest.append(given)
    return tuple(pins.items()), tuple(rest)


def _settings(blocks: Blocks, request: Request, asked: DrawOptions) -> dict[str, Any]:
    rules = {
        "keep_whole": [spelt_in_full(blocks, name) for name in asked.keep_whole],
        "within": asked.within and spelt_in_full(blocks, asked.within),
        "apart": asked.apart,
        "seats": asked.seats,
    }
    shares = [share_named(blocks, total) for total in request.scoring.get("totals", ())]
    references = (ReferenceLayer(str(Path(name).resolve())) for name in request.shown.reference)
    title = request.shown.title
    return {
        "draw": {"k": asked.k, "objective": asked.objective, "solver": asked.solver},
        "rules": Rules(rules).to_json(),
        "splits": [spelt_in_full(blocks, name) for name in request.scoring.get("splits", ())],
        "columns": [share.column for share in shares],
        "denominators": {share.column: share.of for share in shares},
        "titles": {title: title} if title else {},
        SETTING: as_setting(references),
    }
