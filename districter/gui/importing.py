"""Bringing plans into the open project."""

from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QWidget

from districter.errors import Cancelled, InputError
from districter.geo.columns.attributes import attributes
from districter.gui.dialogs.base import inform
from districter.gui.dialogs.choices import ask_which
from districter.gui.dialogs.import_dialog import Attempt, ImportDialog
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.session import Session
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.choosing import Notes
from districter.reading.plans.plan import read_plan

LIKELY = ("dist", "ward", "plan", "zone")


class Importer:
    def __init__(self, window: QWidget, session: Session, memory: Memory) -> None:
        self._window, self._session, self._memory = window, session, memory

    def choose_file(self) -> None:
        kinds = f"Block assignments and district polygons ({TABLES} {VECTORS})"
        if path := self._memory.ask_open(self._window, "Import a plan", kinds):
            self.import_plan(str(path), self._session.editor.setup.tolerance, confirm=True)

    def choose_column(self) -> None:
        blocks = self._session.blocks
        names = [name for name in attributes(blocks.columns) if name != blocks.id_column]
        names.sort(key=lambda name: not any(word in name.lower() for word in LIKELY))
        question = "Which column holds each block's district?"
        if name := ask_which(self._window, "Import a plan", question, names):
            self.import_plan(name, self._session.editor.setup.tolerance)

    def import_plan(self, source: str, tolerance: float | None, confirm: bool = False) -> None:
        """`source` is a file, or a column of the blocks.

        The choices are shown if they could have been others, and with `confirm` in any case.
        """
        session, blocks = self._session, self._session.blocks

        def read(progress: Progress, **choices: Any) -> Attempt:
            notes = Notes()
            try:
                plan = read_plan(
                    blocks, source, tolerance=tolerance, progress=progress, notes=notes, **choices
                )
            except (InputError, Cancelled) as error:
                return Attempt(error, notes)
            return Attempt(plan, notes)

        def take(attempt: Attempt) -> None:
            is_shown = attempt.is_open or (confirm and isinstance(attempt.result, Plan))
            if isinstance(attempt.result, Cancelled):
                return
            if is_shown:
                dialog = ImportDialog(self._window, Path(source).name, attempt, read)
                if not dialog.ask():
                    return
                attempt = dialog.attempt
            if not isinstance(plan := attempt.result, Plan):
                session.failed.emit(plan)
                return
            session.receive("Import", plan, Path(source).stem)
            session.protected.update(plan.sources)
            if plan.warnings and not is_shown:
                inform(self._window, "\n\n".join(plan.warnings))

        session.run("Importing", read, take)
