"""Where tiles can come from, and on what terms."""

import re
from dataclasses import dataclass
from typing import NamedTuple, Protocol
from urllib.parse import urlsplit

import xyzservices.providers

from districter.errors import InputError

XYZ, MBTILES = "xyz", "mbtiles"
DEEPEST = 22


class Tile(NamedTuple):
    """A square of Web Mercator, counted from the north-west."""

    z: int
    x: int
    y: int

    def above(self, levels: int = 1) -> "Tile":
        return Tile(self.z - levels, self.x >> levels, self.y >> levels)


class Unavailable(InputError):
    """No tile is asked for during the next `pause` seconds."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


class Reader(Protocol):
    credit: str
    zooms: range

    def read(self, tile: Tile) -> bytes | None:
        """The picture, or None where the source has none. May be called on any thread."""


@dataclass(frozen=True)
class Source:
    kind: str  # a key of SOURCES
    title: str
    address: str = ""  # or a file
    credit: str = ""
    deepest: int = 19

    @property
    def host(self) -> str:
        """Messages name only this, since an address may hold a key."""
        return urlsplit(self.address).hostname or ""

    @property
    def is_live_only(self) -> bool:
        """OpenStreetMap's tiles are for viewing, and go into no file."""
        is_theirs = self.kind != MBTILES and re.search(
            r"(^|\.)(openstreetmap|osm)\.org$", self.host
        )
        return self.kind == "osm" or bool(is_theirs)

    def check(self) -> None:
        if self.kind == MBTILES:
            return
        try:
            url = self.url(Tile(0, 0, 0))
            is_web = urlsplit(url).scheme in ("http", "https") and self.host
        except ValueError:
            is_web = False
        named = set(re.findall(r"\{-?([xyz])\}", self.address))
        if not is_web or len(named) < 3 or re.search(r"[{}\s]", url):
            raise InputError(
                "The address must start with https:// or http:// and hold {z}, {x} and {y}; "
                "fill in anything else that is in braces, such as a key."
            )

    def url(self, tile: Tile) -> str:
        values = tile._asdict() | {"-y": 2**tile.z - 1 - tile.y, "s": "a", "r": ""}
        return re.sub(r"\{(-?\w)\}", lambda at: str(values.get(at[1], at[0])), self.address)


_OSM, _USGS = xyzservices.providers.OpenStreetMap.Mapnik, xyzservices.providers.USGS
OSM_CREDIT = "© OpenStreetMap contributors, openstreetmap.org/copyright"
SOURCES = {
    one.kind: one
    for one in (
        Source("osm", "OpenStreetMap", _OSM.url, OSM_CREDIT),
        Source("topo", "USGS topographic", _USGS.USTopo.url, _USGS.USTopo.attribution, 16),
        Source("imagery", "USGS imagery", _USGS.USImagery.url, _USGS.USImagery.attribution, 16),
        Source(XYZ, "Another XYZ address"),
        Source(MBTILES, "An MBTiles file"),
    )
}
