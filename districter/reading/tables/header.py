"""Finding the table in a grid of cells: under a title, among empty rows, with or without names."""

import csv
import io
import re
from collections import Counter
from itertools import groupby
from statistics import median_low

import pandas as pd

from districter.errors import InputError
from districter.geo.counts import BLANKS
from districter.reading.limits import require_few_units

DELIMITERS = "\t|;,"  # on a tie the earlier wins: a comma may be a decimal mark
HEAD = 200
# A number or a Census id, however it is spelled.
FIGURE = re.compile(
    "[-+−(]?[\\d.,'’ \u00a0\u202f]*\\d[.,)]?([eE][-+]?\\d+)?|\\d{3}\\w+US\\d+|G\\d{6,}"
)


def split_cells(text: str, name: str) -> pd.DataFrame:
    """Delimited text as a grid, indexed by line number."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")
    if "\x00" in text:
        at = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"{name} is not text: line {at} has a zero byte; export it again as CSV.")
    if re.match(r"\s*<(!doctype|html|\?xml)", text[:500], re.IGNORECASE):
        raise InputError(f"{name} is a web page or XML, not a table; export it as CSV.")
    require_few_units(text.count("\n") - HEAD, name)
    if stated := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):  # Excel's own hint
        text = text[stated.end() :]
    text = re.sub(r"\A(\s*^#[^\n]*)+(?=\n)", _blank_comments, text, flags=re.MULTILINE)
    head = [line for line in text[: 2**20].split("\n", HEAD)[:HEAD] if line.strip()]
    try:
        delimiter = stated[1] if stated else _delimiter(head)
        rows = csv.reader(head, delimiter=delimiter, skipinitialspace=True)
        grid = pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            names=range(max(map(len, rows), default=1) + 1),
            dtype="string[pyarrow]",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (csv.Error, pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        line = re.search(r"line (\d+)", str(error))
        raise InputError(
            f"{name} has a stray quotation mark or too many cells"
            f"{f' in line {line[1]}' if line else ''}; correct it, or export the table again."
        ) from error
    return grid.set_axis(pd.RangeIndex(1, len(grid) + 1))


def _blank_comments(comments: re.Match[str]) -> str:
    """Lines that start with # are remarks, unless the last is the header."""
    lines = comments[0].split("\n")
    following = re.split(r"[\t|;, ]", comments.string[comments.end() :][:500].lstrip())[0]
    return "\n" * (len(lines) - 1) + (lines[-1][1:] if FIGURE.fullmatch(following) else "")


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the longest run of lines into the same number of cells."""

    def run(delimiter: str) -> int:
        widths = map(len, csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        return max((len(list(same)) for width, same in groupby(widths) if width > 1), default=0)

    best = max(DELIMITERS, key=run)
    return " " if run(best) <= 1 < run(" ") else best


def table_in(grid: pd.DataFrame, name: str) -> pd.DataFrame:
    """The table's rows under their column names, all text. Nameless columns are "column 1"…"""
    grid = grid.fillna("").apply(_plain).rename_axis("line")
    filled = (grid != "").astype(bool)
    grid = grid.loc[filled.any(axis=1), filled.any(axis=0)]
    if grid.empty:
        raise InputError(f"{name} has no rows; export it again.")
    header, first = _layout(grid.head(HEAD).to_numpy(object).tolist())
    body = grid.iloc[first:]
    names = [""] * grid.shape[1] if header is None else list(grid.iloc[header])
    if header is not None:  # exports that were pasted together repeat their header rows
        for row in range(header, first):
            body = body[(body != grid.iloc[row]).any(axis=1)]
    if body.empty:
        raise InputError(f"{name} has a header but no rows; export it again.")
    used = (body != "").astype(bool)
    if header is not None or used.iloc[:, -1].mean() < 0.5 < used.shape[1] - 2:
        _refuse_overflow(body, used, names, name)
    kept = [at for at, title in enumerate(names) if title or used.iloc[:, at].any()]
    titles = [" ".join(names[at].split()) or f"column {n + 1}" for n, at in enumerate(kept)]
    return body.iloc[:, kept].set_axis(_distinct(titles), axis=1)


def _plain(cells: pd.Series) -> pd.Series:
    """Without the wrappings that keep a cell text in a spreadsheet: ="007" and '=1+1."""
    cells = cells.astype("string[pyarrow]").str.strip().str.strip("\u200b\ufeff")
    if cells.str.match("['=]").any():
        cells = cells.str.replace(r"""^="(.*)"$|^'([-+=@'\d].*)""", r"\1\2", regex=True)
    return cells


def _layout(rows: list[list[str]]) -> tuple[int | None, int]:
    """Which row names the columns, if any does, and which is the first of the data.

    The lower half of the rows shows what data looks like.
    """
    lower = rows[len(rows) // 2 :]
    columns = [
        [c for c in column if c.lower() not in BLANKS] for column in zip(*lower, strict=True)
    ]
    numeric = [
        at for at, cells in enumerate(columns) if sum(map(_is_figure, cells)) > len(cells) / 2
    ]
    filled = [sum(map(bool, row)) for row in rows]
    usual = median_low(filled[len(rows) // 2 :])
    enough = min(max(2, 0.7 * usual), max(filled))
    wide = [at for at, count in enumerate(filled) if count >= enough]
    if not numeric:
        return wide[0], wide[0] + 1
    is_data = [
        _is_figure(row[numeric[0]]) and count >= min(2, usual)
        for row, count in zip(rows, filled, strict=True)
    ]
    first = [*is_data, True].index(True)
    above = [at for at in wide if at < first]
    if not above:
        return None, first

    # Codes come above their labels, and a title above both; codes have the fewest words.
    def rank(at: int) -> tuple[bool, int, bool, int]:
        is_missing = rows[at][numeric[0]].lower() in BLANKS[1:]
        return is_missing, -filled[at], " " in "".join(rows[at]), at

    header = min(above, key=rank)
    # With one short column of figures, a row of words may be data: "Adams,ZZ".
    start = header + 1
    if len(numeric) > 1 or len(columns[numeric[0]][0]) > 4:
        while start < first and not any(_is_figure(rows[start][at]) for at in numeric):
            start += 1
    return header, start


def _is_figure(cell: str) -> bool:
    return FIGURE.fullmatch(cell) is not None


def _refuse_overflow(body: pd.DataFrame, used: pd.DataFrame, names: list[str], name: str) -> None:
    """An unquoted 1,234 spills into a column that has no name."""
    if not names[-1] and (spilled := used.iloc[:, -1]).any():
        raise InputError(
            f"Line {body.index[spilled][0]} of {name} has more cells than the header has names; "
            "put quotation marks around values that hold a comma, or name every column."
        )


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
    return distinct
