"""Recognising the id and population columns of a table."""

import numpy as np
import pandas as pd

from districter.arrays import Floats, Texts
from districter.errors import InputError
from districter.geo.attributes import as_text, attributes, columns_like, find_column
from districter.geo.counts import numbers_from
from districter.geo.names import counted, listed

# Patterns for whole names, in any letter case. An earlier one is preferred to a later one.
ID_NAMES = (r"geo_?id_?(\d\d)?", r"block_?id(\d\d)?", "geocode", "gisjoin", "key_code", "id")
POPULATION_NAMES = (
    r"(tot(al)?_?)?pop(ulation)?_?(\d\d|\d{4}|100)?|p1_001n|p0010001|p001001|u7b001",
    "jinko|persons|people|residents|inhabitants",
)
ROW_NUMBER = "row"


def id_candidates(table: pd.DataFrame) -> list[str]:
    """The columns that could be ids: the well-named ones, or else those whose values all differ."""
    if named := columns_like(table, ID_NAMES):
        return named
    return [
        name
        for name in attributes(table)
        if _could_be_id(table[name]) and table[name].astype(str).is_unique
    ]


def population_candidates(table: pd.DataFrame) -> list[str]:
    """The columns that could be the population: the well-named ones, or else all numeric ones."""
    numeric = [name for name in attributes(table) if _is_numeric(table[name])]
    named = columns_like(table, POPULATION_NAMES)
    return named or sorted(numeric, key=lambda name: "pop" not in name.lower())


def choose_id(table: pd.DataFrame, asked: str | None, notes: list[str]) -> str | None:
    """The id column, or None if the table has nothing that could be one."""
    if asked is not None:
        return find_column(table, asked, "--id")
    candidates = id_candidates(table)
    if len(candidates) > 1:
        if columns_like(table, ID_NAMES):
            raise InputError(f"The id column could be {listed(candidates)}; name it with --id.")
        # Any of these tells the units apart, so the districts do not depend on the choice.
        candidates.sort(key=lambda name: table[name].dtype.kind != "O")
        candidates.sort(key=lambda name: not name.lower().endswith(("fips", "key", "code")))
        notes.append(
            f"Took {candidates[0]} for the id; --id chooses {listed(candidates[1:], 6)} instead."
        )
    return candidates[0] if candidates else None


def choose_population(table: pd.DataFrame, asked: str | None) -> str:
    if asked is not None:
        return find_column(table, asked, "--pop")
    candidates = population_candidates(table)
    if not candidates:
        raise InputError(
            "No column could be the population; name it with --pop, "
            "or join a table that has it with --pop-table."
        )
    if len(named := columns_like(table, POPULATION_NAMES)) != 1:
        raise InputError(
            f"The population column could be {listed(candidates)}; name it with --pop"
            f"{'' if named else ', or join a table that has it with --pop-table'}."
        )
    return candidates[0]


def ids_from(column: pd.Series) -> pd.Series:
    ids = as_text(column)
    if (blank := ids == "").any():
        raise InputError(
            f"'{column.name}' is blank for {counted(blank.sum(), 'block')}; "
            "fill it in, or name another column with --id."
        )
    return ids


def population_from(column: pd.Series, ids: Texts, decimal: str | None, notes: list[str]) -> Floats:
    """Counts as they are, fractional or negative; a blank is nobody."""
    counts = numbers_from(column, decimal, notes)
    if (blank := np.isnan(counts)).any():
        notes.append(
            f"'{column.name}' is blank for {counted(blank.sum(), 'block')}, such as "
            f"{ids[blank][0]}; they count as empty."
        )
    if (negative := counts < 0).any():
        notes.append(
            f"'{column.name}' is negative for {counted(negative.sum(), 'block')}, down to "
            f"{counts[negative].min():,.12g}; the totals include them."
        )
    counts = np.nan_to_num(counts)
    if (counts % 1 != 0).any():
        notes.append(f"'{column.name}' has fractions of people; they are not rounded.")
    return counts


def _could_be_id(column: pd.Series) -> bool:
    if column.isna().any():
        return False
    return column.dtype.kind != "f" or bool((column % 1 == 0).all() and column.max() < 2**53)


def _is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf" or bool(
        as_text(column.head(200)).str.fullmatch(r"0?|-?(0[.,]|[1-9])[\d.,]{0,9}|null").all()
    )
