"""Matching a table's rows to blocks by id, however a spreadsheet or a portal has spelled it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.arrays import Ints, Texts
from districter.errors import InputError
from districter.geo.attributes import as_text, attributes, columns_like, find_column
from districter.geo.grouping import bare_geoids
from districter.geo.names import counted
from districter.reading.columns import ID_NAMES

# The Census API splits a GEOID over columns, each of a fixed width.
API_COLUMNS = {"state": 2, "county": 3, "tract": 6, "block_group": 1, "block": 4}
ROUNDED = r"\d(?:[.,]\d{0,13})?[eE]\+?\d\d"
SAMPLE = 2000


@dataclass(frozen=True, eq=False)
class Match:
    columns: list[str]  # the table's columns that hold the id
    ids: pd.Series  # as the table spells them
    block: Ints  # for each row, or −1

    def leftover(self, name: str, holding: str = "") -> list[str]:
        """A remark on the rows that match no block, if there are any."""
        strange = self.ids[self.block < 0]
        if strange.empty:
            return []
        return [
            f"Ignored {counted(len(strange), 'row')} of {name}{holding} whose id no block has, "
            f"such as '{strange.iloc[0]}'."
        ]


class Directory:
    """Looks up blocks by id: as it is spelled, or else in any equivalent spelling."""

    def __init__(self, ids: Texts) -> None:
        self.ids = pd.Index(ids, dtype=object)
        self._loose: pd.Series | None = None

    def find(self, ids: pd.Series) -> Ints:
        block = self.ids.get_indexer(ids.to_numpy(object))
        if (lost := block < 0).any():
            if self._loose is None:
                keys = _keys(as_text(self.ids.to_series()))
                self._loose = pd.Series(np.arange(len(keys)), keys.to_numpy(object))
                # "01" and "1" may both be ids, and then neither stands for the other.
                self._loose = self._loose[~self._loose.index.duplicated(keep=False)]
            at = self._loose.index.get_indexer(_keys(ids[lost]).to_numpy(object))
            block[lost] = np.append(self._loose, -1)[at]
        return block

    def with_first_row(self, table: pd.DataFrame) -> pd.DataFrame:
        """A first row of words passes for a header, unless the first word is a block's id."""
        first = str(table.columns[0])
        if str(table.iloc[0, 0]).isdecimal() or self.find(as_text(pd.Series([first])))[0] < 0:
            return table
        names = [f"column {place + 1}" for place in range(table.shape[1])]
        return pd.DataFrame([list(table.columns), *table.to_numpy()], columns=names)

    def match(
        self, table: pd.DataFrame, name: str, id_column: str, asked: str | None = None
    ) -> Match:
        """By the column asked for, or else the one that finds the most blocks."""
        if asked:
            choices = [[find_column(table, asked, "--table-id")]]
        else:
            named = columns_like(table, ["|".join([*ID_NAMES, "id_.*"])])
            same = [n for n in attributes(table) if n.casefold() == id_column.casefold()]
            # Counts can pass for small ids, so a nameless id must come first or be long.
            others = [n for n in attributes(table) if _is_long(table[n])]
            singles = dict.fromkeys([*same, *named, *attributes(table)[:1], *others])
            choices = [[n] for n in singles] + list(filter(None, [_api_columns(table)]))
        matches = []
        for columns in choices:
            ids = _spelled(table, columns)
            matches.append(Match(columns, ids, self.find(ids)))
            if (matches[-1].block >= 0).all() and ids.is_unique:
                break
        for match in matches:
            refuse_rounded(match.ids[match.block < 0], name, matches)
        best = max(matches, key=lambda match: len(np.unique(match.block[match.block >= 0])))
        if (best.block < 0).all():
            raise InputError(
                f"No id in {name} matches a block: it has '{best.ids.iloc[0]}' where the blocks "
                f"have '{self.ids[0]}'; check that both are of the same place, level and census."
            )
        return best


def refuse_rounded(ids: pd.Series, name: str, others: list[Match] | None = None) -> None:
    """Unless another column does the job, ids that Excel has rounded are lost for good."""
    rounded = ids[ids.str.fullmatch(ROUNDED)]
    if len(rounded) and not any((match.block >= 0).all() for match in others or []):
        raise InputError(
            f"A spreadsheet has rounded the ids in {name} to numbers such as {rounded.iloc[0]}, "
            "which cannot be undone; export it again with the id column as text."
        )


def _keys(ids: pd.Series) -> pd.Series:
    ids = bare_geoids(ids).str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    grouped = ids.str.fullmatch("\\d{1,3}(?:[,. \u00a0\u202f'’]\\d{3}){2,}")
    ids = ids.mask(grouped, ids.str.replace(r"\D", "", regex=True))
    return ids.str.normalize("NFC").str.lower().str.replace(r"^0+(.)", r"\1", regex=True)


def _is_long(column: pd.Series) -> bool:
    text = as_text(column.head(SAMPLE))
    return bool(text.str.len().median() >= 5 or text.str.contains("[A-Za-z]").any())


def _api_columns(table: pd.DataFrame) -> list[str]:
    found = {part: columns_like(table, [part]) for part in API_COLUMNS}
    if found["block"]:  # its first digit is the block group
        found["block_group"] = []
    return (
        [names[0] for names in found.values() if names]
        if found["state"] and found["county"]
        else []
    )


def _spelled(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    ids = as_text(table[columns[0]])
    for name in columns[1:]:
        width = API_COLUMNS["_".join(name.lower().replace("-", " ").split())]
        ids = ids + as_text(table[name]).str.pad(width, fillchar="0")
    return ids
