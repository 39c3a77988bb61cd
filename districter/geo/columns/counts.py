"""Numbers as people write them: 1,234.5, 1.234,5 or 1 234,5."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from districter.arrays import Floats
from districter.errors import InputError
from districter.geo.columns.attributes import as_text, find_column
from districter.geo.columns.cells import batches, fitting, text_columns
from districter.geo.columns.no_value import remedy, suspect_codes
from districter.geo.names import counted, listed

if TYPE_CHECKING:
    from districter.geo.blocks import Blocks

# How the Census, R, Excel and databases spell "no value", in lower case.
BLANKS = ("", "null", "none", "na", "n/a", "#n/a", "nan", "-", "–", "—", ".", "(x)", "\\n")
MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark, the thousands separator
# Spaces and apostrophes never mean anything but thousands.
SPACED = "[+-]?\\d{1,3}(?:[ \u00a0\u202f\u2009'’]\\d{3})+(?:[.,]\\d*)?"
WIDE_SIGNS = str.maketrans("，．－＋٫٬", ",.-+.,")
# Text that stayed text because it could be a code, but that can be added up.
FIGURES = r"-?(?:0|[1-9][0-9]{0,9})(?:[.,][0-9]+)*"


def numbers_from(
    column: pd.Series, decimal: str | None = None, notes: list[str] | None = None
) -> Floats:
    """A column's numbers, NaN where it is blank. Its own values settle the decimal mark."""
    if column.dtype.kind in "iufb":
        values = column.to_numpy(float, na_value=np.nan)
        _refuse(column, np.isinf(values))
        return values
    text = as_text(column)
    blank = text.str.lower().isin(BLANKS)
    text = text.mask(blank, "0").str.replace("−", "-")
    if (foreign := text.str.contains(r"[^\x00-\x7f]")).any():
        text = text.mask(foreign, text[foreign].map(ascii_digits))
    if not text.str.fullmatch("-?[0-9]+").all():
        text = text.mask(text.str.fullmatch(SPACED), text.str.replace(r"[^\d.,+-]", "", regex=True))
        mark, separator = MARKS[_decimal_mark(column, text, decimal, notes)]
        text = text.str.replace(separator, "").str.replace(mark, ".").str.removeprefix("+")
    values = np.array(text.astype("float64[pyarrow]"), float)
    _refuse(column, np.isinf(values))
    return np.where(blank, np.nan, values)


def ascii_digits(text: str) -> str:
    """With the digits of any script, and full-width signs, as 0 to 9 and their signs."""
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text).translate(WIDE_SIGNS)


def counts_of(
    blocks: Blocks, name: str, flag: str = "the option", notes: list[str] | None = None
) -> Floats:
    """A column of the blocks as counts that can be added up; a blank counts as 0."""
    name = find_column(blocks.columns, name, flag)
    if name == blocks.pop_column:
        return blocks.population
    decimal = blocks.reading.get("decimal")
    counts = numbers_from(blocks.columns[name], decimal, notes)
    if notes is not None and (blank := int(np.isnan(counts).sum())):
        notes.append(f"'{name}' is blank for {counted(blank, 'block')}, taken as 0.")
    if notes is not None and (codes := suspect_codes(counts)):
        notes.append(f"The totals of '{name}' include {listed(codes)}; {remedy(codes, name)}.")
    counts = np.nan_to_num(counts)
    if blocks.repeats is not None and name in blocks.repeats:
        more = np.nan_to_num(numbers_from(blocks.repeats[name], decimal))
        counts = counts + np.bincount(blocks.repeats.index, more, len(counts))
    return counts


def number_pattern(style: str) -> str:
    mark, separator = (f"[{sign}]" for sign in MARKS[style])
    grouped = (
        rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+|[1-9]\d?(?:{separator}\d\d)+{separator}\d{{3}}"
    )
    number = rf"[+-]?(?:(?:{grouped}|\d+)(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?"
    return number.replace(r"\d", "[0-9]")


def _decimal_mark(
    column: pd.Series, text: pd.Series, asked: str | None, notes: list[str] | None
) -> str:
    fits = {
        style: text.str.fullmatch(number_pattern(style)).astype(bool)
        for style in ([asked] if asked else MARKS)
    }
    styles = [style for style in fits if fits[style].all()]
    if not styles:
        _refuse(column, ~max(fits.values(), key=pd.Series.sum).to_numpy())
    marked = text.str.contains("[.,]").astype(bool)
    if len(styles) == 1 or not marked.any():
        return styles[0]
    # Every mark is followed by three digits, as in 1.234.
    example, whole = text[marked].iloc[0], text[~marked].str.lstrip("+-0").str.len()
    as_decimal, as_thousands = ("point", "comma") if "." in example else ("comma", "point")
    if (whole > 3).any():  # a column that groups its thousands does so everywhere
        return as_decimal
    if "." in example and not (whole > 0).any():
        raise InputError(
            f"{example} in '{column.name}' could be a fraction or thousands; "
            "name the decimal mark with --decimal point or --decimal comma."
        )
    if notes is not None:
        notes.append(
            f"Read {example} in '{column.name}' as {example.replace('.', '').replace(',', '')}; "
            f"if it is a fraction, give --decimal {as_decimal}."
        )
    return as_thousands


def _refuse(column: pd.Series, unreadable: np.ndarray) -> None:
    if unreadable.any():
        first, others = int(unreadable.argmax()), int(unreadable.sum()) - 1
        # A table read from text is indexed by its lines.
        where = f"line {column.index[first]}" if column.index.name == "line" else f"row {first + 1}"
        raise InputError(
            f"'{column.name}' has '{column.iloc[first]}' in {where}, which is not a number like "
            f"the rest{f' (nor are {others:,} more)' if others else ''}; "
            f"correct it, name another column, or {remedy([str(column.iloc[first])])}."
        )


def column_values(blocks: Blocks, name: str) -> Floats:
    """A column as numbers, with NaN where it has none."""
    try:
        return numbers_from(blocks.columns[name], blocks.reading.get("decimal"))
    except InputError:
        values = pd.to_numeric(blocks.columns[name], errors="coerce").to_numpy(
            float, na_value=np.nan
        )
        return np.where(np.isfinite(values), values, np.nan)


def numeric_columns(blocks: Blocks) -> list[str]:
    """The columns that can be added up or mapped."""
    table, head = blocks.columns, blocks.columns.head(100)
    found = {name for name, kind in table.dtypes.items() if kind.kind in "iuf"}
    for names, cells in batches(head, text_columns(head)):
        fits = fitting(cells, f"{FIGURES}|", len(names)).all(axis=1)
        fits &= fitting(cells, ".*[.,].*", len(names)).any(axis=1)
        found.update(name for name in np.array(names, object)[fits] if _is_countable(blocks, name))
    return [str(name) for name in table.columns if name in found and name != blocks.id_column]


def _is_countable(blocks: Blocks, name: str) -> bool:
    try:
        numbers_from(blocks.columns[name], blocks.reading.get("decimal"))
    except InputError:
        return False
    return True
