"""The commonest job: opening the blocks with the plan in force, to revise it."""

from dataclasses import replace

from PyQt5.QtCore import QTimer
from PyQt5.QtWidgets import QApplication, QWidget

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import attributes
from districter.gui.dialogs.base import Dialog, explain
from districter.gui.importing import LIKELY, Importer
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.opener import Opener
from districter.gui.panels.fields import FileField, ToleranceBox
from districter.gui.session import Session
from districter.gui.theme import combo, form, label

INTRO = (
    "The plan is kept as it came, and becomes the baseline. Paint your changes over it, and "
    "Rebalance meets the tolerance around them while moving few people."
)


class UpdateDialog(Dialog):
    def __init__(self, parent: QWidget, memory: Memory, blocks: Blocks) -> None:
        super().__init__(parent, "Update the plan in force", INTRO, "Import")
        own = (blocks.id_column, blocks.pop_column)
        names = [name for name in attributes(blocks.columns) if name not in own]
        likely = [name for name in names if any(word in name.lower() for word in LIKELY)]
        self.column = combo({"none": "", **{name: name for name in (*likely, *names)}}, letters=24)
        self.column.setCurrentIndex(int(len(likely) == 1))
        kinds = f"Block assignments and district polygons ({TABLES} {VECTORS})"
        self.file = FileField(memory, "an assignment file, or district polygons", kinds)
        self.tolerance, self.error = ToleranceBox(), label("", "error", True)
        fields = form()
        fields.addRow("Districts in the column", self.column)
        fields.addRow("or in the file", self.file)
        fields.addRow("Tolerance", self.tolerance)
        self.body.addLayout(fields)
        self.body.addWidget(self.error)
        self.file.line.textChanged.connect(lambda text: self.column.setEnabled(not text.strip()))
        self.resize(480, 0)

    @property
    def source(self) -> str:
        return self.file.path or self.column.currentData()

    def accept(self) -> None:
        try:
            self.tolerance.value()
            if not self.source:
                raise InputError("No plan is named; choose its column or its file.")
        except InputError as error:
            self.error.setText(explain(error))
        else:
            super().accept()


class Updater:
    def __init__(
        self, window: QWidget, session: Session, memory: Memory, opener: Opener, importer: Importer
    ) -> None:
        self._window, self._session, self._memory = window, session, memory
        self._opener, self._importer = opener, importer
        self._watch = QTimer(window)
        self._watch.timeout.connect(self._await_blocks)

    def start(self) -> None:
        """Asks for the blocks first, unless they are open."""
        if self._session.is_open:
            self._ask()
        else:
            self._opener.choose()
            self._watch.start(50)

    def _await_blocks(self) -> None:
        """Opening may take several dialogs and jobs, or be given up."""
        if not self._session.job and QApplication.activeModalWidget() is None:
            self._watch.stop()
            if self._session.is_open:
                self._ask()

    def _ask(self) -> None:
        dialog = UpdateDialog(self._window, self._memory, self._session.blocks)
        dialog.tolerance.set_value(self._session.editor.setup.tolerance)
        if dialog.ask():
            self._session.put("rules", replace(self._session.rules, from_plan=True).to_json())
            self._importer.import_plan(dialog.source, dialog.tolerance.value())
