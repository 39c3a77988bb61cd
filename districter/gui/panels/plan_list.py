"""The project's plans, to flip between."""

import numpy as np
from PyQt5.QtCore import QModelIndex, QSize, Qt
from PyQt5.QtGui import QColor, QPainter
from PyQt5.QtWidgets import (
    QAbstractItemView,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from districter.arrays import Ints
from districter.geo.names import counted, number
from districter.gui.session import Session
from districter.gui.theme import INK, MUTED, WASH
from districter.plan.editing.editor import Editor
from districter.plan.editing.live_verdict import per_cent
from districter.plan.measures.balance import population_range

SUMMARY = Qt.ItemDataRole.UserRole


class TwoLines(QStyledItemDelegate):
    """An item's text, and below it in grey its SUMMARY."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 12)

    def paint(
        self, painter: QPainter | None, option: QStyleOptionViewItem, index: QModelIndex
    ) -> None:
        if painter is None:
            return
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            is_selected = option.state & QStyle.StateFlag.State_Selected
            painter.fillRect(option.rect, QColor(WASH if is_selected else "#f0f4f9"))
        area = option.rect.adjusted(8, 5, -6, -5)
        for text, colour, side in (
            (index.data(), INK, Qt.AlignmentFlag.AlignTop),
            (index.data(SUMMARY), MUTED, Qt.AlignmentFlag.AlignBottom),
        ):
            painter.setPen(QColor(colour))
            text = option.fontMetrics.elidedText(text, option.textElideMode, area.width())
            painter.drawText(area, side, text)


class PlanList(QListWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setAccessibleName("Plans")
        self.setItemDelegate(TwoLines(self))
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(60)
        self.currentRowChanged.connect(session.choose_plan)
        self.itemChanged.connect(self._rename)
        session.plans_changed.connect(self._refresh)
        session.edited.connect(self._edited)

    def _edited(self, moved: Ints | None) -> None:
        if moved is None or not len(moved):
            self._refresh()

    def _refresh(self) -> None:
        project = self._session.project
        self.blockSignals(True)
        while self.count() > len(project.editors):
            self.takeItem(self.count() - 1)
        for row, editor in enumerate(project.editors):
            item = self.item(row) or QListWidgetItem(self)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            item.setText(editor.title)
            item.setData(SUMMARY, _summary(editor))
        self.setCurrentRow(project.current)
        self.blockSignals(False)

    def _rename(self, item: QListWidgetItem) -> None:
        project = self._session.project
        editor, title = project.editors[self.row(item)], " ".join(item.text().split())
        if title and title != editor.title:
            project.retitle(editor, title)
            self._session.edited.emit(None)
            self._session.touched.emit()
        self._refresh()


def _summary(editor: Editor) -> str:
    size = counted(editor.k, "district")
    if editor.is_blank:
        return f"{size}, blank"
    if editor.tally.unassigned_blocks:
        return f"{size}, {np.mean(editor.labels >= 0):.0%} of blocks"
    spread = population_range(editor.tally.population, editor.seat_counts)
    size = "As imported" if editor.setup.is_imported else size
    shown = per_cent(spread / editor.ideal) if editor.setup.tolerance else number(spread)
    return f"{size}, range {shown}"
