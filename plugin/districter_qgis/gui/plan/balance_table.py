"""The districts with their locks, people, deviation, shares and shape."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Collection, Mapping
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ...core.figures import number
from ...plans.plan import Plan
from ...plans.tally import Balance, Row
from ..widgets import swatch, ticked

TIPS = {
    "Lock": "Neither the tools nor Rebalance change a locked district.",
    "Dev. %": "The deviation as a share of the ideal.",
    "Deviation": "People above or below the ideal, per seat.",
    "Pieces": "1 is contiguous.",
    "Shape": "Polsby-Popper compactness: 1 is a circle.",
}
LOCK = 0
HEADING_LETTERS = 14  # to a line
ALARM, PENDING = QColor("#CC3311"), QColor(255, 200, 0, 70)


class BalanceTable(QTableWidget):
    """The names are the rows' headings, and so stay in view when the table scrolls."""

    lock_toggled = pyqtSignal(str, bool)
    chosen = pyqtSignal(str)
    sought = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self._revealed: list[int] = []
        self._layout: object = None
        names, line = self.verticalHeader(), self.fontMetrics().height()
        names.setMinimumSectionSize(line)
        names.setDefaultSectionSize(line + 4)
        names.setMaximumWidth(7 * line)
        names.setToolTip("Click a district to paint with it; double-click to zoom to it.")
        self.horizontalHeader().setMinimumSectionSize(24)
        self.horizontalHeader().setHighlightSections(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.itemChanged.connect(self._item_changed)
        self.cellClicked.connect(self._choose)
        self.cellDoubleClicked.connect(self._seek)
        names.sectionClicked.connect(self._choose)
        names.sectionDoubleClicked.connect(self._seek)

    def show_balance(
        self, plan: Plan, balance: Balance, measures: Mapping[str, Any], pending: Collection[str]
    ) -> None:
        """The `pending` districts are shown as a change would leave them."""
        self._names = [row.name for row in balance.rows]
        rows = [_cells(plan, balance, row, measures.get(row.name, {})) for row in balance.rows]
        headings = list(rows[0]) if rows else []
        self.blockSignals(True)
        self.setRowCount(len(rows))
        self.setColumnCount(len(headings))
        for column, heading in enumerate(headings):
            self.setHorizontalHeaderItem(column, QTableWidgetItem(heading))
            self.horizontalHeaderItem(column).setToolTip(TIPS.get(heading, ""))
        for index, (name, cells) in enumerate(zip(self._names, rows)):
            colour = plan.record.colours.get(name, "white")
            self.setVerticalHeaderItem(index, QTableWidgetItem(swatch(colour), name))
            for column, item in enumerate(cells.values()):
                if name in pending:
                    item.setBackground(PENDING)
                self.setItem(index, column, item)
        self.blockSignals(False)
        layout = plan, headings
        for column in range(len(headings)):  # they must not jump about under a moving brush
            least = self.columnWidth(column) if layout == self._layout else 0
            needed = self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)
            self.setColumnWidth(column, max(least, *needed))
        self._layout = layout

    def reveal(self, names: Collection[str], chief: str) -> None:
        """Scroll to as many of their rows as fit with the chief one."""
        rows = [row for row, name in enumerate(self._names) if name in names]
        self._revealed = sorted(rows, key=lambda row: self._names[row] == chief)
        self._scroll()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._scroll()  # the preview's text takes its room only after they were revealed

    def _scroll(self) -> None:
        for row in self._revealed:
            across = self.horizontalScrollBar().value()
            self.scrollTo(self.model().index(row, LOCK))
            self.horizontalScrollBar().setValue(across)

    def _item_changed(self, item: QTableWidgetItem) -> None:
        self.lock_toggled.emit(self._names[item.row()], item.checkState() == Qt.CheckState.Checked)

    def _choose(self, row: int, column: int = -1) -> None:
        if column != LOCK:
            self.chosen.emit(self._names[row])

    def _seek(self, row: int, column: int = -1) -> None:
        if column != LOCK:
            self.sought.emit(self._names[row])


def _cells(plan: Plan, balance: Balance, row: Row, measured: Any) -> dict[str, QTableWidgetItem]:
    """By heading. What fits a narrow panel comes first."""
    record, pieces, shape = plan.record, measured.get("pieces"), measured.get("polsby")
    allowed = record.tolerance / 100 * balance.ideal if record.tolerance else 1
    is_off = abs(row.deviation) > allowed + 1e-6
    digits = 2 if record.tolerance else 3
    lock = QTableWidgetItem()
    lock.setCheckState(ticked(row.name in record.locked))
    return {
        "Lock": lock,
        **({"Seats": _cell(str(record.seats.get(row.name, 1)))} if record.seats else {}),
        "People": _cell(number(row.population)),
        "Dev. %": _cell(f"{round(row.percent, digits) + 0.0:+.{digits}f}", is_off),
        **dict(_share(row, share) for share in record.shares),
        "Deviation": _cell(number(row.deviation, "+"), is_off),
        "Pieces": _cell("" if pieces is None else str(pieces), (pieces or 0) > 1),
        "Shape": _cell(f"{shape:.2f}" if shape else ""),
    }


def _share(row: Row, share: Mapping[str, str]) -> tuple[str, QTableWidgetItem]:
    """The denominator stands in the heading."""
    part, whole = (row.totals.get(share[key], math.nan) for key in ("column", "of"))
    if math.isnan(part + whole):
        item, tip = _cell("?", True), "A field has gone, or holds something other than numbers."
    else:
        item = _cell(f"{part / whole:.1%}" if whole > 0 else "–")
        tip = f"{share['name']}: {number(part)} of {number(whole)}"
    item.setToolTip(f"<p>{html.escape(tip)}</p>")
    return f"{textwrap.fill(share['name'], HEADING_LETTERS)}\n% of {share['of']}", item


def _cell(text: str, is_alarming: bool = False) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    if is_alarming:
        item.setForeground(ALARM)
    return item
