"""A sortable table with a row for each district or site."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from PyQt5.QtCore import QModelIndex, QSortFilterProxyModel, Qt, QTimer, pyqtSignal
from PyQt5.QtGui import QColor, QIcon, QKeyEvent, QResizeEvent, QStandardItem, QStandardItemModel
from PyQt5.QtWidgets import (
    QAbstractItemView,
    QTableView,
)

from districter.arrays import Bools
from districter.errors import present
from districter.gui.panels.frozen_column import FrozenColumn
from districter.gui.theme import BAD, WASH, tip

Role = Qt.ItemDataRole
SCROLL_BAR = 12


@dataclass(frozen=True, eq=False)
class Column:
    title: str
    values: Sequence[Any] | np.ndarray  # what the rows are sorted by
    text: Callable[[int], str]
    hint: str = ""
    faulty: Bools | None = None
    icon: Callable[[int], QIcon] | None = None
    edit: Callable[[int, str], None] | None = None
    widest: str = ""  # a text that it must have room for; by default, the longest that it has


class Table(QTableView):
    """Qt holds the cells, and only those that change are touched, so it keeps up with a brush."""

    cell_clicked = pyqtSignal(int, int)  # the row as it was given, whatever the sorting
    cell_double_clicked = pyqtSignal(int, int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._columns: Sequence[Column] = ()
        self._widths: list[int] = []
        self._chosen, self._is_filling = -1, False
        self._model, self._sorted = QStandardItemModel(self), QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self._model)
        self._sorted.setSortRole(Role.UserRole)
        self.setModel(self._sorted)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        # Qt's own selection would hide the colour of a fault.
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        rows, header = present(self.verticalHeader()), present(self.horizontalHeader())
        rows.hide()
        rows.setDefaultSectionSize(self.fontMetrics().height() + 7)
        header.setMinimumSectionSize(22)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.clicked.connect(self._click)
        self.doubleClicked.connect(self._double_click)
        self._model.itemChanged.connect(self._edited)
        self.names = FrozenColumn(self)

    @property
    def wanted_width(self) -> int:
        return sum(self._widths) + 2 * self.frameWidth() + SCROLL_BAR

    def show_columns(self, columns: Sequence[Column], is_stroke: bool = False) -> None:
        """During a stroke, columns keep their widths and only changed values are looked at."""
        before, self._columns = self._columns, columns
        rows = len(columns[0].values) if columns else 0
        titles = [[column.title for column in some] for some in (before, columns)]
        with self._filling():
            if titles[0] != titles[1] or rows != self._model.rowCount():
                self._make_cells(rows)
                is_stroke = False
            for place, column in enumerate(columns):
                stale = np.ones(rows, bool)
                if is_stroke:
                    stale = np.asarray(column.values) != np.asarray(before[place].values)
                for row in np.flatnonzero(stale).tolist():
                    self._fill(self._cell(row, place), column, row)
        if not is_stroke:
            self._widths = [self._width_for(column) for column in columns]
            self._spread()

    def row_of(self, index: QModelIndex) -> int:
        return self._sorted.mapToSource(index).row()

    def index_of(self, row: int, column: int = 0) -> QModelIndex:
        return self._sorted.mapFromSource(self._model.index(row, column))

    def select(self, row: int) -> None:
        if row == self._chosen:
            return
        with self._filling():
            for one, colour in ((self._chosen, None), (row, QColor(WASH))):
                for place in range(len(self._columns)) if 0 <= one < self._model.rowCount() else ():
                    self._cell(one, place).setData(colour, Role.BackgroundRole)
        self._chosen = row
        if self.row_of(self.currentIndex()) != row:
            bar = present(self.horizontalScrollBar())
            place = bar.value()
            self.setCurrentIndex(self.index_of(row))
            bar.setValue(place)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        super().keyPressEvent(event)
        if self.row_of(self.currentIndex()) not in (-1, self._chosen):
            self._click(self.currentIndex().siblingAtColumn(0))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._spread()

    @contextmanager
    def _filling(self) -> Iterator[None]:
        self._is_filling = True
        try:
            yield
        finally:
            self._is_filling = False

    def _cell(self, row: int, place: int) -> QStandardItem:
        cell = present(self._model.item(row, place))
        return cell

    def _make_cells(self, rows: int) -> None:
        self._chosen = -1
        self._model.setRowCount(0)
        self._model.setColumnCount(len(self._columns))
        for place, column in enumerate(self._columns):
            heading = _item(place, column.title)
            heading.setToolTip(tip(column.hint))
            self._model.setHorizontalHeaderItem(place, heading)
        for _ in range(rows):
            cells = [_item(place, "", bool(one.edit)) for place, one in enumerate(self._columns)]
            self._model.appendRow(cells)

    def _fill(self, cell: QStandardItem, column: Column, row: int) -> None:
        value = column.values[row]
        if isinstance(value, str):  # so that 2 comes before 10
            key: object = re.sub(r"\d+", lambda digits: digits[0].zfill(20), value.casefold())
        else:
            key = -1e300 if math.isnan(value) else float(value)
        cell.setText(column.text(row))
        cell.setData(key, Role.UserRole)
        if column.faulty is not None:
            cell.setData(QColor(BAD) if column.faulty[row] else None, Role.ForegroundRole)
        if column.icon:
            cell.setIcon(column.icon(row))

    def _click(self, index: QModelIndex) -> None:
        self.cell_clicked.emit(self.row_of(index), index.column())

    def _double_click(self, index: QModelIndex) -> None:
        self.cell_double_clicked.emit(self.row_of(index), index.column())

    def _edited(self, cell: QStandardItem) -> None:
        if not self._is_filling and (edit := self._columns[cell.column()].edit):
            row, text = cell.row(), cell.text()
            with self._filling():  # as it was, in case the edit is refused
                self._fill(cell, self._columns[cell.column()], row)
            QTimer.singleShot(0, lambda: edit(row, text))  # it may replace this very cell

    def _width_for(self, column: Column) -> int:
        width = self.fontMetrics().horizontalAdvance
        longest = max([column.widest, *map(column.text, range(len(column.values)))], key=len)
        cell = min(width(longest), 150) + (20 if column.icon else 0)
        return max(cell, *map(width, column.title.split("\n"))) + (12 if column.title else 4)

    def _spread(self) -> None:
        """Columns share the room that is left over."""
        spare = max(self.width() - self.wanted_width, 0) // max(len(self._widths), 1)
        for number, width in enumerate(self._widths):
            self.setColumnWidth(number, width + spare)
        self.names.follow()


def _item(place: int, text: str, is_editable: bool = False) -> QStandardItem:
    item, side = QStandardItem(text), "AlignRight" if place else "AlignLeft"
    item.setTextAlignment(getattr(Qt.AlignmentFlag, side) | Qt.AlignmentFlag.AlignVCenter)
    item.setEditable(is_editable)
    return item
