"""Groups of blocks: the values of a column, or a level inside a Census GEOID."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.errors import InputError
from districter.geo.columns.attributes import as_text, attributes, column_called, columns_like
from districter.geo.columns.counts import BLANKS
from districter.geo.columns.no_value import is_suspect_label, remedy
from districter.geo.columns.spellings import unified
from districter.geo.names import listed

if TYPE_CHECKING:
    from districter.geo.blocks import Blocks

LEVELS = {"state": 2, "county": 5, "tract": 11, "block group": 12}  # digits of a GEOID
GEOID_WIDTHS = (5, 11, 12, 15)
GEOID_NAMES = (r"geo_?id_?(\d\d)?|block_?id(\d\d)?|geocode|gisjoin",)
LAST_STATE = "78"


@dataclass(frozen=True, eq=False)
class Groups:
    name: str
    of_block: Ints  # an index into `names`, or −1 where the column is blank
    names: tuple[str, ...]
    remarks: tuple[str, ...] = ()  # on spellings, and on labels that may mean no group


def groups_of(blocks: Blocks, name: str, flag: str = "the option") -> Groups:
    """Each block's group, by a column or else by "county", "tract" or "block group"."""
    values = group_values(blocks.columns, name, blocks.id_column, flag)
    name, notes = str(values.name), list[str]()
    if name != blocks.id_column:
        values = unified(values, f"group of {name}", notes)
    of_block, names = encode(values)
    for label in names:
        if label.lower() in BLANKS or re.fullmatch("Z{2,}", label) or is_suspect_label(label):
            notes.append(f"Took '{label}' for a group of {name}; {remedy([label], name)}.")
    return Groups(name, of_block, names, tuple(notes))


def levels_of(blocks: Blocks) -> list[str]:
    """The levels above the blocks' own that their ids hold."""
    geoids = _geoids(blocks.columns, blocks.id_column)
    width = 0 if geoids is None else len(geoids.iloc[0])
    return [level for level, digits in LEVELS.items() if level != "state" and digits < width]


def group_values(table: pd.DataFrame, name: str, id_column: str | None, flag: str) -> pd.Series:
    if column := column_called(table, name):
        return as_text(table[column])
    level = re.sub(r"block[ _-]?group", "block group", name.strip().lower())
    if level not in LEVELS:
        raise InputError(
            f"There is no column '{name}'; give {flag} county, tract, block group, or one of "
            f"{listed(attributes(table), 40)}."
        )
    geoids = _geoids(table, id_column)
    if geoids is None or len(geoids.iloc[0]) < LEVELS[level]:
        raise InputError(
            f"The ids are not Census GEOIDs that hold a {level}; "
            f"give {flag} one of the columns {listed(attributes(table), 40)}."
        )
    return geoids.str[: LEVELS[level]].rename(level)


def encode(values: pd.Series) -> tuple[Ints, tuple[str, ...]]:
    """The place of each text among the distinct ones in natural order (−1 for ""), and those."""
    at, distinct = pd.factorize(values, use_na_sentinel=False)
    names = natural_order(name for name in distinct.tolist() if name)
    return pd.Index(names, dtype=object).get_indexer(distinct).astype(np.int32)[at], names


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """2 before 10, and 12A before 12B."""

    def key(name: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name

    return tuple(sorted(names, key=key))


def bare_geoids(ids: pd.Series) -> pd.Series:
    """GEOIDs without data.census.gov's prefix (1000000US) or NHGIS's padding (G, 0, 0)."""
    if ids.str.isdecimal().all():
        return ids
    ids = ids.str.replace(r"^\d{3}[0-9A-Za-z]{2,4}[Uu][Ss]", "", regex=True)
    return ids.str.replace(r"^[Gg](\d\d)0(\d{3})0(\d*)$", r"\1\2\3", regex=True)


def _geoids(table: pd.DataFrame, id_column: str | None) -> pd.Series | None:
    for name in filter(None, [id_column, *columns_like(table, GEOID_NAMES)]):
        ids = bare_geoids(as_text(table[name]))
        if not ids.str.fullmatch("[0-9]+").all():
            continue
        lengths = ids.str.len()
        # States 01 to 09 lose their zero in a spreadsheet.
        width = int(lengths.max())
        width += width not in GEOID_WIDTHS or (width == 11 and ids.min()[:2] > LAST_STATE)
        if width in GEOID_WIDTHS and lengths.min() >= width - 1:
            return ids.str.pad(width, fillchar="0")
    return None
