"""Population, and any other columns, from a separate table."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Bools, Floats, Ints, Texts
from districter.errors import InputError
from districter.formats import columns
from districter.formats.matching import Directory
from districter.formats.reading import Reading
from districter.formats.tables import read_table
from districter.geo.counts import numbers_from
from districter.geo.names import as_text, counted, people
from districter.progress import Progress

CODE = r"0\d|\d{11}"


def join_table(
    ids: Texts, id_column: str, reading: Reading, notes: list[str], progress: Progress
) -> tuple[pd.DataFrame, str]:
    """The table's columns with a row for each id, and the name of the population column."""
    path = Path(reading.pop_table or "")
    table = read_table(path, reading.encoding, notes, progress)
    match = Directory(ids).match(table, path.name, id_column, reading.table_id)
    found = match.block >= 0
    rows, block = table[found].drop(columns=match.columns), match.block[found]
    pop_column = columns.choose_population(rows, reading.pop)
    population = numbers_from(rows[pop_column], reading.decimal, notes)
    rows = with_numbers(rows, reading.decimal, [pop_column]).assign(**{pop_column: population})
    first = _first_rows(block, population, ids, path.name, notes)
    rows = rows[first].set_axis(block[first]).reindex(range(len(ids)))

    holding = ""
    with suppress(InputError):  # a footnote may stand in the column
        lost = np.nansum(numbers_from(table[pop_column][~found], reading.decimal))
        holding = f" ({people(lost)})"
    notes += match.leftover(path.name, holding)
    if (absent := np.bincount(block, minlength=len(ids)) == 0).any():
        notes.append(
            f"{path.name} has no row for {counted(absent.sum(), 'block')}, such as "
            f"{ids[absent][0]}; they count as empty."
        )
        rows.loc[absent, pop_column] = 0
    return rows, pop_column


def _first_rows(block: Ints, population: Floats, ids: Texts, name: str, notes: list[str]) -> Bools:
    rows = pd.DataFrame({"block": block, "population": population})
    again = rows.duplicated("block").to_numpy()
    if (differs := again & ~rows.duplicated().to_numpy()).any():
        raise InputError(
            f"{name} gives block {ids[block[differs][0]]} two different populations; "
            "keep one row for each block."
        )
    if again.any():
        notes.append(f"Ignored {counted(again.sum(), 'repeated row')} of {name}.")
    return ~again


def with_numbers(table: pd.DataFrame, decimal: str | None, keep: list[str]) -> pd.DataFrame:
    """Text columns as numbers where they hold nothing else. Codes such as 007 stay text."""
    table = table.copy()
    for name in table.columns.difference(keep):
        if table[name].dtype.kind != "O" or as_text(table[name]).str.match(CODE).any():
            continue
        # Where a mark had to be guessed, the column stays text until it is used.
        guesses: list[str] = []
        with suppress(InputError):
            values = numbers_from(table[name], decimal, guesses)
            if not guesses and not np.isnan(values).all():
                table[name] = values.astype(np.int64) if (values % 1 == 0).all() else values
    return table
