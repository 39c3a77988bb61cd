"""Choosing some of a file's columns, of which there may be hundreds."""

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from districter.gui.dialogs.base import Dialog
from districter.gui.theme import menu_text


class ColumnsDialog(Dialog):
    def __init__(self, parent: QWidget, intro: str, columns: list[str], chosen: list[str]) -> None:
        super().__init__(parent, "Columns", intro)
        self.search, self.list = QLineEdit(), QListWidget()
        self.search.setPlaceholderText("Search")
        self.search.setClearButtonEnabled(True)
        self._columns = columns
        self.items = [QListWidgetItem(name, self.list) for name in columns]
        for item in self.items:
            is_chosen = item.text() in chosen
            item.setCheckState(Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
        self.search.textChanged.connect(self._filter)
        self.body.addWidget(self.search)
        self.body.addWidget(self.list)
        self.resize(320, 420)

    @property
    def chosen(self) -> list[str]:
        pairs = zip(self._columns, self.items, strict=True)
        return [name for name, item in pairs if item.checkState() == Qt.CheckState.Checked]

    def _filter(self, text: str) -> None:
        for item in self.items:
            item.setHidden(text.casefold() not in item.text().casefold())


def ask_columns(
    parent: QWidget, intro: str, columns: list[str], chosen: list[str]
) -> list[str] | None:
    dialog = ColumnsDialog(parent, intro, columns, chosen)
    return dialog.chosen if dialog.ask() else None


class ColumnsButton(QPushButton):
    """Names the chosen columns, and opens the dialog to change them."""

    changed = pyqtSignal()

    def __init__(self, intro: str, columns: list[str]) -> None:
        super().__init__()
        self._intro, self._columns = intro, columns
        self.setAutoDefault(False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.set_chosen([])
        self.clicked.connect(self._ask)

    def set_chosen(self, chosen: list[str]) -> None:
        self.chosen = [name for name in chosen if name in self._columns]
        more = f" +{len(self.chosen) - 1}" if len(self.chosen) > 1 else ""
        self.setText(menu_text(f"{self.chosen[0]}{more}…" if self.chosen else "Choose…"))

    def _ask(self) -> None:
        if (chosen := ask_columns(self, self._intro, self._columns, self.chosen)) is not None:
            self.set_chosen(chosen)
            self.changed.emit()
