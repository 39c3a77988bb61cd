"""Which columns of a table could be its key, and how much speaks for each."""

import re

import pandas as pd

from districter.geo.columns.attributes import as_text, attributes, column_called, ranked
from districter.reading.identity import JOINER, census_parts
from districter.reading.usual_names import ID_NAMES, KEY_NAME, ROW_COUNTERS

SAMPLE = 2000
# An id that is not among the first columns must have a usual name, or be named.
SEARCHED = 40
# The kinds of evidence that two columns belong together, the strongest first.
DISTINCTIVE, SAME_NAME, ID_NAME, PLACE, OTHER_COLUMN, INDEX = range(6)


def possible_keys(blocks: pd.DataFrame, id_column: str, table: pd.DataFrame) -> list[list[str]]:
    """Counts can pass for small ids, so a column must be named like an id, lead, or be long."""
    names = attributes(table)
    same = [n for n in names if is_same_name(n, id_column)]
    named = ranked(names, ["|".join([*ID_NAMES, "id_.*"])])[0]
    leading = names[: 2 if _is_index(table, names[0]) else 1]
    shared = [n for n in names[:SEARCHED] if KEY_NAME.search(n) and column_called(blocks, n)]
    long = [n for n in names[:SEARCHED] if is_distinctive(table[n].head(SAMPLE))]
    parts = [column_called(table, part) for part in id_column.split(JOINER)]
    several = [list(filter(None, parts)) if all(parts) and len(parts) > 1 else []]
    several.append(census_parts(table))
    if 1 < len(shared) <= 3:
        several.append(shared)
    singles = [[n] for n in dict.fromkeys([*same, *named, *leading, *shared, *long])]
    return [*filter(None, several[:1]), *singles, *filter(None, several[1:])]


def evidence_for(
    blocks: pd.DataFrame, id_column: str, table: pd.DataFrame, columns: list[str]
) -> int:
    if is_same_name(JOINER.join(columns), id_column):
        return SAME_NAME
    if _is_index(table, columns[0]):
        return INDEX
    if are_ids(columns) or len(columns) > 1:
        return ID_NAME
    return OTHER_COLUMN if column_called(blocks, columns[0]) else PLACE


def _is_index(table: pd.DataFrame, name: str) -> bool:
    """The row numbers that pandas, R or a GIS put before the columns that have names."""
    is_nameless = name == "column 1" and table.shape[1] > 1 and table.columns[1] != "column 2"
    return bool((is_nameless or ROW_COUNTERS.fullmatch(name)) and table.shape[1] > 2)


def are_ids(columns: list[str]) -> bool:
    return len(columns) == 1 and bool(ranked(columns, ["|".join([*ID_NAMES, "id_.*"])])[0])


def is_same_name(one: str, other: str) -> bool:
    return re.sub(r"\s", "", one).casefold() == re.sub(r"\s", "", other).casefold()


def is_alike(one: pd.Series, other: pd.Series) -> bool:
    """Whether two columns of text could hold ids of one kind, give or take a leading zero."""
    lengths = [column.head(SAMPLE).str.len().median() for column in (one, other)]
    return bool(abs(lengths[0] - lengths[1]) <= 1)


def is_distinctive(column: pd.Series) -> bool:
    """Whether such values could hardly match by chance."""
    text = as_text(column.head(SAMPLE))
    return not text.empty and bool(
        text.str.len().median() >= 5 or text.str.contains(r"\p{L}").any()
    )
