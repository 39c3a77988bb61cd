"""Finding the plan to score, and how to score it, in a saved project."""

from dataclasses import replace
from typing import Any

from districter.cli.score_request import Request, Scored, other_plan
from districter.cli.source import Source, introduced
from districter.cli.terminal import Terminal
from districter.errors import InputError
from districter.export.plans import USERS, Outputs
from districter.plan.editing.project import Project
from districter.project.file import read_project
from districter.project.opening import open_project
from districter.project.references import files_in, read_shown
from districter.project.rule_files import files_of_rules
from districter.project.scoring import asked_of
from districter.report.book.papers import PAPERS


def of_project(source: Source, request: Request, terminal: Terminal) -> tuple[Scored, Outputs]:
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
        asked["compare"] = other_plan(plan, request, terminal)
    return (plan, asked, references), _as_in_window(request.outputs, project, editor.title)


def _as_in_window(outputs: Outputs, project: Project, plan: str) -> Outputs:
    """With the title and the paper that the window would offer, where no flag gives them."""
    titles, paper = project.settings.get("titles"), project.settings.get("paper")
    remembered: dict[str, Any] = {
        "title": titles.get(plan) if isinstance(titles, dict) else None,
        "paper": paper if paper in list(PAPERS) else None,
    }
    suffixes = {path.suffix.lower() for path in outputs.paths}
    taken: dict[str, Any] = {
        name: getattr(outputs.options, name) or value
        for name, value in remembered.items()
        if isinstance(value, str) and not suffixes.isdisjoint(USERS[name])
    }
    return replace(outputs, options=replace(outputs.options, **taken))
