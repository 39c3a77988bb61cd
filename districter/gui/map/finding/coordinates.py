"""Reading a position: in degrees, in either order, or in the file's own coordinates."""

import re

import numpy as np

from districter.arrays import Floats
from districter.gui.map.globe import Globe

NUMBER = r"\d+(?:\.\d+)?"
ANGLE = rf"([-+]?{NUMBER})\s*(?:°\s*(?:({NUMBER})\s*['′]\s*(?:({NUMBER})\s*(?:[\"″]|''))?)?)?"
AFTER = re.compile(rf"{ANGLE}\s*([NSEW]?)(?:(?<=[\sNSEW])|(?=[,;]))[\s,;]*{ANGLE}\s*([NSEW]?)")


def places_meant(text: str, globe: Globe) -> list[Floats]:
    """Every reading of the text, in km. The caller keeps those that lie near the blocks."""
    text = text.upper().replace("−", "-").replace("º", "°").strip(" ().;").removeprefix("AT ")
    # A comma between digits may part the two numbers, or thousands, or decimals.
    ways = (text, re.sub(r"(?<=\d),(?=\d{3}\b)", "", text), re.sub(r"(?<=\d),(?=\d)", ".", text))
    return [place for way in dict.fromkeys(ways) for place in _places(way, globe)]


def _places(text: str, globe: Globe) -> list[Floats]:
    for words, side in (("LATITUDE|LAT", "N"), ("LONGITUDE|LONG|LON|LNG", "E"), ("X|Y", "")):
        text = re.sub(rf"\b(?:{words})[\s:=]*([-+]?{NUMBER})", rf"\g<1>{side}", text)
    text = re.sub(rf"(\d+)[ :]+(\d+)[ :]+({NUMBER})\s*(?=[NSEW])", "\\1°\\2'\\3\"", text)
    text = re.sub(r"^([NSEW])\s*(.+?)[\s,;]+([NSEW])\s*(.+)$", r"\2\1, \4\3", text)
    if not (match := AFTER.fullmatch(text)):
        return []
    first, second = _angle(*match.groups()[:4]), _angle(*match.groups()[4:])
    sides, places = (match[4], match[8]), []
    if globe.is_known:
        if abs(first) <= 90 and abs(second) <= 360 and sides[0] not in ("E", "W"):
            places.append(globe.place(second, first))
        if abs(second) <= 90 and abs(first) <= 360 and sides[0] not in ("N", "S"):
            places.append(globe.place(first, second))
    source = globe.projection.source
    if not any(sides) and not (source and source.is_geographic):
        places.append(globe.projection.coordinates(np.array([[first, second]]))[0])
    return [place for place in places if np.isfinite(place).all()]


def _angle(degrees: str, minutes: str | None, seconds: str | None, side: str) -> float:
    size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if degrees.startswith("-") or side in ("S", "W") else size
