"""What every tool has."""

from __future__ import annotations

from typing import Protocol

from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtGui import QPainter

from districter.gui.map.canvas import Atlas
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.plan.editing.paint_units import PaintUnits


class Surface(Protocol):
    """What a tool needs of the map."""

    session: Session
    atlas: Atlas | None
    viewport: Viewport
    brush_size: int
    painting_tool: str
    mode: str

    @property
    def units(self) -> PaintUnits: ...

    def block_at(self, pixel: QPoint) -> int | None: ...

    def use_tool(self, name: str) -> None: ...

    def update(self) -> None: ...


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
