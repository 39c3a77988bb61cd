"""What an empty window shows."""

from pathlib import Path

from PyQt5.QtCore import Qt, pyqtSignal
from PyQt5.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from districter.gui.commands import Commands
from districter.gui.icons import logo
from districter.gui.panels.plan_list import SUMMARY, TwoLines
from districter.gui.theme import label

SHOWN = 5


class StartPage(QWidget):
    chosen = pyqtSignal(list)

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self.update_button = commands.button("update", "primary")
        self.open_button = commands.button("open", "primary")
        self.open_button.setText("Open blocks or a project…")
        self.sample_button = commands.button("sample")
        self.fetch_button = commands.button("fetch")
        self.recent, self._recent_title = QListWidget(), label("Recent", "heading")
        self.recent.setItemDelegate(TwoLines(self))
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        self.recent.setMouseTracking(True)
        self.recent.itemClicked.connect(self._choose)
        picture, heading, buttons = label(), QHBoxLayout(), QGridLayout()
        picture.setPixmap(logo().pixmap(52))
        heading.addWidget(picture)
        heading.addSpacing(6)
        heading.addWidget(label("Districter", "title"), 1)
        jobs = (self.open_button, self.update_button, self.fetch_button, self.sample_button)
        for place, widget in enumerate(jobs):
            widget.setMinimumHeight(34)
            buttons.addWidget(widget, *divmod(place, 2))
        card = QFrame()
        card.setObjectName("card")
        card.setFixedWidth(max(600, 40 * self.fontMetrics().height()))
        inner = QVBoxLayout(card)
        inner.setContentsMargins(36, 32, 36, 32)
        inner.setSpacing(14)
        inner.addLayout(heading)
        inner.addWidget(label("Contiguous, compact districts of equal population, from blocks."))
        inner.addLayout(buttons)
        drop = "Or drop a shapefile, zip, GeoPackage, GeoJSON, CSV or project on this window."
        inner.addWidget(label(drop, "muted"))
        inner.addWidget(self._recent_title)
        inner.addWidget(self.recent)
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        layout.addWidget(card, 0, Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)

    def show_recent(self, paths: list[Path]) -> None:
        self.recent.clear()
        for path in paths[:SHOWN]:
            QListWidgetItem(path.name, self.recent).setData(SUMMARY, str(path.parent))
        self.recent.setFixedHeight(self.recent.count() * self.recent.sizeHintForRow(0) + 2)
        for widget in (self.recent, self._recent_title):
            widget.setVisible(bool(paths))

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit([Path(item.data(SUMMARY), item.text())])
