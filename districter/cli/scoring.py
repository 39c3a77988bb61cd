"""What `districter score` does once its options are parsed."""

import time
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from districter.api import score
from districter.cli.outputs import print_json
from districter.cli.source import Source, introduced
from districter.cli.table import print_scorecard
from districter.cli.terminal import Terminal, open_terminal
from districter.errors import InputError
from districter.export.plans import USERS, Outputs, write_all
from districter.plan.editing.project import Project
from districter.plan.measures.certificate import certify
from districter.plan.plan import Plan
from districter.project.file import read_project
from districter.project.opening import open_project
from districter.project.references import files_in, read_shown
from districter.project.rule_files import files_of_rules
from districter.project.scoring import asked_of
from districter.reading.layers.references import Reference
from districter.reading.plans.plan import plan_files, read_other_plan, read_plan
from districter.reading.rules import rule_files
from districter.writing.score_json import summarise_score

Scored = tuple[Plan, dict[str, Any], list[Reference]]  # with the keywords of `score`


@dataclass(frozen=True)
class Request:
    outputs: Outputs
    scoring: dict[str, Any]  # what was given for the fields of ScoreOptions
    plan_file: str | None
    plan_column: str | None
    plan_layer: str | None
    plan_id: str | None
    zero: str | None
    tolerance: float | None  # None if it was not given, and 0 for one person apart
    seats: tuple[int, ...] | None
    compare: str | None
    certify: bool
    effort: str
    as_json: bool

    def check_outputs(self, inputs: list[Path], is_project: bool = True) -> None:
        plans = (self.plan_file or self.plan_column or "", self.compare or "")
        inputs = [*inputs, *(file for plan in plans for file in plan_files(plan))]
        inputs += rule_files(self.scoring)
        self.outputs.check(inputs, is_project or bool(self.compare))


def run(source: Source, request: Request, started: float) -> None:
    request.check_outputs(source.files, source.is_project)
    with open_terminal() as terminal:
        progress = terminal.progress
        read = _of_project if source.is_project else _of_files
        plan, asked, references = read(source, request, terminal)
        card = score(plan, progress=progress, **asked | request.scoring)
        for warning in (*plan.warnings, *card.warnings):
            terminal.say(warning)
        if request.certify:
            card = replace(
                card, certificate=certify(plan, effort=request.effort, progress=progress)
            )
        write_all(card, request.outputs, progress, references)
    files = request.outputs.files
    if request.as_json:
        print_json(summarise_score(card), files, time.perf_counter() - started)
    else:
        print_scorecard(card)
    if files:
        terminal.say(f"Wrote {', '.join(map(str, files))}.")


def _of_files(source: Source, request: Request, terminal: Terminal) -> Scored:
    plan = read_plan(
        source.read(terminal),
        request.plan_file or request.plan_column or "",
        column=request.plan_column,
        layer=request.plan_layer,
        id=request.plan_id,
        zero=request.zero,
        tolerance=request.tolerance,
        seats=request.seats,
        progress=terminal.progress,
    )
    return plan, {"compare": _other(plan, request, terminal)}, []


def _of_project(source: Source, request: Request, terminal: Terminal) -> Scored:
    source.require_no_choices()
    if (
        request.plan_file
        or request.plan_column
        or request.plan_id
        or (request.zero and not request.compare)
    ):
        raise InputError(
            "A project holds its own plans; choose one by its title with --plan-layer, "
            "and leave out PLAN, --plan-column, --plan-id and --zero."
        )
    saved = read_project(source.path)
    if missing := saved.files.missing:
        raise InputError(
            f"{source.path.name} needs {missing[0].name}, which is no longer in "
            f"{missing[0].parent}; put it there, or beside the project."
        )
    request.check_outputs(saved.files.reading.files)
    opened = open_project(saved.files.reading, saved, terminal.progress)
    project: Project = opened.project
    introduced(project.blocks, terminal)
    request.check_outputs([*files_in(project.settings), *files_of_rules(project.settings)])
    references = []
    if any(path.suffix.lower() in USERS["reference"] for path in request.outputs.paths):
        references = read_shown(project.settings, project.blocks, terminal.progress, terminal.say)
    editor = project.titled(request.plan_layer) if request.plan_layer else project.editor
    if editor.is_blank:
        raise InputError(f"{editor.title} is blank; name another plan with --plan-layer.")
    origin, notes = f"{source.path.name}, {editor.title}", (opened.notice,) if opened.notice else ()
    plan = replace(editor.plan, origin=origin, warnings=notes, sources=(source.path.resolve(),))
    if request.tolerance is not None:
        plan = replace(plan, tolerance=request.tolerance or None, method=None)
    if request.seats:
        if len(request.seats) != plan.k:
            raise InputError(
                f"The seats are given for {len(request.seats)} districts but the plan has "
                f"{plan.k}; give one number for each district."
            )
        plan = replace(plan, seats=request.seats, method=None)
    asked = asked_of(project, editor)
    if request.compare in [one.title for one in project.editors]:
        asked["compare"] = replace(project.titled(request.compare).plan, origin=request.compare)
    elif request.compare:
        asked["compare"] = _other(plan, request, terminal)
    return plan, asked, references


def _other(plan: Plan, request: Request, terminal: Terminal) -> Plan | None:
    if not request.compare:
        return None
    return read_other_plan(plan.blocks, request.compare, request.zero, terminal.progress)
