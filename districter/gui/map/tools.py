"""What the left mouse button does on the map."""

from __future__ import annotations

from typing import Protocol

import numpy as np
import shapely
from PyQt5.QtCore import QPoint, QPointF, Qt
from PyQt5.QtGui import QColor, QPainter

from districter.arrays import Floats, Ints
from districter.gui.map.canvas import Atlas
from districter.gui.map.furniture import draw_dots, draw_lines, pen, polygon
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.gui.theme import ACCENT, INK
from districter.plan.editing.paint_units import PaintUnits
from districter.plan.editing.pins import APART
from districter.plan.plan import UNASSIGNED

BRUSH_SIZES = (1, 160)  # across, in pixels
GRAB = 7  # how near a click must be to a line or a marker, in pixels


class Surface(Protocol):
    """What a tool needs of the map."""

    session: Session
    atlas: Atlas | None
    viewport: Viewport
    brush_size: int
    painting_tool: str

    @property
    def units(self) -> PaintUnits: ...

    def block_at(self, pixel: QPoint) -> int | None: ...

    def use_tool(self, name: str) -> None: ...


class Tool:
    """The plain tool, which leaves dragging to the map."""

    title, key = "Pan", "H"
    hint = "Drag to move the map, and turn the wheel to zoom."
    cursor = Qt.CursorShape.OpenHandCursor

    def __init__(self, view: Surface) -> None:
        self.view, self.session = view, view.session

    def press(self, at: QPoint, shifted: bool) -> None:
        pass

    def drag(self, at: QPoint) -> None:
        pass

    def release(self) -> None:
        pass

    def abandon(self) -> None:
        """Escape was pressed, or the tool is put away."""

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        pass


class _Painting(Tool):
    cursor = Qt.CursorShape.CrossCursor
    _district = UNASSIGNED

    def press(self, at: QPoint, shifted: bool) -> None:
        self._district = UNASSIGNED if shifted else self.session.district

    def _paint(self, blocks: Ints) -> None:
        editor = self.session.editor
        if editor.paint(self.view.units.around(blocks), self._district):
            self.session.said.emit(
                f"District {editor.setup.names[self._district]} is locked; unlock it to paint it."
                if self._district in editor.setup.locked
                else "The blocks of locked districts were left as they are."
            )

    def _finish(self) -> None:
        self.session.editor.end_stroke("Erase" if self._district == UNASSIGNED else "Paint")


class Brush(_Painting):
    title, key = "Brush", "B"
    hint = "Drag to paint. [ and ] change the size; Shift erases; the right button moves the map."

    def press(self, at: QPoint, shifted: bool) -> None:
        super().press(at, shifted)
        self._last = self.view.viewport.place(at)
        self.drag(at)

    def drag(self, at: QPoint) -> None:
        view = self.view
        assert view.atlas
        here, radius = view.viewport.place(at), view.brush_size / 2 / view.viewport.scale
        blocks = view.atlas.footprints.under(self._last, here, radius)
        if view.atlas.footprints.reach.any() and (cell := view.block_at(at)) is not None:
            blocks = np.append(blocks, cell)
        self._last = here
        self._paint(blocks)

    def release(self) -> None:
        self._finish()

    def abandon(self) -> None:
        self._finish()

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        if pointer is not None:
            radius = self.view.brush_size / 2
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for colour, width in (("white", 3), (INK, 1.2)):
                painter.setPen(pen(colour, width))
                painter.drawEllipse(QPointF(pointer), radius, radius)


class Eraser(Brush):
    title, key = "Eraser", "E"
    hint = "Drag to take blocks out of their districts. [ and ] change the size."

    def press(self, at: QPoint, shifted: bool) -> None:
        super().press(at, shifted=True)


class Lasso(_Painting):
    title, key = "Lasso", "L"
    hint = "Draw around the blocks to paint; those whose middle is inside count. Shift erases."
    _trail: tuple[tuple[float, float], ...] = ()

    def press(self, at: QPoint, shifted: bool) -> None:
        super().press(at, shifted)
        self._trail = (self.view.viewport.place(at),)

    def drag(self, at: QPoint) -> None:
        self._trail += (self.view.viewport.place(at),)

    def release(self) -> None:
        ring, xy = self._ring(), self.session.blocks.xy
        self.abandon()
        if len(ring) >= 3:
            near = np.flatnonzero(((xy >= ring.min(axis=0)) & (xy <= ring.max(axis=0))).all(axis=1))
            self._paint(near[shapely.contains_xy(shapely.Polygon(ring), *xy[near].T)])
            self._finish()

    def abandon(self) -> None:
        self._trail = ()

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        if self._trail:
            colour = QColor((*self.session.editor.setup.colours, "white")[self._district])
            colour.setAlpha(150)
            painter.setBrush(colour)
            painter.setPen(pen(INK, 1.2, dashed=True))
            painter.drawPolygon(polygon(self.view.viewport.pixels(self._ring())))

    def _ring(self) -> Floats:
        return np.array(self._trail)


class Rectangle(Lasso):
    title, key = "Rectangle", "R"
    hint = "Drag over the blocks to paint; those whose middle is inside count. Shift erases."

    def _ring(self) -> Floats:
        (left, top), (right, bottom) = self._trail[0], self._trail[-1]
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


class Picker(Tool):
    title, key = "Pick district", "I"
    hint = "Click a district to paint with it. Ctrl and a click does the same with any tool."
    cursor = Qt.CursorShape.PointingHandCursor

    def press(self, at: QPoint, shifted: bool) -> None:
        if (block := self.view.block_at(at)) is not None:
            self.session.choose_district(int(self.session.editor.labels[block]))

    def release(self) -> None:
        self.view.use_tool(self.view.painting_tool)


class Linker(Tool):
    title, key = "Island links", "K"
    hint = "Click two blocks to count them as neighbours across water. Click a link to remove it."
    cursor = Qt.CursorShape.CrossCursor
    _first: int | None = None

    def press(self, at: QPoint, shifted: bool) -> None:
        blocks, editor = self.session.blocks, self.session.editor
        if self._first is None and len(blocks.links):
            lines = shapely.linestrings(self.view.viewport.pixels(blocks.xy[blocks.links]))
            gaps = shapely.distance(lines, shapely.Point(at.x(), at.y()))
            if gaps.min() <= GRAB:
                editor.remove_link(int(gaps.argmin()))
                return
        block = self.view.block_at(at)
        first, self._first = self._first, block if self._first is None else None
        if first is not None and block not in (None, first):
            editor.add_link(first, block)

    def abandon(self) -> None:
        self._first = None

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        if self._first is not None:
            viewport, start = self.view.viewport, self.session.blocks.xy[self._first]
            if pointer is not None:
                ends = np.array([[start, viewport.place(pointer)]])
                draw_lines(painter, viewport, ends, pen(ACCENT, 2, dashed=True))
            draw_dots(painter, viewport, start[None], 7, ACCENT)


class Pinner(Tool):
    title, key = "Pin", "P"
    hint = "Click to pin a block to the chosen district, or to unpin it. Shift keeps blocks apart."
    cursor = Qt.CursorShape.CrossCursor

    def press(self, at: QPoint, shifted: bool) -> None:
        """A click on a pin or on its block removes it."""
        editor, block = self.session.editor, self.view.block_at(at)
        pins = editor.setup.pins
        pixels = self.view.viewport.pixels(self.session.blocks.xy[[pin[0] for pin in pins]])
        gaps = np.hypot(*(pixels - (at.x(), at.y())).T)
        kept = tuple(
            pin for pin, gap in zip(pins, gaps, strict=True) if pin[0] != block and gap > GRAB
        )
        if kept == pins and block is not None:
            kept += ((block, APART if shifted else self.session.district),)
        editor.set_pins(kept)


TOOLS: dict[str, type[Tool]] = {
    "pan": Tool,
    "brush": Brush,
    "rectangle": Rectangle,
    "lasso": Lasso,
    "eraser": Eraser,
    "pick": Picker,
    "link": Linker,
    "pin": Pinner,
}
