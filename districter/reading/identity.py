"""What tells the units apart: one column, several, or the row number."""

import re
from itertools import product

import numpy as np
import pandas as pd

from districter.errors import InputError
from districter.geo.columns.attributes import (
    as_text,
    attributes,
    column_called,
    find_column,
    is_counter,
    ranked,
)
from districter.geo.names import counted, listed
from districter.reading.choosing import Choice, choose, is_lenient
from districter.reading.repeats import FILE, Restart, restart_of
from districter.reading.usual_names import AREA_NAME, ID_NAMES, KEY_NAME

JOINER = "+"  # between the names of an id's columns; their values have a hyphen
# The Census splits a GEOID over columns, each of a fixed width.
CENSUS_PARTS = {
    r"state(fp\d*)?": 2,
    r"county(fp\d*)?": 3,
    r"tract(ce\d*)?": 6,
    r"block_?group|blkgrp(ce\d*)?": 1,
    r"block(ce\d*)?": 4,
}
SEARCHED = 100


def choose_id(
    table: pd.DataFrame,
    region: pd.DataFrame,
    asked: str | None,
    passed: list[str],
    source: str,
    notes: list[str],
) -> list[str]:
    """The id's columns, or none if nothing could be one.

    `region` is the rows of `table` that are kept. The columns in `passed` are not taken unasked.
    """
    names = [name for name in attributes(table) if name != FILE or asked]
    question = Choice("id column", source, "--id", tuple(names))
    if asked is not None:
        columns = columns_named(table, asked, "--id")
        whole = JOINER.join(columns)
        choose(Choice("id column", source, "--id", (whole, *names)), [], notes, whole)
        if len(columns) == 1 and (restart := restart_of(region, columns[0])):
            notes.append(f"{restart.reason}; {_remedy(restart, columns[0])}.")
        return columns
    named = list(filter(None, ranked([n for n in names if n not in passed], ID_NAMES)))
    ranks: list[list[str]] = []
    for rank in named:
        ranks.append([one for name in rank for one in _sound(region, name, notes, not any(ranks))])
    if not any(ranks):
        # Any of these tells the units apart, so the districts do not depend on the choice.
        unique = [n for n in names[:SEARCHED] if n not in passed and _could_be_id(table[n])]
        unique.sort(key=lambda name: table[name].dtype.kind != "O")
        unique.sort(key=lambda name: not name.lower().endswith(("fips", "key", "code")))
        ranks = [[name] for name in unique]
    else:
        ranks = list(filter(None, ranks))
        ranks[1:] = [
            [n for n in rank if n not in table or not is_counter(table[n])] for rank in ranks[1:]
        ]

    def ids(name: str) -> bytes:
        values = spelled(table, columns_named(table, name, "--id"))
        return pd.util.hash_pandas_object(values, index=False).to_numpy().tobytes()

    taken = choose(question, ranks, notes, outcome=ids)
    return columns_named(table, taken, "--id") if taken else []


def _sound(table: pd.DataFrame, name: str, notes: list[str], matters: bool) -> list[str]:
    """A well-named column, with another if it needs one, or nothing if it is no id after all."""
    restart = None if is_lenient(notes) else restart_of(table, name)
    if restart is None:
        return [name]
    if matters:
        done = f"with {restart.group} it makes the id" if restart.group else "it is not the id"
        notes.append(f"{restart.reason}, so {done}; to merge its repeats, give --id {name}.")
    return [f"{restart.group}{JOINER}{name}"] if restart.group else []


def _remedy(restart: Restart, name: str) -> str:
    other = f"{restart.group},{name}" if restart.group else "another column"
    return f"its repeats are merged as asked, but to keep them apart give --id {other}"


def unique_pair(table: pd.DataFrame) -> list[str]:
    """An area and a code within it that together tell the rows apart, as with precincts."""
    names = attributes(table)[:SEARCHED]
    pairs = product(filter(AREA_NAME.search, names), filter(KEY_NAME.search, names))
    return next(([a, b] for a, b in pairs if a != b and spelled(table, [a, b]).is_unique), [])


def _could_be_id(column: pd.Series) -> bool:
    if column.isna().any():
        return False
    is_whole = column.dtype.kind != "f" or ((column % 1 == 0).all() and column.max() < 2**53)
    return bool(is_whole and (text := as_text(column)).is_unique and (text != "").all())


def names_in(*asked: str | None) -> tuple[str, ...]:
    """Every name that these options may hold."""
    whole = list(filter(None, asked))
    return (*whole, *(name.strip() for text in whole for name in re.split("[,+=]", text)))


def columns_named(table: pd.DataFrame, asked: str, flag: str) -> list[str]:
    """One column, or several with commas or plus signs between them."""
    if column := column_called(table, asked):
        return [column]
    return list(dict.fromkeys(find_column(table, name, flag) for name in re.split("[,+]", asked)))


def census_parts(table: pd.DataFrame) -> list[str]:
    """The columns over which a GEOID is split, as the Census API has them."""
    state, county, tract, group, block = ranked(attributes(table), CENSUS_PARTS)
    # A block's first digit is its block group.
    parts = (state, county, tract, block or group) if state and county else ()
    return [names[0] for names in parts if names]


def spelled(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    """The ids that these columns make: a GEOID of its parts, and otherwise "Ash-12"."""
    parts = [as_text(table[name]) for name in columns]
    if len(parts) == 1:
        return parts[0]
    joiner = "-"
    if columns == census_parts(table[columns]) and all(
        part.head(1000).str.fullmatch("[0-9]*").all() for part in parts
    ):
        ranks = zip(ranked(columns, CENSUS_PARTS), CENSUS_PARTS.values(), strict=True)
        widths = [width for names, width in ranks if names]
        parts, joiner = [p.str.pad(w, fillchar="0") for p, w in zip(parts, widths, strict=True)], ""
    ids = parts[0]
    for part in parts[1:]:
        ids = ids + joiner + part
    return ids.rename(JOINER.join(columns))


def ids_from(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    blank = np.all([(as_text(table[name]) == "").to_numpy(bool) for name in columns], axis=0)
    if blank.any():
        raise InputError(
            f"'{listed(columns, last='and')}' is blank for {counted(blank.sum(), 'block')}; "
            "fill it in, or name another column with --id."
        )
    return spelled(table, columns)
