"""The map tool that paints blocks."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsMapCanvas, QgsMapTool, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ...core.style import INK

MOST_SHOWN = 5000  # blocks; the map would crawl under more


class Brush(QgsMapTool):
    """It only finds blocks. They change when the stroke ends, and so in one undo step."""

    touching = pyqtSignal(object)  # the blocks of the stroke so far, or those under the pointer
    painted = pyqtSignal(object)
    picked = pyqtSignal(int)

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self.layer: QgsVectorLayer | None = None
        self.radius = 0  # pixels
        self._stroke: set[int] | None = None
        self._last = QgsPointXY()
        self._touched: set[int] = set()
        self._shown: set[int] = set()
        self._ring, self._pending = (
            QgsRubberBand(canvas, QgsWkbTypes.GeometryType.PolygonGeometry) for _ in range(2)
        )
        self._ring.setStrokeColor(QColor(INK))
        self._ring.setFillColor(QColor(0, 0, 0, 0))
        self._pending.setStrokeColor(QColor(INK))
        self.setCursor(Qt.CursorShape.CrossCursor)

    def use(self, layer: QgsVectorLayer | None) -> None:
        self.layer = layer
        self._abandon()

    def show_pending(self, blocks: set[int], colour: QColor) -> None:
        """Tint the blocks that would change. A growing stroke adds only its new ones."""
        layer = self.layer
        if layer is None:
            return
        if not blocks >= self._shown or not self._shown:
            self._pending.reset(layer.geometryType())
            self._shown = set()
        new = list(blocks - self._shown)[: MOST_SHOWN - len(self._shown)]
        self._pending.setFillColor(QColor(colour.red(), colour.green(), colour.blue(), 190))
        if new:
            found = layer.getFeatures(QgsFeatureRequest().setFilterFids(new).setNoAttributes())
            shapes = [one.geometry() for one in found if one.hasGeometry()]
            self._pending.addGeometry(QgsGeometry.collectGeometry(shapes), layer)
            self._shown.update(new)

    def remove(self) -> None:
        self.canvas().unsetMapTool(self)
        for band in (self._ring, self._pending):
            self.canvas().scene().removeItem(band)

    def canvasPressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._stroke, self._last = set(), event.mapPoint()
            self.canvasMoveEvent(event)
        elif event.button() == Qt.MouseButton.RightButton and self._stroke is not None:
            self._abandon()
        elif event.button() == Qt.MouseButton.RightButton:
            for block in sorted(self._under(event.mapPoint(), event.mapPoint(), 0))[:1]:
                self.picked.emit(block)

    def canvasMoveEvent(self, event: Any) -> None:
        point = event.mapPoint()
        reach = self.radius * self.canvas().mapUnitsPerPixel()
        self._ring.setToGeometry(QgsGeometry.fromPointXY(point).buffer(reach, 12), None)
        if self._stroke is None:
            self._touch(self._under(point, point, self.radius))
        else:  # a quick hand leaves long gaps between events
            self._stroke |= self._under(self._last, point, self.radius)
            self._last = point
            self._touch(self._stroke)

    def canvasReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._stroke is not None:
            stroke = self._stroke | self._under(self._last, event.mapPoint(), self.radius)
            self._abandon()
            self.painted.emit(stroke)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == event.Type.Leave and self._stroke is None:
            self._abandon()
        return False

    def activate(self) -> None:
        self.canvas().viewport().installEventFilter(self)
        self.canvas().keyPressed.connect(self._key_pressed)  # a tool gets no keys in a drag
        super().activate()

    def deactivate(self) -> None:
        self.canvas().viewport().removeEventFilter(self)
        with suppress(TypeError):  # QGIS may deactivate a tool twice
            self.canvas().keyPressed.disconnect(self._key_pressed)
        self._abandon()
        super().deactivate()

    def _key_pressed(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._abandon()

    def _abandon(self) -> None:
        self._stroke, self._shown = None, set()
        for band in (self._ring, self._pending):
            band.reset(QgsWkbTypes.GeometryType.PolygonGeometry)
        self._touch(())

    def _touch(self, blocks: Collection[int]) -> None:
        if set(blocks) != self._touched:
            self._touched = set(blocks)
            self.touching.emit(self._touched)

    def _under(self, start: QgsPointXY, end: QgsPointXY, radius: int) -> set[int]:
        layer, canvas = self.layer, self.canvas()
        if layer is None:
            return set()
        is_points = layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
        reach = max(radius, 5 if is_points else 0.01) * canvas.mapUnitsPerPixel()
        path = QgsGeometry.fromPolylineXY([start, end])
        swept = (QgsGeometry.fromPointXY(end) if start == end else path).buffer(reach, 8)
        on_map = canvas.mapSettings().destinationCrs()
        with suppress(QgsCsException):  # the pointer is off the globe
            swept.transform(QgsCoordinateTransform(on_map, layer.crs(), QgsProject.instance()))
            request = QgsFeatureRequest().setFilterRect(swept.boundingBox()).setNoAttributes()
            return {
                one.id() for one in layer.getFeatures(request) if swept.intersects(one.geometry())
            }
        return set()
