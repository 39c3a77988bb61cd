"""Running one job at a time in the background."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsMessageLog
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal

from ..engine.watcher import Cancelled, Problem, Watcher

Work = Callable[[Watcher], Any]


def log(text: str) -> None:
    if text.strip():
        # Some versions of the log panel read tags; a word joiner makes them text in all.
        shown = text.replace("<", "<\u2060")
        QgsMessageLog.logMessage(shown, "Districter", Qgis.MessageLevel.Info, False)


class Job(QThread, Watcher):
    """`run` is called on another thread; the signals arrive on the main one."""

    stepped = pyqtSignal(str, float)
    ended = pyqtSignal(object)

    def __init__(self, work: Work) -> None:
        super().__init__()
        self._work, self._cancelled = work, threading.Event()
        self.setObjectName("Districter job")
        self.result: Any = None
        self.problem: str | None = None

    def run(self) -> None:
        try:
            self.check()
            self.result = self._work(self)
        except Cancelled:
            pass
        except Problem as problem:
            self.problem = str(problem)
        except OSError as error:
            self.problem = (
                f"Cannot write {error.filename or 'a file'} ({error.strerror or error}); "
                "close it if it is open elsewhere, or choose another folder."
            )
        except Exception as error:  # QGIS would drop it without a word
            log(traceback.format_exc())
            self.problem = f"The plugin failed ({error!r}); the Districter log has the details."
        self.ended.emit(self)

    def release(self) -> None:
        """Wait for the thread, and let go of the work's layers, which keep their files open."""
        self.wait()
        self._work = lambda watcher: None

    def cancel(self) -> None:
        self._cancelled.set()

    def step(self, stage: str, fraction: float) -> None:
        self.stepped.emit(stage, fraction)

    def remark(self, text: str) -> None:
        log(text)

    def is_cancelled(self) -> bool:
        return self._cancelled.is_set()


class Runner(QObject):
    """Runs `work` on another thread, then `done` with its result on the main one.

    It is no QgsTask, since QGIS announces the end of every long one, and a Cancel as a failure.
    """

    busy_changed = pyqtSignal(bool)
    stepped = pyqtSignal(str, float)
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: Job | None = None
        self._done: Callable[[Any], None] = lambda result: None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, title: str, work: Work, done: Callable[[Any], None]) -> None:
        if self.busy:
            raise Problem("Districter is busy; wait for it, or press Cancel.")
        job = Job(work)
        self._job, self._done = job, done
        job.stepped.connect(self.stepped)
        job.ended.connect(self._end)
        self.busy_changed.emit(True)
        self.stepped.emit(title, 0.0)
        job.start()

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def shut_down(self) -> None:
        """Cancel, and wait until the child process has gone. Nothing is reported."""
        job, self._job = self._job, None
        if job is not None:
            job.cancel()
            job.release()

    def _end(self, job: Job) -> None:
        if job is not self._job:
            return
        self._job = None
        job.release()
        try:
            if job.problem:
                raise Problem(job.problem)
            if not job.is_cancelled():
                self._done(job.result)
        except Problem as problem:
            self.failed.emit(str(problem))
        finally:
            self.busy_changed.emit(self.busy)
