"""How to read a file of blocks: its id and population, and anything unusual about it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QCheckBox, QLayout, QLineEdit, QToolButton, QWidget

from districter.errors import InputError
from districter.geo.attributes import attributes, column_called
from districter.geo.counts import numbers_from
from districter.geo.names import counted, people
from districter.gui.dialogs.base import FIELDS, Dialog, explain
from districter.gui.jobs import Latest
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.panels.fields import FileField, fill
from districter.gui.theme import choose, combo, form, label
from districter.reading.blocks import preview
from districter.reading.columns import id_candidates, population_candidates
from districter.reading.options import Reading
from districter.reading.vectors.files import layers_of

# With the likely ids, the likely populations, and those of them that a joined table brings.
Preview = tuple[pd.DataFrame, list[str], list[str], list[str]]
TEXTS = {
    "where": "everything; or say county=001,003",
    "table_id": "found by its name",
    "crs": "the file's; or say EPSG:4269",
    "encoding": "detected; or say cp1252",
}


class OpenDialog(Dialog):
    def __init__(
        self, parent: QWidget, memory: Memory, reading: Reading, problem: str = ""
    ) -> None:
        super().__init__(parent, f"Open {Path(reading.paths[0]).name}", accept="Open")
        self._given, self._problem = reading, problem
        self._table: pd.DataFrame | None = None
        self._previewed: Reading | None = None
        self._previewer: Latest[Preview | Exception] = Latest(self._show_preview)
        self.layer = combo()
        with suppress(InputError):  # the preview will say what is wrong with the file
            fill(self.layer, ((name, name) for name in layers_of(Path(reading.paths[0]))))
        choose(self.layer, reading.layer)
        self.id = combo(hint="The column that tells the blocks apart.", letters=30)
        self.pop = combo(hint="The column that the districts are to share equally.")
        self.pop_table = FileField(
            memory, "none: it is a column of the blocks", f"Tables ({TABLES})"
        )
        self.adjacency = FileField(memory, "none: found from the shapes", f"Tables ({TABLES})")
        self.also = FileField(memory, "none", f"Blocks ({VECTORS} *.csv *.gz)", several=True)
        self.pop_table.set_paths([reading.pop_table])
        self.adjacency.set_paths([reading.adjacency])
        self.also.set_paths(reading.paths[1:])
        self.texts = {name: QLineEdit() for name in TEXTS}
        for name, line in self.texts.items():
            line.setPlaceholderText(TEXTS[name])
            value = getattr(reading, name)
            line.setText("; ".join(value) if name == "where" else value)
        self.decimal = combo(
            {"Detected": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}
        )
        choose(self.decimal, reading.decimal)
        self.queen = QCheckBox(FIELDS["--queen"])
        self.queen.setChecked(reading.queen)
        self.total, self.error = label(role="heading"), label(role="error", wrap=True)
        self.more = QToolButton()
        self._lay_out()
        self.more.setChecked(bool(problem) or len(reading.paths) > 1)
        for signal in (self.pop.currentIndexChanged, self.decimal.currentIndexChanged):
            signal.connect(self._show_total)
        self.layer.currentIndexChanged.connect(self._preview)
        self.pop_table.changed.connect(self._preview)
        self.texts["encoding"].editingFinished.connect(self._preview)
        self.finished.connect(lambda: self._previewer.drop())
        self._preview()

    @property
    def reading(self) -> Reading:
        texts = {name: line.text().strip() for name, line in self.texts.items()}
        return Reading(
            paths=(self._given.paths[0], *self.also.paths),
            id=self.id.currentData(),
            pop=self.pop.currentData(),
            crs=texts["crs"] or None,
            layer=self.layer.currentData() if self.layer.count() > 1 else None,
            where=tuple(filter(None, map(str.strip, texts["where"].split(";")))),
            encoding=texts["encoding"] or None,
            pop_table=self.pop_table.path,
            table_id=self.pop_table.path and (texts["table_id"] or None),
            decimal=self.decimal.currentData(),
            adjacency=self.adjacency.path,
            queen=self.queen.isChecked() and not self.adjacency.path,
        )

    def _lay_out(self) -> None:
        usual, unusual, drawer = form(), form(), QWidget()
        first = {"--layer": self.layer} if self.layer.count() > 1 else {}
        rows = {**first, "--id": self.id, "--pop": self.pop, "--pop-table": self.pop_table}
        others = {f"--{name.replace('_', '-')}": line for name, line in self.texts.items()}
        rare = {"--also": self.also, **others, "--decimal": self.decimal}
        width = self.fontMetrics().horizontalAdvance(FIELDS["--crs"]) + 6
        for layout, fields in ((usual, rows), (unusual, {**rare, "--adjacency": self.adjacency})):
            for flag, field in fields.items():
                name = label(FIELDS[flag])
                name.setMinimumWidth(width)
                layout.addRow(name, field)
        unusual.addRow("", self.queen)
        drawer.setLayout(unusual)
        drawer.hide()
        self.more.setText("More options")
        self.more.setCheckable(True)
        self.more.toggled.connect(drawer.setVisible)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.body.addWidget(self.total)
        self.body.addWidget(self.error)
        self.body.addLayout(usual)
        self.body.addWidget(drawer)
        self.buttons.addButton(self.more, self.buttons.ButtonRole.ResetRole)
        self.body.setSpacing(8)
        if frame := self.layout():
            frame.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    def _preview(self) -> None:
        now = self.reading
        reading = Reading(now.paths[:1], layer=now.layer, encoding=now.encoding)
        reading = replace(reading, pop_table=now.pop_table)
        if reading == self._previewed:
            return

        def work() -> Preview | Exception:
            try:
                table = preview(reading)
                own = preview(replace(reading, pop_table=None)) if reading.pop_table else table
                joined = population_candidates(table.drop(columns=own.columns))
                return table, id_candidates(own), population_candidates(table), joined
            except Exception as error:
                return error

        self._previewed = reading
        self._say("Reading the columns…", "", False)
        self._previewer.request(work)

    def _show_preview(self, result: Preview | Exception) -> None:
        if not self._previewer.is_idle:
            return
        if isinstance(result, Exception):
            self._table = None
            self._say("This file cannot be read", explain(result), False)
            return
        is_first = self._table is None
        self._table, ids, counts, joined = result
        counts = [name for name in counts if name not in ids[:1]]
        counts = joined or counts
        names = attributes(self._table)
        for box, likely, given in (
            (self.id, ids, self._given.id),
            (self.pop, counts, self._given.pop),
        ):
            fill(box, ((name, name) for name in dict.fromkeys([*likely, *names])))
            if not likely:
                box.insertItem(0, "Row number" if box is self.id else "", None)
            if is_first or box is self.pop:
                box.setCurrentIndex(0)
            if is_first and given:
                choose(box, column_called(self._table, given))
        self._show_total()

    def _show_total(self) -> None:
        if self._table is None or not self._previewer.is_idle:
            return
        size, name = counted(len(self._table), "block"), self.pop.currentData()
        if name not in self._table:
            self._say(size, "No column holds a population; choose a table that has it.", False)
            return
        try:
            total = np.nansum(numbers_from(self._table[name], self.decimal.currentData()))
        except InputError as error:
            self._say(size, explain(error), False)
            return
        if self.pop_table.path:  # the table may cover more than the blocks do
            self._say(f"{people(total)} in {name}, before the join", self._problem, True)
        else:
            self._say(f"{size}, {people(total)}", self._problem, True)

    def _say(self, total: str, error: str, is_ready: bool) -> None:
        self.total.setText(total)
        self.error.setText(error)
        self.error.setVisible(bool(error))
        self.confirm.setEnabled(is_ready)
