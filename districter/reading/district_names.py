"""The names of districts, as other programs write them."""

import re
import unicodedata

import pandas as pd

from districter.arrays import Floats
from districter.geo.names import people

# The Census writes ZZ or ZZZ for water that is in no district.
NO_DISTRICT = ("", "zz", "zzz", "-1", "null", "none", "na", "n/a", "#n/a", "nan", "unassigned")
ZEROS = ("district", "unassigned")


def tidied(labels: pd.Series, notes: list[str]) -> pd.Series:
    """Blank where there is no district, and the commonest spelling for each district."""
    spelling: dict[str, str] = {}
    tidy = {}
    for label in labels.value_counts().index:
        text = re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", label).strip()
        text = re.sub(r"^(-?\d+)[.,]0+$", r"\1", text)
        text = "" if text.lower() in NO_DISTRICT else text
        key = re.sub(r"^0+(?=\d+$)", "", unicodedata.normalize("NFKC", text))
        tidy[label] = spelling.setdefault(key, text)
        if tidy[label] != text:
            notes.append(f"Took '{label}' and '{tidy[label]}' for the same district.")
    return labels.map(tidy)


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
