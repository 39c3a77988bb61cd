"""Which columns of a plan's file hold the districts and their seats."""

import numpy as np
import pandas as pd

from districter.errors import InputError
from districter.geo.columns.attributes import as_text, attributes, find_column, ranked
from districter.geo.columns.counts import numbers_from
from districter.geo.names import counted
from districter.reading.choosing import Choice, choose, has_flags
from districter.reading.usual_names import (
    DISTRICT_NAME,
    DISTRICT_NAMES,
    MEASURE_NAME,
    POPULATION_NAMES,
    ROW_COUNTERS,
    SEAT_NAMES,
)
from districter.reading.vectors.keys import COUNTER

WHAT, FLAG = "district column", "--plan-column"
PLACEHOLDER = r"(?i)vacant|open|tb[ad]|unknown|untitled.*|unnamed|n/?a|none|"
# In a table of so few columns, any that groups the blocks could be meant.
FEW_COLUMNS = 6
MOST_SEATS = 50


def column_by_id(table: pd.DataFrame, asked: str | None, name: str, notes: list[str]) -> str:
    """In a table with a row for each block, whose ids have been taken out."""
    names = attributes(table)
    if not names:
        raise InputError(f"{name} has only ids; give each block's district in a second column.")
    others = _without_counts(table, names)
    others = [n for n in others if not _is_constant(table[n])] or others
    also = [n for n in names if DISTRICT_NAME.search(n)]
    ranks = _varying_first(table, ranked(names, DISTRICT_NAMES))
    if not any(ranks):
        question = Choice(WHAT, name, FLAG, tuple(names))
        asked = asked and find_column(table, asked, FLAG)
        return choose(question, [also or others or names], notes, asked, say=len(names) > 1) or ""
    if len(names) <= FEW_COLUMNS:
        also += [n for n in others if 1 < table[n].nunique() <= len(table) / 2]
    return _choose(table, asked, name, ranks, also, notes, False) or ""


def column_of_shapes(
    table: pd.DataFrame, asked: str | None, name: str, notes: list[str]
) -> str | None:
    """In a layer of districts. None if they have no names."""
    names = [n for n in attributes(table) if n != table.attrs.get(COUNTER)]
    # ArcGIS gives a new shapefile the field Id, which stays 0 in every shape that is drawn.
    idle = [n for n in ranked(names, ["id|plan"])[0] if _is_idle(table[n])]
    names = [n for n in names if n not in idle and not _is_blank(table[n])]
    first, second, federal, *vague = ranked(names, (*DISTRICT_NAMES, "name", "id"))
    named = first + second + federal
    local = [n for n in _without_counts(table, names) if DISTRICT_NAME.search(n) and n not in named]
    apart = [n for n in _without_counts(table, names[:50]) if as_text(table[n]).is_unique]
    # A council's districts lie in a congressional one, and a seat may have no name but "Vacant".
    own = [[n] for n in local if n in apart]
    if own:  # words in a column such as COUNCILMAN are members, and a name is then the better
        own += [[n] for n in vague[0] if n in apart]
        own.sort(key=lambda rank: (not _is_numbered(table[rank[0]]), rank[0] not in vague[0]))
    if set(federal) & set(apart):
        own, federal = [federal, *own], []
    holders = [n for rank in vague for n in rank if _repeats_placeholder(table[n])]
    vague = [[n for n in rank if n not in holders] for rank in vague]
    ranks = [*_varying_first(table, [first, second, *own]), federal, *vague]
    if not any(ranks) and not holders and local:
        ranks = [[n] for n in local]
    best = next((rank[0] for rank in ranks if rank), None)
    is_merging = best is not None and best not in apart and not as_text(table[best]).is_unique
    also = [*local, *holders, *(apart if is_merging else [])]
    taken = _choose(table, asked, name, ranks, also, notes, best not in named)
    if taken is None:
        remedy = f"; {FLAG} names them" if has_flags(notes) else ""
        notes.append(f"Numbered the districts in the order of {name}{remedy}.")
    elif taken not in named and not asked and (again := as_text(table[taken]).duplicated()).any():
        notes.append(
            f"Joined {counted(again.sum(), 'shape')} of {name} to another of the same {taken}, "
            f"such as '{table[taken][again].iloc[0]}'."
        )
    return taken


def _choose(
    table: pd.DataFrame,
    asked: str | None,
    name: str,
    ranks: list[list[str]],
    also: list[str],
    notes: list[str],
    say: bool,
) -> str | None:
    def grouping(column: str) -> bytes:
        return pd.factorize(as_text(table[column]))[0].tobytes()

    question = Choice(WHAT, name, FLAG, tuple(attributes(table)))
    asked = asked and find_column(table, asked, FLAG)
    return choose(question, ranks, notes, asked or None, outcome=grouping, also=also, say=say)


def _without_counts(table: pd.DataFrame, names: list[str]) -> list[str]:
    """The columns that could hold labels: not people, seats, measures or row numbers."""
    counts = {n for rank in ranked(names, (*POPULATION_NAMES, *SEAT_NAMES)) for n in rank}
    is_indexed = names[:1] == ["column 1"] and len(names) > 1 and names[1] != "column 3"
    return [
        n
        for n in names[is_indexed:200]
        if n not in counts and not ROW_COUNTERS.fullmatch(n) and not MEASURE_NAME.search(n)
        if table[n].dtype.kind != "f" or (table[n].fillna(0) % 1 == 0).all()
    ]


def _varying_first(table: pd.DataFrame, ranks: list[list[str]]) -> list[list[str]]:
    """A column with one value throughout, or with none, comes after those that tell rows apart."""
    blank = [n for rank in ranks for n in rank if _is_blank(table[n])]
    constant = [[n for n in rank if n not in blank and _is_constant(table[n])] for rank in ranks]
    last = {*blank, *(n for rank in constant for n in rank)}
    return [*([n for n in rank if n not in last] for rank in ranks), *constant, blank]


def _is_constant(column: pd.Series) -> bool:
    parts = (column.head(100), column)  # the first rows usually settle it
    return len(column) > 1 and all(as_text(part).nunique() == 1 for part in parts)


def _is_idle(column: pd.Series) -> bool:
    """One id for all the shapes may be that of a district in several parts, unless it is 0."""
    is_id = str(column.name).lower() == "id"
    return _is_constant(column) and (not is_id or as_text(column).iloc[0] == "0")


def _is_numbered(column: pd.Series) -> bool:
    return bool(as_text(column).str.contains(r"\d").all())


def _is_blank(column: pd.Series) -> bool:
    return all((as_text(part) == "").all() for part in (column.head(100), column))


def _repeats_placeholder(column: pd.Series) -> bool:
    text = as_text(column)
    return bool(text[text.str.fullmatch(PLACEHOLDER) & (text != "")].duplicated().any())


def seats_in(table: pd.DataFrame) -> pd.Series | None:
    """Each row's seats, if a column is named so and holds small whole numbers."""
    for name in (name for rank in ranked(attributes(table), SEAT_NAMES) for name in rank):
        try:
            seats = numbers_from(table[name])
        except InputError:  # the members' names
            continue
        most = 9999 if name == "seats" else MOST_SEATS
        if np.isin(seats[~np.isnan(seats)], np.arange(1, most + 1)).all():
            return pd.Series(seats, name=name)
    return None
