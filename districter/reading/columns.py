"""Recognising the population column of a table."""

import numpy as np
import pandas as pd

from districter.arrays import Floats, Texts
from districter.errors import InputError
from districter.geo.columns.attributes import (
    attributes,
    column_called,
    columns_like,
    find_column,
    ranked,
)
from districter.geo.columns.cells import batches, fitting, text_columns
from districter.geo.columns.counts import numbers_from
from districter.geo.columns.no_value import LOWEST_FLOAT, remedy, suspect_codes
from districter.geo.names import counted, listed
from districter.reading.choosing import Choice, choose
from districter.reading.usual_names import OTHER_POPULATIONS, POPULATION_NAMES, ROW_NUMBER

__all__ = ["ROW_NUMBER", "choose_population", "population_from"]

MOST_PEOPLE = 2**53  # beyond this, sums are no longer exact
SEARCHED = 300  # columns, for those that could be counts


def choose_population(
    table: pd.DataFrame,
    asked: str | None,
    source: str,
    notes: list[str],
    blocks: pd.DataFrame | None = None,
) -> str:
    """Where `table` is joined to `blocks`, a column that only those have is taken if asked for."""
    *ranks, adjusted = ranked(attributes(table), [*POPULATION_NAMES, OTHER_POPULATIONS])
    numeric = _numeric(table.iloc[:, :SEARCHED])
    likely = [name for rank in (*ranks, adjusted) for name in rank]
    own = pd.DataFrame() if blocks is None else _not_in(blocks, table)
    counted_too = columns_like(own, POPULATION_NAMES)
    numeric = sorted([*numeric, *counted_too], key=lambda name: "pop" not in name.lower())
    offered = dict.fromkeys([*likely, *numeric, *attributes(table), *attributes(own)])

    def counts(name: str) -> bytes | str:
        try:
            return numbers_from(table[name]).tobytes()
        except InputError:
            return name

    question = Choice("population column", source, "--pop", tuple(offered))
    asked = asked and (column_called(own, asked) or find_column(table, asked, "--pop"))
    if taken := choose(question, ranks, notes, asked or None, outcome=counts, also=adjusted):
        return taken
    if blocks is not None and attributes(table) == ["column 2"] and "column 2" in numeric:
        return choose(question, [["column 2"]], notes, say=True) or ""  # ids and counts, no header
    shown = [f"the blocks' own {name}" if name in counted_too else name for name in numeric]
    found = f"The population column could be {listed(shown)}"
    raise InputError(
        f"{found if numeric else 'No column could be the population'}; name it with --pop, "
        "or join a table that has it with --pop-table."
    )


def _not_in(blocks: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    replaced = set(map(str.casefold, attributes(table)))
    return blocks.head(0)[[name for name in attributes(blocks) if name.casefold() not in replaced]]


def _numeric(table: pd.DataFrame) -> list[str]:
    """The columns that could be counts."""
    found, head = {n for n, kind in table.dtypes.items() if kind.kind in "iuf"}, table.head(200)
    for names, cells in batches(head, text_columns(head)):
        fits = fitting(cells, r"0?|-?(0[.,]|[1-9])[\d.,]{0,9}|null", len(names)).all(axis=1)
        found.update(np.array(names, object)[fits])
    return [name for name in attributes(table) if name in found]


def population_from(column: pd.Series, ids: Texts, decimal: str | None, notes: list[str]) -> Floats:
    """Counts as they are, fractional or negative; a blank is nobody."""
    name, counts = str(column.name), numbers_from(column, decimal, notes)
    if (blank := np.isnan(counts)).any():
        notes.append(
            f"'{name}' is blank for {counted(blank.sum(), 'block')}, such as "
            f"{ids[blank][0]}; they count as empty."
        )
    counts = np.nan_to_num(counts)
    if np.abs(counts[counts > LOWEST_FLOAT]).max(initial=0) > MOST_PEOPLE:
        at = np.abs(counts).argmax()
        raise InputError(
            f"'{name}' is {counts[at]:.6g} for {ids[at]}, which is no number of people; "
            "correct it, or name another column with --pop."
        )
    if codes := suspect_codes(counts):
        is_code = np.isin(counts, list(map(float, codes)))
        found = f"'{name}' is {listed(codes)} for {counted(is_code.sum(), 'block')}"
        if counts.sum() <= 0:
            raise InputError(f"{found}, which leaves nobody in all; {remedy(codes, name)}.")
        notes.append(
            f"{found}, such as {ids[is_code][0]}, and the totals include that; "
            f"{remedy(codes, name)}."
        )
    if (negative := (counts < 0) & ~np.isin(counts, list(map(float, codes)))).any():
        notes.append(
            f"'{name}' is negative for {counted(negative.sum(), 'block')}, down to "
            f"{counts[negative].min():,.12g}; the totals include them, unless --missing names them."
        )
    if (counts % 1 != 0).any():
        notes.append(f"'{name}' has fractions of people; they are not rounded.")
    return counts
