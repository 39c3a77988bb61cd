"""The pages of words and tables: contents, report, method and legal descriptions."""

from collections.abc import Sequence

from districter.progress import Progress
from districter.reading.references import Reference
from districter.report.book.book import Book, description_key, map_key
from districter.report.book.flow import BODY, GUTTER, Flow
from districter.report.book.pen import MUTED, Pen
from districter.report.book.tables import add_table
from districter.report.cartography.fonts import width_of
from districter.report.mapping import INK
from districter.report.provenance import checksums, method_rows

PART, SECTION, ROW = 17, 12, 13
BLANKS = ("Adopted by", "Ordinance or resolution", "Date", "Attested by")


def contents(book: Book, parts: Sequence[tuple[str, str, int]]) -> Flow:
    """`parts` are bookmarks with their titles and levels."""
    flow, names = Flow(book.paper), book.card.plan.names
    flow.heading("Contents", PART, "contents")
    for key, title, level in parts:
        flow.need(ROW)
        flow.y -= ROW
        flow.add(
            _entry, book, title, key, flow.x + 14 * level, flow.y, flow.width - 14 * level, level
        )
    flow.y -= 6
    flow.heading("Pages of the districts", SECTION)
    entry = min(max(width_of(name, 7.5, "bold") for name in ("District", *names)) + 105, flow.width)
    columns = max(int((flow.width + GUTTER) // (entry + GUTTER)), 1)
    width, first = (flow.width + GUTTER) / columns - GUTTER, 0
    while first < len(names):
        flow.need(5 * ROW)
        rows = min(int((flow.y - book.paper.bottom) // 11) - 2, -((first - len(names)) // columns))
        for column in range(columns):
            if some := range(first, min(first + rows, len(names))):
                flow.add(_index, book, some, flow.x + column * (width + GUTTER), flow.y, width)
            first += rows
        flow.y -= 11 * (rows + 2)
    flow.heading("Adoption", SECTION, keep=26 * len(BLANKS) + 10)
    for blank in BLANKS:
        flow.y -= 26
        flow.add(Pen.text, blank, flow.x, flow.y, BODY)
        flow.add(Pen.rule, flow.x + 120, flow.y - 1, flow.width - 120, MUTED)
    return flow


def _entry(
    pen: Pen, book: Book, title: str, key: str, x: float, y: float, width: float, level: int
) -> None:
    pen.text(title, x, y, 9, "regular" if level else "bold", room=width - 30)
    pen.text(str(book.pages[key]), x + width, y, 9, align="right")
    pen.rule(x, y - 3.5, width, width=0.25)
    pen.link(key, x, y - 3, width, ROW)


def _index(pen: Pen, book: Book, districts: range, x: float, y: float, width: float) -> None:
    places = (("Map", map_key, x + width - 58), ("Description", description_key, x + width))
    pen.text("District", x, y - 9, 7.5, "bold")
    for title, _, right in places:
        pen.text(title, right, y - 9, 7.5, "bold", align="right")
    pen.rule(x, y - 12, width, INK)
    for row, district in enumerate(districts):
        line = y - 22 - 11 * row
        pen.box(x, line - 0.5, 6.5, 6.5, book.layout.colours[district])
        pen.text(book.card.plan.names[district], x + 11, line, 7.5, room=width - 92)
        for _, key, right in places:
            pen.text(str(book.pages[key(district)]), right, line, 7.5, align="right")
            pen.link(key(district), right - 25, line - 2, 25, 11)


def report(book: Book, progress: Progress) -> Flow:
    flow, card = Flow(book.paper), book.card
    flow.heading("Report", PART, "report")
    for place, section in enumerate(book.sections):
        progress.check()
        flow.heading(section.title, SECTION, f"section-{place}", 1, 130 if section.tables else 50)
        if section.findings:
            flow.paragraph(" ".join(section.findings))
        if section.explanation:
            flow.paragraph(section.explanation, 7.5, colour=MUTED)
        for table in filter(None, section.tables):
            add_table(flow, table, book.colours)
    if notes := [*card.plan.blocks.warnings, *card.plan.warnings, *card.warnings]:
        flow.heading("What was repaired or assumed", SECTION, "notes", 1)
        for note in notes:
            flow.paragraph(note, bullet="•", indent=10)
    flow.heading("Method", SECTION, "method", 1)
    sums = [(f"SHA-256 of {name}", digest) for name, digest in checksums(card, progress)]
    names, values = zip(*method_rows(card), *sums, strict=True)
    add_table(flow, {"": list(names), " ": list(values)}, {}, headed=False)
    return flow


def descriptions(book: Book, references: Sequence[Reference], progress: Progress) -> Flow:
    flow = Flow(book.paper, 245)
    flow.heading("Legal descriptions", PART, "descriptions")
    for district, name in enumerate(book.card.plan.names):
        flow.heading(f"District {name}", SECTION, description_key(district), 1)
    return flow
