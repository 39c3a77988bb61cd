"""Reading a plan back from its legal description by census geography."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from districter.arrays import Ints
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import column_called
from districter.geo.names import counted
from districter.reading import limits
from districter.reading.files.decoding import decode
from districter.reading.plans.census_geography import PRECINCT, UNIT, Geography, geography_of
from districter.reading.plans.legal_grammar import HEADING, OPENING, Area, parse

HEAD = 2**16  # bytes, within which the description begins


@dataclass(frozen=True, eq=False)
class Described:
    of_block: pd.Series  # the name of each block's district, or ""
    seats: dict[str, int] | None


def is_legal_description(path: Path) -> bool:
    """By its heading and first words, which no table of assignments has. Never raises."""
    try:
        with path.open("rb") as file:
            head = file.read(HEAD).replace(b"\0", b"")  # it may have been saved as UTF-16
    except OSError:
        return False
    return "".join((HEADING + OPENING).split()).encode() in b"".join(head.split())


def read_legal_description(path: Path, blocks: Blocks, notes: list[str]) -> Described:
    districts, column = parse(decode(limits.read_bytes(path), path.name, None, notes), path.name)
    areas = [(area, number) for number, each in enumerate(districts) for area in each.areas]
    geography = geography_of(blocks, _precinct_column(column, blocks, path.name))
    names = np.array([*(district.name for district in districts), ""], object)
    labels, strange = np.full(len(blocks), -1), []
    for level in dict.fromkeys(area.level for area, _ in areas):
        named = [(area, number) for area, number in areas if area.level == level]
        of_block, codes = pd.factorize(_codes(level, geography, blocks, path.name))
        places = _find([area for area, _ in named], pd.Index(codes, dtype=object))
        strange += [area for (area, _), place in zip(named, places, strict=True) if place < 0]
        # Both orders, so that an area which two districts name meets itself.
        numbers = np.array([number for _, number in named])
        for step in (1, -1):
            of_area = np.full(len(codes) + 1, -1)
            of_area[places[::step]] = numbers[::step]
            given = of_area[of_block]
            for block in np.flatnonzero((given >= 0) & (labels >= 0) & (given != labels))[:1]:
                first, second = (names[n] or "no district" for n in (labels[block], given[block]))
                raise InputError(
                    f"{path.name} puts block {blocks.ids[block]} in both '{first}' and "
                    f"'{second}'; name each area in one district only."
                )
            labels = np.maximum(labels, given)
    if strange:
        notes.append(
            f"Ignored {counted(len(strange), 'area')} of {path.name} in which there is no block, "
            f"such as {strange[0].level.lower()} {strange[0].code}."
        )
    if len(absent := np.flatnonzero(labels < 0)):
        notes.append(
            f"{path.name} leaves out {counted(len(absent), 'block')}, "
            f"such as {blocks.ids[absent[0]]}."
        )
    held = np.bincount(labels + 1, minlength=len(names))[1:]
    if odd := [(d, n) for d, n in zip(districts, held, strict=True) if d.name and d.count != n]:
        notes.append(
            f"{path.name} gives '{odd[0][0].name}' {counted(odd[0][0].count, 'block')}, but its "
            f"areas hold {odd[0][1]:,} here; the text was amended, or is of other blocks."
        )
    seats = {district.name: district.seats or 1 for district in districts}
    return Described(pd.Series(names[labels]), seats if any(d.seats for d in districts) else None)


def _precinct_column(column: str | None, blocks: Blocks, name: str) -> str | None:
    if column is not None and column_called(blocks.columns, column) is None:
        raise InputError(
            f"{name} names the precincts of a column '{column}', which these blocks lack; "
            "give the blocks that it was written from."
        )
    return column and column_called(blocks.columns, column)


def _codes(level: str, geography: Geography, blocks: Blocks, name: str) -> pd.Series:
    if level == UNIT:
        return pd.Series(blocks.ids)
    if level not in geography.codes:
        lack = "have no column of precincts" if level == PRECINCT else "have no such Census GEOIDs"
        raise InputError(
            f"{name} names a {level.lower()}, but these blocks {lack}; "
            "give the blocks that it was written from."
        )
    return geography.codes[level]


def _find(areas: list[Area], codes: pd.Index) -> Ints:
    """The place of each area among the codes, or −1. Wrapping may have changed a code's spaces."""
    asked = pd.Index([area.code for area in areas], dtype=object)
    places = codes.get_indexer(asked)
    if (lost := places < 0).any():
        squeezed = codes.str.replace(r"\s", "", regex=True)
        single = np.flatnonzero(~squeezed.duplicated(keep=False))
        found = squeezed[single].get_indexer(asked[lost].str.replace(r"\s", "", regex=True))
        places[lost] = np.append(single, -1)[found]
    return places
