"""Text, maps and links on the pages of a PDF."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfgen.canvas import FILL_NON_ZERO, Canvas

from districter import __version__
from districter.arrays import Floats
from districter.report.book.papers import Paper
from districter.report.cartography.fonts import is_bundled, plain, runs, shortened, width_of
from districter.report.cartography.marks import MIDDLE, Dots, Fill, Frame, Mark, Text, lines_of
from districter.report.mapping import INK

MUTED, RULE, STRIPE, ALARM = "#5c666f", "#c3c8cc", "#f3f4f5", "#b3261e"
GRID = 50  # a map's vertices are whole numbers of so many to the point, which are short to write
ALIGN = {"left": 0.0, "centre": 0.5, "right": 1.0}


class Pen:
    """Places are in points from the page's lower left corner; a text's is on its baseline."""

    def __init__(self, path: Path, paper: Paper, title: str) -> None:
        self.paper = paper
        self.canvas = Canvas(
            str(path),
            (paper.width * paper.zoom, paper.height * paper.zoom),
            pageCompression=1,
            invariant=1,  # no date, so that the same plan gives the same file
            initialFontName=runs("a", "regular")[0][0],
            lang="en",
        )
        self.canvas.setTitle(plain(title))
        self.canvas.setAuthor("")
        self.canvas.setSubject("District plan")
        self.canvas.setCreator(f"Districter {__version__}")
        self.canvas.showOutline()

    @contextmanager
    def page(self) -> Iterator[None]:
        self.canvas.scale(self.paper.zoom, self.paper.zoom)
        yield
        self.canvas.showPage()

    def save(self) -> None:
        # Spelling the pages in ASCII would take longer than drawing them, and add a quarter.
        before, rl_config.useA85 = rl_config.useA85, 0
        try:
            self.canvas.save()
        finally:
            rl_config.useA85 = before

    def text(
        self,
        text: str,
        x: float,
        y: float,
        size: float,
        face: str = "regular",
        colour: str = INK,
        align: str = "left",
        room: float | None = None,
    ) -> None:
        text = text if room is None else shortened(text, room, size, face)
        self._set(text, x - ALIGN[align] * width_of(text, size, face), y, size, face, colour, 0)

    def rule(
        self, x: float, y: float, length: float, colour: str = RULE, width: float = 0.5
    ) -> None:
        self.box(x, y - width / 2, length, width, colour)

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str | None,
        edge: str | None = None,
    ) -> None:
        self.canvas.setFillColor(HexColor(fill or INK))
        self.canvas.setStrokeColor(HexColor(edge or INK))
        self.canvas.setLineWidth(0.5)
        self.canvas.rect(x, y, width, height, stroke=bool(edge), fill=bool(fill))

    def anchor(self, key: str, title: str, level: int = 0, y: float | None = None) -> None:
        """A bookmark, and a place for links to lead to."""
        top = self.paper.height if y is None else y
        self.canvas.bookmarkPage(key, fit="XYZ", top=top * self.paper.zoom)
        self.canvas.addOutlineEntry(plain(title), key, level, closed=True)

    def link(self, key: str, x: float, y: float, width: float, height: float) -> None:
        self.canvas.linkRect("", key, (x, y, x + width, y + height), relative=1, thickness=0)

    def map(
        self, marks: Iterable[Mark], frame: Frame, x: float, y: float, clip: bool = True
    ) -> None:
        """With the frame's lower left corner at this place."""
        canvas = self.canvas
        canvas.saveState()
        canvas.translate(x, y)
        if clip:
            window = canvas.beginPath()
            window.rect(0, 0, frame.width, frame.height)
            canvas.clipPath(window, stroke=0, fillMode=FILL_NON_ZERO)
        canvas.setLineCap(1)
        canvas.setLineJoin(1)
        for mark in marks:
            self._paint(mark, frame)
        canvas.restoreState()

    def _paint(self, mark: Mark, frame: Frame) -> None:
        canvas, origin = self.canvas, (frame.west, frame.south)
        if isinstance(mark, Text):
            x, y = np.subtract((mark.x, mark.y), origin) * frame.scale
            turn, half = np.radians(mark.angle), width_of(mark.text, mark.size, mark.face) / 2
            x += MIDDLE * mark.size * np.sin(turn) - half * np.cos(turn)
            y -= MIDDLE * mark.size * np.cos(turn) + half * np.sin(turn)
            self._set(mark.text, x, y, mark.size, mark.face, mark.colour, turn)
            return
        # A dot is a line of no length with round ends.
        lines = (
            list(np.repeat(mark.xy[:, None], 2, 1))
            if isinstance(mark, Dots)
            else lines_of(mark.shape)
        )
        if not lines:
            return
        canvas.saveState()
        canvas.scale(1 / GRID, 1 / GRID)
        opacity = None if isinstance(mark, Dots) or mark.opacity == 1 else mark.opacity
        if isinstance(mark, Fill):
            canvas.setFillColor(HexColor(mark.colour), opacity)
        else:
            canvas.setStrokeColor(HexColor(mark.colour), opacity)
            canvas.setLineWidth(GRID * (mark.diameter if isinstance(mark, Dots) else mark.width))
            canvas.setDash([] if isinstance(mark, Dots) else [GRID * part for part in mark.dash])
        xy = (np.concatenate(lines) - origin) * frame.scale * GRID
        canvas.addLiteral(
            _path(xy, [*map(len, lines)]) + (" f" if isinstance(mark, Fill) else " S")
        )
        canvas.restoreState()

    def _set(
        self, text: str, x: float, y: float, size: float, face: str, colour: str, turn: float
    ) -> None:
        line = self.canvas.beginText()
        line.setFillColor(HexColor(colour))
        cos, sin = round(np.cos(turn), 5), round(np.sin(turn), 5)
        line.setTextTransform(cos, sin, -sin, cos, round(x, 2), round(y, 2))
        for font, piece in runs(text, face):
            line.setFont(font, size)
            line.textOut(piece)
        # A letter that no font has shows as a box, but can still be found and copied.
        foreign = not text.isascii() and any(
            ord(c) > 0xFFFF or not is_bundled(c) for c in plain(text)
        )
        if foreign:
            spelled = plain(text).encode("utf-16-be").hex()
            self.canvas.addLiteral(f"/Span <</ActualText <feff{spelled}>>> BDC")
        self.canvas.drawText(line)
        if foreign:
            self.canvas.addLiteral("EMC")


def _path(xy: Floats, counts: list[int]) -> str:
    """PDF's operators for lines with so many vertices each. Its own path object is far slower."""
    steps = np.full(len(xy), "%d %d l", object)
    steps[np.cumsum([0, *counts[:-1]])] = "%d %d m"
    return "\n".join(steps) % tuple(np.rint(xy).astype(np.int64).ravel().tolist())
