"""Treating the codes that --missing names as blank, in counts and labels alike."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districter.geo.columns.attributes import attributes
from districter.geo.columns.cells import batches, text_columns
from districter.geo.columns.no_value import CODES, NINES, remedy, suspect_codes
from districter.geo.names import counted, listed


class Blanking:
    """Each code is "CODE", or "COL=CODE" for one column. It counts what it has blanked."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = [(code, *code.rpartition("=")[::2]) for code in dict.fromkeys(codes)]
        self._hits: dict[str, Counter[str]] = {code: Counter() for code, *_ in self._codes}

    def applied(self, table: pd.DataFrame, keep: Iterable[str] = ()) -> pd.DataFrame:
        kept = set(keep)
        for code, column, value in self._codes:
            names = {
                name
                for name in attributes(table)
                if name not in kept and column.strip().casefold() in ("", name.casefold())
            }
            changed = {}
            for name, is_code in _cells_with(table, names, value.strip().replace("−", "-")):
                changed[name] = table[name].mask(is_code)
                self._hits[code][name] += int(is_code.sum())
            if changed:
                others = table.drop(columns=list(changed))
                table = others.join(pd.DataFrame(changed))[table.columns]
        return table

    def remarks(self, unused: bool = True) -> list[str]:
        said = []
        for code, hits in self._hits.items():
            if hits:
                cells, names = counted(hits.total(), "cell"), listed(list(hits), 6, "and")
                said.append(f"Took {code.rpartition('=')[2]} for no value in {cells} of {names}.")
            elif unused:
                said.append(f"No column of the blocks has the code of --missing {code}.")
        return said


def _cells_with(table: pd.DataFrame, names: set[str], code: str) -> list[tuple[str, np.ndarray]]:
    found, spellings = [], {code.lower()}
    with suppress(ValueError):
        number = float(code)
        for name in (n for n, kind in table.dtypes.items() if kind.kind in "iuf" and n in names):
            found.append((str(name), table[name].to_numpy(float, na_value=np.nan) == number))
        if number.is_integer() and f"{number:.0f}" == code:
            grouped = (f"{number:,.0f}".replace(",", mark) for mark in ("", ",", " ", "."))
            endings = ("", *(mark + "0" * zeros for mark in ".," for zeros in (1, 2, 4, 6)))
            spellings |= {whole + ending for whole in grouped for ending in endings}
    spellings |= {spelling.replace("-", "−") for spelling in spellings}
    for some, cells in batches(table, [name for name in text_columns(table) if name in names]):
        is_code = np.asarray(pc.is_in(pc.utf8_lower(cells), pa.array(spellings)), bool)
        found += zip(some, is_code.reshape(len(some), -1), strict=True)
    return [(name, is_code) for name, is_code in found if is_code.any()]


def note_suspects(table: pd.DataFrame, passed: Iterable[str], notes: list[str]) -> None:
    """A remark on the columns of numbers that seem to hold a code for "no value"."""
    found: dict[str, list[str]] = {}
    numbers = table.drop(columns=list(passed)).select_dtypes("number", exclude="timedelta")
    low, high = (ends.to_numpy(float, na_value=np.nan) for ends in (numbers.min(), numbers.max()))
    for name in numbers.columns[(low <= CODES.max()) | np.isin(high, NINES)]:
        for code in suspect_codes(numbers[name].to_numpy(float, na_value=np.nan)):
            found.setdefault(code, []).append(str(name))
    for code, names in list(found.items())[:6]:
        notes.append(
            f"{code} stands in {listed(names, 6, 'and')} and counts as a number; "
            f"{remedy([code], names[0] if len(names) == 1 else None)}."
        )
