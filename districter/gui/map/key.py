"""Notes on the map: its key, its credit, and what the tool under the pointer would do."""

from collections.abc import Sequence
from functools import cache

from PyQt5.QtCore import QPoint, QPointF, QRectF, Qt
from PyQt5.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter

from districter.gui.map import inks, raster
from districter.gui.map.furniture import CREDIT_LINE, MARGIN, pen
from districter.gui.map.viewport import Viewport
from districter.gui.theme import INK, LINE

SWATCH, GAP = 14, 8
BORDER, MARKED = 0, -1  # in place of a texture: the baseline's dashed line, and the mark
WIDEST = 380


def key_box(font: QFont, viewport: Viewport, entries: Sequence[tuple[int, str]]) -> QRectF:
    box = _box_for(font, [text for _, text in entries], SWATCH + GAP)
    box.moveTopRight(QPointF(viewport.width - MARGIN, MARGIN))
    return box


def draw_key(painter: QPainter, viewport: Viewport, entries: Sequence[tuple[int, str]]) -> None:
    """In the top right corner: textures with their meanings."""
    if not entries:
        return
    box = key_box(painter.font(), viewport, entries)
    places = _draw_box(painter, box, [text for _, text in entries], SWATCH + GAP)
    for (bits, _), y in zip(entries, places, strict=True):
        swatch = QRectF(box.left() + GAP, y - SWATCH / 2, SWATCH, SWATCH)
        if bits == BORDER:
            painter.setPen(pen(f"#{raster.MOVED_INK:06x}", 1.6, dashed=True))
            painter.drawLine(QPointF(swatch.left(), y), QPointF(swatch.right(), y))
        elif bits == MARKED:
            painter.setPen(pen(f"#{inks.MARK:06x}", 1.6))
            painter.setBrush(QBrush(painter.pen().color(), Qt.BrushStyle.FDiagPattern))
            painter.drawRect(swatch.adjusted(1, 1, -1, -1))
        else:
            painter.drawImage(swatch, _swatch(bits))


def draw_credit(painter: QPainter, viewport: Viewport, text: str) -> None:
    """In the bottom right corner. A credit is never cut short, so a long one is wrapped."""
    if not text:
        return
    font = QFont(painter.font())
    font.setPixelSize(11)
    align = Qt.AlignmentFlag
    flags = int(align.AlignRight | align.AlignBottom) | int(Qt.TextFlag.TextWordWrap)
    room = QRectF(4, 0, viewport.width - 8, viewport.height - 1)
    painter.save()
    painter.setFont(font)
    box = painter.boundingRect(room, flags, text).adjusted(-4, 0, 4, 1)
    box.setTop(min(box.top(), viewport.height - CREDIT_LINE))
    painter.fillRect(box, QColor(255, 255, 255, 225))
    painter.setPen(QColor(INK))
    painter.drawText(room, flags, text)
    painter.restore()


def draw_tag(
    painter: QPainter, viewport: Viewport, at: QPoint, clear: float, lines: Sequence[str]
) -> None:
    """Beside the pointer and `clear` pixels away, on the side that has room."""
    if not lines:
        return
    box, gap = _box_for(painter.font(), lines, 0), clear + 12
    x = at.x() + gap if at.x() + gap + box.width() < viewport.width else at.x() - gap - box.width()
    box.moveTo(max(x, 0), min(at.y() + 8, viewport.height - box.height()))
    _draw_box(painter, box, lines, 0)


def _box_for(font: QFont, lines: Sequence[str], indent: float) -> QRectF:
    metrics = QFontMetricsF(font)
    width = min(max(map(metrics.horizontalAdvance, lines)), WIDEST) + indent + 2 * GAP
    return QRectF(0, 0, width, (metrics.height() + 3) * len(lines) + GAP)


def _draw_box(painter: QPainter, box: QRectF, lines: Sequence[str], indent: float) -> list[float]:
    """Returns the middle of each line."""
    painter.setPen(pen(LINE))
    painter.setBrush(QColor(255, 255, 255, 240))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(INK))
    height, middles = (box.height() - GAP) / len(lines), []
    for place, text in enumerate(lines):
        top, left = box.top() + GAP / 2 + place * height, box.left() + GAP + indent
        row = QRectF(left, top, box.right() - left, height)
        painter.drawText(row, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft, text)
        middles.append(row.center().y())
    return middles


@cache
def _swatch(bits: int) -> QImage:
    image = QImage(2 * SWATCH, 2 * SWATCH, QImage.Format.Format_RGB32)
    for y in range(image.height()):
        for x in range(image.width()):
            image.setPixel(x, y, 0xFF000000 | inks.textured(0xE4E8EC, bits, y, x))
    smooth = Qt.TransformationMode.SmoothTransformation
    return image.scaled(SWATCH, SWATCH, transformMode=smooth)
