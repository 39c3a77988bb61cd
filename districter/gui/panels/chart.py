"""A bar for each district, above or below its target, with the band that is allowed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt5.QtCore import QEvent, QLineF, QRectF, Qt, pyqtSignal
from PyQt5.QtGui import QColor, QFont, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PyQt5.QtWidgets import QToolTip, QWidget

from districter.arrays import Floats
from districter.errors import present
from districter.gui.map.furniture import pen, round_length
from districter.gui.theme import GOOD, INK, LINE, MUTED, WASH, tip

AXIS, NAMES = 54, 18  # pixels beside and below the bars


@dataclass(frozen=True, eq=False)
class Bars:
    values: Floats
    names: Sequence[str]
    colours: Sequence[str]
    band: tuple[float, float]
    unit: str  # after each number
    chosen: int = -1

    @property
    def is_signed(self) -> bool:
        return self.band[0] < 0

    @property
    def top(self) -> float:
        """A round end for the axis, which thus stays still through most strokes."""
        most = max(
            np.abs(self.values).max(initial=0), (1.2 if self.is_signed else 1) * self.band[1], 1e-9
        )
        below = round_length(most)
        return below if below >= most else round_length(2.6 * below)


class BarChart(QWidget):
    clicked = pyqtSignal(int)
    double_clicked = pyqtSignal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setFixedHeight(124)
        self.setAccessibleName(name)
        self.bars: Bars | None = None

    def show_bars(self, bars: Bars | None) -> None:
        self.bars = bars
        self.update()

    def slot(self, index: int) -> QRectF:
        width = (self.width() - AXIS - 4) / len(present(self.bars).values)
        return QRectF(AXIS + index * width, 8, width, self.height() - 8 - NAMES)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not (bars := self.bars):
            return
        plot, top = self.slot(0).united(self.slot(len(bars.values) - 1)), bars.top
        bottom = -top if bars.is_signed else 0.0
        floor, per_unit = plot.bottom(), plot.height() / (top - bottom)

        def height(value: float) -> float:
            return round(floor - (value - bottom) * per_unit) + 0.5

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = QFont(self.font())
            font.setPixelSize(10)
            painter.setFont(font)
            painter.fillRect(plot, QColor("white"))
            if bars.chosen >= 0:
                painter.fillRect(self.slot(bars.chosen).adjusted(0, 0, 0, NAMES), QColor(WASH))
            low, high = map(height, bars.band)
            band = QRectF(plot.left(), high, plot.width(), low - high)
            painter.fillRect(band, QColor(70, 170, 110, 36))
            for value in (bottom, (top + bottom) / 2, top):
                y, sign = height(value), "+" if bars.is_signed and value else ""
                painter.setPen(pen(LINE if value else MUTED))
                painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
                painter.setPen(QColor(MUTED))
                text = f"{value:{sign},.7g}{bars.unit}".replace("-", "−")
                align = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(QRectF(0, y - 8, AXIS - 5, 16), int(align), text)
            self._draw_bars(painter, height(0), list(map(height, bars.values.tolist())))
            painter.setPen(pen(GOOD, 0.8, dashed=True))
            for y in {low, high} - {height(0)}:
                painter.drawLine(QLineF(plot.left(), y, plot.right(), y))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and (index := self._index_at(event.x())) is not None:
            self.clicked.emit(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and (index := self._index_at(event.x())) is not None:
            self.double_clicked.emit(index)

    def event(self, event: QEvent | None) -> bool:
        if not (isinstance(event, QHelpEvent) and self.bars):
            return super().event(event)
        text, bars = "", self.bars
        if (index := self._index_at(event.x())) is not None:
            text = f"{bars.names[index]}: {bars.values[index]:,.6g}{bars.unit or ' people'}"
        QToolTip.showText(event.globalPos(), tip(text), self)
        return True

    def _index_at(self, x: int) -> int | None:
        if not self.bars:
            return None
        index = int((x - AXIS) // self.slot(0).width())
        return index if 0 <= index < len(self.bars.values) else None

    def _draw_bars(self, painter: QPainter, base: float, ends: list[float]) -> None:
        bars = present(self.bars)
        slot, by_colour = self.slot(0), defaultdict(list)
        step = slot.width()
        width = min(0.72 * step, 34)
        for index, (end, colour) in enumerate(zip(ends, bars.colours, strict=True)):
            left = AXIS + (index + 0.5) * step - width / 2
            by_colour[colour].append(QRectF(left, min(base, end), width, abs(end - base)))
        for colour, rectangles in by_colour.items():
            painter.setPen(pen(QColor(colour).darker(150), 0.8 if width > 4 else 0.3))
            painter.setBrush(QColor(colour))
            painter.drawRects(*rectangles)
        every, metrics = int(np.ceil(22 / step)), painter.fontMetrics()
        painter.setPen(QColor(INK))
        for index in range(0, len(ends), every):
            room = every * step
            name = metrics.elidedText(bars.names[index], Qt.TextElideMode.ElideRight, int(room))
            below = QRectF(AXIS + (index + 0.5) * step - room / 2, slot.bottom(), room, NAMES)
            painter.drawText(below, Qt.AlignmentFlag.AlignCenter, name)
