"""A district's page: its name, its map and the panel."""

from functools import partial

import numpy as np
import shapely

from districter.geo.names import number, people
from districter.report.book.book import Book, map_key
from districter.report.book.district_panel import PANEL, Panel
from districter.report.book.flow import Page
from districter.report.book.inset_page import inset_page, inset_size
from districter.report.book.pen import ALARM, MUTED, Pen
from districter.report.cartography.closeup import Closeups
from districter.report.cartography.fonts import width_of
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.insets import crowds, inset_on
from districter.report.cartography.marks import Frame, Mark
from districter.report.mapping import INK

HEAD = 30
STREET_SCALE = 125  # points to the kilometre at which each side of a town block has room for a name
POINTS_PER_KM = 72 / 0.0254 * 1000


class DistrictPages:
    def __init__(self, book: Book) -> None:
        self.book, self.plan = book, book.card.plan
        self.maps = Closeups(self.plan, book.layout, book.layers)
        self._base = book.paper.bottom + PANEL + STRIP + 4
        self._panel = Panel(book, self.maps)

    def pages(self, district: int) -> list[Page]:
        """Its map, and a page of details if that is too small for the border's streets."""
        paper = self.book.paper
        if self.book.layout.shapes[district].is_empty:
            return [[partial(self._head, district=district), self._say_empty]]
        frame = self.maps.frame(district, paper.across, paper.top - HEAD - self._base)
        marks = self.maps.marks(district, frame)
        if insets := self._insets(district, frame, marks):
            marks = self.maps.marks(district, frame, insets)
        page: Page = [
            partial(self._head, district=district),
            partial(self._draw, district=district, frame=frame, marks=marks, detailed=bool(insets)),
        ]
        if not insets:
            return [page]
        title = f"District {self.plan.names[district]}: details of the border"
        details = [(inset, self.maps.marks(district, inset)) for inset in insets]
        return [page, [partial(inset_page, book=self.book, title=title, insets=details)]]

    def _insets(self, district: int, frame: Frame, marks: list[Mark]) -> list[Frame]:
        if self.book.layout.dot_radius or frame.scale > STREET_SCALE / 1.6:
            return []
        scale, size = min(STREET_SCALE, 6 * frame.scale), inset_size(self.book.paper)
        unnamed = self.maps.unnamed(district, frame, marks)
        groups = crowds(unnamed, size[0] / scale, size[1] / scale, 3)
        return [
            inset_on(group, *inset_size(self.book.paper, len(groups)), scale) for group in groups
        ]

    def _say_empty(self, pen: Pen) -> None:
        paper = self.book.paper
        pen.text("This district has no blocks.", paper.left, paper.top - 50, 10, colour=ALARM)

    def _head(self, pen: Pen, district: int) -> None:
        book, paper, name = self.book, self.book.paper, self.plan.names[district]
        if not district:
            pen.anchor("maps", "District maps")
        pen.anchor(map_key(district), f"District {name}", 1)
        population = people(book.card.measures.districts["population"].iloc[district])
        pen.box(paper.left, paper.top - 19, 17, 17, book.layout.colours[district])
        room = paper.across - 40 - width_of(population, 11)
        size = float(np.clip(room / width_of(f"District {name}", 1, "bold") - 0.1, 10, 20))
        pen.text(f"District {name}", paper.left + 25, paper.top - 18, size, "bold", room=room)
        pen.text(population, paper.right, paper.top - 18, 11, align="right")

    def _draw(
        self, pen: Pen, district: int, frame: Frame, marks: list[Mark], detailed: bool
    ) -> None:
        paper, base = self.book.paper, self._base
        pen.map(marks, frame, paper.left, base)
        pen.box(paper.left, base, frame.width, frame.height, None, INK)
        pen.map(furniture(frame, self.plan.blocks.projection), frame, paper.left, base, False)
        self._notes(pen, district, frame, detailed)
        self._panel.draw(pen, district, frame)

    def _notes(self, pen: Pen, district: int, frame: Frame, detailed: bool) -> None:
        ratio = float(f"{POINTS_PER_KM / frame.scale / self.book.paper.zoom:.3g}")
        notes = [f"Scale 1:{number(ratio)} when printed at full size"]
        if not shapely.box(*frame.bounds()).covers(self.book.layout.shapes[district]):
            notes.append("The district goes on over open water; see the locator.")
        if detailed:
            notes.append("The lettered parts are enlarged on the next page.")
        for row, note in enumerate(notes):
            y = self._base - 20 + 4.2 * (len(notes) - 1) - 8.4 * row
            pen.text(note, self.book.paper.right - 40, y, 6.5, colour=MUTED, align="right")
