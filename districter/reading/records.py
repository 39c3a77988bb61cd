"""A table from JSON's objects, one to a row."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from districter.geo.columns.attributes import as_text
from districter.progress import Progress
from districter.reading import limits

BATCH = 8192
# Dave's Redistricting nests its counts in this, and leaves it out of the names in its tables.
WRAPPER = "datasets"


def records_table(
    records: list[dict[str, Any]], name: str, progress: Progress | None = None
) -> pd.DataFrame:
    """Nested objects become columns OUTER_INNER. A column that mixes kinds of value is text."""
    names: dict[str, None] = {}
    parts = []
    for first in range(0, len(records), BATCH):
        (progress or Progress()).check()
        rows = [
            dict(_flattened(row)) if dict in map(type, row.values()) else row
            for row in records[first : first + BATCH]
        ]
        for row in rows:
            names |= row
        limits.require_few_columns(len(names), name, len(records))
        parts.append(pd.DataFrame(rows, range(first, first + len(rows)), dtype=object))
    table = pd.concat(parts).infer_objects() if parts else pd.DataFrame()
    for column, kind in table.dtypes.items():
        if kind == "object":
            table[column] = _mixed(table[column])
    return table


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, "" if prefix + key == WRAPPER else f"{prefix}{key}_")
        else:
            yield prefix + key, value


def _mixed(column: pd.Series) -> pd.Series:
    if pd.api.types.infer_dtype(column) in ("integer", "floating", "mixed-integer-float"):
        numbers = pd.to_numeric(column, errors="coerce")
        if not (numbers.abs() >= 2**53).any():
            return numbers
    lists = [json.dumps(v, ensure_ascii=False) if isinstance(v, list) else v for v in column]
    return as_text(pd.Series(lists, column.index, object)).astype("str").mask(column.isna())
