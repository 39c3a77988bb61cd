"""Starting and ending the application."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from platformdirs import user_state_path
from PyQt5.QtCore import QEvent, Qt, QTimer, pyqtSignal
from PyQt5.QtGui import QFileOpenEvent
from PyQt5.QtWidgets import QApplication

from districter.errors import InputError
from districter.gui.window import Window
from districter.reading.options import Reading

PATIENCE = 2.0  # seconds for a cancelled job to clear up after itself


class Application(QApplication):
    """macOS names a double-clicked file in an event, not on the command line."""

    file_given = pyqtSignal(Path)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_given.emit(Path(event.file()))
        return super().event(event)


def make_application() -> QApplication:
    if isinstance(existing := QApplication.instance(), QApplication):
        return existing
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_UseHighDpiPixmaps)
    # Windows scales in quarters, as its user chose; X11 reports odd densities, which would blur.
    policy = Qt.HighDpiScaleFactorRoundingPolicy
    QApplication.setHighDpiScaleFactorRoundingPolicy(
        policy.PassThrough if sys.platform == "win32" else policy.RoundPreferFloor
    )
    if sys.platform == "win32":  # else the taskbar shows Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Districter")
    # A frame needs Python's lock many times, and each time waits so long for a job to give it up.
    sys.setswitchinterval(0.001)
    application = Application(["districter"])
    application.setDesktopFileName("districter")
    application.setApplicationName("Districter")
    return application


def catch_errors(window: Window) -> None:
    """PyQt ends the program on an exception in a slot, unless a hook takes it."""

    def hook(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if not isinstance(error, InputError):
            sys.__excepthook__(kind, error, trace)
        QTimer.singleShot(0, lambda: window.session.failed.emit(error))  # not while painting

    sys.excepthook = hook


def run(
    reading: Reading | None,
    plan: str | None,
    tolerance: float | None,
    references: Sequence[Path] = (),
) -> int:
    application = make_application()
    window = Window(Path(os.environ.get("DISTRICTER_HOME") or user_state_path("districter")))
    catch_errors(window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs under Qt
    window.show()

    def furnish() -> None:
        """The first blocks to open get the layers, once their project has settled."""
        window.session.opened.disconnect(furnish)
        QTimer.singleShot(0, lambda: window.map.scenery.shelf.add(references))

    def begin() -> None:
        if references:
            window.session.opened.connect(furnish)
        if reading:
            window.opener.open_given(reading, plan, tolerance)
        else:
            window.opener.offer_recovery()

    def take(path: Path) -> None:
        # Cocoa also reports the command's arguments as files.
        if path.resolve() not in {Path(argument).resolve() for argument in sys.argv}:
            window.opener.open([path])

    if isinstance(application, Application):
        application.file_given.connect(take, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]
    QTimer.singleShot(0, begin)
    status = application.exec()
    for thread in threading.enumerate():
        if thread.daemon:
            thread.join(PATIENCE)
    return status
