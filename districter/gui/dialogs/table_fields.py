"""The sheet and the key of each table that is joined to the blocks."""

from pathlib import Path

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QLabel, QWidget

from districter.declaring import declared
from districter.gui.dialogs.choice_boxes import ChoiceBox, show_row
from districter.gui.theme import form, label
from districter.reading.choosing import Notes
from districter.reading.options import Reading

LABELS = {one.flag: one.label for one in declared(Reading).values()}
KEY_HINT = "The table's column, and the blocks' column that it is matched to."


class TableFields(QWidget):
    picked = pyqtSignal()

    def __init__(self, reading: Reading, label_width: int) -> None:
        super().__init__()
        self._form, self._width = form(), label_width
        self.setLayout(self._form)
        self.sheets: dict[str, ChoiceBox] = {}
        self.keys: dict[str, ChoiceBox] = {}
        for path, key, sheet in reading.tables:
            self._add(path, key, sheet)
        self.hide()

    def asked(self, boxes: dict[str, ChoiceBox], paths: list[str]) -> tuple[str, ...]:
        values = tuple((boxes[path].asked or "") if path in boxes else "" for path in paths)
        return values if any(values) else ()

    def show_choices(self, paths: list[str], notes: Notes) -> None:
        for path in paths:
            if path not in self.keys:
                self._add(path, None, None)
        for flag, boxes in (("--table-layer", self.sheets), ("--table-id", self.keys)):
            for path, box in boxes.items():
                name = Path(path).name
                about = [c for c in notes.about(flag) if c.source == name and path in paths]
                box.show_choice(about[-1] if about else None)
                text = self._form.labelForField(box)
                if isinstance(text, QLabel):
                    text.setText(f"{LABELS[flag]}\n{name[:22]}" if paths[1:] else LABELS[flag])
                show_row(self._form, box, box.count() > (boxes is self.sheets))
        self.setVisible(bool(paths))

    def _add(self, path: str, key: str | None, sheet: str | None) -> None:
        self.sheets[path], self.keys[path] = ChoiceBox(sheet), ChoiceBox(key, KEY_HINT)
        for box in (self.sheets[path], self.keys[path]):
            text = label()
            text.setMinimumWidth(self._width)
            self._form.addRow(text, box)
            box.picked.connect(self.picked)
