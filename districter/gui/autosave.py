"""A copy of unsaved work, which outlives a crash."""

import threading
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from PyQt5.QtCore import QLockFile, QObject, QTimer, pyqtSignal

from districter.errors import InputError
from districter.gui.jobs import Latest
from districter.project.file import SUFFIX, SavedProject, write_project

DELAY = 5000  # ms from an edit to its copy
ORIGIN = "recovery_of"  # the setting that names the project file, in a copy only


@dataclass(frozen=True)
class Copy:
    """The window that holds its lock is alive; a lock left by a dead one can be taken."""

    path: Path
    lock: QLockFile

    @staticmethod
    def at(path: Path) -> "Copy":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)
        return Copy(path, lock)

    def discard(self, after: threading.Thread | None = None) -> None:
        if after:
            after.join()
        self.path.unlink(missing_ok=True)
        self.lock.unlock()


class Autosave(QObject):
    failed = pyqtSignal(str)

    def __init__(
        self, home: Path, snapshot: Callable[[], tuple[SavedProject, Path | None]], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._folder, self._snapshot = home / "recovery", snapshot
        self._copy: Copy | None = None
        self._writer: Latest[str] = Latest(lambda error: self.failed.emit(error) if error else None)
        self.timer = QTimer(self)
        self.timer.setSingleShot(True)
        self.timer.setInterval(DELAY)
        self.timer.timeout.connect(self._write)

    @property
    def is_idle(self) -> bool:
        return self._writer.is_idle

    def soon(self) -> None:
        if not self.timer.isActive():
            self.timer.start()

    def discard(self) -> None:
        """The work has been saved, or given up."""
        self.timer.stop()
        copy, writing, self._copy = self._copy, self._writer.thread, None
        self._writer.drop()
        if copy and writing:  # no daemon, so that the program does not end before it
            threading.Thread(target=copy.discard, args=(writing,), daemon=False).start()
        elif copy:
            copy.discard()

    def adopt(self, copy: Copy) -> None:
        self.discard()
        self._copy = copy

    def orphans(self) -> Iterator[Copy]:
        """The copies of windows that crashed, newest first, each now locked for the caller."""
        paths = sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime)
        return (copy for copy in map(Copy.at, paths) if copy.lock.tryLock(0))

    def _write(self) -> None:
        saved, origin = self._snapshot()
        saved = replace(saved, settings={**saved.settings, ORIGIN: origin and str(origin)})
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            self.failed.emit(f"Cannot make the folder {self._folder} ({error.strerror}).")
            return
        if not self._copy:
            self._copy = Copy.at(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        copy = self._copy

        def work() -> str:
            if not copy.lock.isLocked():  # here, since taking it waits for the disk
                copy.lock.tryLock(0)
            try:
                write_project(copy.path, saved)
            except InputError as error:
                return str(error)
            return ""

        self._writer.request(work)
