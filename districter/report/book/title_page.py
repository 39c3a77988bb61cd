"""The first page: the plan's name, its map and the legend."""

from collections.abc import Sequence
from functools import partial
from math import ceil

from districter.geo.names import number, people
from districter.plan.measures.verdict import headline, shortcomings
from districter.reading.layers.references import LINES
from districter.report.book import key
from districter.report.book.book import Book, map_key
from districter.report.book.flow import Flow, Page, wrapped
from districter.report.book.inset_page import inset_page, inset_size
from districter.report.book.pen import ALARM, MUTED, RULE, Pen
from districter.report.cartography.fonts import width_of
from districter.report.cartography.furniture import STRIP, furniture
from districter.report.cartography.insets import crowds, inset_on
from districter.report.cartography.layers import Layer
from districter.report.cartography.marks import Frame
from districter.report.cartography.overview import cramped, overview
from districter.report.mapping import INK

ROW, MOST_ROWS, SIZE = 11, 10, 7


def title_pages(book: Book) -> list[Page]:
    """The first page, and one of details if small districts crowd each other on it."""
    paper, layout, layers = book.paper, book.layout, overview_layers(book)
    page = Flow(paper)
    page.add(Pen.anchor, "overview", "Overview")
    top, bottom = _heading(page, book), _districts(page, book)
    bottom = add_key(page, book, layers, bottom) + STRIP
    frame = Frame.around(layout.bounds, paper.across, top - bottom, 8)
    insets = _insets(book, frame)
    page.add(Pen.map, overview(layout, frame, layers, insets=insets), frame, paper.left, bottom)
    below = furniture(frame, book.card.plan.blocks.projection)
    page.add(Pen.map, below, frame, paper.left, bottom, clip=False)
    page.add(Pen.rule, paper.left, top, paper.across, INK, 1)
    if not insets:
        return page.pages
    note = "The lettered parts are enlarged on the next page."
    page.add(Pen.text, note, paper.right - 40, bottom - 20, 6.5, colour=MUTED, align="right")
    details = [(inset, overview(layout, inset, layers)) for inset in insets]
    return [
        *page.pages,
        [partial(inset_page, book=book, title="Overview: details", insets=details)],
    ]


def overview_layers(book: Book) -> list[Layer]:
    """Named areas would be taken for districts at this scale; the districts' pages show them."""
    return [layer for layer in book.layers if layer.kind == LINES or layer.is_water]


def _insets(book: Book, frame: Frame) -> list[Frame]:
    side = frame.width / frame.scale / 6
    groups = crowds(cramped(book.layout, frame), side, side, 3)
    width, height = inset_size(book.paper, len(groups) or 1)
    insets = []
    for group in groups:
        tight = Frame.around((*group.min(axis=0), *group.max(axis=0)), width, height, height / 7)
        insets.append(inset_on(group, width, height, min(tight.scale, 15 * frame.scale)))
    return insets


def add_key(
    page: Flow, book: Book, layers: list[Layer], bottom: float, first: Sequence[key.Entry] = ()
) -> float:
    """In rows from `bottom` up to the height returned."""
    paper, places, x, row = book.paper, [], 0.0, 0
    whole = Frame.around(book.layout.bounds, paper.across, paper.across, 0)
    for entry in (*first, *key.overview_key(book.layout, whole, layers)):
        room = min(width_of(entry.name, key.SIZE) + key.WIDTH + 6, paper.across)
        x, row = (0, row + 1) if x + room > paper.across else (x, row)
        places.append((entry, x, row, room))
        x += room + 14
    top = bottom + ROW * (row + 1) + 4
    for entry, x, row, room in places:
        page.add(entry.draw, paper.left + x, top - ROW * (row + 1), room)
    return top


def _heading(page: Flow, book: Book) -> float:
    paper, plan, measures = book.paper, book.card.plan, book.card.measures
    for size in (26, 21, 17, 13):
        if len(lines := wrapped(book.title, paper.across, size, "bold")) <= 2:
            break
    y = paper.top
    for line in lines[:8]:
        y -= 1.2 * size
        page.add(Pen.text, line, paper.left, y + 0.25 * size, size, "bold")
    y -= 15
    page.add(Pen.text, headline(plan, measures), paper.left, y, 12, room=paper.across)
    y -= 14
    ideal = f"the ideal is {number(measures.ideal)} per {'seat' if plan.seats else 'district'}"
    page.add(
        Pen.text,
        f"{people(plan.blocks.population.sum())}; {ideal}",
        paper.left,
        y,
        8.5,
        colour=MUTED,
    )
    # A plan that was read asked for no balance, unless a tolerance was given.
    for fault in shortcomings(plan, measures, balance=bool(plan.method or plan.tolerance)):
        for line in wrapped(fault, paper.across, 8.5)[:4]:
            y -= 12
            page.add(Pen.text, line, paper.left, y, 8.5, colour=ALARM)
    return y - 9


def _districts(page: Flow, book: Book) -> float:
    """Each district's colour and population, from the foot of the page to the height returned."""
    paper, plan = book.paper, book.card.plan
    counts = [number(count) for count in book.card.measures.districts["population"]]
    name_room = min(max(width_of(name, SIZE, "bold") for name in plan.names), 150) + 0.1
    entry = 13 + name_room + 7 + max(width_of(count, SIZE) for count in counts)
    rows = ceil(plan.k / max(int((paper.across + 14) // (entry + 14)), 1))
    if rows > MOST_ROWS * paper.height / 792:
        note = "The contents list each district's colour and page, and the report its population."
        page.add(Pen.text, note, paper.left, paper.bottom, SIZE, colour=MUTED)
        return paper.bottom + ROW
    columns = ceil(plan.k / rows)
    step = min((paper.across - entry) / max(columns - 1, 1), entry + 40)
    top = paper.bottom + rows * ROW
    for district, (name, count) in enumerate(zip(plan.names, counts, strict=True)):
        x, y = paper.left + step * (district // rows), top - ROW * (district % rows + 1)
        page.add(Pen.box, x, y - 1.5, 9, 8, book.layout.colours[district])
        page.add(Pen.text, name, x + 13, y, SIZE, "bold", room=name_room)
        page.add(Pen.text, count, x + entry, y, SIZE, align="right")
        page.add(Pen.link, map_key(district), x, y - 2, entry, ROW)
    page.add(Pen.text, "Districts and their populations", paper.left, top + 3, SIZE, "bold", MUTED)
    page.add(Pen.rule, paper.left, top + 14, paper.across, RULE)
    return top + 18
