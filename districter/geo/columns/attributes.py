"""A table's columns: finding them by name, and reading them as text."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
from geopandas.array import GeometryDtype

from districter.arrays import Texts
from districter.errors import InputError
from districter.geo.names import listed
from districter.geo.shapes.packed import PackedDtype

SHAPES = (GeometryDtype, PackedDtype)
PIECE = 50_000
SPACES = re.compile(r"[\s-]+")


def attributes(table: pd.DataFrame) -> list[str]:
    """The columns other than the shapes."""
    kinds = zip(table.columns.tolist(), table.dtypes.tolist(), strict=True)
    return [n for n, kind in kinds if isinstance(n, str) and not isinstance(kind, SHAPES)]


def column_called(table: pd.DataFrame, asked: str) -> str | None:
    """The column of this name, in any letter case, or of this path into nested properties."""
    names = attributes(table)
    if asked in names:
        return asked
    found = [name for name in names if name.casefold() == asked.strip().casefold()]
    if not found and "." in asked:
        return column_called(table, asked.removeprefix("datasets.").replace(".", "_"))
    return found[0] if len(found) == 1 else None


def find_column(table: pd.DataFrame, asked: str, flag: str) -> str:
    if (name := column_called(table, asked)) is None:
        raise InputError(
            f"There is no column '{asked}'; give {flag} one of {listed(attributes(table), 40)}."
        )
    return name


def columns_like(table: pd.DataFrame, patterns: Iterable[str]) -> list[str]:
    """The columns whose whole name fits the first pattern that any fits. A space counts as _."""
    return next(filter(None, ranked(attributes(table), patterns)), [])


def ranked(names: Iterable[str], patterns: Iterable[str]) -> list[list[str]]:
    """For each pattern, the names that fit it and no earlier one."""
    spelled, ranks = {name: SPACES.sub("_", name) for name in names}, []
    for pattern in patterns:
        fits = re.compile(pattern, re.IGNORECASE).fullmatch
        ranks.append([name for name, spelling in spelled.items() if fits(spelling)])
        for name in ranks[-1]:
            del spelled[name]
    return ranks


def as_text(column: pd.Series) -> pd.Series:
    """Trimmed text, with "" where there is no value, and 7 where a GIS has stored 7.0."""
    if (
        column.dtype.kind == "f"
        and ((column % 1 == 0) & (column.abs() < 2**63) | column.isna()).all()
    ):
        column = column.astype("Int64")
    elif column.dtype == object and pd.api.types.infer_dtype(column) != "string":
        column = column.map(_spelled, na_action="ignore")
    return column.astype("string[pyarrow]").fillna("").str.strip()


def as_objects(column: pd.Series) -> Texts:
    """In pieces, since no other thread runs while Python's strings are made."""
    starts = range(0, max(len(column), 1), PIECE)
    return np.concatenate([column.iloc[at : at + PIECE].to_numpy(object) for at in starts])


def _spelled(value: object) -> str:
    """JSON can mix 7.0 with text, and a database can hold bytes."""
    if isinstance(value, float) and value.is_integer():
        return f"{value:.0f}"
    return str(value)


def is_counter(column: pd.Series) -> bool:
    """Whether a column only numbers the rows, from 0 or 1."""
    if column.empty or (start := as_text(column.head(1)).iloc[0]) not in ("0", "1"):
        return False
    return bool(
        (as_text(column) == as_text(pd.Series(range(len(column)), column.index) + int(start))).all()
    )
