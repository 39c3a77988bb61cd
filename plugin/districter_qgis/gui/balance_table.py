"""The districts with their locks, people, deviation and shape."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ..core.figures import number
from ..core.plan import Plan
from ..core.tally import Balance, Row

COLUMNS = {
    "District": "",
    "Lock": "Neither Assign nor Rebalance changes a locked district.",
    "Seats": "",
    "People": "",
    "Deviation": "People above or below the ideal, per seat.",
    "%": "The deviation as a share of the ideal.",
    "Pieces": "1 is contiguous.",
    "Shape": "Polsby-Popper compactness: 1 is a circle.",
}
NAME, LOCK, SEATS, PEOPLE, DEVIATION, PERCENT, PIECES, SHAPE = range(len(COLUMNS))
ALARM = QColor("#CC3311")


def headline(balance: Balance, tolerance: float, pieces: list[int] | None) -> str:
    """`pieces` is None while the engine has not yet seen the last edit."""
    count, gap = len(balance.rows), balance.range
    if not count:
        return "No block is in a district."
    apart = "1 person" if gap == 1 else f"{number(gap)} people"
    relative = gap / balance.ideal if balance.ideal else 0
    share = f" ({relative:.2%})" if gap > 1 and relative >= 1e-4 else ""
    whole = "contiguous " if pieces and max(pieces) <= 1 else ""
    lines = [f"{count} {whole}district{'s' * (count > 1)}, range {apart}{share}."]
    lines.append(f"Ideal\u00a0{number(balance.ideal)}.")
    if not balance.meets(tolerance):
        lines.append("Not balanced.")
    if pieces and not whole:
        lines.append(f"{sum(n > 1 for n in pieces)} not contiguous.")
    if balance.unassigned:
        people = number(balance.unassigned_people)
        lines.append(f"Unassigned blocks: {balance.unassigned:,} (population {people}).")
    return " ".join(lines)


class BalanceTable(QTableWidget):
    lock_toggled = pyqtSignal(str, bool)
    chosen = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__(0, len(COLUMNS))
        self.setHorizontalHeaderLabels(list(COLUMNS))
        for column, tip in enumerate(COLUMNS.values()):
            self.horizontalHeaderItem(column).setToolTip(tip)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setMinimumSectionSize(24)
        self.horizontalHeader().setDefaultSectionSize(24)  # the last one never gets narrower
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setColumnHidden(SEATS, True)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("    ".join(COLUMNS)))
        self.itemChanged.connect(self._item_changed)
        self.cellClicked.connect(self._clicked)

    def show_balance(self, plan: Plan, balance: Balance, measures: Mapping[str, Any]) -> None:
        self.blockSignals(True)
        self.setRowCount(len(balance.rows))
        for index, row in enumerate(balance.rows):
            for column, item in enumerate(_items(plan, balance, row, measures.get(row.name, {}))):
                self.setItem(index, column, item)
        self.blockSignals(False)
        self.setColumnHidden(SEATS, not plan.record.seats)
        self.resizeColumnsToContents()

    def _item_changed(self, item: QTableWidgetItem) -> None:
        locked = item.checkState() == Qt.CheckState.Checked
        self.lock_toggled.emit(self.item(item.row(), NAME).text(), locked)

    def _clicked(self, row: int, column: int) -> None:
        if column != LOCK:
            self.chosen.emit(self.item(row, NAME).text())


def _items(plan: Plan, balance: Balance, row: Row, measured: Any) -> list[QTableWidgetItem]:
    record, pieces, shape = plan.record, measured.get("pieces"), measured.get("polsby")
    texts = (
        row.name,
        "",
        str(record.seats.get(row.name, 1)),
        number(row.population),
        number(row.deviation, "+"),
        f"{round(row.percent, 3) + 0.0:+.3f}",
        "" if pieces is None else str(pieces),
        f"{shape:.2f}" if shape else "",
    )
    items = [QTableWidgetItem(text) for text in texts]
    for item in items[SEATS:]:
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    items[NAME].setData(Qt.ItemDataRole.DecorationRole, QColor(plan.colour(row.name)))
    locked = row.name in record.locked
    items[LOCK].setCheckState(Qt.CheckState.Checked if locked else Qt.CheckState.Unchecked)
    allowed = record.tolerance / 100 * balance.ideal if record.tolerance else 1
    if abs(row.deviation) > allowed + 1e-6:
        items[DEVIATION].setForeground(ALARM)
        items[PERCENT].setForeground(ALARM)
    if pieces and pieces > 1:
        items[PIECES].setForeground(ALARM)
    return items
