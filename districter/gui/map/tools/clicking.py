"""The tools that take one click at a time."""

from __future__ import annotations

import numpy as np
import shapely
from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtGui import QPainter

from districter.gui.map.furniture import draw_dots, draw_lines, pen
from districter.gui.map.tools.base import Tool
from districter.gui.theme import ACCENT
from districter.plan.editing.pins import APART

GRAB = 7  # how near a click must be to a line or a marker, in pixels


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
    hint = "Click to pin a unit to the chosen district, or to unpin it. Shift keeps blocks apart."
    cursor = Qt.CursorShape.CrossCursor

    def press(self, at: QPoint, shifted: bool) -> None:
        """A click on a pin or on its block removes it, and any other pin of that unit."""
        editor, block = self.session.editor, self.view.block_at(at)
        pinned = editor.setup.pinned
        gaps = np.hypot(
            *(self.view.viewport.pixels(self.session.blocks.xy[pinned]) - (at.x(), at.y())).T
        )
        hit = pinned[(pinned == block) | (gaps <= GRAB)]
        if len(hit):
            editor.pin(self.view.units.around(hit), None)
        elif block is not None and shifted:
            editor.pin(np.array([block]), APART)
        elif block is not None:
            editor.pin(self.view.units.around(np.array([block])), self.session.district)
        editor.end_stroke("Unpin" if len(hit) else "Pin")
