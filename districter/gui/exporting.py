"""Writing the plan or the sites on the map, in any form that the command line can, and printing."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt5.QtWidgets import QWidget

from districter.errors import present
from districter.export.options import ExportOptions
from districter.export.plans import USERS
from districter.geo.names import counted
from districter.gui.dialogs.base import ask, inform
from districter.gui.dialogs.export_dialogs import TitleDialog, ViewDialog
from districter.gui.document import Document
from districter.gui.exports import (
    EXPORTS,
    VIEW,
    plan_writer,
    system_for,
    write_image,
    write_pins,
    write_sites,
)
from districter.gui.map.picture import Made, Picture
from districter.gui.map.view import MapView
from districter.gui.memory import Memory
from districter.gui.printing import ask_printer, print_pdf
from districter.gui.session import Session
from districter.plan.editing.live_verdict import unfit_to_file
from districter.plan.editing.pins import APART
from districter.progress import Progress
from districter.project.references import files_in
from districter.writing.safe_write import check_writable


class Exporter:
    def __init__(
        self, window: QWidget, session: Session, document: Document, memory: Memory, view: MapView
    ) -> None:
        self._window, self._session = window, session
        self._document, self._memory, self._view = document, memory, view

    def can_export(self, what: str) -> bool:
        session = self._session
        if EXPORTS[what].of_sites:
            return session.shows_sites and session.siting is not None and not session.job
        if what == "pins":
            return session.can_edit and any(to != APART for _, to in session.editor.setup.pins)
        is_able = what != "moved" or session.changes is not None
        return session.can_edit and not session.editor.is_blank and is_able

    def export(self, what: str) -> None:
        session, kind = self._session, EXPORTS[what]
        if not (kind.of_sites or what in ("report", "pins") or self._is_fit_or_wanted()):
            return
        title = f"Export: {kind.title.replace('&', '')}"
        options, suffix = ExportOptions(), next(iter(kind.kinds))
        if suffix in USERS["title"] and not kind.of_sites:
            if not (asked := TitleDialog(self._window, session, title, suffix).options()):
                return
            options = asked
        if not (path := self._ask_path(title, what, kind.kinds)):
            return
        crs, notes = system_for(session, path), list[str]()
        write: Callable[[Path, Progress], None]
        if kind.of_sites:
            write = partial(write_sites, present(session.siting), what, crs)
        elif what == "pins":
            write = partial(write_pins, session.editor.pinned_plan)
        else:
            write = plan_writer(session, what, replace(options, output_crs=crs), notes)
        inputs = self._inputs()

        def work(progress: Progress) -> None:
            check_writable(path, inputs)
            write(path, progress)

        session.run("Exporting", work, lambda _: self._report(f"Wrote {path}.", notes))

    def print_book(self) -> None:
        session, notes = self._session, list[str]()
        if not self._is_fit_or_wanted("Print"):
            return
        if not (options := TitleDialog(self._window, session, "Print", ".pdf").options()):
            return
        name, paper = options.title or self._document.name, options.paper or "letter"
        if not (printer := ask_printer(self._window, name, paper)):
            return
        write, inputs = plan_writer(session, "book", options, notes), self._inputs()

        def work(progress: Progress) -> str:
            if printer.outputFileName():
                check_writable(Path(printer.outputFileName()), inputs)
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                write(path := Path(folder, "book.pdf"), progress)
                return f"Printed {counted(print_pdf(path, printer, progress), 'page')}."

        session.run("Printing", work, lambda result: self._report(result, notes))

    def export_view(self) -> None:
        session, dialog = self._session, ViewDialog(self._window, self._view)
        if not dialog.ask():
            return
        picture = Picture(self._view, dialog.pixels.value(), dialog.base_map.isChecked())
        if not (path := self._ask_path("Export: This view", "view", VIEW)):
            return
        check_writable(path, self._inputs())

        def save(made: Made) -> None:
            image = picture.finish(made)
            session.run(
                "Exporting",
                lambda progress: write_image(image, path, progress),
                lambda _: session.said.emit(f"Wrote {path}."),
            )

        session.run("Exporting", picture.make, save)

    def _ask_path(self, title: str, what: str, kinds: dict[str, str]) -> Path | None:
        session = self._session
        parts = (self._document.name, "" if session.shows_sites else session.editor.title, what)
        return self._memory.ask_save(self._window, title, "_".join(" ".join(parts).split()), kinds)

    def _inputs(self) -> list[Path]:
        session = self._session
        candidates = map(Path, filter(None, [session.get("candidates", "")]))
        layers = files_in(session.project.settings)
        return [*session.blocks.sources, *session.protected, *candidates, *layers]

    def _report(self, result: str, notes: list[str]) -> None:
        self._session.said.emit(result)
        if notes:
            inform(self._window, "\n\n".join(notes))

    def _is_fit_or_wanted(self, verb: str = "Export") -> bool:
        """The report names these faults itself; any other file would carry them in silence."""
        if not (faults := unfit_to_file(self._session.editor)):
            return True
        question = f"{faults} Rebalance can mend that. {verb} it as it is?"
        return ask(self._window, question, (f"{verb} anyway", "Cancel")) != "Cancel"
