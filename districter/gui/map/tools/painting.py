"""The tools that take many blocks: to paint, pin, hold or release them, or name a community."""

from __future__ import annotations

from functools import partial
from typing import cast

import numpy as np
import shapely
from PyQt5.QtCore import QPoint, QPointF, Qt, QTimer
from PyQt5.QtGui import QColor, QGuiApplication, QPainter
from PyQt5.QtWidgets import QWidget

from districter.arrays import Floats, Ints, distinct
from districter.errors import present
from districter.gui.dialogs.communities import add_to_community, take_from_communities
from districter.gui.jobs import Latest
from districter.gui.map.furniture import pen, polygon
from districter.gui.map.key import draw_tag
from districter.gui.map.shader import SWEEP
from districter.gui.map.tools.base import Surface, Tool
from districter.gui.theme import INK
from districter.plan.editing.editor import NO_BLOCKS
from districter.plan.editing.preview import preview
from districter.plan.plan import UNASSIGNED

BRUSH_SIZES = (1, 160)  # across, in pixels
BREATH = 20  # ms for a frame, between taking a large selection and entering it in the history
CELLS = 48  # each way, under a lasso
MODES = {
    "Paint": "Put blocks in the chosen district, and hold them there.",
    "Pin": "Pin blocks to the chosen district, as a rule for every drawing. Shift unpins.",
    "Hold": "Hold blocks where they are, so that Rebalance leaves them. Shift releases.",
    "Release": "Free blocks of their holds and pins.",
    "Community": "Outline a community of interest to keep whole, and name it. Shift takes out.",
}


class _Painting(Tool):
    cursor = Qt.CursorShape.CrossCursor
    _district = UNASSIGNED
    _gathered = NO_BLOCKS  # for a community, until the stroke ends

    def press(self, at: QPoint, shifted: bool) -> None:
        self._district = UNASSIGNED if shifted else self.session.district

    def _paint(self, blocks: Ints) -> None:
        editor, mode, erases = self.session.editor, self.view.mode, self._district == UNASSIGNED
        blocks = self.view.units.around(blocks)
        if mode == "Community":
            self._gathered = distinct(self._gathered, blocks)
        if mode in ("Pin", "Release"):
            editor.pin(blocks, None if erases or mode == "Release" else self._district)
        if mode in ("Hold", "Release"):
            editor.hold(blocks, mode == "Hold" and not erases)
        if mode == "Paint" and editor.paint(blocks, self._district):
            self.session.said.emit(
                f"District {editor.setup.names[self._district]} is locked; unlock it to paint it."
                if self._district in editor.setup.locked
                else "The blocks of locked districts were left as they are."
            )

    def _finish(self, is_large: bool = False) -> None:
        mode, undoing = self.view.mode, {"Paint": "Erase", "Pin": "Unpin"}
        erases = self._district == UNASSIGNED
        end = partial(
            self.session.editor.end_stroke, undoing.get(mode, "Release") if erases else mode
        )
        QTimer.singleShot(BREATH, end) if is_large else end()
        blocks, self._gathered = self._gathered, NO_BLOCKS
        if len(blocks) and erases:
            take_from_communities(self.session, blocks)
        elif len(blocks):
            add_to_community(cast(QWidget, self.view), self.session, blocks)

    def _effect(self, blocks: Ints, district: int) -> list[str]:
        """What painting these blocks, with the rest of their units, would do."""
        if self.view.mode != "Paint":
            return []
        return preview(self.session.editor, self.view.units.around(blocks), district)


class Brush(_Painting):
    title, key = "Brush", "B"
    hint = "Drag to paint. [ and ] change the size; Shift erases; the right button moves the map."
    _last: tuple[float, float] | None = None  # while the button is down
    _erases = False

    def press(self, at: QPoint, shifted: bool) -> None:
        super().press(at, shifted or self._erases)
        self._last = self.view.viewport.place(at)
        self.drag(at)

    def drag(self, at: QPoint) -> None:
        blocks, self._last = self._under(at), self.view.viewport.place(at)
        self._paint(blocks)

    def release(self) -> None:
        self._last = None
        self._finish()

    def abandon(self) -> None:
        self.release()

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        if pointer is None:
            return
        radius = self.view.brush_size / 2
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for colour, width in (("white", 3), (INK, 1.2)):
            painter.setPen(pen(colour, width))
            painter.drawEllipse(QPointF(pointer), radius, radius)
        draw_tag(painter, self.view.viewport, pointer, radius, self.pending(pointer))

    def pending(self, at: QPoint) -> list[str]:
        """What a click here would do."""
        if self._last is not None:
            return []
        is_shifted = QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier
        district = UNASSIGNED if self._erases or is_shifted else self.session.district
        return self._effect(self._under(at), district)

    def _under(self, at: QPoint) -> Ints:
        """The blocks on the way from the last place to this one."""
        view = self.view
        atlas = present(view.atlas)
        here, radius = view.viewport.place(at), view.brush_size / 2 / view.viewport.scale
        blocks = atlas.footprints.under(self._last or here, here, radius)
        if atlas.footprints.reach.any() and (cell := view.block_at(at)) is not None:
            blocks = np.append(blocks, cell)
        return blocks


class Eraser(Brush):
    title, key = "Eraser", "E"
    hint = "Drag to take blocks out of their districts. [ and ] change the size."
    _erases = True


class Lasso(_Painting):
    title, key = "Lasso", "L"
    hint = "Draw around the blocks to paint; those whose middle is inside count. Shift erases."
    _trail: tuple[tuple[float, float], ...] = ()

    def __init__(self, view: Surface) -> None:
        super().__init__(view)
        self.pending: list[str] = []  # what letting go would do
        self._previewer = Latest(self._show_pending)  # a state's blocks take a while to test

    def press(self, at: QPoint, shifted: bool) -> None:
        super().press(at, shifted)
        self._trail = (self.view.viewport.place(at),)

    def drag(self, at: QPoint) -> None:
        self._trail += (self.view.viewport.place(at),)
        self._previewer.request(partial(_inside, self._ring(), self.session.blocks.xy))

    def release(self) -> None:
        blocks = _inside(self._ring(), self.session.blocks.xy)
        self.abandon()
        self._paint(blocks)
        self._finish(len(blocks) > SWEEP)

    def abandon(self) -> None:
        self._previewer.drop()
        self._trail, self.pending = (), []

    def draw(self, painter: QPainter, pointer: QPoint | None) -> None:
        if self._trail:
            colour = QColor((*self.session.editor.setup.colours, "white")[self._district])
            colour.setAlpha(150)
            painter.setBrush(colour)
            painter.setPen(pen(INK, 1.2, dashed=True))
            painter.drawPolygon(polygon(self.view.viewport.pixels(self._ring())))
        if pointer is not None:
            draw_tag(painter, self.view.viewport, pointer, 4, self.pending)

    def _show_pending(self, blocks: Ints) -> None:
        self.pending = self._effect(blocks, self._district)
        self.view.update()

    def _ring(self) -> Floats:
        return np.array(self._trail)


def _inside(ring: Floats, xy: Floats) -> Ints:
    if len(ring) < 3:
        return np.empty(0, np.int64)
    (west, south), (east, north), (x, y) = ring.min(axis=0), ring.max(axis=0), xy.T
    near = np.flatnonzero((x > west) & (x < east) & (y > south) & (y < north))
    shapely.prepare(shape := shapely.Polygon(ring))
    x, y = x[near], y[near]
    # Only the cells of a grid that the ring meets need their points tested one by one.
    xs, ys = np.linspace(west, east, CELLS + 1), np.linspace(south, north, CELLS + 1)
    cells = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    cell = _place(x, west, east) * CELLS + _place(y, south, north)
    is_inside = shapely.contains_xy(shape, *shapely.get_coordinates(cells)[::5].T)[cell]
    shapely.prepare(line := shape.exterior)
    rim = np.flatnonzero(shapely.intersects(line, cells)[cell])
    is_inside[rim] = shapely.contains_xy(shape, x[rim], y[rim])
    return near[is_inside]


def _place(at: Floats, low: float, high: float) -> Ints:
    return np.minimum(((at - low) / (high - low) * CELLS).astype(np.int32), CELLS - 1)


class Rectangle(Lasso):
    title, key = "Rectangle", "R"
    hint = "Drag over the blocks to paint; those whose middle is inside count. Shift erases."

    def _ring(self) -> Floats:
        (left, top), (right, bottom) = self._trail[0], self._trail[-1]
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
