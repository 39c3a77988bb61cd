"""A window to take pictures of, with no screen and no memory of earlier runs."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PyQt5.QtWidgets import QApplication, QWidget

from districter.gui.app import make_application
from districter.gui.window import Window

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
SIZE = (1366, 768)


@contextmanager
def staged_window() -> Iterator[Window]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = make_application()
    with tempfile.TemporaryDirectory() as home:
        window = Window(Path(home))
        window.session.failed.connect(_fail)
        window.map.scenery.base_map.pick(None)
        window.resize(*SIZE)
        window.show()
        yield window
        window.document.forget()
        window.close()
    application.quit()


def settle(window: Window) -> None:
    session, view = window.session, window.map
    while True:
        QApplication.processEvents()
        is_drawn = view.is_sharp and view.scenery.is_idle and window.finder.is_idle
        if not session.job and (not session.is_open or (session.is_diagnosed and is_drawn)):
            return
        time.sleep(0.01)


def run(window: Window, command: str) -> None:
    window.commands[command].trigger()
    settle(window)


def shoot(window: Window, name: str, part: QWidget | None = None) -> None:
    settle(window)
    if not (part or window).grab().save(str(IMAGES / f"{name}.png"), quality=0):
        raise SystemExit(f"Cannot write {name}.png in {IMAGES}.")


def _fail(error: Exception) -> None:
    raise error
