"""The panel below a district's map: locator, figures, neighbours and key."""

import numpy as np
import pandas as pd
import shapely

from districter.geo.names import listed
from districter.report.book.book import Book, description_key, map_key
from districter.report.book.flow import wrapped
from districter.report.book.key import closeup_key
from districter.report.book.pen import ALARM, MUTED, RULE, Pen
from districter.report.cartography.closeup import OTHERS_COLOUR, Closeups
from districter.report.cartography.fonts import width_of
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke
from districter.report.mapping import INK, WATER_COLOUR
from districter.report.sections.counts import headings

PANEL, GUTTER, ROW, SIZE = 118, 14, 10.4, 7
ROWS, GROUPS = int(PANEL // ROW) - 1, 4
# Where there is no room for all of the report's columns, these are left out first.
LAST = ("Reock", "Convex hull", "Schwartzberg", "Inertia, km²")
# Titles that need their table around them.
ALONE = {"%": "Deviation, %", "Matched with": "Was district", "Of the match": "Share kept"}


class Panel:
    def __init__(self, book: Book, maps: Closeups) -> None:
        self.book, self.plan, self.maps = book, book.card.plan, maps
        self._locator = Frame.around(book.layout.bounds, PANEL, PANEL, 5)

    def draw(self, pen: Pen, district: int, frame: Frame) -> None:
        paper = self.book.paper
        self._locate(pen, district, frame)
        width = min((paper.across - PANEL) / 3, 200) - GUTTER
        x = paper.left + PANEL + GUTTER
        self._figures(pen, district, x, width + 10)
        self._neighbours(pen, district, x + width + 10 + GUTTER, width - 20)
        x += 2 * (width + GUTTER) - 10
        y = self._caption(pen, "Key", x, width + 10)
        for row, entry in enumerate(closeup_key(self.maps, district, frame)[:ROWS]):
            entry.draw(pen, x, y - row * ROW, width + 10)

    def _locate(self, pen: Pen, district: int, frame: Frame) -> None:
        layout, paper, locator = self.book.layout, self.book.paper, self._locator
        if not pen.canvas.hasForm("locator"):  # stored once for all pages
            pen.canvas.beginForm("locator")
            ground = self._small(layout.shapes, OTHERS_COLOUR, "#ffffff")
            ground.insert(1, Fill(locator.cut(np.array([layout.water]))[0], WATER_COLOUR))
            pen.map(ground, locator, paper.left, paper.bottom)
            pen.canvas.endForm()
        pen.canvas.doForm("locator")
        marks = self._small(layout.shapes[[district]], layout.colours[district], INK)
        window = shapely.box(*frame.bounds())
        window = window.buffer(
            max(3 / locator.scale - (frame.east - frame.west) / 2, 0), join_style="mitre"
        )
        pen.map([*marks, Stroke(window, ALARM, 0.7)], locator, paper.left, paper.bottom)
        pen.box(paper.left, paper.bottom, PANEL, PANEL, None, RULE)
        pen.link("overview", paper.left, paper.bottom, PANEL, PANEL)

    def _small(self, shapes: np.ndarray, colour: str, edge: str) -> list[Mark]:
        scale = self._locator.scale
        if self.book.layout.dot_radius:
            xy = (
                np.unique(np.round(shapely.get_coordinates(shapes) * 2 * scale), axis=0) / 2 / scale
            )
            return [Dots(xy, colour, max(2 * self.book.layout.dot_radius * scale, 1.2))]
        shape = shapely.GeometryCollection(list(self._locator.cut(shapes)))
        return [Fill(shape, colour), Stroke(shape, edge, 0.35)]

    def _caption(self, pen: Pen, text: str, x: float, width: float) -> float:
        y = self.book.paper.bottom + PANEL - SIZE
        pen.text(text, x, y, SIZE, "bold", room=width)
        pen.rule(x, y - 3.5, width)
        return y - ROW - 2.5

    def _figures(self, pen: Pen, district: int, x: float, width: float) -> None:
        """The district's row in each of the report's tables."""
        figures: dict[str, str] = {}
        for table in (table for section in self.book.sections for table in section.tables):
            if next(iter(table)) == "District" and table["District"] == list(self.plan.names):
                for title, cells in list(table.items())[1:]:
                    figures.setdefault(ALONE.get(title, title), cells[district])
        # The Census's race tables are too many for a panel, and are headed by their codes.
        known = [total for total in self.book.card.totals if total.about.meaning]
        coded = {title for total in known for title in headings(total.about)}
        figures = {title: value for title, value in figures.items() if title not in coded}
        figures |= self._largest_groups(district)
        y = self._caption(pen, "Figures", x, width)
        chosen = sorted(figures, key=LAST.__contains__)[:ROWS]
        for row, title in enumerate(title for title in figures if title in chosen):
            taken = min(width_of(figures[title], SIZE), width / 2) + 0.1
            pen.text(title, x, y - row * ROW, SIZE, colour=MUTED, room=width - taken - 4)
            pen.text(figures[title], x + width, y - row * ROW, SIZE, align="right", room=taken)

    def _largest_groups(self, district: int) -> dict[str, str]:
        """Shares of one whole: the last in the report, as the Census's P4 is."""
        groups = [t for t in self.book.card.totals if t.about.meaning and t.about.meaning.group]
        shares = pd.Series(
            {
                total.about.name: total.districts["share"].iloc[district]
                for total in groups
                if total.of == groups[-1].of
            },
            dtype=float,
        )
        return {
            str(name): f"{share:.1%}" for name, share in shares.dropna().nlargest(GROUPS).items()
        }

    def _neighbours(self, pen: Pen, district: int, x: float, width: float) -> None:
        names, others = self.plan.names, self.maps.neighbours(district)
        y = self._caption(pen, "Neighbours", x, width)
        word = "District " if all(len(names[other]) <= 5 for other in others) else ""
        rows = [(word + names[other], map_key(other), other) for other in others]
        room = ROWS - 1
        if not 0 < len(rows) <= room:
            sentence = listed([names[other] for other in others], 40, "and") or "None"
            for row, line in enumerate(wrapped(sentence, width, SIZE)[:room]):
                pen.text(line, x, y - row * ROW, SIZE)
            rows = []
        for row, (text, key, other) in enumerate(rows):
            pen.box(x, y - row * ROW - 0.7, 6.5, 6.5, self.book.layout.colours[other])
            self._reference(pen, text, key, x + 10, y - row * ROW, width - 10)
        self._reference(pen, "Description", description_key(district), x, y - room * ROW, width)

    def _reference(self, pen: Pen, text: str, key: str, x: float, y: float, width: float) -> None:
        page = f"page {self.book.pages[key]}"
        pen.text(text, x, y, SIZE, room=width - width_of(page, SIZE) - 4)
        pen.text(page, x + width, y, SIZE, colour=MUTED, align="right")
        pen.link(key, x, y - 2, width, ROW)
