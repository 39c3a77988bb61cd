"""Finding counties, cities and towns by name in the PL 94-171 geoheader."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from districter.errors import InputError
from districter.geo.names import listed, people
from districter.reading.tables.pl94171 import area_names, area_rows, block_rows

SHORT = {"saint": "st", "sainte": "ste", "mount": "mt", "fort": "ft"}
UNGOVERNED = ("S", "F")  # the statuses of areas made for statistics, or to fill a gap


class UnclearName(InputError):
    """A name or code that fits no area, or several."""


@dataclass(frozen=True, eq=False)
class Place:
    geoid: str
    name: str
    is_governed: bool
    rows: pd.DataFrame  # its blocks in the geoheader

    @property
    def counties(self) -> list[str]:
        return sorted(self.rows["COUNTY"].unique())

    def __str__(self) -> str:
        return f"{self.name} ({self.geoid}, {people(self.rows['POP100'].sum())})"


class Namesakes(UnclearName):
    def __init__(self, asked: str, places: list[Place]) -> None:
        super().__init__(
            f"'{asked}' could be {listed(list(map(str, places)))}; "
            "give its whole name, its county or its code."
        )
        self.places = places


def split_counties(given: Sequence[str], state: str) -> tuple[set[str], list[str]]:
    """The three-digit codes and the names in lists such as "7, 44003" or "Kent, Bristol"."""
    codes, names = set(), []
    for text in given:
        entries = [e.strip() for e in re.split(r"[,;]|(?<=\d)\s+(?=\d)", text) if e.strip()]
        for entry in entries or [text]:
            if code := re.fullmatch(f"(?:{state}(?=...$))?([0-9]{{1,3}})", entry):
                codes.add(code[1].zfill(3))
            elif any(map(str.isalpha, entry)):
                names.append(entry)
            else:
                raise UnclearName(
                    f"'{entry}' is not the code of a county in this state; "
                    f"give its name, or its FIPS code, such as 003 or {state}003."
                )
    return codes, names


def find_county(asked: str, header: pd.DataFrame, state: str) -> str:
    counties = area_rows(header, "COUNTY")
    found = _called(asked, counties)
    if found.empty:
        names = _alike(asked, counties) or list(counties["NAME"])
        raise UnclearName(f"{state} has no county '{asked}'; did you mean {listed(names)}?")
    if len(found) > 1:
        raise UnclearName(f"'{asked}' could be {listed(list(found['NAME']))}; give the whole name.")
    return found["COUNTY"].iloc[0]


def find_place(
    asked: str, counties: set[str], header: pd.DataFrame, state: str, notes: list[str]
) -> Place:
    """A place or a county subdivision, whole. `counties` only tell namesakes apart."""
    blocks, kinds = block_rows(header), ("PLACE", "COUSUB")
    same_blocks: dict[bytes, Place] = {}  # a city is often a county subdivision as well
    for kind in kinds:
        names = area_names(header, kind)
        for geoid, area in _called(asked, area_rows(header, kind), kind).iterrows():
            rows = blocks[blocks[f"{kind}ID"].isin([geoid])]
            place = Place(str(geoid), names[geoid], area["FUNCSTAT"] not in UNGOVERNED, rows)
            key = rows["LOGRECNO"].to_numpy().tobytes()
            if key and place.is_governed > same_blocks.setdefault(key, place).is_governed:
                same_blocks[key] = place
    if not (anywhere := list(same_blocks.values())):
        alike = _alike(asked, pd.concat([area_rows(header, kind) for kind in kinds]))
        remedy = f"did you mean {listed(alike)}?" if alike else "check the spelling."
        raise UnclearName(f"{state} has no city or town '{asked}'; {remedy}")
    found = [place for place in anywhere if not counties or counties & set(place.counties)]
    if not found:
        raise UnclearName(
            f"No part of {listed(list(map(str, anywhere)))} is in the counties given; "
            "correct them, or leave them out."
        )
    likely = [place for place in found if place.is_governed] or found
    if len(likely) > 1:
        raise Namesakes(asked, likely)
    (place,) = likely
    others = [str(other) for other in found if other is not place]
    beyond = ", with its parts in other counties" * bool(counties and {*place.counties} - counties)
    notes.append(f"Took {place}{beyond}{f', not {listed(others)}' if others else ''}.")
    return place


def _called(asked: str, areas: pd.DataFrame, kind: str = "COUNTY") -> pd.DataFrame:
    """The areas with this code or name, with or without the word for their kind."""
    key = _plain(asked)
    if key.isdecimal():
        return areas[(areas.index == key) | (areas[kind] == key)]
    # Both count: "Garden City" may be the whole name of a city called Garden.
    whole, base = (areas[areas[field].map(_plain) == key] for field in ("NAME", "BASENAME"))
    return areas[areas.index.isin([*whole.index, *base.index])]


def _alike(asked: str, areas: pd.DataFrame) -> list[str]:
    key, keys = _plain(asked), [_plain(name) for name in areas["BASENAME"]]
    close = difflib.get_close_matches(key, set(keys), 4, 0.75)
    names = zip(keys, areas["NAME"], strict=True)
    return sorted({name for k, name in names if k in close or key in k or key.startswith(k)})


def _plain(name: str) -> str:
    """Without case, accents, spaces and marks: "Doña Ana" is "dona ana", "DeKalb" "De Kalb"."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "".join(SHORT.get(word, word) for word in re.findall("[a-z0-9]+", letters))
