"""The longest that the window leaves its user waiting, in each step of a session on a large file.

    python -m benchmarks.pauses [TILE] [--cpu] [--every-export]

A timer asks for a turn every few milliseconds, and a pause is the time between two of its turns.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

from PyQt5.QtCore import QEventLoop, QTimer
from PyQt5.QtTest import QTest

from benchmarks.common import print_table, state_shapefile
from benchmarks.window import LEFT, PLAIN, on_circle
from districter.export.options import ExportOptions
from districter.gui import exporting, solving
from districter.gui.app import make_application
from districter.gui.window import Window
from districter.reading.options import Reading

DISTRICTS = 52
TICK = 5  # ms
EXPORTS = (("districts", ".gpkg"), ("assignment", ".csv"), ("map", ".png"), ("blocks", ".shp"))
OTHER_EXPORTS = (
    *(("blocks", suffix) for suffix in (".gpkg", ".parquet", ".geojson")),
    ("assignment", ".xlsx"),
    ("report", ".html"),
    ("book", ".pdf"),
    ("description", ".txt"),
    ("graph", ".json"),
)
Step = tuple[str, Callable[[], object]]


def watched(window: Window, step: Callable[[], object], clock: Callable[[], float]) -> list[float]:
    """The pauses from the start of a step until the window has nothing left to do."""
    session, loop, timer, turns = window.session, QEventLoop(), QTimer(), [clock()]
    is_begun = False

    def turn() -> None:
        turns.append(clock())
        is_busy = session.job or window.document.saving or not window.document.autosave.is_idle
        if is_begun and not is_busy and window.map.is_sharp and session.is_diagnosed:
            loop.quit()

    timer.timeout.connect(turn)
    timer.start(TICK)
    step()
    is_begun = True
    loop.exec()
    return [later - earlier for earlier, later in pairwise(turns)]


def paint(window: Window) -> None:
    view, handle = window.map, window.windowHandle()
    middle = view.mapTo(window, view.rect().center())
    view.zoom(4)
    view.use_tool("brush")
    under = view.block_at(view.rect().center())
    window.session.choose_district(int(window.session.editor.labels[under]))
    QTest.mousePress(handle, LEFT, PLAIN, middle)  # type: ignore[call-overload]
    for number in range(20):
        QTest.qWait(8)  # type: ignore[call-arg, arg-type]
        at = middle + (on_circle(0, middle) - middle) * (number / 20)
        QTest.mouseMove(handle, at)  # type: ignore[arg-type]
    QTest.mouseRelease(handle, LEFT, PLAIN, at)  # type: ignore[call-overload]
    if window.session.editor.is_untouched or not window.session.editor.held.any():
        raise SystemExit("The stroke moved no block.")


def steps(window: Window, path: Path, home: Path, every_export: bool) -> Iterator[Step]:
    def draw() -> None:
        window.form.k.setValue(DISTRICTS)
        window.solving.draw()

    def written(name: str, write: Callable[[], object]) -> None:
        with patch.object(window.memory, "ask_save", return_value=home / name):
            write()

    yield "open", lambda: window.opener.open_given(Reading((str(path),)), None, None)
    yield "draw, and show the plan", draw
    yield "paint", partial(paint, window)
    yield "rebalance", window.solving.rebalance
    yield "undo", window.commands["undo"].trigger
    yield "redo", window.commands["redo"].trigger
    yield "autosave", window.document.autosave.timer.timeout.emit
    yield "save", partial(written, "plan.districter", window.document.save)
    for what, suffix in (*EXPORTS, *OTHER_EXPORTS[: len(OTHER_EXPORTS) * every_export]):
        export = partial(window.exporter.export, what)
        yield f"export {what} as {suffix}", partial(written, what + suffix, export)
        if not (home / (what + suffix)).exists():
            raise SystemExit(f"No {what} was written.")
    yield "open the project", partial(window.opener.open, [home / "plan.districter"])


def measure_pauses(path: Path, by_cpu: bool = False, every_export: bool = False) -> None:
    application, clock = make_application(), time.process_time if by_cpu else time.perf_counter
    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, DISTRICTER_CACHE=home, DISTRICTER_NO_CACHE=""),
        patch.object(exporting.TitleDialog, "options", return_value=ExportOptions()),
        patch.object(exporting, "ask", return_value="Export anyway"),
        patch.object(solving, "ask", return_value="Release them"),
        patch.object(solving, "inform", lambda _, text: print(text)),
    ):
        window = Window(Path(home))
        window.session.failed.disconnect()
        window.session.failed.connect(print)
        window.map.scenery.base_map.pick(None)
        window.resize(1366, 768)
        window.show()
        QTest.qWait(200)  # type: ignore[call-arg, arg-type]

        def rows() -> Iterator[tuple[str, ...]]:
            for name, step in steps(window, path, Path(home), every_export):
                pauses = watched(window, step, clock)
                yield name, f"{sum(pauses):.1f}", f"{max(pauses):.2f}"

        print_table(("in the window", "seconds", "longest pause, s"), rows())
        window.document.forget()
        window.close()
    application.quit()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tile", nargs="?", default="4x4", help="copies of Connecticut")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    parser.add_argument("--every-export", action="store_true", help="also those that take minutes")
    asked = parser.parse_args()
    measure_pauses(state_shapefile("CT", asked.tile), asked.cpu, asked.every_export)
