"""The pages of words and tables: contents, report, method and legal descriptions."""

import re
from collections.abc import Sequence

from districter.progress import Progress
from districter.reading.layers.references import Reference
from districter.report.book.book import Book, description_key, map_key
from districter.report.book.flow import BODY, GUTTER, Flow
from districter.report.book.pen import ALARM, MUTED, Pen
from districter.report.book.tables import add_table
from districter.report.cartography.fonts import width_of
from districter.report.description import DRAFT, describe
from districter.report.mapping import INK
from districter.report.provenance import checksums, method_rows

PART, SECTION, SMALL, ROW, COLUMN = 17, 12, 7.5, 13, 245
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
    entry = min(
        max(width_of(name, SMALL, "bold") for name in ("District", *names)) + 105, flow.width
    )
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
    pen.text("District", x, y - 9, SMALL, "bold")
    for title, _, right in places:
        pen.text(title, right, y - 9, SMALL, "bold", align="right")
    pen.rule(x, y - 12, width, INK)
    for row, district in enumerate(districts):
        line = y - 22 - 11 * row
        pen.box(x, line - 0.5, 6.5, 6.5, book.layout.colours[district])
        pen.text(book.card.plan.names[district], x + 11, line, SMALL, room=width - 92)
        for _, key, right in places:
            pen.text(str(book.pages[key(district)]), right, line, SMALL, align="right")
            pen.link(key(district), right - 25, line - 2, 25, 11)


def report(book: Book, references: Sequence[Reference], progress: Progress) -> Flow:
    flow, card = Flow(book.paper), book.card
    flow.heading("Report", PART, "report")
    for place, section in enumerate(book.sections):
        progress.check()
        flow.heading(section.title, SECTION, f"section-{place}", 1, 130 if section.tables else 50)
        if section.findings:
            flow.paragraph(" ".join(section.findings))
        if section.explanation:
            flow.paragraph(section.explanation, SMALL, colour=MUTED)
        for table in filter(None, section.tables):
            add_table(flow, table, book.colours)
    if notes := [*card.plan.blocks.warnings, *card.plan.warnings, *card.warnings]:
        flow.heading("What was repaired or assumed", SECTION, "notes", 1)
        for note in notes:
            flow.paragraph(note, bullet="•", indent=10)
    sums = [(f"SHA-256 of {name}", digest) for name, digest in checksums(card, progress)]
    layers = [("Reference layer", _credit(reference)) for reference in references]
    names, values = zip(*method_rows(card), *layers, *sums, strict=True)
    flow.heading("Method", SECTION, "method", 1, keep=ROW * len(names))
    add_table(flow, {"": list(names), " ": list(values)}, {}, headed=False)
    return flow


def _credit(reference: Reference) -> str:
    labels = reference.label_column and f"names from {reference.label_column}"
    return ", ".join(filter(None, [reference.path.name, reference.layer, labels]))


def descriptions(book: Book, references: Sequence[Reference], progress: Progress) -> Flow:
    flow, described = Flow(book.paper, COLUMN), describe(book.card.plan, references, progress)

    def add_list(lines: Sequence[str]) -> None:
        for line in lines:
            flow.paragraph(line, SMALL, indent=9, hanging=True)
        flow.skip(3)

    flow.heading("Legal descriptions", PART, "descriptions")
    for paragraph in (*described.census_preamble, *described.bounds_preamble):
        flow.paragraph(paragraph, SMALL)
    for place, district in enumerate(described.districts):
        progress.check()
        flow.heading(district.heading, SECTION, description_key(place), 1)
        if district.census:
            flow.heading("By census geography", BODY, keep=25)
            add_list(district.census)
        if district.bounds:
            flow.heading("By bounds", BODY, keep=45)
            flow.paragraph(DRAFT, SMALL, "italic", ALARM)
            for walk in district.bounds:
                add_list(re.split("(?<=;) (?=thence )", walk))  # a line for a clerk to tick
    if described.unassigned:
        flow.heading("In no district", SECTION, "unassigned", 1)
        add_list(described.unassigned)
    return flow
