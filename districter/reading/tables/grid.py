"""Cells as they stand in a file, before any row is known to be the header."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from districter.arrays import Bools
from districter.geo.columns.cells import fitting
from districter.reading import limits

# The wrappings that keep a cell text in a spreadsheet: ="007" and '=1+1.
WRAPPED = r"""^="(.*)"$|^'([-+=@'\d].*)"""


@dataclass(frozen=True, eq=False)
class Grid:
    columns: list[pa.ChunkedArray]
    filled: Bools  # by line and column

    @staticmethod
    def of(batches: Iterable[np.ndarray], name: str) -> "Grid":
        """From batches of rows of text, all equally wide."""
        chunks, filled = [], []
        for rows in batches:
            width = rows.shape[1]
            cells = _plain(pa.array(rows.T.ravel(), pa.large_string(), from_pandas=True))
            chunks.append([cells.slice(at * len(rows), len(rows)) for at in range(width)])
            filled.append(np.asarray(pc.not_equal(cells, ""), bool).reshape(width, len(rows)).T)
            limits.require_few_columns(width - 1, name, sum(map(len, filled)))
        columns = [pa.chunked_array(column) for column in zip(*chunks, strict=True)]
        return Grid(columns, np.concatenate(filled) if filled else np.zeros((0, 0), bool))

    @staticmethod
    def of_values(rows: list[list[Any]], name: str) -> "Grid":
        """From rows of any lengths, as a workbook or JSON has them."""
        width = max(map(len, rows), default=0)
        limits.require_few_columns(width, name, len(rows))
        cells = np.full((len(rows), width), "", object)
        for at, row in enumerate(rows):
            cells[at, : len(row)] = list(map(_cell, row))
        return Grid.of([cells], name)


def _plain(cells: pa.Array) -> pa.Array:
    cells = pc.utf8_trim(pc.utf8_trim_whitespace(cells.fill_null("")), "\u200b\ufeff")
    if len(cells) and fitting(cells, "(?s)['=].*").any():
        cells = pc.replace_substring_regex(cells, WRAPPED, r"\1\2")
    return cells


def _cell(value: Any) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return f"{value:.0f}"
        # A fourth decimal keeps a stored 1.234 from being taken for thousands.
        return f"{value}0" if str(value)[-4:-3] == "." and 1 <= abs(value) < 1000 else str(value)
    return "" if value is None else str(value)
