"""Make the pictures of the window in docs/images, from the synthetic sample county.

python scripts/screenshots.py
"""

import os
import tempfile
import time
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
from PyQt5.QtWidgets import QApplication, QWidget

from districter.gui.app import make_application
from districter.gui.dialogs.rules_dialog import RulesDialog
from districter.gui.window import Window

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
SIZE = (1366, 768)


def settle(window: Window) -> None:
    session = window.session
    while True:
        QApplication.processEvents()
        if not session.job and session.is_diagnosed and window.map.is_sharp:
            return
        time.sleep(0.01)


def shoot(window: Window, name: str, part: QWidget | None = None) -> None:
    settle(window)
    if not (part or window).grab().save(str(IMAGES / f"{name}.png"), quality=0):
        raise SystemExit(f"Cannot write {name}.png in {IMAGES}.")


def run(window: Window, command: str) -> None:
    window.commands[command].trigger()
    settle(window)


def paint_across(window: Window) -> None:
    """A stroke from the smallest district into its neighbours, and a dab beyond them."""
    session, editor = window.session, window.session.editor
    assert session.atlas
    by_size = np.argsort(editor.plan.totals(session.blocks.area)).tolist()
    start, end = editor.tally.centres[by_size[:2]]
    session.choose_district(by_size[0])
    editor.lock([by_size[2]])
    reach = float(np.hypot(*(end - start)))
    for one, other in ((start, (3 * end + start) / 4), (1.6 * end - 0.6 * start,) * 2):
        blocks = session.atlas.footprints.under(tuple(one), tuple(other), reach / 14)
        editor.paint(blocks, session.district)
        editor.end_stroke()
    window.map.use_tool("brush")
    window.map.zoom_to(np.flatnonzero(np.isin(editor.labels, by_size[:2])))


def fail(error: Exception) -> None:
    raise error


def main() -> None:
    application = make_application()
    IMAGES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        window = Window(Path(home))
        window.session.failed.connect(fail)
        window.resize(*SIZE)
        window.show()
        run(window, "sample")
        window.form.k.setValue(12)
        run(window, "draw")
        areas = window.session.editor.plan.totals(window.session.blocks.area)
        in_town = np.argsort(areas)[:7]
        window.map.zoom_to(np.flatnonzero(np.isin(window.session.editor.labels, in_town)))
        window.map.use_tool("pan")  # its hint, in place of a time that differs on every run
        shoot(window, "window")

        paint_across(window)
        shoot(window, "window-editing")
        rules = RulesDialog(window, window.session)
        rules.keep_whole[0].setCurrentText("TOWNSHIP")
        rules.keep_whole[1].setCurrentText("tract")
        rules.confirm.setDefault(True)
        shoot(window, "window-rules", rules)

        window.map.fit()
        window.session.show_sites(True)
        people = window.session.blocks.population.sum()
        window.site_form.k.setValue(8)
        window.site_form.capacity.setEditText(f"{round(people / 6.5, -3):,.0f}")
        run(window, "choose_sites")
        shoot(window, "window-sites")
        window.document.forget()
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
