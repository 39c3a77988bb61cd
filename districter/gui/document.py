"""The project as a file: its name, whether it is saved, and saving it."""

from pathlib import Path

from PyQt5.QtCore import QCoreApplication, QEventLoop, QObject, pyqtSignal
from PyQt5.QtWidgets import QWidget

from districter.errors import InputError, present
from districter.geo.names import counted
from districter.gui.autosave import Autosave
from districter.gui.dialogs.base import ask
from districter.gui.jobs import Job
from districter.gui.loading import Loaded
from districter.gui.memory import Memory
from districter.gui.session import Session
from districter.project.block_files import BlockFiles
from districter.project.downloads import copy_downloads
from districter.project.file import SUFFIX, SavedProject, write_project
from districter.project.references import files_in

# A project with more blocks than this in all its plans is saved while the window goes on.
QUICK = 200_000


class Document(QObject):
    changed = pyqtSignal()

    def __init__(self, window: QWidget, session: Session, memory: Memory, home: Path) -> None:
        super().__init__(window)
        self._window, self._session, self._memory = window, session, memory
        self.files: BlockFiles | None = None
        self.path: Path | None = None
        self.is_modified = False
        self.saving: Job[str] | None = None
        self._edits = 0
        self._is_wanted_again = False  # Save was pressed during a save
        self.autosave = Autosave(home, lambda: (self._snapshot(), self.path), self)
        self.autosave.failed.connect(lambda why: session.said.emit(f"Autosave failed. {why}"))
        session.touched.connect(self.touch)

    @property
    def name(self) -> str:
        if self.path:
            return self.path.stem
        return self.files.name.split(".")[0] if self.files else ""

    def begin(self, loaded: Loaded, path: Path | None) -> None:
        self._finish_saving()
        self.files, self.path = loaded.files, path
        self._session.open(loaded.project, loaded.atlas, loaded.siting)
        self._settle()

    def close(self) -> None:
        if self.may_close():
            self.forget()

    def forget(self) -> None:
        self._finish_saving()
        self.files = self.path = None
        self._session.open(None)
        self._settle()

    def touch(self) -> None:
        self._edits += 1
        self.autosave.soon()
        if not self.is_modified:
            self.is_modified = True
            self.changed.emit()

    def may_close(self) -> bool:
        """Offers to save unsaved work. False if the user would rather go on with it."""
        self._finish_saving()
        if self._session.job and self._session.job_title in ("Exporting", "Printing"):
            question = f"{self._session.job_title} has not finished. Stop it?"
            if ask(self._window, question, ("Stop", "Cancel")) != "Stop":
                return False
            self._session.cancel()
        if not self.is_modified:
            return True
        question = f"Save the changes to {self.name} before closing it?"
        answer = ask(self._window, question, ("Save", "Discard", "Cancel"))
        if answer != "Save":
            return answer == "Discard"
        self.save()
        self._finish_saving()
        return not self.is_modified

    def save(self) -> None:
        if self.saving:
            self._is_wanted_again = True
        elif self.path:
            self._write(self.path)
        else:
            self.save_as()

    def save_as(self) -> None:
        kinds = {SUFFIX: "Districter project"}
        if path := self._memory.ask_save(self._window, "Save the project", self.name, kinds):
            self._finish_saving()
            self._write(path)

    def _write(self, path: Path) -> None:
        self._session.editor.end_stroke()
        saved, edits = self._snapshot(), self._edits
        files = [*present(self.files).reading.named, *files_in(self._session.project.settings)]
        is_new = path != self.path

        def write() -> str:
            write_project(path, saved)
            return _keep_downloads(files, path.parent) if is_new else ""

        def done(note: str) -> None:
            self.saving, self.path = None, path
            self._memory.remember(path)
            if edits == self._edits:
                self._settle()
            else:  # it has been edited meanwhile
                self.changed.emit()
            self._session.said.emit(f"Saved {path}.{note}")
            is_wanted, self._is_wanted_again = self._is_wanted_again, False
            if is_wanted and self.is_modified:
                self._write(path)

        def failed(error: Exception) -> None:
            self.saving, self._is_wanted_again = None, False
            self._session.failed.emit(error)

        if len(saved.ids) * len(saved.plans) > QUICK:
            self._session.said.emit(f"Saving {path}…")
            self.saving = Job(lambda _: write(), done, failed)
            return
        try:
            note = write()
        except InputError as error:
            failed(error)
        else:
            done(note)

    def _finish_saving(self) -> None:
        """The window is still painted meanwhile, and takes keys and clicks afterwards."""
        while self.saving:
            self.saving.thread.join(0.01)
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def _snapshot(self) -> SavedProject:
        return SavedProject.of(self._session.project, present(self.files), self._session.siting)

    def _settle(self) -> None:
        self.is_modified = False
        self.autosave.discard()
        self.changed.emit()


def _keep_downloads(files: list[Path], folder: Path) -> str:
    """What to tell of it. The project is saved whether or not this succeeds."""
    try:
        copied = copy_downloads(files, folder)
    except InputError as error:
        return f" Its downloads are in the cache only. {error}"
    return f" Copied its {counted(len(copied), 'download')} beside it." * bool(copied)
