"""Finding blocks by id, however a spreadsheet or a portal has spelled it."""

from decimal import Decimal
from functools import cached_property

import numpy as np
import pandas as pd

from districter.arrays import Bools, Ints, Texts
from districter.errors import InputError
from districter.geo.columns.attributes import as_arrow, as_text, places_of
from districter.geo.columns.counts import ascii_digits
from districter.geo.columns.grouping import bare_geoids

# With a sign or a decimal mark, as programs write it. Without, as in 1E01, it is a code.
EXPONENT = r"[1-9](?:[.,][0-9]{0,17}[eE]\+?|[eE]\+)[0-2]?[0-9]"
# A spreadsheet shows six digits of a number that has more than eleven.
SHOWN, LONGEST_SHOWN = 6, 11


class Directory:
    """Looks up blocks by id: as it is spelled, or else in any equivalent spelling."""

    def __init__(self, ids: Texts) -> None:
        self.ids = pd.Index(ids, dtype=object)

    def find(self, ids: pd.Series) -> Ints:
        block = places_of(ids, self._exact)
        if (lost := block < 0).any():
            keys, rows = self._loose
            block[lost] = np.append(rows, -1)[places_of(_keys(ids[lost]), keys)]
        return block

    @cached_property
    def _exact(self) -> pd.Series:
        return as_arrow(self.ids.to_numpy()).to_pandas(types_mapper=pd.ArrowDtype)

    @cached_property
    def _loose(self) -> tuple[pd.Series, Ints]:
        keys = _keys(as_text(pd.Series(self.ids.to_numpy(), dtype=object)))
        # "01" and "1" may both be ids, and then neither stands for the other.
        first = places_of(keys, keys)
        rows = np.flatnonzero(np.bincount(first, minlength=len(keys)) == 1)
        return keys.iloc[rows], rows

    def with_first_row(self, table: pd.DataFrame) -> pd.DataFrame:
        """A first row of words passes for a header, unless the first word is a block's id."""
        if table.empty or table.index.name != "line":
            return table
        first = str(table.columns[0])
        if str(table.iloc[0, 0]).isdecimal() or self.find(as_text(pd.Series([first])))[0] < 0:
            return table
        names = [f"column {place + 1}" for place in range(table.shape[1])]
        return pd.DataFrame([list(table.columns), *table.to_numpy()], columns=names)


def written_out(ids: pd.Series) -> pd.Series:
    """Whole numbers in exponent form, such as 1e+05, in plain digits."""
    if not (short := ids.str.fullmatch(EXPONENT).to_numpy(bool)).any():
        return ids

    def digits(text: str) -> str:
        number = Decimal(text.replace(",", "."))
        return f"{number:.0f}" if number == number.to_integral_value() else text

    ids = ids.copy()
    ids[short] = list(map(digits, ids[short]))
    return ids


def refuse_rounded(ids: pd.Series, name: str, found: Bools | None = None) -> None:
    """Ids whose last digits a spreadsheet has dropped are lost for good.

    `found` marks those that match a block, where they are not the blocks' own.
    """
    if not (short := ids.str.fullmatch(EXPONENT).to_numpy(bool)).any():
        return
    plain = written_out(ids)
    length = plain.str.len().to_numpy(int)
    given = ids.str.replace(r"[eE].*|[.,]", "", regex=True).str.len().to_numpy(int)
    is_cut = short & (given < length)
    # Where some id of that length has all its digits, the others only lack their final zeros.
    may_be_whole = np.isin(length, length[~is_cut]) & (given > SHOWN)
    may_be_whole |= (length <= LONGEST_SHOWN) & ~ids.str.contains(r"\.00E").to_numpy(bool)
    is_lost = is_cut & ~may_be_whole
    if found is not None:
        is_lost &= ~found | plain.duplicated(keep=False).to_numpy()
    if is_lost.any():
        raise InputError(
            f"A spreadsheet has rounded the ids in {name} to numbers such as "
            f"{ids[is_lost].iloc[0]}, which cannot be undone; export it again with the id column "
            "as text."
        )


def _keys(ids: pd.Series) -> pd.Series:
    if (foreign := ids.str.contains(r"[^\x00-\x7f]").to_numpy(bool)).any():
        ids = ids.copy()
        ids[foreign] = list(map(ascii_digits, ids[foreign].str.normalize("NFC")))
    ids = written_out(bare_geoids(ids)).str.replace(r"^(\d+)[.,]0+$", r"\1", regex=True)
    grouped = ids.str.fullmatch("\\d{1,3}(?:[,. \u00a0\u202f'’]\\d{3}){2,}")
    ids = ids.mask(grouped, ids.str.replace(r"\D", "", regex=True))
    # An id of several columns has lost zeros in each part.
    ids = ids.str.lower().str.replace(r"-0+([0-9])", r"-\1", regex=True)
    return ids.str.replace(r"^0+([^-])", r"\1", regex=True)
