"""The table in a grid of cells: among empty rows and columns, with or without names."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districter.arrays import Bools, Ints
from districter.errors import InputError
from districter.geo.columns.attributes import is_counter
from districter.geo.columns.cells import fitting
from districter.geo.names import counted
from districter.reading.tables.grid import Grid
from districter.reading.tables.layout import FIGURE, HEAD, STATEMENT, find_header

TEXT = pd.StringDtype("pyarrow")


def table_in(
    grid: Grid, name: str, notes: list[str], expected: tuple[str, ...] = ()
) -> pd.DataFrame:
    """The rows under their column names, all text, indexed by line number.

    A nameless column is called after its place in the file: "column 1" and so on.
    """
    lines, places = np.flatnonzero(grid.filled.any(axis=1)), np.flatnonzero(grid.filled.any(axis=0))
    if not len(lines):
        raise InputError(f"{name} has no rows; export it again.")
    cells = pa.table([grid.columns[at] for at in places], names=list(map(str, places)))
    top = cells.slice(0, lines[:HEAD][-1] + 1).take(lines[:HEAD])
    rows = [list(row) for row in zip(*(column.to_pylist() for column in top.columns), strict=True)]
    gaps = (np.flatnonzero(np.diff(lines[:HEAD]) > 1) + 1).tolist()
    header, first = find_header(rows, gaps, expected)
    is_body = np.zeros(len(grid.filled), bool)
    is_body[lines[first:]] = True
    for row in rows[first if header is None else header : first]:
        is_body &= ~_equal_to(cells, row)  # exports that were pasted together repeat their header
    if not is_body.any():
        raise InputError(f"{name} has a header but no rows; export it again.")
    cells, lines = cells.filter(is_body), np.flatnonzero(is_body) + 1
    used = grid.filled[np.ix_(is_body, places)]
    names = [""] * len(places) if header is None else _aligned(rows[header], cells, used)
    if header is not None or used[:, -1].mean() < 0.5 < used.shape[1] - 2:
        _refuse_overflow(cells, lines, used, names, name)
    _note_figures_above(rows[: header or 0], names, name, notes)
    kept = np.flatnonzero(used.any(axis=0) | (np.array(names, object) != "")).tolist()
    titles = [" ".join(names[at].split()) or f"column {places[at] + 1}" for at in kept]
    columns = (pd.arrays.ArrowStringArray(cells.column(at), dtype=TEXT) for at in kept)
    table = dict(zip(_distinct(titles), columns, strict=True))
    return pd.DataFrame(table, pd.Index(lines, name="line"), copy=False)


def _equal_to(cells: pa.Table, row: list[str]) -> Bools:
    same = np.ones(len(cells), bool)
    for column, cell in zip(cells.columns[:20], row, strict=False):
        same &= np.asarray(pc.equal(column, cell), bool)
    return same


def _aligned(names: list[str], cells: pa.Table, used: Bools) -> list[str]:
    """R's write.table gives the column of row numbers no cell in the header."""
    if names[-1] or not all(names[:-1]) or not used[:, -1].all():
        return names
    is_spilled = fitting(cells.columns[-1].combine_chunks(), r"\d{3}").all()  # as in 1,234
    is_numbered = is_counter(cells.column(0).to_pandas())
    return ["", *names[:-1]] if is_numbered and not is_spilled else names


def _refuse_overflow(
    cells: pa.Table, lines: Ints, used: Bools, names: list[str], name: str
) -> None:
    """An unquoted 1,234 spills into a column that has no name."""
    if not names[-1] and (spilled := used[:, -1]).any() and not _has_margin_notes(cells, names):
        raise InputError(
            f"Line {lines[spilled][0]} of {name} has more cells than the header has names; "
            "put quotation marks around values that hold a comma, or name every column."
        )


def _has_margin_notes(cells: pa.Table, names: list[str]) -> bool:
    """Whether only words stand beyond a last column of figures, so that nothing has shifted."""
    if not (named := np.flatnonzero(np.array(names, object) != "").tolist()):
        return False
    last, *beyond = (column.combine_chunks() for column in cells.columns[named[-1] :])
    are_words = all(fitting(column, r"(?s)|.*\pL\pL.*").all() for column in beyond)
    return are_words and bool(fitting(last, r"-?[0-9][0-9.,]*").all())


def _note_figures_above(
    rows: list[list[str]], names: list[str], name: str, notes: list[str]
) -> None:
    """What stands above the header is dropped without a word unless it could be data."""
    full = (row for row in rows if sum(map(bool, row)) >= sum(map(bool, names)))
    like_data = [r for r in full if any(map(FIGURE.fullmatch, r)) and not STATEMENT.match(r[0])]
    if like_data:
        notes.append(
            f"Ignored {counted(len(like_data), 'line')} with figures above the header of {name}, "
            f"such as '{', '.join(like_data[0][:3])}'."
        )


def _distinct(names: list[str]) -> list[str]:
    distinct: dict[str, None] = {}
    seen: dict[str, int] = {}
    for name in names:
        title = name
        while title in distinct:
            seen[name] = seen.get(name, 1) + 1
            title = f"{name}_{seen[name]}"
        distinct[title] = None
    return list(distinct)
