"""Headings and paragraphs, run down columns and on from page to page."""

import re
from collections.abc import Callable
from functools import partial

from districter.report.book.papers import Paper
from districter.report.book.pen import Pen
from districter.report.cartography.fonts import plain, width_of
from districter.report.mapping import INK

Step = Callable[[Pen], None]
Page = list[Step]
GUTTER, LEADING, BODY = 20, 1.42, 8.5


class Flow:
    """Lays out first and draws later, so that page numbers are known before they are printed."""

    def __init__(self, paper: Paper, column: float = 520) -> None:
        self.paper = paper
        self._columns = max(int((paper.across + GUTTER) // (column + GUTTER)), 1)
        self.width = (paper.across + GUTTER) / self._columns - GUTTER
        self.pages: list[Page] = [[]]
        self.anchors: dict[str, tuple[str, int]] = {}  # each key's title and page, from 0
        self.x, self.y = paper.left, paper.top

    def add(self, draw: Callable[..., None], *arguments: object, **named: object) -> None:
        """`draw` is called with the pen first."""
        self.pages[-1].append(lambda pen: draw(pen, *arguments, **named))

    def need(self, height: float) -> bool:
        """Go on to the next column if this one has less room; says whether it did."""
        if self.y - height >= self.paper.bottom or self.y == self.paper.top:
            return False
        self.x, self.y = self.x + self.width + GUTTER, self.paper.top
        if self.x > self.paper.right:
            self.x = self.paper.left
            self.pages.append([])
        return True

    def skip(self, height: float) -> None:
        if self.y != self.paper.top:
            self.y -= height

    def heading(
        self, text: str, size: float, key: str | None = None, level: int = 0, keep: float = 60
    ) -> None:
        """`keep` is the room that must remain below it."""
        self.skip(0.9 * size)
        self.need(2 * size + keep)
        if key:
            self.anchors[key] = (text, len(self.pages) - 1)
            self.add(Pen.anchor, key, text, level, self.y + size)
        self.paragraph(text, size, "bold")

    def paragraph(
        self,
        text: str,
        size: float = BODY,
        face: str = "regular",
        colour: str = INK,
        bullet: str = "",
        indent: float = 0,
        hanging: bool = False,
    ) -> None:
        """A `hanging` paragraph is a line of a list: its first line is not indented."""
        lines = wrapped(text, self.width - indent, size, face)
        for place, line in enumerate(lines):
            # Neither the first line nor the last stands alone in a column.
            self.need(LEADING * size * (2 if place in (0, len(lines) - 2) else 1))
            self.y -= LEADING * size
            write = partial(self.add, Pen.text, y=self.y + 0.35 * size, size=size, colour=colour)
            write(line, self.x + (0 if hanging and not place else indent), face=face)
            if bullet and not place:
                write(bullet, self.x + indent - size / 2, align="right")
        self.y -= (0.1 if hanging else 0.4) * size


def wrapped(text: str, room: float, size: float, face: str = "regular") -> list[str]:
    """Lines no wider than `room`. A word that is wider, as in Japanese, breaks where it must."""
    lines, line, used, space = [], "", 0.0, width_of(" ", size, face)
    for word in re.findall(r"[^ ]+(?: \(\d[^ ]*)?", plain(text)):  # as in "7 (1,200)"
        width = width_of(word, size, face)
        for place, part in enumerate([word] if width <= room else word):
            gap = " " if line and not place else ""
            more = len(gap) * space + width_of(part, size, face)
            if line and used + more > room:
                lines.append(line)
                line, used, gap, more = "", 0.0, "", width_of(part, size, face)
            line, used = line + gap + part, used + more
    return [*lines, line]
