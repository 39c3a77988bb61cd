"""A page of enlarged parts of the map before it."""

from collections.abc import Sequence

from districter.report.book.book import Book
from districter.report.book.papers import Paper
from districter.report.book.pen import Pen
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.insets import LETTERS
from districter.report.cartography.marks import Frame, Mark
from districter.report.mapping import INK

HEAD, CAPTION, GUTTER = 26, 14, 14


def inset_size(paper: Paper, count: int = len(LETTERS)) -> tuple[float, float]:
    """Of each of so many insets on one page."""
    columns = _columns(count)
    width = (paper.across + GUTTER) / columns - GUTTER
    height = (paper.top - HEAD - paper.bottom) / -(-count // columns) - CAPTION - STRIP
    return width, min(height, 1.15 * width)


def inset_page(
    pen: Pen, book: Book, title: str, insets: Sequence[tuple[Frame, list[Mark]]]
) -> None:
    paper = book.paper
    pen.text(title, paper.left, paper.top - 16, 15, "bold", room=paper.across)
    for place, (frame, marks) in enumerate(insets):
        row, column = divmod(place, _columns(len(insets)))
        x = paper.left + column * (frame.width + GUTTER)
        y = paper.top - HEAD - (row + 1) * (CAPTION + frame.height + STRIP) + STRIP
        pen.text(f"Detail {LETTERS[place]}", x, y + frame.height + 4, 8.5, "bold")
        pen.map(marks, frame, x, y)
        pen.box(x, y, frame.width, frame.height, None, INK)
        pen.map(furniture(frame, book.card.plan.blocks.projection), frame, x, y, clip=False)


def _columns(count: int) -> int:
    return 1 if count <= 2 else 2
