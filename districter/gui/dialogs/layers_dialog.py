"""The list of reference layers. The map follows each change at once."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PyQt5.QtCore import QSignalBlocker, Qt
from PyQt5.QtGui import QColor
from PyQt5.QtWidgets import (
    QColorDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from districter.geo.names import counted
from districter.gui.dialogs.base import Dialog
from districter.gui.dialogs.choices import ask_which
from districter.gui.icons import icon, swatch
from districter.gui.map.references.shelf import Layer, Shelf
from districter.gui.memory import VECTORS, Memory
from districter.gui.panels.fields import fill
from districter.gui.theme import BAD, button, choose, combo, form, label, tip
from districter.reading.layers.captions import caption_of
from districter.reading.vectors.files import layers_of

KINDS = f"Shapes ({VECTORS} *.kml *.fgb)"
INTRO = "Streets, water, towns or other shapes. The first lies on top."


def add_layer(parent: QWidget, shelf: Shelf, memory: Memory, path: Path | None = None) -> None:
    title, layer = "Add a reference layer", None
    if not (path := path or memory.ask_open(parent, title, KINDS)):
        return
    if len(layers := layers_of(path)) > 1:
        layer = ask_which(parent, title, "Which layer?", layers)
        if layer is None:
            return
    shelf.add([path], layer)


class LayersDialog(Dialog):
    def __init__(self, parent: QWidget, shelf: Shelf, memory: Memory) -> None:
        super().__init__(parent, "Reference layers", INTRO, accept="")
        self._shelf, self._memory = shelf, memory
        self._columns_of: object = None
        self.list, self.about = QListWidget(), label("", "muted", True)
        self.label_column = combo(hint="The column whose values name the features.", letters=16)
        self.title = QLineEdit()
        self.title.setToolTip(tip("What the map book's keys and the pointer call this layer."))
        buttons, fields, row = QVBoxLayout(), form(), QHBoxLayout()

        def add(text: str, run: Callable[[], None]) -> QPushButton:
            buttons.addWidget(new := button(text))
            new.setAutoDefault(False)
            new.clicked.connect(lambda: run())
            return new

        add("Add…", lambda: add_layer(self, shelf, memory))
        self._up, self._down = add("Up", lambda: self._move(-1)), add("Down", lambda: self._move(1))
        self._colour = add("Colour…", self._ask_colour)
        self._of_any = [add("Find its file…", self._locate), add("Remove", self._remove)]
        buttons.addStretch()
        row.addWidget(self.list, 1)
        row.addLayout(buttons)
        fields.addRow("Name", self.title)
        fields.addRow("Labels from", self.label_column)
        self.body.addLayout(row)
        self.body.addLayout(fields)
        self.body.addWidget(self.about)
        self.resize(430, 390)
        self.list.currentRowChanged.connect(self._show_layer)
        self.list.itemChanged.connect(self._ticked)
        self.label_column.activated.connect(
            lambda: self._change(label=self.label_column.currentData())
        )
        self.title.textEdited.connect(lambda text: self._change(title=text.strip() or None))
        shelf.changed.connect(self._show_list)
        self._show_list()

    def _show_list(self) -> None:
        listed, row = self._shelf.listed, self.list.currentRow()
        with QSignalBlocker(self.list):
            if self.list.count() != len(listed):
                row = row if len(listed) < self.list.count() else 0
                self.list.clear()
            for place, one in enumerate(listed):
                item = self.list.item(place) or QListWidgetItem(self.list)
                state = self._shelf.state(one)
                colour = state.colour if isinstance(state, Layer) else one.colour or "white"
                item.setText(one.caption)
                item.setToolTip(tip(one.path))
                item.setIcon(icon("warning", BAD) if isinstance(state, str) else swatch(colour))
                item.setCheckState(Qt.CheckState.Checked if one.shown else Qt.CheckState.Unchecked)
            self.list.setCurrentRow(min(row, len(listed) - 1))
        self._show_layer()

    def _show_layer(self) -> None:
        listed, row = self._shelf.listed, self.list.currentRow()
        state = self._shelf.state(listed[row]) if row >= 0 else ""
        self._up.setEnabled(row > 0)
        self._down.setEnabled(0 <= row < len(listed) - 1)
        for widget in (self._colour, self.title, self.label_column, *self._of_any):
            widget.setEnabled(row >= 0)
        title = (listed[row].title or "") if row >= 0 else ""
        if title != self.title.text().strip():
            self.title.setText(title)
        self.title.setPlaceholderText(caption_of(listed[row].name) if row >= 0 else "")
        columns: tuple[str, ...] = ()
        chosen = None
        if isinstance(state, Layer):
            one = state.reference
            columns, chosen = one.label_columns, one.label_column or ""
            self.about.setText(f"{counted(len(one.shapes), one.kind[:-1])} near the blocks")
        else:
            self.about.setText("Reading…" * listed[row].shown if state is None else state)
        source = (listed[row].path, listed[row].layer) if row >= 0 else None
        if state is None and source == self._columns_of:
            return  # it is being read with other labels, and has the same columns
        self._columns_of = source
        fill(self.label_column, [("No labels", ""), *((name, name) for name in columns)])
        choose(self.label_column, chosen)

    def _change(self, row: int | None = None, **changes: Any) -> None:
        listed, row = self._shelf.listed, self.list.currentRow() if row is None else row
        listed[row] = replace(listed[row], **changes)
        self._shelf.set_listed(listed)

    def _ticked(self, item: QListWidgetItem) -> None:
        self._change(self.list.row(item), shown=item.checkState() == Qt.CheckState.Checked)

    def _move(self, step: int) -> None:
        listed, row = self._shelf.listed, self.list.currentRow()
        listed.insert(row + step, listed.pop(row))
        self.list.setCurrentRow(row + step)
        self._shelf.set_listed(listed)

    def _remove(self) -> None:
        listed = self._shelf.listed
        del listed[self.list.currentRow()]
        self._shelf.set_listed(listed)

    def _ask_colour(self) -> None:
        state = self._shelf.state(self._shelf.listed[self.list.currentRow()])
        now = QColor(state.colour if isinstance(state, Layer) else "black")
        if (colour := QColorDialog.getColor(now, self, "The layer's colour")).isValid():
            self._change(colour=colour.name())

    def _locate(self) -> None:
        one = self._shelf.listed[self.list.currentRow()]
        if path := self._memory.ask_open(self, f"Where is {Path(one.path).name}?", KINDS):
            self._change(path=str(path.resolve()))
            self._shelf.add([path], one.layer)
