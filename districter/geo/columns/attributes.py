"""A table's columns: finding them by name, and reading them as text."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from geopandas.array import GeometryDtype

from districter.arrays import Ints, Texts
from districter.errors import InputError
from districter.geo.names import listed
from districter.geo.shapes.packed import PackedDtype

SHAPES = (GeometryDtype, PackedDtype)
PIECE = 20_000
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
    if column.dtype == object and len(column) > PIECE:
        column = pd.concat([piece.astype("string[pyarrow]") for piece in _pieces(column)])
    return column.astype("string[pyarrow]").fillna("").str.strip()


def as_objects(column: pd.Series) -> Texts:
    return np.concatenate([piece.to_numpy(object) for piece in _pieces(column)])


def as_arrow(texts: Texts | pd.Series) -> pa.ChunkedArray:
    if isinstance(texts, pd.Series) and texts.dtype != object:
        return pa.table({"text": texts})["text"].cast(pa.large_string())
    pieces = _pieces(pd.Series(texts, dtype=object, copy=False))
    return pa.chunked_array([pa.array(piece, pa.large_string()) for piece in pieces])


def places_of(asked: Texts | pd.Series, among: Texts | pd.Series) -> Ints:
    """Where each text first is, or −1. Unlike pandas, Arrow lets other threads run meanwhile."""
    if not len(asked):
        return np.empty(0, int)
    sought, texts, rows = as_arrow(asked), as_arrow(among), np.arange(len(among))
    if len(asked) < len(among) // 8:  # hashing the few is quicker
        rows = np.flatnonzero(pc.is_in(texts, sought))
        texts = texts.take(rows)
    return np.append(rows, -1)[pc.index_in(sought, texts).fill_null(-1).to_numpy()]


def _pieces(column: pd.Series) -> list[pd.Series]:
    """No other thread, such as the window's, runs while Python's strings are made or read."""
    return [column.iloc[at : at + PIECE] for at in range(0, max(len(column), 1), PIECE)]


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
