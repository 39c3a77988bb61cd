"""The longest that the window leaves its user waiting, in each step of a session on a large file.

    python -m benchmarks.pauses [TILE] [--cpu] [--everything]

A timer asks for a turn every few milliseconds, and a pause is the time between two of its turns.
A dialog is accepted once it has nothing left to do.
"""

import argparse
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from unittest.mock import patch

import numpy as np
from PyQt5.QtCore import QEventLoop, QPoint, QTimer
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QDialog, QMessageBox

from benchmarks.common import print_table, state_shapefile
from benchmarks.window import LEFT, PLAIN
from districter.gui.app import make_application
from districter.gui.map.colouring import COLUMN
from districter.gui.window import Window
from districter.project.communities import communities_of

DISTRICTS = 52
TICK, QUIET = 5, 4  # ms, and the turns without work after which a step is over
EXPORTS = (("districts", ".gpkg"), ("assignment", ".csv"), ("map", ".png"), ("blocks", ".shp"))
OTHER_EXPORTS = (
    *(("blocks", suffix) for suffix in (".gpkg", ".parquet", ".geojson")),
    ("assignment", ".xlsx"),
    ("report", ".html"),
    ("book", ".pdf"),
    ("description", ".txt"),
    ("graph", ".json"),
)
SITE_EXPORTS = (("catchments", ".gpkg"), ("site_blocks", ".csv"), ("site_blocks", ".parquet"))
Step = tuple[str, Callable[[], object]]


def watched(window: Window, step: Callable[[], object], clock: Callable[[], float]) -> list[float]:
    """The pauses from the start of a step until the window has nothing left to do."""
    loop, timer, turns = QEventLoop(), QTimer(), [clock()]
    quiet, is_begun = 0, False

    def turn() -> None:
        nonlocal quiet
        turns.append(clock())
        is_busy = window.session.job or any(one.daemon for one in threading.enumerate())
        is_blurred = window.session.is_open and not window.map.is_sharp
        quiet = 0 if is_busy or is_blurred else quiet + 1
        if quiet < QUIET:
            return
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            quiet = 0
            button = dialog.defaultButton() if isinstance(dialog, QMessageBox) else None
            button.click() if button else dialog.accept()
        elif is_begun:
            loop.quit()

    timer.timeout.connect(turn)
    timer.start(TICK)
    step()
    is_begun = True
    loop.exec()
    return [later - earlier for earlier, later in pairwise(turns)]


def drag(window: Window, tool: str, *corners: tuple[float, float], mode: str = "Paint") -> None:
    """From corner to corner, which are shares of the map's width and height."""
    view, handle = window.map, window.windowHandle()
    view.use_tool(tool)
    window.toolbar.mode.setCurrentText(mode)
    way = np.vstack([np.linspace(*ends, 10) for ends in pairwise(corners)])
    first, *later = (
        view.mapTo(window, QPoint(int(x * view.width()), int(y * view.height()))) for x, y in way
    )
    QTest.mousePress(handle, LEFT, PLAIN, first)  # type: ignore[call-overload]
    for at in later:
        QTest.qWait(8)  # type: ignore[call-arg, arg-type]
        QTest.mouseMove(handle, at)  # type: ignore[arg-type]
    QTest.mouseRelease(handle, LEFT, PLAIN, later[-1])  # type: ignore[call-overload]


def paint(window: Window) -> None:
    view, editor = window.map, window.session.editor
    view.zoom(4)
    window.session.choose_district(int(editor.labels[view.block_at(view.rect().center())]))
    before = editor.labels.copy()
    drag(window, "brush", (0.5, 0.5), (0.85, 0.5))
    if (editor.labels == before).all():
        raise SystemExit("The stroke moved no block.")


def written(window: Window, path: Path, write: Callable[[], object]) -> None:
    with patch.object(window.memory, "ask_save", return_value=path):
        write()


def exports(window: Window, home: Path, kinds: tuple[tuple[str, str], ...]) -> Iterator[Step]:
    for what, suffix in kinds:
        path, export = home / (what + suffix), partial(window.exporter.export, what)
        yield f"export {what} as {suffix}", partial(written, window, path, export)
        if not path.exists():
            raise SystemExit(f"No {what} was written.")


def command(window: Window, name: str) -> Step:
    def trigger() -> None:
        if not window.commands[name].isEnabled():
            raise SystemExit(f"The command {name} is disabled.")
        window.commands[name].trigger()

    return name.replace("_", " "), trigger


def main_job(window: Window, path: Path, home: Path) -> Iterator[Step]:
    def draw() -> None:
        window.form.k.setValue(DISTRICTS)
        window.solving.draw()

    yield "open", partial(window.opener.open, [path])
    yield "draw, and show the plan", draw
    yield "paint", partial(paint, window)
    yield from (command(window, name) for name in ("rebalance", "undo", "redo", "score"))
    yield "autosave", window.document.autosave.timer.timeout.emit
    yield "save", partial(written, window, home / "plan.districter", window.document.save)
    yield from exports(window, home, EXPORTS)
    yield command(window, "close")
    yield "open the project", partial(window.opener.open, [home / "plan.districter"])


def other_jobs(window: Window, home: Path) -> Iterator[Step]:
    session = window.session

    def find() -> None:
        window.finder.begin()
        window.finder.line.setText(session.blocks.ids[-1])

    def paint_apart() -> None:
        labels = session.editor.labels
        session.editor.paint(np.array([0]), int(labels[-1]))
        session.editor.end_stroke()

    yield "describe a block", partial(window.map.shader.describe, 0)
    for mode in ("density", COLUMN + session.blocks.pop_column, "deviation", ""):
        yield f"colour by {mode or 'district'}", partial(session.put, "colour_by", mode)
    for unit in (*session.project.groupings[:3], ""):
        yield f"paint by {unit or 'block'}", partial(session.put, "paint_by", unit)
    yield "find a block", find
    yield (
        "point at the map",
        partial(QTest.mouseMove, window.windowHandle(), window.rect().center()),
    )
    yield "zoom out", window.map.fit
    yield "link two blocks", partial(session.editor.add_link, 0, len(session.blocks) - 1)
    yield "take that back", session.editor.undo
    yield "paint a piece apart", paint_apart
    yield "rebalance it", window.solving.rebalance
    names = (
        "show_centres rules recolour duplicate swap number_after remove_district "
        "fill add_district rebalance compare lock_others unlock_all redraw export_view"
    )
    with patch.object(window.memory, "ask_save", return_value=home / "view.png"):
        yield from (command(window, name) for name in names.split())
    yield from exports(window, home, OTHER_EXPORTS)
    for name in ("assignment.csv", "districts.gpkg"):
        yield f"import {name}", partial(window.importer.import_plan, str(home / name), None, True)
    yield "switch plans", partial(session.choose_plan, 0)
    yield "save them all", window.document.save
    yield "show sites", partial(session.show_sites, True)
    yield command(window, "choose_sites")
    yield from exports(window, home, SITE_EXPORTS)
    yield "save with the sites", window.document.save
    yield "open all that", partial(window.opener.open, [home / "plan.districter"])


def large_edits(window: Window) -> Iterator[Step]:
    """Selections of most of the region, and pins and a community of a quarter of it."""
    session, document = window.session, window.document
    most, quarter = ((0.1, 0.2), (0.9, 0.8)), ((0.5, 0.3), (0.9, 0.7))
    ring = ((0.1, 0.5), (0.3, 0.1), (0.9, 0.2), (0.8, 0.9), (0.2, 0.8))
    stroke = partial(drag, window, "brush", (0.2, 0.4), (0.3, 0.45))

    def save_and_close() -> None:
        document.save()
        document.close()

    def recover() -> None:
        copy.write_bytes(content)
        window.opener.offer_recovery()

    yield "show districts", partial(session.show_sites, False)
    for tool, corners in (("rectangle", most), ("lasso", ring)):
        yield f"paint with the {tool}", partial(drag, window, tool, *corners)
        yield "undo that", session.editor.undo
    yield "pin", partial(drag, window, "rectangle", *quarter, mode="Pin")
    yield "pin more with the brush", partial(stroke, mode="Pin")
    yield "draw a community", partial(drag, window, "rectangle", *quarter, mode="Community")
    if not (session.editor.setup.pins and communities_of(session.project)):
        raise SystemExit("There is no pin, or no community.")
    yield "zoom out again", window.map.fit
    yield "paint with those", stroke
    yield "rules with those", command(window, "rules")[1]
    yield "autosave with those", document.autosave.timer.timeout.emit
    (copy,) = (Path(document.path or "").parent / "recovery").glob("*.districter")
    content = copy.read_bytes()
    yield "save, and close at once", save_and_close
    yield "recover after a crash", recover
    if not session.is_open:
        raise SystemExit("Nothing was recovered.")


def measure_pauses(path: Path, by_cpu: bool = False, everything: bool = False) -> None:
    application, clock = make_application(), time.process_time if by_cpu else time.perf_counter
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, DISTRICTER_CACHE=folder, DISTRICTER_NO_CACHE=""),
    ):
        window = Window(home := Path(folder))
        failures = list[Exception]()
        window.session.failed.connect(failures.append)
        window.map.scenery.base_map.pick(None)
        window.resize(1366, 768)
        window.show()
        QTest.qWait(200)  # type: ignore[call-arg, arg-type]

        def rows() -> Iterator[tuple[str, ...]]:
            others = chain(other_jobs(window, home), large_edits(window)) if everything else ()
            for name, step in chain(main_job(window, path, home), others):
                pauses = watched(window, step, clock)
                if failures:
                    raise failures[0]
                yield name, f"{sum(pauses):.1f}", f"{max(pauses):.2f}"

        print_table(("in the window", "seconds", "longest pause, s"), rows())
        window.document.forget()
        window.close()
    application.quit()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tile", nargs="?", default="4x4", help="copies of Connecticut")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    parser.add_argument("--everything", action="store_true", help="the rarer jobs too")
    asked = parser.parse_args()
    measure_pauses(state_shapefile("CT", asked.tile), asked.cpu, asked.everything)
