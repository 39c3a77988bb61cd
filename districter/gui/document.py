"""The project as a file: its name, whether it is saved, and saving it."""

from pathlib import Path

from PyQt5.QtCore import QObject, pyqtSignal
from PyQt5.QtWidgets import QWidget

from districter.errors import InputError, present
from districter.gui.autosave import Autosave
from districter.gui.dialogs.base import ask
from districter.gui.loading import Loaded
from districter.gui.memory import Memory
from districter.gui.session import Session
from districter.project.block_files import BlockFiles
from districter.project.file import SUFFIX, SavedProject, write_project


class Document(QObject):
    changed = pyqtSignal()

    def __init__(self, window: QWidget, session: Session, memory: Memory, home: Path) -> None:
        super().__init__(window)
        self._window, self._session, self._memory = window, session, memory
        self.files: BlockFiles | None = None
        self.path: Path | None = None
        self.is_modified = False
        self.autosave = Autosave(home, lambda: (self._snapshot(), self.path), self)
        self.autosave.failed.connect(lambda why: session.said.emit(f"Autosave failed. {why}"))
        session.touched.connect(self.touch)

    @property
    def name(self) -> str:
        if self.path:
            return self.path.stem
        return self.files.name.split(".")[0] if self.files else ""

    def begin(self, loaded: Loaded, path: Path | None) -> None:
        self.files, self.path = loaded.files, path
        self._session.open(loaded.project, loaded.atlas, loaded.siting)
        self._settle()

    def close(self) -> None:
        if self.may_close():
            self.forget()

    def forget(self) -> None:
        self.files = self.path = None
        self._session.open(None)
        self._settle()

    def touch(self) -> None:
        self.autosave.soon()
        if not self.is_modified:
            self.is_modified = True
            self.changed.emit()

    def may_close(self) -> bool:
        """Offers to save unsaved work. False if the user would rather go on with it."""
        if not self.is_modified:
            return True
        question = f"Save the changes to {self.name} before closing it?"
        answer = ask(self._window, question, ("Save", "Discard", "Cancel"))
        return self.save() if answer == "Save" else answer == "Discard"

    def save(self) -> bool:
        return self._write(self.path) if self.path else self.save_as()

    def save_as(self) -> bool:
        kinds = {SUFFIX: "Districter project"}
        path = self._memory.ask_save(self._window, "Save the project", self.name, kinds)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        self._session.editor.end_stroke()
        try:
            write_project(path, self._snapshot())
        except InputError as error:
            self._session.failed.emit(error)
            return False
        self.path = path
        self._memory.remember(path)
        self._settle()
        self._session.said.emit(f"Saved {path}.")
        return True

    def _snapshot(self) -> SavedProject:
        return SavedProject.of(self._session.project, present(self.files), self._session.siting)

    def _settle(self) -> None:
        self.is_modified = False
        self.autosave.discard()
        self.changed.emit()
