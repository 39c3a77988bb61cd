"""Population, and any other columns, from a separate table."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Texts
from districter.errors import InputError
from districter.formats import columns
from districter.formats.matching import Directory
from districter.formats.reading import Reading
from districter.formats.tables import read_table
from districter.geo.counts import numbers_from
from districter.geo.names import as_text, counted, people


def join_table(
    ids: Texts, id_column: str, reading: Reading, notes: list[str]
) -> tuple[pd.DataFrame, str]:
    """The table's columns with a row for each id, and the name of the population column."""
    path = Path(reading.pop_table or "")
    table = read_table(path, reading.encoding, notes)
    match = Directory(ids).match(table, path.name, id_column, reading.table_id)
    rows = table[match.block >= 0].drop(
        columns=match.columns[:1] if len(match.columns) == 1 else []
    )
    block = match.block[match.block >= 0]
    rows = with_numbers(rows, reading.decimal, keep=match.columns)
    pop_column = columns.choose_population(rows, reading.pop)
    rows[pop_column] = numbers_from(table[pop_column][match.block >= 0], reading.decimal, notes)

    again = pd.Series(block).duplicated().to_numpy()
    differs = (
        again & ~pd.DataFrame({0: block, 1: rows[pop_column].to_numpy()}).duplicated().to_numpy()
    )
    if differs.any():
        raise InputError(
            f"{path.name} gives block {ids[block[differs][0]]} two different populations; "
            "keep one row for each block."
        )
    if again.any():
        notes.append(f"Ignored {counted(again.sum(), 'repeated row')} of {path.name}.")
    for remark in match.leftover(path.name):
        with suppress(InputError):
            lost = np.nansum(numbers_from(table[pop_column][match.block < 0], reading.decimal))
            remark = remark.replace(" whose", f" ({people(lost)}) whose", 1)
        notes.append(remark)
    rows = rows[~again].set_axis(block[~again]).reindex(range(len(ids)))
    if (absent := ~np.isin(np.arange(len(ids)), block)).any():
        notes.append(
            f"{path.name} has no row for {counted(absent.sum(), 'block')}, such as "
            f"{ids[absent][0]}; they count as empty."
        )
        rows.loc[absent, pop_column] = 0
    return rows, pop_column


def with_numbers(table: pd.DataFrame, decimal: str | None, keep: list[str]) -> pd.DataFrame:
    """Text columns as numbers where they hold nothing else. Codes such as 007 stay text."""
    table = table.copy()
    for name in table.columns.difference(keep):
        if table[name].dtype.kind != "O" or as_text(table[name]).str.match(r"0\d|\d{11}").any():
            continue
        # Where a mark had to be guessed, the column stays text until it is used.
        guesses: list[str] = []
        with suppress(InputError):
            values = numbers_from(table[name], decimal, guesses)
            if not guesses and not np.isnan(values).all():
                table[name] = values.astype(np.int64) if (values % 1 == 0).all() else values
    return table
