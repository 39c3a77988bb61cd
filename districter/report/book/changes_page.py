"""The page that shows which blocks have moved from the baseline."""

import numpy as np
import shapely

from districter.report.book import key
from districter.report.book.book import Book
from districter.report.book.flow import Flow
from districter.report.book.pen import Pen
from districter.report.book.text_pages import SECTION
from districter.report.book.title_page import add_key, overview_layers
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke, sides_of
from districter.report.cartography.overview import hatching, overview
from districter.report.changes import Changes

PURPLE, DASH = "#4a106e", (2.5, 2)


def changes_page(book: Book, changes: Changes) -> Flow:
    paper, layout, layers = book.paper, book.layout, overview_layers(book)
    page, is_dotted = Flow(paper), bool(layout.dot_radius)
    page.heading("Map of the changes", SECTION, "changes", 1)
    entries = [
        key.Entry("Moved", _moved(key.PATCH.centroid if is_dotted else key.PATCH, key.SAMPLE))
    ]
    if not is_dotted:
        entries.append(key.Entry(f"Border in {changes.baseline}", [_before(key.LINE)]))
    bottom = add_key(page, book, layers, paper.bottom, entries) + STRIP
    frame = Frame.around(layout.bounds, paper.across, page.y - bottom, 8)
    marks = _moved(frame.cut(np.array([changes.moved]))[0], frame)
    if not is_dotted:
        # Dashes would fill each other's gaps where two districts share a side.
        sides = shapely.line_merge(shapely.union_all(sides_of(np.array([changes.before]))))
        marks.append(_before(sides))
    page.add(Pen.map, overview(layout, frame, layers, over=marks), frame, paper.left, bottom)
    below = furniture(frame, book.card.plan.blocks.projection)
    page.add(Pen.map, below, frame, paper.left, bottom, clip=False)
    return page


def _moved(shape: shapely.Geometry, frame: Frame) -> list[Mark]:
    """Hatched, so that the new district's colour shows."""
    if shapely.get_dimensions(shape) == 0:
        return [Dots(shapely.get_coordinates(shape), PURPLE, 2)]
    return [Fill(shape, PURPLE, 0.15), hatching(shape, frame, PURPLE, 0.6)]


def _before(lines: shapely.Geometry) -> Mark:
    return Stroke(lines, PURPLE, 1, DASH)
