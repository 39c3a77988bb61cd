"""The map of the open project, and the mouse and keys on it."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt5.QtCore import QEvent, QPoint, QRectF, Qt, pyqtSignal
from PyQt5.QtGui import (
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QWheelEvent,
)
from PyQt5.QtWidgets import QToolTip

from districter.arrays import Floats, Ints
from districter.errors import present
from districter.gui.map import furniture
from districter.gui.map.canvas import Canvas
from districter.gui.map.finding.highlight import Highlight
from districter.gui.map.key import BORDER, MARKED, draw_credit, draw_key, key_box
from districter.gui.map.overlays import Overlays, is_shown
from districter.gui.map.raster import HELD, MOVED, PINNED
from districter.gui.map.scenery import Scenery
from districter.gui.map.shader import Shader
from districter.gui.map.sheet import Sheet
from districter.gui.map.tools.base import Tool
from districter.gui.map.tools.catalogue import TOOLS
from districter.gui.map.tools.clicking import Linker
from districter.gui.map.tools.painting import MODES, Brush, Eraser, Lasso
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.gui.settings import Settings
from districter.gui.theme import INK, tip
from districter.plan.editing.paint_units import PaintUnits

WHEEL_STEP = 1.3
MOST_DOTS = 1200
TEXTURES = {HELD: "Held: Rebalance leaves it", PINNED: "Pinned", MOVED: "Moved"}
ARROWS = {
    Qt.Key.Key_Left: (80, 0),
    Qt.Key.Key_Right: (-80, 0),
    Qt.Key.Key_Up: (0, 80),
    Qt.Key.Key_Down: (0, -80),
}


class MapView(Canvas):
    tool_changed = pyqtSignal(str)
    hovered = pyqtSignal(str)  # the position under the pointer
    escaped = pyqtSignal()

    def __init__(self, session: Session, settings: Settings) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(320, 240)
        self.setAccessibleName("Map")
        self.session = session
        self.scenery = Scenery(session, settings, self, self.covered)
        self.highlight, self._mark_means = Highlight(self), ""
        self.shader = Shader(session, self)
        self.overlays = Overlays(session, self)
        self.overlays.changed.connect(self.update)
        self.tools = {name: tool(self) for name, tool in TOOLS.items()}
        self.tool: Tool = self.tools["pan"]
        self.painting_tool = "brush"  # the one to go back to after picking a district
        self.brush_size = 24
        self.mode = next(iter(MODES))  # what the brush, the rectangle and the lasso do
        self._pointer: QPoint | None = None
        self._grabbed: QPoint | None = None  # while the map is dragged
        self._is_using_tool = self._is_space_held = False
        self.setCursor(self.tool.cursor)
        session.setting_changed.connect(lambda: self.update())
        session.opened.connect(self.highlight.clear)
        session.sought.connect(self._seek)
        for signal in (session.busy_changed, session.plans_changed, session.opened):
            signal.connect(self._put_down)

    @property
    def units(self) -> PaintUnits:
        return self.shader.units

    def use_tool(self, name: str) -> None:
        self._put_down()
        self.tool = self.tools[name]
        if isinstance(self.tool, Brush | Lasso) and not isinstance(self.tool, Eraser):
            self.painting_tool = name
        self.setCursor(self.tool.cursor)
        self.tool_changed.emit(name)

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        if not isinstance(self.tool, Brush | Lasso):
            self.use_tool(self.painting_tool)

    def set_brush_size(self, size: int) -> None:
        self.brush_size = size
        self.update()

    def escape(self) -> None:
        self._put_down()
        self.shader.mark(None)
        self.highlight.clear()
        self.escaped.emit()

    def stop(self) -> None:
        super().stop()
        self.overlays.stop()
        self.scenery.stop()

    def dresser(self, viewport: Viewport) -> Callable[[Sheet], None]:
        return self.scenery.dresser(viewport)

    def annotate(
        self, painter: QPainter, viewport: Viewport, places: dict[int, Floats], credit: str
    ) -> None:
        """What lies over the map on the screen and in a picture of it alike."""
        session = self.session
        self.overlays.draw(painter, viewport, isinstance(self.tool, Linker))
        if is_shown(session, "show_labels") and not session.scene:
            furniture.draw_labels(painter, viewport, places, session.editor.setup.names)
        draw_key(painter, viewport, self._key())
        furniture.draw_scale_bar(painter, viewport)
        if self.shader.colouring:
            furniture.draw_legend(painter, viewport, self.shader.colouring)
        draw_credit(painter, viewport, credit)

    def covered(self, viewport: Viewport) -> list[QRectF]:
        """The boxes that `annotate` lays on the map."""
        font, colouring = self.font(), self.shader.colouring
        boxes = [key_box(font, viewport, entries)] if (entries := self._key()) else []
        if colouring and colouring.legend:
            boxes.append(furniture.legend_box(font, viewport, colouring))
        return boxes

    def draw_over(self, painter: QPainter) -> None:
        session, viewport = self.session, self.viewport
        self.highlight.draw(painter, viewport)
        self.scenery.draw_names(painter, viewport)
        self._draw_hovered(painter)
        self.annotate(painter, viewport, self.label_places, self.scenery.base_map.line)
        if session.can_edit and self._grabbed is None:
            self.tool.draw(painter, self._pointer)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            block = self.block_at(event.pos())
            lines = [] if block is None else [self.shader.describe(block)]
            lines += self.scenery.features_at(*self.viewport.place(event.pos()))
            text = tip("\n".join(lines))
            QToolTip.showText(event.globalPos(), text.replace(" ", "&nbsp;"), self)
            return True
        if isinstance(event, QNativeGestureEvent):
            if event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
                self.zoom(1 + event.value(), event.pos())
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        if self._is_using_tool or not self.session.is_open:
            return
        held, is_left = event.modifiers(), event.button() == Qt.MouseButton.LeftButton
        if is_left and held & Qt.KeyboardModifier.ControlModifier and self.session.can_edit:
            self.tools["pick"].press(event.pos(), False)
        elif is_left and self._can_use_tool():
            self._is_using_tool = True
            self.tool.press(event.pos(), bool(held & Qt.KeyboardModifier.ShiftModifier))
        else:
            self._grabbed = event.pos()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton and not self._can_use_tool():
            self.zoom(2, event.pos())
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        self._pointer = event.pos()
        if self._grabbed is not None:
            moved, self._grabbed = event.pos() - self._grabbed, event.pos()
            self.look_at(self.viewport.panned(moved.x(), moved.y()))
        elif self._is_using_tool:
            self.tool.drag(event.pos())
        elif globe := self.scenery.globe:
            self.hovered.emit(globe.position(*self.viewport.place(event.pos())))
            if QToolTip.isVisible():
                self.event(QHelpEvent(QEvent.Type.ToolTip, event.pos(), event.globalPos()))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._grabbed = None
        self.setCursor(self.tool.cursor)
        if self._is_using_tool and event and event.button() == Qt.MouseButton.LeftButton:
            self._is_using_tool = False
            self.tool.release()
        self.update()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and event.angleDelta().y():
            self.zoom(WHEEL_STEP ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is None:
            return
        if event.key() == Qt.Key.Key_Space:
            self._is_space_held = True
        elif event.key() in ARROWS:
            self.look_at(self.viewport.panned(*ARROWS[Qt.Key(event.key())]))
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._is_space_held = False

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        self._is_space_held = False
        self._put_down()

    def leaveEvent(self, event: QEvent | None) -> None:
        self._pointer = None
        self.hovered.emit("")
        self.update()

    def _key(self) -> list[tuple[int, str]]:
        used, changes = int(np.bitwise_or.reduce(self.shader.texture)), self.session.changes
        entries = [(bit, text) for bit, text in TEXTURES.items() if used & bit]
        if changes and used & MOVED:
            entries.append((BORDER, f"Border in {changes.baseline.title}"))
        return entries + [(MARKED, self._mark_means)] * self.shader.has_mark

    def _can_use_tool(self) -> bool:
        return self.session.can_edit and type(self.tool) is not Tool and not self._is_space_held

    def _put_down(self) -> None:
        self._is_using_tool = False
        if self.session.is_open:
            self.tool.abandon()
        self.update()

    def _seek(self, blocks: Ints, meaning: str) -> None:
        self._mark_means = meaning
        self.shader.mark(blocks if meaning else None)
        self.zoom_to(blocks)

    def _draw_hovered(self, painter: QPainter) -> None:
        """The outline of the block under the pointer, and the points of units that are no more."""
        footprints, viewport = present(self.atlas).footprints, self.viewport
        dots = partial(furniture.draw_dots, painter, viewport, fill=INK, rim="")
        if footprints.are_points:
            xy = self.session.blocks.xy
            if furniture.in_view(viewport, viewport.pixels(xy)).sum() <= MOST_DOTS:
                dots(xy, 3)
        if self._pointer is None or self._grabbed is not None or self._is_using_tool:
            return
        if (block := self.block_at(self._pointer)) is None:
            return
        if footprints.reach[block]:
            dots(self.session.blocks.xy[[block]], 7)
        elif np.abs(viewport.pixels(footprints.boxes[block].reshape(2, 2))).max() < 20_000:
            painter.setPen(furniture.pen(INK))
            for ring in footprints.rings(block):
                painter.drawPolyline(furniture.polygon(viewport.pixels(ring)))
