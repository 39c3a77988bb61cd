"""Opening blocks and projects, and recovering unsaved work."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from PyQt5.QtWidgets import QWidget

from districter.errors import InputError
from districter.gui import fetching
from districter.gui.autosave import ORIGIN, Copy
from districter.gui.dialogs.base import ask, explain, inform
from districter.gui.dialogs.open_dialog import OpenDialog
from districter.gui.document import Document
from districter.gui.importing import Importer
from districter.gui.loading import Loaded, load
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.session import Session
from districter.project.block_files import BlockFiles
from districter.project.file import SUFFIX, SavedProject, read_project
from districter.reading.files.companions import main_file
from districter.reading.options import Reading
from districter.reading.sample import sample_path


class Opener:
    """The open project stays until another has been read, so a failure loses nothing."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        document: Document,
        memory: Memory,
        importer: Importer,
    ) -> None:
        self._window, self._session, self._importer = window, session, importer
        self._document, self._memory = document, memory

    def choose(self) -> None:
        kinds = f"Blocks and projects ({VECTORS} {TABLES} *{SUFFIX});;Projects (*{SUFFIX})"
        if path := self._memory.ask_open(self._window, "Open blocks or a project", kinds):
            self.open([path])

    def open_sample(self) -> None:
        if self._document.may_close():
            self._load_blocks(Reading((str(sample_path()),)))

    def fetch(self) -> None:
        fetching.fetch(self._window, self._session, self.open)

    def open(self, paths: Sequence[Path], then: Callable[[], None] | None = None) -> None:
        """A project, or the files of one region."""
        paths = list(dict.fromkeys(map(main_file, paths)))
        if not paths[0].exists():
            self._memory.forget(paths[0])
            self._document.changed.emit()
            raise InputError(f"{paths[0]} is no longer there; find it with Open.")
        if self._session.job or not self._document.may_close():
            return
        if paths[0].suffix.lower() == SUFFIX:
            self._open_project(paths[0], then)
        else:
            self._ask_and_load(Reading(tuple(map(str, paths))), then)

    def open_given(self, reading: Reading, plan: str | None, tolerance: float | None) -> None:
        """From the command line: the dialog appears only if the options do not suffice."""

        def start() -> None:
            if plan:
                self._importer.import_plan(plan, tolerance)
            elif tolerance:
                self._session.editor.set_tolerance(tolerance)

        path = Path(reading.paths[0]).absolute()
        if path.suffix.lower() == SUFFIX:
            self.offer_recovery(path, lambda: self._open_project(path, start))
        else:
            self.offer_recovery(path, lambda: self._load_blocks(reading, start))

    def offer_recovery(
        self, only: Path | None = None, otherwise: Callable[[], None] = lambda: None
    ) -> None:
        """Ask about work left by a crash: any, or that on the file `only`."""

        def offer(found: list[tuple[Copy, SavedProject]]) -> None:
            if not self._recover(found, only):
                otherwise()

        if copies := list(self._document.autosave.orphans()):
            self._session.run("Looking for unsaved work", lambda _: list(_readable(copies)), offer)
        else:
            otherwise()

    def _recover(self, found: list[tuple[Copy, SavedProject]], only: Path | None) -> bool:
        """True if one of them is taken."""
        for copy, saved in found:
            origin = saved.settings.pop(ORIGIN, None)
            path = Path(origin or saved.files.reading.paths[0])
            if only not in (None, path):
                continue
            when = time.strftime("%d %b at %H:%M", time.localtime(copy.path.stat().st_mtime))
            question = (
                f"Districter stopped before your work on {path.name} was saved. "
                f"Recover it as it was on {when}?"
            )
            answer = ask(self._window, question, ("Recover", "Discard", "Later"))
            if answer == "Recover":
                self._load_project(saved, path if origin else None, copy)
                return True
            if answer == "Discard":
                copy.discard()
        return False

    def _ask_and_load(
        self, reading: Reading, then: Callable[[], None] | None = None, problem: str = ""
    ) -> None:
        dialog = OpenDialog(self._window, self._memory, reading, problem)
        if dialog.ask():
            self._load_blocks(dialog.reading, then)

    def _load_blocks(self, reading: Reading, then: Callable[[], None] | None = None) -> None:
        def take(loaded: Loaded) -> None:
            self._document.begin(loaded, None)
            if Path(reading.paths[0]) != sample_path():
                self._memory.remember(Path(loaded.files.reading.paths[0]))
            if then:
                then()

        def retry(error: Exception) -> None:
            if isinstance(error, InputError) and "--" in str(error):  # an option can mend it
                self._ask_and_load(reading, then, explain(error))
            else:
                self._session.failed.emit(error)

        self._session.run("Opening", lambda progress: load(reading, None, progress), take, retry)

    def _open_project(self, path: Path, then: Callable[[], None] | None) -> None:
        self._session.run(
            "Opening",
            lambda _: read_project(path),
            lambda saved: self._load_project(saved, path, then=then),
        )

    def _load_project(
        self,
        saved: SavedProject,
        path: Path | None,
        copy: Copy | None = None,
        then: Callable[[], None] | None = None,
    ) -> None:
        files = self._locate(saved.files)
        if files is None:
            return

        def take(loaded: Loaded) -> None:
            self._document.begin(loaded, path)
            if copy:
                self._document.autosave.adopt(copy)
            if path:
                self._memory.remember(path)
            if copy or loaded.notice or files != saved.files:
                self._document.touch()
            if loaded.notice:
                inform(self._window, loaded.notice)
            if then:
                then()

        self._session.run("Opening", lambda progress: load(files.reading, saved, progress), take)

    def _locate(self, files: BlockFiles) -> BlockFiles | None:
        while missing := files.missing:
            lost = missing[0]
            question = f"This project needs {lost.name}, which is no longer in {lost.parent}."
            if ask(self._window, question, ("Find it…", "Cancel")) == "Cancel":
                return None
            kinds = f"Files like {lost.name} (*{lost.suffix.replace('.gdb', '.gdbtable')})"
            if at := self._memory.ask_open(self._window, f"Where is {lost.name}?", kinds):
                files = files.found(lost, main_file(at) if lost.suffix == ".gdb" else at)
        return files


def _readable(copies: list[Copy]) -> Iterator[tuple[Copy, SavedProject]]:
    for copy in copies:
        with suppress(InputError):  # perhaps a newer Districter's
            yield copy, read_project(copy.path)
