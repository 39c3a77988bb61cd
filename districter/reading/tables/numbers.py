"""Telling counts from codes in a table of text. A code stays the text that it was."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from districter.arrays import Bools, Floats
from districter.geo.columns.cells import batches, fitting, text_columns
from districter.geo.columns.counts import BLANKS, MARKS, number_pattern
from districter.progress import Progress

WHOLE = "0|-?[1-9][0-9]{0,9}"
# A leading zero, the length of a GEOID, or an E that is no exponent: 007, 44007000101, 2E01.
CODE = "0[0-9].*|[0-9]{11}.*|[0-9]+[eE][0-9]+"
CODE_NAME = re.compile(
    r"(?i)(.*[^a-z])?(id|code|key|name|no|tract(ce)?|precinct|vtd|ward|dist(rict)?|zone)_?\d*"
)
THOUSANDS_OR_NOT = "[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
# The number would be written otherwise than the text is: 1.10 as 1.1, and 1,5 as 1.5.
RESPELLED = r".*\.[0-9]*[1-9]0+|.*,([0-9]?[1-9]|[1-9]0)"


def with_numbers(
    table: pd.DataFrame, decimal: str | None, keep: list[str], progress: Progress | None = None
) -> pd.DataFrame:
    """Text columns as numbers where they plainly hold counts, other than those to `keep`.

    Any other stays text until it is used as a count, and is then converted with its remarks.
    """
    converted: dict[str, np.ndarray] = {}
    for names, cells in batches(table, [n for n in text_columns(table) if n not in keep]):
        (progress or Progress()).check()
        values, usable = _numbers(cells, names, decimal)
        whole = (values % 1 == 0).all(axis=1) & (np.abs(values) < 2**53).all(axis=1)
        for at in np.flatnonzero(usable):
            converted[names[at]] = values[at].astype(np.int64) if whole[at] else values[at]
    if not converted:
        return table
    numbers = pd.DataFrame(converted, table.index)
    return table[[n for n in table.columns if n not in converted]].join(numbers)[table.columns]


def _numbers(cells: pa.Array, names: list[str], decimal: str | None) -> tuple[Floats, Bools]:
    """The values, with a row for each column, and the columns that are to take them."""
    count = len(names)
    plain = fitting(cells, WHOLE, count)
    if plain.all():
        return np.asarray(cells.cast(pa.float64())).reshape(count, -1), np.ones(count, bool)
    blank = np.asarray(pc.is_in(pc.utf8_lower(cells), pa.array(BLANKS)), bool).reshape(count, -1)
    cells = pc.replace_substring(cells, "−", "-")
    for _ in range(3):  # spaces and apostrophes never mean anything but thousands
        cells = pc.replace_substring_regex(
            cells, "^([+-]?[0-9]+)[ \u00a0\u202f\u2009'’]([0-9]{3}([^0-9].*)?)$", r"\1\2"
        )
    fits = {
        style: (fitting(cells, number_pattern(style), count) | blank).all(axis=1)
        & (decimal in (None, style))
        for style in MARKS
    }
    is_open = fits["point"] & fits["comma"] & fitting(cells, THOUSANDS_OR_NOT, count).any(axis=1)
    usable = (fits["point"] | fits["comma"]) & ~is_open & ~blank.all(axis=1)
    usable &= ~fitting(cells, CODE, count).any(axis=1)
    values = np.full(blank.shape, np.nan)
    for style, (mark, separator) in MARKS.items():
        chosen = (usable & fits[style] & (style == "point" or ~fits["point"]))[:, None] & ~blank
        text = pc.replace_substring(cells.filter(chosen.ravel()), separator, "")
        text = pc.utf8_ltrim(pc.replace_substring(text, mark, "."), "+")
        values[chosen] = np.asarray(text.cast(pa.float64()))
    usable &= ~np.isinf(values).any(axis=1)
    values[~usable] = 0
    rows = blank.shape[1]
    for at in np.flatnonzero(usable & fitting(cells, RESPELLED, count).any(axis=1)):
        usable[at] = _are_amounts(names[at], cells[at * rows : (at + 1) * rows], values[at])
    return values, usable


def _are_amounts(name: str, cells: pa.Array, values: Floats) -> bool:
    """Of decimals that would lose their spelling. Codes of groups repeat; amounts seldom do."""
    is_set = np.nan_to_num(values) != 0
    distinct = len(np.unique(values[is_set]))
    if CODE_NAME.fullmatch(name) or pc.count_distinct(cells.filter(is_set)).as_py() > distinct:
        return False
    return distinct > min(is_set.sum() / 2, 1000)
