"""Which column of a table goes with which column of the blocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from districter.arrays import Ints, Texts
from districter.errors import InputError
from districter.geo.columns.attributes import (
    as_objects,
    as_text,
    attributes,
    column_called,
    is_counter,
)
from districter.geo.names import counted, listed
from districter.reading.choosing import Choice, Notes, choose, is_lenient
from districter.reading.identity import JOINER, columns_named, spelled
from districter.reading.tables.key_evidence import (
    DISTINCTIVE,
    INDEX,
    OTHER_COLUMN,
    PLACE,
    SAME_NAME,
    SAMPLE,
    SEARCHED,
    are_ids,
    evidence_for,
    is_alike,
    is_distinctive,
    possible_keys,
)
from districter.reading.tables.matching import Directory, refuse_rounded
from districter.reading.usual_names import KEY_NAME, ROW_COUNTERS, ROW_NUMBER


@dataclass(frozen=True, eq=False)
class Match:
    columns: list[str]  # the table's columns that hold the id
    key: str  # the blocks' column that they go with
    ids: pd.Series  # as the table spells them
    block: Ints  # for each row, or −1

    @property
    def name(self) -> str:
        return f"{JOINER.join(self.columns)}={self.key}"

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(np.bincount(self.block[self.block >= 0])))

    def leftover(self, name: str, holding: str = "") -> list[str]:
        """A remark on the rows that match no block, if there are any."""
        strange = self.ids[self.block < 0]
        if strange.empty:
            return []
        named, why = strange[strange != ""], "without an id"
        if len(named):
            why = f"whose id no block has, such as '{named.iloc[0]}'"
        return [f"Ignored {counted(len(strange), 'row')} of {name}{holding} {why}."]


class Keys:
    """The blocks' ids, and their other columns that tell them apart."""

    def __init__(self, table: pd.DataFrame, id_column: str, ids: Texts) -> None:
        """`table` has a row for each of the `ids`."""
        self.table, self.id_column, self.ids = table, id_column, Directory(ids)
        self._known: dict[str, Directory | None] = {id_column: self.ids}

    def directory(self, key: str) -> Directory | None:
        """None for a column that is the same for two blocks."""
        if key not in self._known:
            values = pd.Series(range(1, len(self.table) + 1))
            if key != ROW_NUMBER or key in self.table:
                values = spelled(self.table, columns_named(self.table, key, "--id"))
            unique = values.is_unique
            self._known[key] = Directory(as_objects(as_text(values))) if unique else None
        return self._known[key]

    def match(
        self, table: pd.DataFrame, name: str, asked: str | None, flag: str | None, notes: list[str]
    ) -> Match:
        """`asked` is a column of the table, or "COL=COL" with the blocks' column second."""
        if not len(table) or not attributes(table):
            raise InputError(f"{name} has no rows, or no columns; export it again.")
        found = self._candidates(table, name, asked, flag or "", is_lenient(notes))
        best = max(found, key=lambda match: match.count)
        if not any((match.block >= 0).all() and match.ids.is_unique for match in found):
            for match in found:
                if found[match] < OTHER_COLUMN and (match is best or not (best.block >= 0).all()):
                    refuse_rounded(match.ids, name, match.block >= 0)
        if not best.count:
            other = f", or name the key with {flag}" if flag and not asked else ""
            raise InputError(
                f"No id in {name} matches a block: it has '{best.ids.iloc[0]}' where the blocks "
                f"have '{self.ids.ids[0]}'; check that both are of the same place, level and "
                f"census{_other_sheet(name, notes) or other}."
            )
        for match in found:  # labels can pass for ids too, but they repeat
            if match.count < min(best.count, 0.9 * (match.block >= 0).sum()):
                found[match] = max(found[match], OTHER_COLUMN)
        able = {m.name: m for m in found if m.count >= best.count / 2 or found[m] == DISTINCTIVE}
        order = {n: (found[m], -m.count) for n, m in able.items() if m.count}
        ranks = [[n for n in order if order[n] == rank] for rank in sorted(set(order.values()))]
        first = able[ranks[0][0]]
        if found[first] == DISTINCTIVE:  # what short numbers match by chance is no rival to it
            ranks = [rank for rank in ranks if order[rank[0]][0] == DISTINCTIVE]
        twin = column_called(self.table, first.columns[0])
        is_guess = found[first] == OTHER_COLUMN and not asked and not is_lenient(notes)
        if is_guess and twin and self.directory(twin) is None:
            raise _repeated(twin, name, flag or "")
        offered = (*order, *(f"{n}={self.id_column}" for n in attributes(table)[:200]))
        is_plain = found[first] <= SAME_NAME and first.key == self.id_column
        taken = choose(
            Choice("key", name, flag, tuple(dict.fromkeys(offered))),
            [rank for rank in ranks if rank is ranks[0] or order[rank[0]][0] != INDEX],
            notes,
            outcome=lambda one: able[one].block.tobytes(),
            say=not is_plain and not asked and bool(flag),
        )
        return able[taken or ""]

    def _candidates(
        self, table: pd.DataFrame, name: str, asked: str | None, flag: str, lenient: bool
    ) -> dict[Match, int]:
        """Each pair of columns that could be the key, with its kind of evidence."""
        own, _, key = (
            (asked, "", "") if column_called(table, asked or "") else (asked or "").partition("=")
        )
        choices = (
            [columns_named(table, own, flag)]
            if own
            else possible_keys(self.table, self.id_column, table)
        )
        if key:
            key = self.id_column if key == self.id_column else key
            if key != self.id_column:
                key = JOINER.join(columns_named(self.table, key, flag))
            if self.directory(key) is None:
                raise _repeated(key, name, flag)
        found: dict[Match, int] = {}

        def add(columns: list[str], key: str, evidence: int) -> None:
            tried = any(match.columns == columns and match.key == key for match in found)
            if not tried and (directory := self.directory(key)) is not None:
                ids = spelled(table, columns)
                match = Match(columns, key, ids, directory.find(ids))
                is_sure = key == self.id_column and is_distinctive(ids[match.block >= 0])
                found[match] = DISTINCTIVE if is_sure else evidence

        sure: Match | None = None
        for columns in choices:
            if sure and not is_alike(spelled(table.head(SAMPLE), columns), sure.ids):
                continue  # only a second column of such ids is a rival, as in a crosswalk
            evidence = evidence_for(self.table, self.id_column, table, columns)
            add(columns, key or self.id_column, evidence)
            last = next(reversed(found))
            is_complete = (last.block >= 0).all() or last.count == len(self.table)
            is_sure = found[last] == DISTINCTIVE and is_complete and last.ids.is_unique
            if is_sure and (evidence == SAME_NAME or (lenient and not are_ids(columns))):
                return {last: DISTINCTIVE}
            if is_sure and not are_ids(columns):
                sure = sure or last
        if key or DISTINCTIVE in found.values():
            return found
        # Where both have Census ids, and those differ, a column that fits does so by chance.
        ids = [
            columns for columns in choices if are_ids(columns) and is_distinctive(table[columns[0]])
        ]
        names = attributes(self.table)
        others = [n for n in names if KEY_NAME.search(n) and not ROW_COUNTERS.fullmatch(n)]
        is_numbered = is_counter(self.ids.ids.to_series())
        for columns in ids or choices:
            parts = [column_called(self.table, column) for column in columns]
            is_key = columns[0] == table.columns[0] or KEY_NAME.search(columns[0]) or asked
            if all(parts) and is_key and not ROW_COUNTERS.fullmatch(columns[0]):
                add(columns, JOINER.join(filter(None, parts)), SAME_NAME)
            elif columns == [ROW_NUMBER]:
                add(columns, ROW_NUMBER, SAME_NAME)
            if (
                is_key
                and (evidence := evidence_for(self.table, self.id_column, table, columns)) != INDEX
            ):
                for other in others[:SEARCHED]:
                    add(
                        columns, other, PLACE if is_numbered and evidence == PLACE else OTHER_COLUMN
                    )
        return {
            m: rank
            for m, rank in found.items()
            if m.key == self.id_column or m.ids[m.block >= 0].is_unique or rank == SAME_NAME
        }


def _other_sheet(name: str, notes: list[str]) -> str:
    """The remedy where the sheet or layer that was read is only a guess."""
    for choice in notes.choices if isinstance(notes, Notes) else ():
        is_guess = choice.what in ("sheet", "layer") and choice.rivals
        if is_guess and choice.source == name and choice.flag:
            rivals = listed(list(choice.rivals), 6)
            return f", or give {choice.flag} {rivals} in place of the {choice.what} {choice.taken}"
    return ""


def _repeated(key: str, name: str, flag: str) -> InputError:
    return InputError(
        f"Several blocks have the same {key}, so {name} cannot be matched by it; give {flag} "
        f"columns that tell them apart, such as COUNTY,{key}, or COL=COL with the blocks' second."
    )
