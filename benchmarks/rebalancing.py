"""Rebalance in the window, from the button to the painted map, after `benchmarks.strokes`' strokes.

python -m benchmarks.rebalancing [COUNT]
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PyQt5.QtCore import QEventLoop

from benchmarks.common import DATA, print_table, state_shapefile
from benchmarks.pauses import watched
from benchmarks.strokes import PLACES, stroke
from districter.gui.app import make_application
from districter.gui.window import Window


def seconds_for(window: Window) -> float:
    loop, session, started = QEventLoop(), window.session, time.perf_counter()
    window.commands["rebalance"].trigger()
    session.busy_changed.connect(loop.quit)
    loop.exec()
    window.repaint()
    seconds = time.perf_counter() - started
    if np.ptp(session.editor.tally.population) > 1:
        raise SystemExit("The plan is out of balance.")
    return seconds


def row_of(window: Window, place: str, count: int) -> tuple[str, ...]:
    path = state_shapefile() if place == "CT" else DATA / f"blocks/{place}.zip"
    watched(window, lambda: window.opener.open([path]), time.perf_counter)
    window.form.k.setValue(PLACES[place])
    watched(window, window.solving.draw, time.perf_counter)
    editor, seconds = window.session.editor, []
    plan = editor.plan
    for seed in range(count):
        editor.paint(*stroke(plan, seed))
        editor.end_stroke()
        watched(window, window.repaint, time.perf_counter)
        seconds.append(seconds_for(window))
        while (editor.labels != plan.labels).any():
            editor.undo()
    window.document.forget()
    figures = (np.median(seconds), max(seconds))
    return f"{place}, {PLACES[place]}", *(f"{figure:.2f}" for figure in figures)


def main(count: int) -> None:
    application = make_application()
    with tempfile.TemporaryDirectory() as folder:
        window = Window(Path(folder))
        window.map.scenery.base_map.pick(None)
        window.resize(1366, 768)
        window.show()
        rows = (row_of(window, place, count) for place in PLACES)
        print_table(("plan", "seconds: median", "most"), rows)
        window.close()
    application.quit()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
