"""How to read a file of blocks: its id and population, and anything unusual about it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QLayout, QToolButton, QWidget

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
from districter.gui.dialogs.more_options import OPTIONS, MoreOptions, add_option
from districter.gui.dialogs.table_fields import TableFields
from districter.gui.jobs import Latest
from districter.gui.memory import TABLES, Memory
from districter.gui.panels.fields import FileField
from districter.gui.theme import form, label
from districter.progress import Progress
from districter.reading.blocks import preview
from districter.reading.choosing import Notes
from districter.reading.options import Reading

Preview = tuple[pd.DataFrame | Exception, Notes]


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
        self.pop_table = FileField(
            memory, "none: it is a column of the blocks", f"Tables ({TABLES})", several=True
        )
        self.pop_table.set_paths(reading.pop_table)
        self.drawer = MoreOptions(memory, reading)
        self.tables = TableFields(reading, self.drawer.label_width)
        self.total, self.error = label(role="heading"), label(role="error", wrap=True)
        self.remarks, self.more = remarks_label(), QToolButton()
        self._lay_out()
        self.more.setChecked(bool(problem) or len(reading.paths) > 1)
        for signal in (self.pop.picked, self.drawer.decimal.currentIndexChanged):
            signal.connect(self._show_total)
        for box in (self.coordinates, self.id, self.tables):
            box.picked.connect(self._preview)
        self.layer.picked.connect(self._forget_columns)
        self.pop_table.changed.connect(self._forget_population)
        self.drawer.changed.connect(self._preview)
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
        more, paths = self.drawer.asked(), self.pop_table.paths
        more |= {"id": more["id"] or self.id.asked, "paths": (self._given.paths[0], *more["paths"])}
        return Reading(
            **more,
            pop=self.pop.asked,
            layer=self.layer.asked,
            coordinates=self.coordinates.asked,
            pop_table=tuple(paths),
            table_id=self.tables.asked(self.tables.keys, paths),
            table_layer=self.tables.asked(self.tables.sheets, paths),
        )

    def _lay_out(self) -> None:
        for name in ("layer", "coordinates", "id", "pop", "pop_table"):
            add_option(self._form, name, getattr(self, name), self.drawer.label_width)
        self.more.setText("More options")
        self.more.setCheckable(True)
        self.more.toggled.connect(self.drawer.setVisible)
        self.more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.error.setFixedWidth(WIDTH)
        self.body.addWidget(self.total)
        self.body.addWidget(self.error)
        self.body.addLayout(self._form)
        for widget in (self.tables, self.remarks, self.drawer):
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
            counts = numbers_from(self._table[name], self.drawer.decimal.currentData(), remarks)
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
