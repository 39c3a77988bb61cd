"""The reading options that few files need, in a drawer of the Open dialog."""

from typing import Any

from PyQt5.QtCore import pyqtSignal
from PyQt5.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from districter.declaring import declared
from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.panels.fields import FileField
from districter.gui.theme import choose, combo, form, label, tip
from districter.reading.options import Reading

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
DECIMALS = {"Detected": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}
SEVERAL = "Id of several columns"
LISTS = ("where", "missing", "link")
OPTIONS = declared(Reading)


class MoreOptions(QWidget):
    changed = pyqtSignal()  # in a way that can change the columns

    def __init__(self, memory: Memory, reading: Reading) -> None:
        super().__init__()
        self.label_width = self.fontMetrics().horizontalAdvance(SEVERAL) + 6
        self.also = FileField(memory, "none", f"Blocks ({VECTORS} {TABLES})", several=True)
        self.also.set_paths(reading.paths[1:])
        self.adjacency = FileField(memory, "none: found from the shapes", f"Tables ({TABLES})")
        self.adjacency.set_paths([reading.adjacency])
        self.texts = {name: QLineEdit() for name in TEXTS}
        for name, line in self.texts.items():
            line.setPlaceholderText(TEXTS[name])
            value = None if name == "id" else getattr(reading, name)
            line.setText("; ".join(value) if name in LISTS and value else str(value or ""))
        self.decimal = combo(dict(DECIMALS))
        choose(self.decimal, reading.decimal)
        self.queen = QCheckBox(OPTIONS["queen"].label)
        self.queen.setChecked(reading.queen)
        self.setLayout(layout := form())
        fields = {
            "paths": self.also,
            **self.texts,
            "decimal": self.decimal,
            "adjacency": self.adjacency,
        }
        for name, field in fields.items():
            add_option(layout, name, field, self.label_width, SEVERAL if name == "id" else None)
        layout.addRow("", self.queen)
        for name in ("id", "missing", "crs", "encoding"):
            self.texts[name].editingFinished.connect(self.changed)
        self.also.changed.connect(self.changed)
        self.hide()

    def asked(self) -> dict[str, Any]:
        """By the fields of `Reading`. The paths are those beyond the first."""
        texts: dict[str, Any] = {
            name: line.text().strip() or None for name, line in self.texts.items()
        }
        for name in LISTS:
            texts[name] = tuple(filter(None, map(str.strip, (texts[name] or "").split(";"))))
        return texts | {
            "paths": self.also.paths,
            "decimal": self.decimal.currentData(),
            "adjacency": self.adjacency.path,
            "queen": self.queen.isChecked() and not self.adjacency.path,
        }


def add_option(
    layout: QFormLayout, name: str, field: QWidget, width: int, title: str | None = None
) -> None:
    """A row for a reading option, with the label and the help that it declares."""
    text = label(title or OPTIONS[name].label)
    text.setMinimumWidth(width)
    field.setToolTip(field.toolTip() or tip(OPTIONS[name].help.partition(" Repeat")[0]))
    layout.addRow(text, field)
