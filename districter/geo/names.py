"""Finding a table's columns by name, and naming things in messages."""

import re
from collections.abc import Iterable

import pandas as pd

from districter.errors import InputError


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


def listed(names: list[str], most: int = 12, last: str = "or") -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} {last} {len(names) - most:,} others"
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, thing: str) -> str:
    """ "1 block" or "1,200 blocks"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def people(count: float) -> str:
    return "1 person" if count == 1 else f"{number(count)} people"


def number(count: float) -> str:
    """1,200 or 1,200.25."""
    return f"{count:,.2f}".rstrip("0").rstrip(".")


def as_text(column: pd.Series) -> pd.Series:
    """Trimmed text, with "" where there is no value, and 7 where a GIS has stored 7.0."""
    if (
        column.dtype.kind == "f"
        and ((column % 1 == 0) & (column.abs() < 2**63) | column.isna()).all()
    ):
        column = column.astype("Int64")
    return column.astype("string[pyarrow]").fillna("").str.strip()
