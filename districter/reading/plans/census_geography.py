"""The counties, precincts, tracts and block groups that a legal description may name."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_text, columns_like
from districter.geo.columns.grouping import LAST_STATE, bare_geoids

COUNTY, PRECINCT, TRACT, GROUP = "County", "Precinct", "Tract", "Block Group"
BLOCK, UNIT = "Block", "Unit"  # a unit is named by its whole id, whatever it is
DIGITS = {COUNTY: 5, TRACT: 11, GROUP: 12, BLOCK: 15}  # of a GEOID
GEOID_NAMES = r"(geo_?id|block_?id|geocode|gisjoin|(county_?)?fips)_?(\d\d)?"
PRECINCT_NAMES = (
    r"vtd(st)?_?(\d\d|id|key|code)?",
    r"prec(inct)?_?(\d\d|id|no|num|number|code)?",
    r"(vtd|prec(inct)?)_?name",
)
COUNTY_NAMES = (r"(county|cnty|co)_?name?(\d\d)?", r"county")


@dataclass(frozen=True, eq=False)
class Geography:
    """For each level, from the largest to the blocks' own, the code of each block's area.

    A code is a GEOID; a precinct's is its county's and its own, or "" where there is none.
    """

    codes: dict[str, pd.Series]
    year: str | None = None  # of the census, if the name of the ids' column gives it
    precinct_column: str | None = None

    @property
    def own_level(self) -> str:
        return list(self.codes)[-1]

    @property
    def noun(self) -> str:
        return self.own_level.lower()


def geography_of(blocks: Blocks, precinct_column: str | None = None) -> Geography:
    """Ids count as GEOIDs only on evidence, for a parcel or a ZIP code must not become a county."""
    ids = as_text(pd.Series(blocks.ids, dtype=object, copy=False))
    if (found := _geoids(blocks)) is None:
        return Geography({UNIT: ids})
    column, geoids = found
    width, suffix = len(geoids.iloc[0]), re.search(r"(?<!\d)[0-4]0$", column)
    year = f"20{suffix[0]}" if suffix else None
    if width == DIGITS[COUNTY] and not _is_level(blocks.columns, COUNTY):
        return Geography({UNIT: ids})
    codes = {COUNTY: geoids.str[:5]}
    if width == DIGITS[TRACT] and not (
        geoids.str.isdecimal().all() and _is_level(blocks.columns, TRACT)
    ):
        return Geography({**codes, UNIT: ids}, year)
    if width == DIGITS[BLOCK] and not precinct_column:
        precinct_column = next(iter(columns_like(blocks.columns, PRECINCT_NAMES)), None)
    if precinct_column:
        codes[PRECINCT] = _precincts(as_text(blocks.columns[precinct_column]), codes[COUNTY])
    codes |= {level: geoids.str[:digits] for level, digits in DIGITS.items() if digits <= width}
    return Geography(codes, year, precinct_column)


def county_names(blocks: Blocks, geography: Geography) -> dict[str, str]:
    """By county code, where a column gives each county one name."""
    own = (r"namelsad(\d\d)?", r"name(\d\d)?") if geography.own_level == COUNTY else ()
    for column in columns_like(blocks.columns, (*own, *COUNTY_NAMES)):
        names = as_text(blocks.columns[column]).to_numpy(object)
        pairs = pd.DataFrame({"code": geography.codes[COUNTY], "name": names}).drop_duplicates()
        if pairs["code"].is_unique:
            return {code: name for code, name in pairs.to_numpy() if re.search(r"[^\W\d]", name)}
    return {}


def tract_number(code: str) -> str:
    """As the Census prints it: 010102 is 101.02, and 000500 is 5."""
    return f"{int(code[-6:-2])}.{code[-2:]}".removesuffix(".00")


def tract_code(number: str) -> str:
    whole, _, suffix = number.partition(".")
    return number if len(whole) == 6 else whole.zfill(4) + suffix.ljust(2, "0")


def _geoids(blocks: Blocks) -> tuple[str, pd.Series] | None:
    named = columns_like(blocks.columns, (GEOID_NAMES,))
    for column in dict.fromkeys([blocks.id_column, *named]):
        values = pd.Series(blocks.ids) if column == blocks.id_column else blocks.columns[column]
        ids = bare_geoids(as_text(values)).reset_index(drop=True)
        if ids.str.fullmatch(r"\d{4,5}|\d{14,15}").all():  # states 01 to 09 may have lost a zero
            ids = ids.str.pad(5 if len(ids.iloc[0]) <= 5 else 15, fillchar="0")
        width, states = len(ids.iloc[0]), ids.str[:2]
        if (
            (ids.str.len() == width).all()
            and ids.str.fullmatch(r"\d{5}(?:[\w-]{6}|\d{7}|\d{10})?").all()
            and "01" <= states.min() <= states.max() <= LAST_STATE
            and ids.is_unique
            and (column in named or (width == DIGITS[BLOCK] and _in_north_america(blocks)))
        ):
            return column, ids
    return None


def _in_north_america(blocks: Blocks) -> bool:
    projection = blocks.projection
    lon, lat = projection.lon_lat(projection.back(np.zeros((1, 2))))[0]
    return projection.local is not None and lon < -64 and lat > 17


def _is_level(table: pd.DataFrame, level: str) -> bool:
    """A voting district's GEOID is as long as a tract's, and a ZIP code's as a county's."""
    names = columns_like(table, (r"name(lsad)?(\d\d)?",))
    return bool(columns_like(table, (rf"{level}_?(ce|fp|fips|name)?_?(\d\d)?",))) or any(
        as_text(table[name]).str.contains(level).mean() > 0.5 for name in names
    )


def _precincts(values: pd.Series, counties: pd.Series) -> pd.Series:
    values = values.reset_index(drop=True)
    if ((values == "") | (values.str[:5] == counties) & (values.str.len() > 5)).all():
        values = values.str[5:]
    return (counties + values).mask(values.str.fullmatch("Z*"), "")  # ZZZZZZ is the Census's none
