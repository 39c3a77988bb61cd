"""Population, and any other columns, from a separate table."""

from contextlib import suppress
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.arrays import Bools, Ints, Texts
from districter.errors import InputError
from districter.geo.attributes import as_text, attributes, column_called
from districter.geo.counts import numbers_from
from districter.geo.names import counted, listed, people
from districter.progress import Progress
from districter.reading import columns
from districter.reading.options import Reading
from districter.reading.tables.files import read_table
from districter.reading.tables.matching import Directory

CODE = r"0\d|\d{11}"


def join_table(
    units: gpd.GeoDataFrame,
    row_ids: Texts,
    id_column: str,
    reading: Reading,
    notes: list[str],
    progress: Progress,
) -> tuple[gpd.GeoDataFrame, str]:
    """The units with the table's columns, and the name of the population column.

    That column is the table's, unless --pop names one that only the units have.
    """
    path, (unit, ids) = Path(reading.pop_table or ""), pd.factorize(row_ids)
    table = read_table(path, reading.encoding, notes, progress)
    match = Directory(ids).match(table, path.name, id_column, reading.table_id)
    found = match.block >= 0
    rows, block = table[found].drop(columns=match.columns), match.block[found]
    own = reading.pop and not column_called(rows, reading.pop) and column_called(units, reading.pop)
    pop_column, holding = own or columns.choose_population(rows, reading.pop), ""
    if not own:
        rows[pop_column] = numbers_from(rows[pop_column], reading.decimal, notes)
        units = units.drop(columns=column_called(units.drop(columns=id_column), pop_column) or [])
        with suppress(InputError):  # a footnote may stand in the column
            lost = np.nansum(numbers_from(table[pop_column][~found], reading.decimal))
            holding = f" ({people(lost)})"
    rows = with_numbers(rows, reading.decimal, [])
    first = _first_rows(rows if own else rows[[pop_column]], block, ids, path.name, notes)
    rows = rows[first].set_axis(block[first]).reindex(range(len(ids)))

    notes += match.leftover(path.name, holding)
    if (absent := np.bincount(block, minlength=len(ids)) == 0).any():
        notes.append(
            f"{path.name} has no row for {counted(absent.sum(), 'block')}, such as "
            f"{ids[absent][0]}{'' if own else '; they count as empty'}."
        )
        if not own:
            rows.loc[absent, pop_column] = 0
    taken = [n for n in attributes(rows) if column_called(units, n) or n == units.geometry.name]
    if taken:
        notes.append(f"Kept the blocks' own {listed(taken, 5, 'and')}, not that of {path.name}.")
    return units.join(rows.drop(columns=taken).iloc[unit].set_axis(units.index)), pop_column


def _first_rows(rows: pd.DataFrame, block: Ints, ids: Texts, name: str, notes: list[str]) -> Bools:
    again = pd.Index(block).duplicated()
    if again.any():
        copied = rows.astype(str).assign(**{"": block}).duplicated().to_numpy()
        if (differs := again & ~copied).any():
            raise InputError(
                f"{name} has two rows for block {ids[block[differs][0]]} with different figures; "
                "keep one row for each block."
            )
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
