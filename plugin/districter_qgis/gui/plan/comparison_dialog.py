"""The project's plans side by side."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ...plans.record import PlanRecord
from ..widgets import plain_label


class ComparisonDialog(QDialog):
    chosen = pyqtSignal(str)  # the id of a plan's blocks layer

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare plans")
        self.resize(1200, 280)
        self._records: list[PlanRecord] = []
        self.table = QTableWidget()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.cellClicked.connect(self._clicked)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("Each plan as it was last checked. Click one to see it."))
        layout.addWidget(self.table)

    def list_plans(self, records: list[PlanRecord]) -> None:
        self._records = records
        headings = list(dict.fromkeys(heading for r in records for heading in r.figures))
        self.table.setRowCount(len(records))
        self.table.setColumnCount(len(headings))
        self.table.setHorizontalHeaderLabels(headings)
        self.table.setVerticalHeaderLabels([record.title for record in records])
        for row, record in enumerate(records):
            for column, heading in enumerate(headings):
                item = QTableWidgetItem(record.figures.get(heading, ""))
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.table.setItem(row, column, item)
        self.table.resizeColumnsToContents()

    def _clicked(self, row: int, column: int) -> None:
        self.chosen.emit(self._records[row].blocks_layer)
