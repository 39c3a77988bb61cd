"""Recognising the id and population columns of a table."""

import re

import numpy as np
import pandas as pd

from districter.arrays import Floats, Texts
from districter.errors import InputError

# Patterns for whole names, in any letter case. An earlier one is preferred to a later one.
ID_NAMES = (r"geo_?id_?(\d\d)?", r"block_?id(\d\d)?", "geocode", "gisjoin", "key_code", "id")
POPULATION_NAMES = (
    r"(tot(al)?_?)?pop(ulation)?_?(\d\d|\d{4}|100)?|p1_001n|p0010001|p001001|u7b001",
    "jinko|persons|people|residents|inhabitants",
)
ROW_NUMBER = "row"


def id_candidates(table: pd.DataFrame) -> list[str]:
    """The columns that could be ids: the well-named ones, or else those whose values all differ."""
    if named := _named(table, ID_NAMES):
        return named
    return [
        name
        for name in _attributes(table)
        if table[name].dtype.kind != "f" and table[name].notna().all() and table[name].is_unique
    ]


def population_candidates(table: pd.DataFrame) -> list[str]:
    """The columns that could be the population: the well-named ones, or else all numeric ones."""
    numeric = [name for name in _attributes(table) if table[name].dtype.kind in "iuf"]
    return _named(table, POPULATION_NAMES) or sorted(numeric, key=lambda n: "pop" not in n.lower())


def choose_id(table: pd.DataFrame, asked: str | None) -> str | None:
    """The id column, or None if the table has nothing that could be one."""
    if asked is not None:
        return find_column(table, asked, "--id")
    candidates = id_candidates(table)
    if len(candidates) > 1:
        raise InputError(f"The id column could be {_listed(candidates)}; name it with --id.")
    return candidates[0] if candidates else None


def choose_population(table: pd.DataFrame, asked: str | None) -> str:
    if asked is not None:
        return find_column(table, asked, "--pop")
    candidates = population_candidates(table)
    if not candidates:
        raise InputError(
            "The blocks have no numeric column that could be the population; "
            "use a file that has one, and name it with --pop."
        )
    if len(_named(table, POPULATION_NAMES)) != 1:
        raise InputError(
            f"The population column could be {_listed(candidates)}; name it with --pop."
        )
    return candidates[0]


def find_column(table: pd.DataFrame, asked: str, flag: str) -> str:
    """The column of this name, in any letter case."""
    names = _attributes(table)
    found = [name for name in names if name.casefold() == asked.strip().casefold()]
    if asked in names or len(found) == 1:
        return asked if asked in names else found[0]
    raise InputError(f"There is no column '{asked}'; give {flag} one of {_listed(names, 40)}.")


def ids_from(column: pd.Series) -> Texts:
    """Ids as text, each present and different."""
    if column.isna().any():
        raise InputError(
            f"{column.isna().sum():,} blocks have no value in '{column.name}'; "
            "fill them in, or name another column with --id."
        )
    if column.dtype.kind == "f" and (column == column.round()).all():
        column = column.astype(np.int64)
    ids = column.astype(str)
    if not ids.is_unique:
        raise InputError(
            f"'{column.name}' has repeated values, such as {ids[ids.duplicated()].iloc[0]}; "
            "name a column that differs for every block with --id."
        )
    return ids.to_numpy(object)


def population_from(column: pd.Series) -> Floats:
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    unreadable = ~np.isfinite(numbers)
    if unreadable.any():
        raise InputError(
            f"'{column.name}' is not a number in {unreadable.sum():,} rows (row "
            f"{unreadable.argmax() + 1} has '{column.iloc[unreadable.argmax()]}'); "
            "correct them, or name another column with --pop."
        )
    if numbers.sum() <= 0:
        raise InputError(
            f"Nobody lives in these blocks according to '{column.name}'; "
            "name the population column with --pop."
        )
    return np.array(numbers)


def _attributes(table: pd.DataFrame) -> list[str]:
    return [n for n in table.columns if isinstance(n, str) and table[n].dtype.name != "geometry"]


def _named(table: pd.DataFrame, patterns: tuple[str, ...]) -> list[str]:
    for pattern in patterns:
        if names := [n for n in _attributes(table) if re.fullmatch(pattern, n, re.IGNORECASE)]:
            return names
    return []


def _listed(names: list[str], most: int = 12) -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} or {len(names) - most} others"
    return " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
