"""Codes that stand for "no value", such as −999, among counts and labels."""

import re

import numpy as np

from districter.arrays import Floats

# Runs of nines are the custom of statistics offices and of GIS; the nine-digit codes are the
# American Community Survey's.
CODES = np.array(
    [
        *(last - 10**digits for digits in range(3, 11) for last in (1, 2, 3)),
        -99,
        *(-111_111_111 * digit for digit in (2, 3, 5, 6, 8)),
        -(2**15),
        -(2**31),
    ],
    float,
)
NINES = np.array([10**digits - 1 for digits in range(4, 11)], float)
LOWEST_FLOAT = -1e30  # what ArcGIS writes for NoData is below this
# A run of nines is a code only where it dwarfs every other value.
DWARFS = 5


def suspect_codes(values: Floats) -> list[str]:
    """The values that are more likely codes than counts, as they would be typed."""
    if not len(values) or not ((values <= CODES.max()) | (values >= NINES[0])).any():
        return []
    negative = values[values <= CODES.max()]
    # Among other large negative numbers, such as margins or longitudes, these are no codes.
    is_code = np.isin(negative, CODES) | (negative < LOWEST_FLOAT)
    floor = DWARFS * negative[~is_code].min(initial=0)
    found = list(np.unique(negative[is_code & (negative < floor)]))
    if (top := np.nanmax(values)) in NINES and top > DWARFS * values[values < top].max(initial=1):
        found.append(top)
    return [f"{code:.17g}" for code in found]


def is_suspect_label(label: str) -> bool:
    is_nines = re.fullmatch(r"-9+[78]?|9{3,}|9{4,}[78]", label) is not None
    return is_nines or label in map("{:.0f}".format, CODES)


def remedy(codes: list[str], column: str | None = None) -> str:
    """What to say of them. A code that could also be a count is tied to its column."""
    flags = (f"{column}={code}" if column and code[0] != "-" else code for code in codes)
    typed = (flag if re.fullmatch(r"[\w.=/+-]+", flag) else f'"{flag}"' for flag in flags)
    return f'if that means "no value", give {" ".join(f"--missing {flag}" for flag in typed)}'
