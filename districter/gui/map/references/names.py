"""The names of reference features in one view, placed and lettered off the UI thread."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import shapely
from PyQt5.QtCore import QPointF
from PyQt5.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath

from districter.errors import present
from districter.gui.map.furniture import pen
from districter.gui.map.references.features import Features
from districter.gui.map.references.shelf import Layer
from districter.gui.map.viewport import Viewport
from districter.reading.layers.references import AREAS
from districter.report.label_boxes import Label, choose, lie_within

SIZE, HEIGHT = 11, 14  # in pixels: of the type, and of a name's box
LONGEST = 60  # letters
LEGIBLE = 2.5  # the pixels between lines from which they are named
ROOM = 9000  # square pixels of the view to each name of a place
HALO = QColor(255, 255, 255, 225)


class Names:
    """`taken` are the places to keep clear of."""

    def __init__(
        self,
        layers: Sequence[Layer],
        viewport: Viewport,
        ratio: float,
        font: QFont,
        taken: Sequence[Label],
    ) -> None:
        self.viewport = viewport
        self.labels: list[Label] = []
        size = (round(side * ratio) for side in (viewport.width, viewport.height))
        self.image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)  # type: ignore[call-overload]
        self.image.setDevicePixelRatio(ratio)
        self.image.fill(0)
        # Places come first, since streets would fill every gap.
        groups = [(some, layer.colour) for layer in layers for some in layer.features]
        with QPainter(self.image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for some, colour in sorted(groups, key=lambda group: bool(group[0].streets)):
                face = QFont(font)
                face.setPixelSize(SIZE)
                face.setItalic(some.is_water or not some.streets)
                metrics = QFontMetricsF(face)
                measure = cache(lambda text, m=metrics: m.horizontalAdvance(text[:LONGEST]) + 4)
                place = _along_lines if some.streets else _at_places
                labels = place(some, viewport, measure, [*taken, *self.labels])
                for label in labels:
                    self._letter(painter, label, face, metrics, QColor(colour).darker(150))
                self.labels += labels

    def _letter(
        self, painter: QPainter, label: Label, font: QFont, metrics: QFontMetricsF, colour: QColor
    ) -> None:
        path, text = QPainterPath(), label.text[:LONGEST]
        start = QPointF(-metrics.horizontalAdvance(text) / 2, metrics.capHeight() / 2)
        path.addText(start, font, text)
        painter.save()
        painter.translate(self.viewport.pixel(label.x, label.y))
        painter.rotate(-label.angle)
        painter.strokePath(path, pen(HALO, 3))
        painter.fillPath(path, colour)
        painter.restore()


def _along_lines(
    some: Features, viewport: Viewport, measure: Callable[[str], float], taken: list[Label]
) -> list[Label]:
    """Where lines crowd, only the longest are named."""
    if (apart := some.spacing * viewport.scale) < LEGIBLE:
        return []
    labels = present(some.streets).place(viewport.box, viewport.scale, measure, HEIGHT, taken)
    return labels[: int(apart**2 * viewport.width * viewport.height / 200_000) + 8]


def _at_places(
    some: Features, viewport: Viewport, measure: Callable[[str], float], taken: list[Label]
) -> list[Label]:
    """An area is named once it is about as wide as its name, the largest first."""
    seen, scale = some.seen(viewport.box), viewport.scale
    seen = seen[some.names[seen] != ""]
    most = viewport.width * viewport.height // ROOM
    if some.kind == AREAS:
        seen = seen[np.argsort(-shapely.area(some.shapes[seen]), kind="stable")[: 4 * most]]
        parts = shapely.intersection(
            shapely.make_valid(some.shapes[seen]), shapely.box(*viewport.box)
        )
        size = np.sqrt(shapely.area(parts)) * scale
        is_whole = shapely.area(parts) > 0.7 * shapely.area(some.shapes[seen])
        xy = shapely.bounds(shapely.point_on_surface(parts))[:, :2]
        xy[is_whole] = some.middles[seen[is_whole]]
    else:
        seen = seen[: len(seen) * (len(seen) <= 10 * most)]
        xy, size = some.middles[seen] + (0, 12 / scale), np.full(len(seen), np.inf)
    texts = some.names[seen]
    width = np.array([measure(text) for text in texts], float)
    boxes = np.column_stack([xy, 0 * width, width / scale, 0 * width + HEIGHT / scale])
    # Each is tried in its place, and then above and below a name that stands there.
    shifts = np.resize([0, 1.6, -1.6] if some.kind == AREAS else [0, -1.7, 0], 3 * len(seen))
    boxes, texts, fits = (np.repeat(a, 3, axis=0) for a in (boxes, texts, size > 0.6 * width + 15))
    boxes[:, 1] += shifts * HEIGHT / scale
    fits &= lie_within(boxes, viewport.box)
    return choose(texts[fits], boxes[fits], taken, 4 / scale, 300 / scale)[:most]
