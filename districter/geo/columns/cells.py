"""Many columns of text at once. Column by column, a survey's thousands would take minutes."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districter.arrays import Bools
from districter.geo.columns.attributes import attributes

BATCH = 2**20  # cells


def text_columns(table: pd.DataFrame) -> list[str]:
    kinds = table.dtypes.to_dict()
    return [name for name in attributes(table) if isinstance(kinds[name], pd.StringDtype)]


def batches(table: pd.DataFrame, names: Sequence[str]) -> Iterator[tuple[list[str], pa.Array]]:
    """Some of these columns of text, and their trimmed cells, one column after the other."""
    width = max(1, BATCH // max(len(table), 1))
    for first in range(0, len(names) if len(table) else 0, width):
        some = list(names[first : first + width])
        columns = pa.chunked_array(
            [chunk for name in some for chunk in _chunks(table[name].array)], pa.large_string()
        )
        cells = columns.combine_chunks()
        yield some, pc.utf8_trim_whitespace(cells.fill_null(""))


def _chunks(column: pd.api.extensions.ExtensionArray) -> list[pa.Array]:
    cells = pa.array(column)
    cells = cells if cells.type == pa.large_string() else cells.cast(pa.large_string())
    return cells.chunks if isinstance(cells, pa.ChunkedArray) else [cells]


def fitting(cells: pa.Array, pattern: str, columns: int = 1) -> Bools:
    """Whether each cell fits the pattern as a whole, with a row for each column."""
    fits = pc.match_substring_regex(cells, f"^(?:{pattern})$")
    return np.asarray(fits, bool).reshape(columns, -1)
