"""How to read a file of blocks: its id and population, and anything unusual about it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QCheckBox, QLayout, QLineEdit, QToolButton, QWidget

from districter.declaring import declared
from districter.errors import InputError
from districter.geo.columns.counts import numbers_from
from districter.geo.columns.no_value import remedy, suspect_codes
from districter.geo.names import counted, listed, people
from districter.gui.dialogs.base import Dialog, explain
from districter.gui.dialogs.choice_boxes import (
    WIDTH,
    ChoiceBox,
    remarks_label,
    show_remarks,
    show_row,
)
from districter.gui.dialogs.table_fields import TableFields
from districter.gui.jobs import Latest
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.panels.fields import FileField
from districter.gui.theme import choose, combo, form, label, tip
from districter.progress import Progress
from districter.reading.blocks import preview
from districter.reading.choosing import Notes
from districter.reading.options import Reading

Preview = tuple[pd.DataFrame | Exception, Notes]
TEXTS = {
    "where": "everything; or say county=001,003",
    "id": "one column; or say COUNTY,PRECINCT",
    "missing": "blank cells; or say -999; -9999",
    "crs": "the file's; or say EPSG:4269",
    "encoding": "detected; or say cp1252",
    "water": "no land area; or name a column",
    "link": "islands only; or say ID,ID; ID,ID",
    "snap": "up to 1 cm; or say metres, as 0.5",
}
SEVERAL = "Id of several columns"
LISTS = ("where", "missing", "link")
OPTIONS = declared(Reading)
LABELS = {name: one.label for name, one in OPTIONS.items()}


class OpenDialog(Dialog):
    def __init__(
        self, parent: QWidget, memory: Memory, reading: Reading, problem: str = ""
    ) -> None:
        super().__init__(parent, f"Open {Path(reading.paths[0]).name}", accept="Open")
        self._given, self._problem, self._notes = reading, problem, Notes()
        self._table: pd.DataFrame | None = None
        self._previewed: Reading | None = None
        self._previewer: Latest[Preview] = Latest(self._show_preview)
        self._progress, self._form = Progress(), form()
        self.layer, self.coordinates = ChoiceBox(reading.layer), ChoiceBox(reading.coordinates)
        self.id = ChoiceBox(reading.id, "The column that tells the blocks apart.", "Row number")
        self.pop = ChoiceBox(reading.pop, "The column that the districts are to share equally.")
        tables = f"Tables ({TABLES})"
        self.pop_table = FileField(memory, "none: it is a column of the blocks", tables, True)
        self.adjacency = FileField(memory, "none: found from the shapes", tables)
        self.also = FileField(memory, "none", f"Blocks ({VECTORS} {TABLES})", several=True)
        self.pop_table.set_paths(reading.pop_table)
        self.adjacency.set_paths([reading.adjacency])
        self.also.set_paths(reading.paths[1:])
        self._width = self.fontMetrics().horizontalAdvance(SEVERAL) + 6
        self.tables = TableFields(reading, self._width)
        self.texts = {name: QLineEdit() for name in TEXTS}
        for name, line in self.texts.items():
            line.setPlaceholderText(TEXTS[name])
            value = None if name == "id" else getattr(reading, name)
            line.setText("; ".join(value) if name in LISTS and value else str(value or ""))
        self.decimal = combo(
            {"Detected": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}
        )
        choose(self.decimal, reading.decimal)
        self.queen = QCheckBox(LABELS["queen"])
        self.queen.setChecked(reading.queen)
        self.total, self.error = label(role="heading"), label(role="error", wrap=True)
        self.remarks, self.more = remarks_label(), QToolButton()
        self._lay_out()
        self.more.setChecked(bool(problem) or len(reading.paths) > 1)
        for signal in (self.pop.picked, self.decimal.currentIndexChanged):
            signal.connect(self._show_total)
        for box in (self.coordinates, self.id, self.tables):
            box.picked.connect(self._preview)
        for name in ("id", "missing", "crs", "encoding"):
            self.texts[name].editingFinished.connect(self._preview)
        self.layer.picked.connect(self._forget_columns)
        self.pop_table.changed.connect(self._forget_population)
        self.also.changed.connect(self._preview)
        self.finished.connect(self._stop)
        self._preview()

    @property
    def reading(self) -> Reading:
        """With the choices as they are shown, so that a project keeps them."""
        reading = self._asked()
        return replace(reading, id=reading.id or self.id.currentData(), pop=self.pop.currentData())

    def accept(self) -> None:
        try:
            self._asked()
        except InputError as error:
            self._say(self.total.text(), explain(error), True)
        else:
            super().accept()

    def _asked(self) -> Reading:
        """Only what the user has chosen."""
        texts: dict[str, Any] = {
            name: line.text().strip() or None for name, line in self.texts.items()
        }
        for name in LISTS:
            texts[name] = tuple(filter(None, map(str.strip, (texts[name] or "").split(";"))))
        texts["id"], paths = texts["id"] or self.id.asked, self.pop_table.paths
        return Reading(
            **texts,
            paths=(self._given.paths[0], *self.also.paths),
            pop=self.pop.asked,
            layer=self.layer.asked,
            coordinates=self.coordinates.asked,
            pop_table=tuple(paths),
            table_id=self.tables.asked(self.tables.keys, paths),
            table_layer=self.tables.asked(self.tables.sheets, paths),
            decimal=self.decimal.currentData(),
            adjacency=self.adjacency.path,
            queen=self.queen.isChecked() and not self.adjacency.path,
        )

    def _lay_out(self) -> None:
        unusual, drawer = form(), QWidget()
        usual = {
            name: getattr(self, name) for name in ("layer", "coordinates", "id", "pop", "pop_table")
        }
        rare = {
            "paths": self.also,
            **self.texts,
            "decimal": self.decimal,
            "adjacency": self.adjacency,
        }
        for layout, fields in ((self._form, usual), (unusual, rare)):
            for name, field in fields.items():
                text = label(SEVERAL if field is self.texts["id"] else LABELS[name])
                text.setMinimumWidth(self._width)
                field.setToolTip(field.toolTip() or tip(OPTIONS[name].help.partition(" Repeat")[0]))
                layout.addRow(text, field)
        unusual.addRow("", self.queen)
        drawer.setLayout(unusual)
        drawer.hide()
        self.more.setText("More options")
        self.more.setCheckable(True)
        self.more.toggled.connect(drawer.setVisible)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.error.setFixedWidth(WIDTH)
        self.body.addWidget(self.total)
        self.body.addWidget(self.error)
        self.body.addLayout(self._form)
        for widget in (self.tables, self.remarks, drawer):
            self.body.addWidget(widget)
        self.buttons.addButton(self.more, self.buttons.ButtonRole.ResetRole)
        self.body.setSpacing(8)
        self._show_choices()
        if frame := self.layout():
            frame.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    def _forget_columns(self) -> None:
        self.id.asked = self.coordinates.asked = None
        self._forget_population()

    def _forget_population(self) -> None:
        if self._previewed and (self._previewed.layer, self._previewed.pop_table) != (
            self.layer.asked,
            tuple(self.pop_table.paths),
        ):
            self.pop.asked = None
        self._preview()

    def _stop(self) -> None:
        self._progress.cancel()
        self._previewer.drop()

    def _preview(self) -> None:
        try:
            reading = replace(
                self._asked(), where=(), link=(), snap=None, adjacency=None, water=None
            )
        except InputError as error:
            self._say(self.total.text(), explain(error), self.confirm.isEnabled())
            return
        if self._previewed and reading == replace(self._previewed, pop=reading.pop):
            return
        self._progress.cancel()
        progress = self._progress = Progress()

        def work() -> Preview:
            notes = Notes()
            try:
                return preview(reading, notes, progress), notes
            except Exception as error:
                return error, notes

        self._problem = "" if self._previewed else self._problem
        self._previewed = reading
        self._say("Reading the columns…", "", False)
        self._previewer.request(work)

    def _show_preview(self, result: Preview) -> None:
        if not self._previewer.is_idle:
            return
        table, self._notes = result
        self._table = None if isinstance(table, Exception) else table
        self._show_choices()
        if isinstance(table, Exception):
            is_open = any(choice.rivals and not choice.taken for choice in self._notes.choices)
            self._say(
                "A choice is needed" if is_open else "This file cannot be read",
                explain(table),
                False,
            )
        self._show_total()

    def _show_choices(self) -> None:
        for name in ("layer", "coordinates", "id", "pop"):
            box, about = getattr(self, name), self._notes.about(OPTIONS[name].flag)
            choice = about[-1] if about else None
            if name == "pop" and choice and choice.offered and not choice.taken:
                choice = replace(
                    choice, taken=choice.offered[0]
                )  # shown with its total, and a doubt
            box.show_choice(choice)
            if name in ("layer", "coordinates"):
                show_row(self._form, box, box.count() > 1)
        self.tables.show_choices(self.pop_table.paths, self._notes)
        show_remarks(self.remarks, self._notes)

    def _show_total(self) -> None:
        if self._table is None or not self._previewer.is_idle:
            return
        size, name = counted(len(self._table), "block"), self.pop.currentData()
        if name not in self._table:
            problem = "Choose the column of the population, or a table that has it."
            self._say(size, self._problem or problem, False)
            return
        remarks = [r for r in self._notes if not (self.pop.asked and "--pop " in r)]
        try:
            counts = numbers_from(self._table[name], self.decimal.currentData(), remarks)
        except InputError as error:
            self._say(size, explain(error), False)
            return
        if not (self.pop.asked or self._problem or self._notes.about("--pop")[-1].taken):
            remarks.insert(0, f"No one column is plainly the population; check that it is {name}.")
        if codes := suspect_codes(counts):
            remarks.insert(0, f"The total includes {listed(codes)}; {remedy(codes, name)}.")
        show_remarks(self.remarks, remarks)
        self._say(f"{size}, {people(np.nansum(counts))}", self._problem, True)

    def _say(self, total: str, error: str, is_ready: bool) -> None:
        self.total.setText(total)
        self.error.setText(error)
        self.error.setVisible(bool(error))
        self.confirm.setEnabled(is_ready)
