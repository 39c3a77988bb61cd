"""The panel's work with the engine. All of it runs in the background, and touches no map layer."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsFeature

from ..engine.command import Engine, explain
from ..engine.process import Child, ended
from ..engine.watcher import Problem, Watcher
from .files import copy_whole, unused_path
from .layer_copy import LayerCopy, text_of
from .request import Request, Summary, scratch_folder

BLOCKS_TABLE, DISTRICTS_TABLE = "blocks", "districts"
DISTRICT = "district"  # the field, in both
LAUNCH_SECONDS = 6  # a window that cannot open has said so by then


@dataclass(frozen=True)
class SavedPlan:
    """A GeoPackage with the blocks and the districts."""

    path: Path
    summary: Summary


@dataclass(frozen=True)
class Checked:
    districts: list[QgsFeature]
    summary: Summary


@dataclass(frozen=True)
class Revised:
    district_of: dict[str | None, str | None]  # by block id
    summary: Summary


def make_plans(
    engine: Engine, request: Request, folder: Path, name: str, watcher: Watcher
) -> list[SavedPlan]:
    """Draw or score, and keep each alternative in a new file in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder() as scratch:
        outputs = {"output": scratch / "districts.gpkg", "blocks-output": scratch / "blocks.gpkg"}
        summary = request.adding(outputs).run(engine, watcher)
        saved = []
        for number, each in enumerate(summary.get("alternatives", [summary]), 1):
            districts, blocks = map(Path, each.get("files", outputs.values()))
            if "alternatives" in summary:  # the engine names a table after its file
                blocks = LayerCopy.of_file(blocks).write(
                    scratch / f"{number}.gpkg", watcher, BLOCKS_TABLE
                )
            LayerCopy.of_file(districts).write(blocks, watcher, DISTRICTS_TABLE)
            saved.append(SavedPlan(blocks, each))
        watcher.check()
        names = [f"{name}, option {n + 1}" for n in range(len(saved))] if saved[1:] else [name]
        # An earlier plan of the same name may be part of some project.
        paths = (unused_path(folder, each, ".gpkg") for each in names)
        return [SavedPlan(copy_whole(s.path, path), s.summary) for s, path in zip(saved, paths)]


def check_plan(engine: Engine, request: Request, watcher: Watcher) -> Checked:
    """The outlines and measures of a plan as it stands."""
    with scratch_folder() as scratch:
        path = scratch / "districts.gpkg"
        summary = request.adding({"output": path}).run(engine, watcher)
        return Checked(list(LayerCopy.of_file(path).features()), summary)


def revise_plan(engine: Engine, request: Request, watcher: Watcher) -> Revised:
    with scratch_folder() as scratch:
        path = scratch / "blocks.gpkg"
        summary = request.adding({"blocks-output": path}).run(engine, watcher)
        key, blocks = summary["id_column"], LayerCopy.of_file(path).features()
        return Revised({text_of(block[key]): text_of(block[DISTRICT]) for block in blocks}, summary)


def open_in_window(engine: Engine, request: Request, folder: Path, watcher: Watcher) -> Child:
    """Start the desktop application on a copy in `folder`, which its project file will name."""
    folder.mkdir(parents=True)
    try:
        assignment, log = folder / "assignment.csv", folder / "window.log"
        request.adding({"output": assignment}).run(engine, watcher)
        scoring = ("plan-column", "seats", "zero", "splits", "within", "apart")
        reading = {flag: value for flag, value in request.options.items() if flag not in scoring}
        window = Request("gui", request.units, {**reading, "plan": assignment})
        child = engine.launch(window.arguments(engine, folder, watcher), log)
        watcher.step("Opening the desktop application", 0.5)
        _await_failure(child, log, watcher)
    except Exception:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return child


def _await_failure(child: Child, log: Path, watcher: Watcher) -> None:
    for _ in range(10 * LAUNCH_SECONDS):
        if ended(child, 0.1) and child.returncode:
            raise Problem(explain(child.returncode, log.read_text("utf-8", "replace")))
        if child.returncode == 0 or watcher.is_cancelled():
            return
