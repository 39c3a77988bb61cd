"""Which of a table's first rows is its header: under a title, or lines of "name: value"."""

import re
from statistics import median_low

from districter.geo.columns.counts import BLANKS
from districter.reading.usual_names import ID_NAMES, POPULATION_NAMES

HEAD = 200
# A number or a Census id, however it is spelled.
FIGURE = re.compile(
    "[-+−(]?[\\d.,'’ \u00a0\u202f]*\\d[.,)]?([eE][-+]?\\d+)?|\\d{3}\\w+US\\d+|G\\d{6,}"
)
# "Unnamed: 0" is what pandas calls an index that it has read back.
STATEMENT = re.compile(r'(?!"?Unnamed: \d)"?[^\W\d][^:\t|;,"]{0,60}:([\s,;|"]|$)')
KEY = re.compile("|".join([*ID_NAMES, "precinct|vtd|fips|name"]), re.IGNORECASE)
HEADING = re.compile(
    "|".join([KEY.pattern, *POPULATION_NAMES, "district|assignment|ward|lon|lat|l.*itude"]),
    re.IGNORECASE,
)
LONGEST_PREAMBLE = 60
Row = list[str]


def find_header(rows: list[Row], gaps: list[int], names: tuple[str, ...]) -> tuple[int | None, int]:
    """Which row names the columns, if any does, and which is the first of the data.

    `gaps` are the rows that follow an empty line, and `names` are columns that are expected.
    """
    start = 0
    while start < len(rows) - 1 and STATEMENT.match(next(filter(None, rows[start]))):
        start += 1
    if start == len(rows) - 1:  # it is the data that looks like this
        start = 0
    named = _named_row(rows, start, names)
    if named is not None:
        return named, named + _first_below(rows[named:])
    header, first = _by_figures(rows[start:], [at - start for at in gaps])
    if header is None and start and not first and _heads(rows[start - 1], rows[start:]):
        return start - 1, start
    return None if header is None else start + header, start + first


def _heads(statement: Row, below: list[Row]) -> bool:
    """Whether what began like "name: value" is the header, as in "Block:,People:"."""
    cells = list(filter(None, statement))
    if len(cells) < max(2, _usual(below)):
        return False
    is_named = any(HEADING.fullmatch(cell.replace(" ", "_")) for cell in cells[1:])
    return is_named or cells[1].endswith(":") or (len(cells) > 2 and not _figures(cells))


def _named_row(rows: list[Row], start: int, names: tuple[str, ...]) -> int | None:
    """The row that is given away by the names in it."""
    expected = {name.casefold() for name in names if not FIGURE.fullmatch(name)}
    usual, best, found = _usual(rows[start:]), 0.0, None
    for at, row in enumerate(rows[start:-1][:LONGEST_PREAMBLE], start):
        cells = [cell.replace(" ", "_") for cell in row[:100]]
        known = {c for c in cells if HEADING.fullmatch(c)} | {
            cell.replace(" ", "_") for cell in row if cell.casefold() in expected
        }
        if not known or _span(row) < max(2, 0.7 * usual):
            continue
        score = len(known) + 0.5 * any(map(KEY.fullmatch, known))
        # One name can also be a title's, or a label in the data; not so just above the figures.
        is_above_figures = _figures(rows[at + 1]) > _figures(row) or score > 1
        is_first = not any(map(_figures, rows[start:at])) or not _figures(row)
        is_unlike_data = score >= 2 or (is_above_figures and is_first and _figures(rows[at + 1]))
        if score > best and is_unlike_data and (score >= 2 or at - start < len(rows) - at):
            best, found = score, at
            if score >= 2 and not _figures(row):
                break
    return found


def _first_below(rows: list[Row]) -> int:
    """Under the first row, which is the header, there may be rows of labels and of units."""
    columns, numeric = _numeric(rows[1:])
    first = 1
    # With one short column of figures, a row of words may be data: "Adams,ZZ".
    if len(numeric) > 1 or (numeric and len(columns[numeric[0]][0]) > 4):
        while first < len(rows) - 1 and not any(_is_figure(rows[first][at]) for at in numeric):
            first += 1
    return first


def _by_figures(rows: list[Row], gaps: list[int]) -> tuple[int | None, int]:
    """The header is a row of words above the figures."""
    numeric, usual = _numeric(rows)[1], _usual(rows)
    filled = [sum(map(bool, row)) for row in rows]
    enough = min(max(2, 0.7 * usual), max(filled))
    wide = [at for at, count in enumerate(filled) if count >= enough]
    if not numeric:
        first = next(
            at for at, row in enumerate(rows) if at in wide or _span(row) >= max(enough, 3)
        )
        return first, first + 1
    is_data = [
        _is_figure(row[numeric[0]]) and count >= min(2, usual)
        for row, count in zip(rows, filled, strict=True)
    ]
    # What stands above an empty line and a row of words is no part of the table.
    start = max(
        (
            at
            for at in gaps
            if 0 < at < min(len(rows) - 1, LONGEST_PREAMBLE) and at in wide and is_data[at + 1]
            if not any(map(_is_value, (rows[at][column] for column in numeric)))
            if at - 1 not in gaps and rows[at] not in rows[:at]
            if sum(is_data[:at]) < min(sum(is_data[at:]), at / 2 + 1)
        ),
        default=0,
    )
    first = [*is_data, True].index(True, start)
    above = [at for at in wide if start <= at < first]
    if first > start and _is_over_index(rows[first - 1], rows[first : first + 2], usual):
        above, filled[first - 1] = [*above, first - 1], max(usual, _span(rows[first - 1]))
    # Pairs such as "Year,2020" are neither the header nor below it.
    pairs = [at for at in above[1:-1] if _figures(rows[at]) > _figures(rows[above[-1]])]
    above = [at for at in above if at > max(pairs, default=-1)]
    if not above:
        return None, first

    # Codes come above their labels, and a title above both; codes have the fewest words.
    def rank(at: int) -> tuple[bool, int, bool, bool, int]:
        is_missing = rows[at][numeric[0]].lower() in BLANKS[1:]
        return is_missing, -filled[at], at < first - 3, " " in "".join(rows[at]), at

    header = min(above, key=rank)
    return header, min(first, header + _first_below(rows[header:]))


def _is_over_index(row: Row, below: list[Row], usual: int) -> bool:
    """Whether a row names all columns but one or two: their cells are blank, or R omits one."""
    if not row[0] or (row[-1] and not all(row) and not _figures(row)):
        return _span(row) >= max(2, usual)
    return len(row) > 2 and all(row[:-1]) and not row[-1] and [r[0] for r in below] == ["1", "2"]


def _numeric(rows: list[Row]) -> tuple[list[Row], list[int]]:
    """The lower half of the rows shows what data looks like: its columns, and those of figures."""
    lower = [row[:100] for row in rows[len(rows) // 2 :]]
    columns = [[c for c in cells if c.lower() not in BLANKS] for cells in zip(*lower, strict=True)]
    figures = (sum(map(_is_figure, cells)) > len(cells) / 2 for cells in columns)
    return columns, [at for at, are_figures in enumerate(figures) if are_figures]


def _usual(rows: list[Row]) -> int:
    return median_low(sum(map(bool, row)) for row in rows[len(rows) // 2 :])


def _span(row: Row) -> int:
    """The filled cells, and a few blank ones before the last, as pandas leaves over an index."""
    filled = [at for at, cell in enumerate(row) if cell]
    return filled[-1] + 1 if filled[-1] + 1 - len(filled) <= 2 else len(filled)


def _figures(row: Row) -> int:
    return sum(map(_is_figure, row[:100]))


def _is_value(cell: str) -> bool:
    return _is_figure(cell) or cell.lower() in BLANKS or set(cell) == {"Z"}


def _is_figure(cell: str) -> bool:
    return len(cell) < 60 and FIGURE.fullmatch(cell) is not None
