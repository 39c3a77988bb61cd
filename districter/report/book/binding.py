"""Putting the pages in order, numbering them and writing the file."""

from collections.abc import Sequence
from pathlib import Path

from districter.plan.measures.scorecard import Scorecard
from districter.progress import Progress
from districter.reading.layers.references import Reference
from districter.report.book import text_pages
from districter.report.book.book import Book, map_key
from districter.report.book.changes_page import changes_page
from districter.report.book.district_page import DistrictPages
from districter.report.book.flow import Flow, Page
from districter.report.book.papers import MARGIN, Paper
from districter.report.book.pen import MUTED, Pen
from districter.report.book.title_page import title_pages
from districter.report.cartography.layers import layers_of
from districter.report.changes import changes_in
from districter.report.mapping import lay_out
from districter.report.scorecard_text import sections

DETAIL = 1e6  # a district's page may enlarge the region a thousand times


def write_book(
    card: Scorecard,
    path: Path,
    progress: Progress,
    title: str | None = None,
    references: Sequence[Reference] = (),
    paper: str = "letter",
) -> None:
    size, title = Paper.called(paper), (title or "").strip() or "District plan"
    layout = lay_out(card.plan, progress, DETAIL)
    book = Book(card, title, size, layout, layers_of(references), sections(card))
    pages = _gather(book, references, progress)
    pen = Pen(path, size, title)
    for number, page in enumerate(pages, 1):
        progress.step("Writing pages", (number - 1) / len(pages))
        with pen.page():
            for step in page:
                step(pen)
            page.clear()  # letting go of all the maps at once would hold up a window
            if number > 1:
                pen.text(title, size.left, MARGIN - 6, 7, colour=MUTED, room=size.across - 90)
            pen.text(
                f"Page {number} of {len(pages)}",
                size.right,
                MARGIN - 6,
                7,
                colour=MUTED,
                align="right",
            )
    pen.save()


def _gather(book: Book, references: Sequence[Reference], progress: Progress) -> list[Page]:
    """All pages in order. It fills in `book.pages`, which they read when they are drawn."""
    report = [text_pages.report(book, references, progress)]
    if changes := changes_in(book.card, book.layout, progress):
        report.append(changes_page(book, changes))
    descriptions = text_pages.descriptions(book, references, progress)
    parts = [("overview", "Overview", 0)]
    for flow in report:
        parts += [(key, title, int(key != "report")) for key, (title, _) in flow.anchors.items()]
    parts += [("maps", "District maps", 0), ("descriptions", "Legal descriptions", 0)]
    pages = title_pages(book)

    def add(flow: Flow) -> None:
        book.pages.update({key: len(pages) + 1 + page for key, (_, page) in flow.anchors.items()})
        pages.extend(flow.pages)

    book.pages["overview"] = 1
    for flow in (text_pages.contents(book, parts), *report):
        add(flow)
    book.pages["maps"], maps = len(pages) + 1, DistrictPages(book)
    for district in range(book.card.plan.k):
        progress.step("Mapping districts", district / book.card.plan.k)
        book.pages[map_key(district)] = len(pages) + 1
        pages += maps.pages(district)
    add(descriptions)
    return pages
