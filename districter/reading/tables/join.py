"""Population, and any other columns, from separate tables."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Bools, Ints, Texts
from districter.errors import InputError
from districter.geo.columns.attributes import attributes, column_called
from districter.geo.columns.counts import numbers_from
from districter.geo.names import counted, listed, people
from districter.progress import Progress
from districter.reading import columns
from districter.reading.blanking import Blanking
from districter.reading.identity import names_in
from districter.reading.options import Reading
from districter.reading.tables.files import read_table
from districter.reading.tables.keys import Keys, Match
from districter.reading.tables.numbers import with_numbers


@dataclass(frozen=True, eq=False)
class Joined:
    name: str
    rows: pd.DataFrame  # those that match a block, without the key
    block: Ints
    strays: tuple[tuple[str, Match, pd.DataFrame], ...]  # by file, the rows that match none


def match_tables(
    keys: Keys, reading: Reading, blanking: Blanking, notes: list[str], progress: Progress
) -> list[Joined]:
    """The tables. Those with the same columns for other blocks, as for each county, become one."""
    tables: list[Joined] = []
    for path, key, layer in reading.tables:
        progress.step("Joining the table")
        name, expected = Path(path).name, names_in(reading.pop, key, keys.id_column)
        table = read_table(
            Path(path), reading.encoding, notes, progress, layer, "--table-layer", expected
        )
        table = keys.ids.with_first_row(table)
        match = keys.match(table, name, key, "--table-id", notes)
        table, found = blanking.applied(table.drop(columns=match.columns)), match.block >= 0
        new = Joined(name, table[found], match.block[found], ((name, match, table[~found]),))
        at = next((at for at, old in enumerate(tables) if _continues(old, new)), len(tables))
        tables[at : at + 1] = [_stacked(tables[at], new) if at < len(tables) else new]
    return tables


def _continues(old: Joined, new: Joined) -> bool:
    shared = any(column_called(old.rows, name) for name in attributes(new.rows)[:50])
    return shared and not np.isin(new.block, old.block).any()


def _stacked(old: Joined, new: Joined) -> Joined:
    spelling = {name.casefold(): name for name in attributes(old.rows)}
    rows = new.rows.rename(columns=lambda name: spelling.get(name.casefold(), name))
    return Joined(
        f"{old.name} with {new.name}",
        pd.concat([old.rows, rows.loc[:, ~rows.columns.duplicated()]], ignore_index=True),
        np.append(old.block, new.block),
        old.strays + new.strays,
    )


def offered(tables: list[Joined]) -> pd.DataFrame:
    """The tables' columns side by side, by block. Of two with one name, the first."""
    parts = [t.rows.set_axis(t.block)[~pd.Index(t.block).duplicated()] for t in tables]
    together = pd.concat(parts, axis=1)
    return together.loc[:, ~together.columns.str.casefold().duplicated()]


def join_tables(
    units: pd.DataFrame,
    unit: Ints,
    keys: Keys,
    tables: list[Joined],
    reading: Reading,
    notes: list[str],
    progress: Progress,
) -> tuple[pd.DataFrame, str]:
    """The units, whose rows belong to `unit`, with the tables' columns; and the population's name.

    That column is a table's, unless --pop names one that only the units have.
    """
    theirs, names = offered(tables), listed([table.name for table in tables], 3, "and")
    pop_column = columns.choose_population(theirs, reading.pop, names, notes, units)
    if own := pop_column not in theirs:
        notes.append(
            f"Took {pop_column} from the blocks, since {names} "
            f"{'has' if len(tables) == 1 else 'have'} "
            f"no such column, only {listed(attributes(theirs), 5, 'and') or 'ids'}."
        )
    else:
        units = units.drop(
            columns=column_called(units.drop(columns=keys.id_column), pop_column) or []
        )
    origins, people_from = dict.fromkeys(map(str.casefold, units.columns), "the blocks' own"), None
    for table in tables:
        counted_here = None if own else column_called(table.rows, pop_column)
        rows = _by_block(table, counted_here, keys.ids.ids.to_numpy(), reading, notes, progress)
        if counted_here and people_from:
            _require_same(people_from, (table.name, rows.pop(counted_here)))
        elif counted_here:
            people_from = table.name, rows[counted_here]
        taken = [name for name in attributes(rows) if name.casefold() in origins]
        for origin in dict.fromkeys(origins[name.casefold()] for name in taken):
            some = listed([n for n in taken if origins[n.casefold()] == origin], 5, "and")
            notes.append(f"Kept {origin} {some}, not that of {table.name}.")
        rows = rows.drop(columns=taken) if taken else rows
        origins |= dict.fromkeys(map(str.casefold, rows.columns), f"{table.name}'s")
        units = units.join(rows.iloc[unit].set_axis(units.index))
    return units, pop_column


def _by_block(
    table: Joined,
    pop_column: str | None,
    ids: Texts,
    reading: Reading,
    notes: list[str],
    progress: Progress,
) -> pd.DataFrame:
    """A row for each block. `pop_column` is the population, if this table has it."""
    rows, block = table.rows, table.block
    if pop_column:
        rows = rows.assign(**{pop_column: numbers_from(rows[pop_column], reading.decimal, notes)})
    rows = with_numbers(rows, reading.decimal, [], progress)
    first = _first_rows(rows, pop_column, block, ids, table.name, notes)
    rows = rows[first].set_axis(block[first]).reindex(range(len(ids)))
    for name, match, strays in table.strays:
        holding = ""
        if column := pop_column and column_called(strays, pop_column):
            with suppress(InputError):  # a footnote may stand in the column
                holding = f" ({people(np.nansum(numbers_from(strays[column], reading.decimal)))})"
        notes += match.leftover(name, holding)
    if (absent := np.bincount(block, minlength=len(ids)) == 0).any():
        notes.append(
            f"{table.name} has no row for {counted(absent.sum(), 'block')}, such as "
            f"{ids[absent][0]}{'; they count as empty' if pop_column else ''}."
        )
        if pop_column:
            rows.loc[absent, pop_column] = 0
    return rows


def _require_same(one: tuple[str, pd.Series], other: tuple[str, pd.Series]) -> None:
    if not one[1].astype(float).equals(other[1].astype(float)):
        raise InputError(
            f"{one[0]} and {other[0]} both have '{one[1].name}', with different figures; "
            "rename the column in the one that does not hold the population."
        )


def _first_rows(
    rows: pd.DataFrame, pop_column: str | None, block: Ints, ids: Texts, name: str, notes: list[str]
) -> Bools:
    again = pd.Index(block).duplicated()
    if not again.any():
        return ~again
    first = np.flatnonzero(~again)[pd.Index(block[~again]).get_indexer(pd.Index(block[again]))]
    later, earlier = (rows.iloc[at].to_numpy(object, na_value="") for at in (again, first))
    differs = pd.DataFrame(later != earlier, ids[block[again]], rows.columns)
    if (clash := differs[[pop_column] if pop_column else rows.columns].any(axis=1)).any():
        raise InputError(
            f"{name} has two rows for block {clash.idxmax()} with different figures; "
            "keep one row for each block."
        )
    lost = ""
    if others := list(rows.columns[differs.any()]):
        example = differs.any(axis=1).idxmax()
        lost = f", though one for {example} differs from the first in {listed(others, 5, 'or')}"
    notes.append(f"Ignored {counted(again.sum(), 'repeated row')} of {name}{lost}.")
    return ~again
