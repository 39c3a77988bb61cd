"""Tables of any length and width in a flow."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from districter.arrays import Floats
from districter.report.book.flow import Flow, wrapped
from districter.report.book.pen import RULE, STRIPE, Pen
from districter.report.cartography.fonts import width_of
from districter.report.mapping import INK
from districter.report.scorecard_text import Columns

SIZE, LINE, PAD, SWATCH = 7.5, 10.2, 5, 11
WIDEST_WORD, ROOMY = 110, 24
FIGURE = re.compile(r"[-+−±–\d.,% ]*")


def add_table(flow: Flow, table: Columns, colours: Mapping[str, str], headed: bool = True) -> None:
    """Columns that do not fit across go into a further table, after the first column again."""
    titles = list(table)
    swatches = colours if titles[0] == "District" else {}
    least, most = np.array([_widths(title, table[title]) for title in titles]).T
    least[0], most[0] = np.array([least[0], most[0]]) + SWATCH * bool(swatches)
    fitting = max(int((np.cumsum(least) <= flow.width).sum()), 2)
    least, most = least[:fitting], most[:fitting]
    shown = {title: table[title] for title in titles[:fitting]}
    _rows(flow, shown, _shared(least, most, flow.width), swatches, headed)
    if titles[fitting:]:
        add_table(flow, {title: table[title] for title in [titles[0], *titles[fitting:]]}, colours)


def _widths(title: str, cells: Sequence[str]) -> tuple[float, float]:
    """With every word on a line of its own, and with no line broken."""
    texts = [(title, "bold"), *((cell, "regular") for cell in set(cells))]
    words = [width_of(word, SIZE, face) for text, face in texts for word in text.split(" ")]
    most = max(width_of(text, SIZE, face) for text, face in texts)
    return min(max(words), WIDEST_WORD) + 2 * PAD + 0.1, most + 2 * PAD + 0.1


def _shared(least: Floats, most: Floats, room: float) -> Floats:
    if most.sum() <= room:
        return most + min((room - most.sum()) / len(most), ROOMY * 2)
    # The widest columns give way first.
    caps = np.linspace(0, room, 500)[:, None]
    widths = np.maximum(np.minimum(most, caps), least)
    return widths[max(int((widths.sum(axis=1) <= room).sum()) - 1, 0)]


def _rows(
    flow: Flow, table: Columns, widths: Floats, swatches: Mapping[str, str], headed: bool
) -> None:
    # Figures are set flush right, and so are short words among them.
    figures = [all(len(c) <= 9 or FIGURE.fullmatch(c) for c in cells) for cells in table.values()]
    figures[0] = False
    lefts = np.cumsum(widths) - widths + PAD
    rooms = widths - 2 * PAD
    lefts[0], rooms[0] = lefts[0] + SWATCH * bool(swatches), rooms[0] - SWATCH * bool(swatches)
    places = np.where(figures, lefts + rooms, lefts)

    def lines(cells: Sequence[str], face: str) -> list[list[str]]:
        broken = [wrapped(cell, room, SIZE, face) for cell, room in zip(cells, rooms, strict=True)]
        return [["".join(c[n : n + 1]) for c in broken] for n in range(max(map(len, broken)))]

    def write(cells: Sequence[str], face: str, striped: bool = False) -> None:
        flow.y -= LINE
        if striped:
            flow.add(Pen.box, flow.x, flow.y, widths.sum(), LINE, STRIPE)
        for cell, x, is_figure in zip(cells, places, figures, strict=True):
            if cell:
                align = "right" if is_figure else "left"
                flow.add(Pen.text, cell, flow.x + x, flow.y + 2.5, SIZE, face, align=align)

    def head() -> None:
        for line in lines(list(table), "bold") if headed else []:
            write(line, "bold")
        flow.y -= 1.5
        flow.add(Pen.rule, flow.x, flow.y + 0.3, widths.sum(), INK)

    flow.skip(3)
    flow.need(6 * LINE)
    head()
    for number, row in enumerate(zip(*table.values(), strict=True)):
        broken = lines(row, "regular")
        for place, line in enumerate(broken):
            if flow.need(LINE * (1 if place else min(len(broken), 5))):
                head()
            write(line, "regular", number % 2 == 1)
            if not place and row[0] in swatches:
                flow.add(Pen.box, flow.x + PAD, flow.y + 2, 6.5, 6.5, swatches[row[0]])
    flow.add(Pen.rule, flow.x, flow.y, widths.sum(), RULE)
    flow.y -= 8
