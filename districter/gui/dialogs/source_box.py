"""A list of names that also takes a file."""

from collections.abc import Iterable
from pathlib import Path

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import QComboBox

from districter.gui.memory import TABLES, VECTORS, Memory
from districter.gui.theme import choose, tip
from districter.project.rule_files import is_file

BROWSE = "A file…"


class SourceBox(QComboBox):
    """Its value is "" for none, one of the names, or a file's whole path."""

    changed = pyqtSignal()

    def __init__(self, memory: Memory, title: str, names: Iterable[str], value: str | None) -> None:
        super().__init__()
        self._memory, self._title, self.value = memory, title, value or ""
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(9)
        self.setMaxVisibleItems(20)
        self.addItem("none", "")
        for name in names:
            self.addItem(name, name)
        self.addItem(BROWSE)  # last, so that the arrow keys do not pass over it
        self._show(self.value)
        self.activated.connect(self._browse)
        self.currentIndexChanged.connect(self._take)

    def _browse(self) -> None:
        if self.currentData() is None:
            path = self._memory.ask_open(
                self, self._title, f"Layers and tables ({VECTORS} {TABLES})"
            )
            self._show(str(path.resolve()) if path else self.value)

    def _take(self) -> None:
        if self.currentData() not in (None, self.value):
            self.value = self.currentData()
            self.changed.emit()

    def _show(self, value: str) -> None:
        if self.findData(value) < 0:
            self.insertItem(1, Path(value).name if is_file(value) else value, value)
            self.setItemData(1, tip(value), Qt.ItemDataRole.ToolTipRole)
        choose(self, value)


def memory_of(widget: object) -> Memory:
    """That of the window which holds this widget."""
    return widget.window().memory  # type: ignore[attr-defined]
