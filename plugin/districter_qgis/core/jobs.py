"""The panel's work with the engine. All of it runs in the background, and touches no map layer."""

from __future__ import annotations

import shutil
from dataclasses import dataclass, replace
from pathlib import Path

from ..engine.command import Engine, explain
from ..engine.process import Child, ended
from ..engine.watcher import Problem, Watcher
from .files import copy_whole, unused_path
from .geopackage import Outline, add_districts, assignment_in, outlines_in
from .request import PLAN, Request, Summary, scratch_folder

LAUNCH_SECONDS = 6  # a window that cannot open has said so by then
FILES = {"output": "districts.gpkg", "blocks-output": "blocks.gpkg"}
ANY_BALANCE = "99%"  # nobody needs telling that a baseline is out of balance


@dataclass(frozen=True)
class Answer:
    """A plan as the engine gave it, as far as it was asked for."""

    summary: Summary
    outlines: list[Outline]
    district_of: dict[str | None, str | None]  # by block id


@dataclass(frozen=True)
class SavedPlan:
    """A GeoPackage with the blocks and the districts."""

    path: Path
    summary: Summary
    start: Answer | None  # the existing plan that it is, or that it was drawn from


def make_plans(
    engine: Engine, request: Request, folder: Path, name: str, watcher: Watcher
) -> list[SavedPlan]:
    """Draw or score, and keep each alternative in a new file in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder() as scratch:
        outputs = {flag: scratch / file for flag, file in FILES.items()}
        summary = request.adding(outputs).run(engine, watcher)
        start = None
        if request.command == "score":
            start = _answer(summary, outputs)
        elif request.options.get("from"):
            start = read_baseline(engine, _of_start(request, engine), watcher)
        saved = []
        for each in summary.get("alternatives", [summary]):
            districts, blocks = map(Path, each["files"])
            add_districts(blocks, districts)
            saved.append(SavedPlan(blocks, each, start))
        watcher.check()
        names = [f"{name}, option {n + 1}" for n in range(len(saved))] if saved[1:] else [name]
        # An earlier plan of the same name may be part of some project.
        paths = (unused_path(folder, each, ".gpkg") for each in names)
        return [replace(one, path=copy_whole(one.path, path)) for one, path in zip(saved, paths)]


def check_plan(engine: Engine, request: Request, watcher: Watcher) -> Answer:
    """The outlines and measures of a plan as it stands."""
    return _ask(engine, request, watcher, "output")


def revise_plan(engine: Engine, request: Request, watcher: Watcher) -> Answer:
    return _ask(engine, request, watcher, "blocks-output")


def read_baseline(engine: Engine, request: Request, watcher: Watcher) -> Answer:
    return _ask(engine, request.adding({"tolerance": ANY_BALANCE}), watcher, *FILES)


def open_in_window(engine: Engine, request: Request, folder: Path, watcher: Watcher) -> Child:
    """Start the desktop application on a new project in `folder`, with copies of its layers."""
    folder.mkdir(parents=True)
    try:
        project, log = folder / f"{folder.name}.districter", folder / "window.log"
        request.adding({"output": project}).run_in(folder, engine, watcher)
        child = engine.launch(["gui", str(project)], log)
        watcher.step("Opening the desktop application", 0.5)
        _await_failure(child, log, watcher)
    except Exception:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return child


def _ask(engine: Engine, request: Request, watcher: Watcher, *flags: str) -> Answer:
    with scratch_folder() as scratch:
        outputs = {flag: scratch / FILES[flag] for flag in flags}
        return _answer(request.adding(outputs).run(engine, watcher), outputs)


def _answer(summary: Summary, outputs: dict[str, Path]) -> Answer:
    districts, blocks = map(outputs.get, FILES)
    return Answer(
        summary,
        outlines_in(districts) if districts else [],
        assignment_in(blocks, summary["id_column"]) if blocks else {},
    )


def _of_start(request: Request, engine: Engine) -> Request:
    """Scores the plan that a drawing starts from."""
    given, start = request.options, request.options["from"]
    options = {flag: value for flag, value in given.items() if engine.reads_with(flag)}
    options |= {flag: given.get(flag) for flag in ("zero", "plan-column")}
    options["plan-column" if start in request.units.kept else PLAN] = start
    return Request("score", request.units, options)


def _await_failure(child: Child, log: Path, watcher: Watcher) -> None:
    for _ in range(10 * LAUNCH_SECONDS):
        if ended(child, 0.1) and child.returncode:
            raise Problem(explain(child.returncode, log.read_text("utf-8", "replace")))
        if child.returncode == 0 or watcher.is_cancelled():
            return
