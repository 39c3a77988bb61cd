"""The names of districts, as other programs write them."""

import re
import unicodedata

import pandas as pd

from districter.arrays import Floats, Texts
from districter.errors import InputError
from districter.geo.columns.no_value import is_suspect_label, remedy
from districter.geo.columns.spellings import unified
from districter.geo.names import counted, listed, people

# The Census writes ZZ or ZZZ, after the state in a GEOID, for water that is in no district.
NO_DISTRICT = re.compile(
    r"(?i)\d{0,5}z{2,}|.* z{2,3}|-1|[-–—.]|[<(]?(null|none|blank)[>)]?|#?n/?a|nan|\\n"
    r"|(.* )?(un|not? ?)(assigned|defined)( .*)?|no (district|ward)( .*)?"
)
ZEROS = ("district", "unassigned")
BETWEEN = r"\s*(?:[_;,/&|+]|\band\b)\s*"


def tidied(labels: pd.Series, notes: list[str]) -> pd.Series:
    """Blank where there is no district, and the commonest spelling for each district."""
    spelling: dict[str, str] = {}
    tidy, spare_99 = {}, _is_99_apart(labels)
    for label, count in labels.value_counts().items():
        text = re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", str(label)).strip()
        text = re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)
        if NO_DISTRICT.fullmatch(text):
            notes.append(f"Took '{text}' for no district, in {counted(count, 'block')}.")
            text = ""
        elif is_suspect_label(text) or (text == "99" and spare_99):
            notes.append(f"Took '{text}' for a district; {remedy([text])}.")
        key = re.sub(r"^0+(?=\d+$)", "", unicodedata.normalize("NFKC", text))
        tidy[label] = spelling.setdefault(key, text)
        if tidy[label] != text:
            notes.append(f"Took '{label}' and '{tidy[label]}' for the same district.")
    return unified(labels.map(tidy).astype(labels.dtype), "district", notes)


def _is_99_apart(labels: pd.Series) -> bool:
    """Whether the other districts are numbered, and end far below 99."""
    others = set(labels.unique()) - {"", "99"}
    return bool(others) and all(re.fullmatch("0*[0-4]?[0-9]", label) for label in others)


def check_doubles(
    labels: pd.Series, ids: Texts, name: str, is_sure: bool, notes: list[str]
) -> None:
    """A label such as 0_1, beside the districts 0 and 1, puts a block in both.

    Districtr writes it so, which makes it sure.
    """
    names = set(labels.unique()) - {""}
    for label in sorted(names):
        parts = re.split(BETWEEN, label)
        if len(set(parts)) > 1 and (
            set(parts) <= names or (is_sure and re.fullmatch(r"[\d_]+", label))
        ):
            found = (
                f"{name} puts block {ids[(labels == label).to_numpy(bool)][0]} in "
                f"{'two' if len(parts) == 2 else 'several'} districts, {listed(parts, last='and')}"
            )
            if is_sure:
                raise InputError(f"{found}; give each block one district.")
            notes.append(f"It may be that {found}; '{label}' was taken for a district of its own.")


def zero_by_header(header: list[str], id_column: str) -> str | None:
    """Districtr counts its districts from 0, whereas DistrictBuilder means "none" by it."""
    if header == ["BLOCKID", "DISTRICT"]:
        return "unassigned"
    return "district" if header == [id_column, "district"] or header[0].startswith("id-") else None


def without_zero(
    labels: pd.Series, population: Floats, asked: str | None, likely: str | None, notes: list[str]
) -> pd.Series:
    """Unless told otherwise, 0 is a district if it holds about as many people as the others."""
    is_zero = labels.str.fullmatch("0+").to_numpy(bool)
    if is_zero.any() and asked is None:
        totals = pd.Series(population[~is_zero]).groupby(labels.to_numpy(object)[~is_zero]).sum()
        others, held = totals.drop("", errors="ignore"), population[is_zero].sum()
        fits = others.empty or 0.5 <= held / max(others.median(), 1) <= 1.5
        is_district = likely == "district" if likely else fits
        asked, other = ZEROS if is_district else ZEROS[::-1]
        notes.append(
            f"Took the label 0, with {people(held)}, for "
            f"{'a district' if is_district else 'no district'}; otherwise give --zero {other}."
        )
    return labels if asked == "district" else labels.mask(is_zero, "")
