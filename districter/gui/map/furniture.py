"""What is drawn over the blocks: labels, markers, the scale bar and the legend."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PyQt5.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt5.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
)

from districter.arrays import Bools, Floats
from districter.gui.map.colouring import Colouring
from districter.gui.map.viewport import Viewport
from districter.gui.theme import INK, LINE
from districter.report.label_boxes import Label
from districter.report.mapping import round_length

KM_PER_MILE, FEET_PER_MILE = 1.609344, 5280
MARGIN, CREDIT_LINE = 12, 16
MOST_NUMBERED = 80
WHITE, PLATE = QColor("white"), QColor(255, 255, 255, 200)


def pen(colour: str | QColor, width: float = 1.0, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def polygon(pixels: Floats) -> QPolygonF:
    """Filled through its buffer, since an outline may have thousands of vertices."""
    result = QPolygonF(len(pixels))
    if len(pixels) and (memory := result.data()) is not None:
        memory.setsize(16 * len(pixels))
        np.frombuffer(memory, np.float64).reshape(-1, 2)[:] = pixels  # type: ignore[call-overload]
    return result


def in_view(viewport: Viewport, pixels: Floats) -> Bools:
    x, y = pixels.T
    return (x > -20) & (x < viewport.width + 20) & (y > -20) & (y < viewport.height + 20)


def draw_text(painter: QPainter, at: QPointF, text: str, font: QFont, colour: str = INK) -> None:
    """Centred on `at`, with a halo that keeps it legible on any colour."""
    device = painter.device()
    ratio = device.devicePixelRatioF() if device else 1.0
    image = _lettering(text, font.toString(), colour, ratio)
    corner = at * ratio - QPointF(image.width(), image.height()) / 2
    painter.drawImage(QPointF(corner.toPoint()) / ratio, image)


@lru_cache(2048)
def _lettering(text: str, font_name: str, colour: str, ratio: float) -> QImage:
    """Kept, since stroking the halos would take half of every frame."""
    font, path = QFont(), QPainterPath()
    font.fromString(font_name)
    metrics = QFontMetricsF(font)
    width, height = metrics.horizontalAdvance(text) + 8, metrics.height() + 6
    path.addText(4, round(height / 2 + metrics.capHeight() / 2), font, text)
    image = QImage(
        int(width * ratio), int(height * ratio), QImage.Format.Format_ARGB32_Premultiplied
    )
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(path, pen(QColor(255, 255, 255, 215), 3))
        painter.fillPath(path, QColor(colour))
    return image


def draw_labels(
    painter: QPainter, viewport: Viewport, places: dict[int, Floats], names: Sequence[str]
) -> None:
    font = QFont(painter.font())
    font.setBold(True)
    for district, (x, y, room) in places.items():
        room *= viewport.scale
        if district < len(names) and room >= 7:
            font.setPixelSize(int(min(max(room * 0.75, 10), 16)))
            width = max(3 * room, 30)
            name = QFontMetricsF(font).elidedText(
                names[district], Qt.TextElideMode.ElideRight, width
            )
            draw_text(painter, viewport.pixel(x, y), name, font)


def clear_of(
    viewport: Viewport, places: dict[int, Floats], names: Sequence[str], covered: Sequence[QRectF]
) -> list[Label]:
    """What other names keep off: districts' names, buttons, the bottom line and `covered`."""
    west, south, _, north = viewport.box
    km = 1 / viewport.scale
    taken = [
        Label("", west + 25 * km, north - 60 * km, 0, 50 * km, 120 * km),
        Label("", west + 70 * km, south + 25 * km, 0, 140 * km, 50 * km),
        Label("", viewport.x, south, 0, viewport.width * km, 2 * CREDIT_LINE * km),
    ]
    for box in covered:
        x, y = west + box.center().x() * km, north - box.center().y() * km
        taken.append(Label("", x, y, 0, box.width() * km, box.height() * km))
    for district, (x, y, room) in places.items():
        if district < len(names):
            width = min(11 * len(names[district]) * km, max(3 * room, 30 * km))
            taken.append(Label("", x, y, 0, width + 6 * km, 20 * km))
    return taken


def draw_dots(
    painter: QPainter, viewport: Viewport, xy: Floats, size: float, fill: str, rim: str = "white"
) -> None:
    pixels = viewport.pixels(xy)
    dots = polygon(pixels[in_view(viewport, pixels)])
    if rim:
        painter.setPen(pen(rim, size + 3))
        painter.drawPoints(dots)
    painter.setPen(pen(fill, size))
    painter.drawPoints(dots)


def draw_sites(painter: QPainter, viewport: Viewport, xy: Floats, names: Sequence[str]) -> None:
    """Numbered discs, or plain dots while too many are in view to read."""
    seen = np.flatnonzero(in_view(viewport, viewport.pixels(xy)))
    draw_dots(painter, viewport, xy, 19 if len(seen) <= MOST_NUMBERED else 6, INK)
    font = QFont(painter.font())
    font.setBold(True)
    font.setPixelSize(10 if len(names) < 100 else 8)
    painter.save()
    painter.setFont(font)
    painter.setPen(WHITE)
    for site in seen.tolist() if len(seen) <= MOST_NUMBERED else ():
        disc = QRectF(-15, -15, 30, 30).translated(viewport.pixel(*xy[site]))
        painter.drawText(disc, Qt.AlignmentFlag.AlignCenter, names[site])
    painter.restore()


def draw_pin(painter: QPainter, at: QPointF, colour: str, text: str) -> None:
    """A drop that stands on `at`."""
    head, drop = QRectF(-9, -27, 18, 18).translated(at), QPainterPath(at)
    drop.arcTo(head, -30, 240)
    drop.closeSubpath()
    painter.strokePath(drop, pen(WHITE, 4))
    painter.fillPath(drop, QColor(colour))
    painter.strokePath(drop, pen(INK, 1.4))
    font = QFont(painter.font())
    font.setBold(True)
    font.setPixelSize(10 if len(text) < 3 else 8)
    draw_text(painter, head.center(), text, font)


def draw_lines(painter: QPainter, viewport: Viewport, ends: Floats, style: QPen) -> None:
    """`ends` has a pair of places for each line."""
    pixels = viewport.pixels(ends)
    seen = (pixels.max(axis=1) > 0) & (pixels.min(axis=1) < (viewport.width, viewport.height))
    painter.setPen(style)
    for line in pixels[seen.all(axis=1)].reshape(-1, 4).tolist():
        painter.drawLine(QLineF(*line))


def scale_marks(scale: float, most: float = 110) -> list[tuple[float, str]]:
    """A metric and an imperial length of at most `most` pixels: its pixels and its name."""
    km = round_length(most / scale)
    marks = [(km * scale, f"{km:,g} km" if km >= 1 else f"{1000 * km:g} m")]
    miles = most / scale / KM_PER_MILE
    per_mile, unit = (1, "mi") if miles >= 0.5 else (FEET_PER_MILE, "ft")
    length = round_length(miles * per_mile)
    return [*marks, (length / per_mile * KM_PER_MILE * scale, f"{length:,g} {unit}")]


def draw_scale_bar(painter: QPainter, viewport: Viewport) -> None:
    x, y = MARGIN + 0.5, viewport.height - CREDIT_LINE - 16.5
    font = QFont(painter.font())
    font.setPixelSize(11)
    path, marks = QPainterPath(), scale_marks(viewport.scale)
    # A plate, or streets and borders would run through the figures.
    widths = (max(length, 5 + QFontMetricsF(font).horizontalAdvance(n)) for length, n in marks)
    painter.fillRect(QRectF(x - 5.5, y - 18.5, round(max(widths)) + 11, 37), PLATE)
    for (length, name), side in zip(marks, (-1, 1), strict=True):
        corners = np.array([(0, 6 * side), (0, 0), (length, 0), (length, 6 * side)])
        path.addPolygon(polygon(corners.round() + np.array([x, y])))
        middle = x + 5 + QFontMetricsF(font).horizontalAdvance(name) / 2
        draw_text(painter, QPointF(middle, y + 9 * side), name, font)
    painter.strokePath(path, pen(WHITE, 3))
    painter.strokePath(path, pen(INK))


def legend_box(font: QFont, viewport: Viewport, colouring: Colouring) -> QRectF:
    metrics = QFontMetricsF(font)
    line = metrics.height() + 3
    widths = [metrics.horizontalAdvance(text) + 22 for _, text in colouring.legend]
    width = max(metrics.horizontalAdvance(colouring.title), *widths) + 20
    height = line * (len(colouring.legend) + 1) + 16
    bottom = viewport.height - CREDIT_LINE - 4
    return QRectF(viewport.width - MARGIN - width, bottom - height, width, height)


def draw_legend(painter: QPainter, viewport: Viewport, colouring: Colouring) -> None:
    if not colouring.legend:
        return
    metrics, box = QFontMetricsF(painter.font()), legend_box(painter.font(), viewport, colouring)
    line = metrics.height() + 3
    painter.setPen(pen(LINE))
    painter.setBrush(QColor(255, 255, 255, 240))
    painter.drawRoundedRect(box, 5, 5)
    x, y = box.left() + 10, box.top() + 7
    painter.setPen(QColor(INK))
    painter.drawText(QPointF(x, y + metrics.ascent()), colouring.title)
    for colour, text in colouring.legend:
        y += line
        painter.setPen(pen("#9aa3ad"))
        painter.setBrush(QColor(colour))
        painter.drawRect(QRectF(x, y + 2, 14, line - 5))
        painter.setPen(QColor(INK))
        painter.drawText(QPointF(x + 22, y + 1 + metrics.ascent()), text)
