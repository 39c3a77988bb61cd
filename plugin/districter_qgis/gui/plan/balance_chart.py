"""A bar for each district's deviation from the ideal."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QLineF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QWidget

from ...plans.tally import Balance

ALLOWED = QColor(68, 187, 153, 50)
MARGIN = 8


class BalanceChart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(8 * self.fontMetrics().height())
        self.setAccessibleName("Deviation of each district from the ideal")
        self.setToolTip("People above or below the ideal. The green band is the tolerance.")
        self.show_balance(Balance([], 0, 0, 0), [], 0)

    def show_balance(self, balance: Balance, colours: list[str], tolerance: float) -> None:
        self.rows, self._colours = balance.rows, colours
        self._allowed = tolerance / 100 * balance.ideal if tolerance else 1.0
        self.update()

    def paintEvent(self, event: Any) -> None:
        if not self.rows:
            return
        reach = max(self._allowed, 1.0, *(abs(row.deviation) for row in self.rows))
        ticks = {reach: f"+{reach:,.0f}", 0.0: "ideal", -reach: f"−{reach:,.0f}"}
        metrics, ink = self.fontMetrics(), self.palette().text().color()
        line = metrics.height()
        left = max(map(metrics.horizontalAdvance, ticks.values())) + MARGIN
        plot = QRectF(left, line / 2, self.width() - left - 1, self.height() - 2 * line)
        slot = plot.width() / len(self.rows)

        def y(people: float) -> float:
            return plot.center().y() - people / reach * plot.height() / 2

        def span(x: float, width: float, low: float, high: float) -> QRectF:
            return QRectF(x, y(high), width, y(low) - y(high)).normalized()

        painter = QPainter(self)
        painter.fillRect(span(left, plot.width(), -self._allowed, self._allowed), ALLOWED)
        painter.setPen(ink)
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        for people, text in ticks.items():
            painter.drawText(QRectF(0, y(people) - line / 2, left - MARGIN / 2, line), right, text)
        widest = min(max(metrics.horizontalAdvance(row.name) for row in self.rows), 4 * line)
        every = int((widest + 2) // slot) + 1  # as many names as fit
        for index, (row, colour) in enumerate(zip(self.rows, self._colours)):
            x = left + index * slot
            painter.fillRect(span(x + 0.1 * slot, 0.8 * slot, 0, row.deviation), QColor(colour))
            if index % every == 0:
                room = QRectF(x - (every - 1) * slot / 2, self.height() - line, every * slot, line)
                name = metrics.elidedText(row.name, Qt.TextElideMode.ElideRight, widest + 2)
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter, name)
        painter.drawLine(QLineF(left, y(0), plot.right(), y(0)))
        painter.end()
