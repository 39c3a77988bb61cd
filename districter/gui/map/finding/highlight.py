"""The mark on what was found."""

import numpy as np
import shapely
from PyQt5.QtGui import QColor, QPainter

from districter.arrays import Shapes
from districter.gui.map.canvas import Canvas
from districter.gui.map.furniture import draw_pin, pen, polygon
from districter.gui.map.inks import MARK
from districter.gui.map.viewport import Viewport

GLOW = QColor(MARK >> 16, MARK >> 8 & 255, MARK & 255, 130)
MOST_PINS = 50


class Highlight:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self.shapes: Shapes = np.zeros(0, object)

    def show(self, shapes: Shapes) -> None:
        """Zoom to these shapes in km, and mark them."""
        west, south, east, north = shapely.total_bounds(shapes).tolist()
        is_area = shapely.get_dimensions(shapes) == 2
        self.shapes = shapely.get_parts(np.where(is_area, shapely.boundary(shapes), shapes))
        self._canvas.zoom_to_box((west, south, east, north))

    def clear(self) -> None:
        self.shapes = self.shapes[:0]
        self._canvas.update()

    def draw(self, painter: QPainter, viewport: Viewport) -> None:
        if not len(self.shapes):
            return
        seen = shapely.get_parts(shapely.clip_by_rect(self.shapes, *viewport.box))
        is_point = shapely.get_dimensions(seen) == 0
        painter.setPen(pen(GLOW, 7))
        for line in shapely.simplify(seen[~is_point], 0.5 / viewport.scale):
            painter.drawPolyline(polygon(viewport.pixels(shapely.get_coordinates(line))))
        for x, y in shapely.get_coordinates(seen[is_point])[:MOST_PINS].tolist():
            draw_pin(painter, viewport.pixel(x, y), f"#{MARK:06x}", "")
