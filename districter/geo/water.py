"""Which blocks are water."""

import numpy as np
import pandas as pd

from districter.arrays import Bools
from districter.errors import InputError
from districter.geo.columns.attributes import as_text, column_called, columns_like, find_column
from districter.geo.names import listed

LAND_AREA = (r"aland_?(\d\d)?|arealand",)
# The Census's own flag is W for water, L for land and B for both.
WET = ("1", "-1", "y", "yes", "t", "true", "w", "water")
DRY = ("", "0", "n", "no", "f", "false", "l", "land", "b")


def water_of(table: pd.DataFrame, asked: str | None, notes: list[str]) -> Bools:
    """The blocks without land area, and those that `asked` marks: "COL" or "COL=VALUE,VALUE"."""
    areas = columns_like(table, LAND_AREA)
    landless = [_texts(table[name]).isin(["0"]).to_numpy(bool) for name in areas]
    water = np.all(landless, axis=0) if areas else np.zeros(len(table), bool)
    if asked is None or column_called(table, asked) in areas:
        return water
    if not (marked := _marked(table, asked)).any():
        notes.append(f"--water {asked} marks no block.")
    return water | marked


def _marked(table: pd.DataFrame, asked: str) -> Bools:
    name, _, values = (asked, "", "") if column_called(table, asked) else asked.partition("=")
    name = find_column(table, name, "--water")
    marks = _texts(table[name])
    if values:
        return marks.isin(_texts(pd.Series(values.split(",")))).to_numpy(bool)
    if strange := list(marks[~marks.isin(WET + DRY)].unique()):
        raise InputError(
            f"'{name}' holds {listed(strange, 4, 'and')}, not just yes and no or 1 and 0; "
            f"say which values are water, as in --water {name}={strange[0]}."
        )
    return marks.isin(WET).to_numpy(bool)


def _texts(column: pd.Series) -> pd.Series:
    return as_text(column).str.lower().str.replace(r"^(-?\d+)[.,]0*$", r"\1", regex=True)
