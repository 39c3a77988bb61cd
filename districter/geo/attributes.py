"""A table's columns: finding them by name, and reading them as text."""

import re
from collections.abc import Iterable

import pandas as pd

from districter.errors import InputError
from districter.geo.names import listed


def attributes(table: pd.DataFrame) -> list[str]:
    """The columns other than the shapes."""
    return [n for n in table.columns if isinstance(n, str) and table[n].dtype.name != "geometry"]


def column_called(table: pd.DataFrame, asked: str) -> str | None:
    """The column of this name, in any letter case."""
    names = attributes(table)
    if asked in names:
        return asked
    found = [name for name in names if name.casefold() == asked.strip().casefold()]
    return found[0] if len(found) == 1 else None


def find_column(table: pd.DataFrame, asked: str, flag: str) -> str:
    if (name := column_called(table, asked)) is None:
        raise InputError(
            f"There is no column '{asked}'; give {flag} one of {listed(attributes(table), 40)}."
        )
    return name


def columns_like(table: pd.DataFrame, patterns: Iterable[str]) -> list[str]:
    """The columns whose whole name fits the first pattern that any fits. A space counts as _."""
    spelled = {name: re.sub(r"[\s-]+", "_", name) for name in attributes(table)}
    for pattern in patterns:
        if names := [n for n in spelled if re.fullmatch(pattern, spelled[n], re.IGNORECASE)]:
            return names
    return []


def as_text(column: pd.Series) -> pd.Series:
    """Trimmed text, with "" where there is no value, and 7 where a GIS has stored 7.0."""
    if (
        column.dtype.kind == "f"
        and ((column % 1 == 0) & (column.abs() < 2**63) | column.isna()).all()
    ):
        column = column.astype("Int64")
    return column.astype("string[pyarrow]").fillna("").str.strip()
