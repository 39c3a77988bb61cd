"""What a map is made of. Places are in local kilometres, and sizes in points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Shapes
from districter.report.mapping import INK
from districter.report.slivers import sound

FINEST = 0.12  # points; finer bends do not show in print
MIDDLE = 0.36  # from the baseline to the middle of a capital, in sizes of type


@dataclass(frozen=True)
class Fill:
    shape: shapely.Geometry
    colour: str
    opacity: float = 1.0


@dataclass(frozen=True)
class Stroke:
    """Lines, or the outlines of polygons."""

    shape: shapely.Geometry | Shapes
    colour: str
    width: float
    dash: tuple[float, ...] = ()
    opacity: float = 1.0
    gives_way: bool = False  # is broken off where a name lies on it


@dataclass(frozen=True)
class Dots:
    xy: Floats
    colour: str
    diameter: float


@dataclass(frozen=True)
class Text:
    """One line, centred on its place."""

    text: str
    x: float
    y: float
    size: float
    face: str = "regular"
    colour: str = INK
    angle: float = 0.0


Mark: TypeAlias = Fill | Stroke | Dots | Text


@dataclass(frozen=True)
class Frame:
    """The part of the plane that a map shows."""

    west: float
    south: float
    east: float
    north: float
    scale: float  # points to the kilometre

    @staticmethod
    def around(bounds: Sequence[float], width: float, height: float, margin: float) -> Frame:
        """Of this size in points, with `bounds` as large as fits in the middle."""
        west, south, east, north = bounds
        km = max((east - west) / (width - 2 * margin), (north - south) / (height - 2 * margin))
        km = km or 1 / width  # a single point
        x, y, across, up = (west + east) / 2, (south + north) / 2, km * width / 2, km * height / 2
        return Frame(x - across, y - up, x + across, y + up, 1 / km)

    @property
    def width(self) -> float:
        return (self.east - self.west) * self.scale

    @property
    def height(self) -> float:
        return (self.north - self.south) * self.scale

    def bounds(self, margin: float = 0.0) -> tuple[float, float, float, float]:
        """Less a margin in points."""
        km = margin / self.scale
        return self.west + km, self.south + km, self.east - km, self.north - km

    def at(self, *points: tuple[float, float]) -> Floats:
        """The places that lie so many points from the lower left corner."""
        return np.array(points, float) / self.scale + (self.west, self.south)

    def shows(self, xy: Floats) -> Bools:
        return shapely.intersects_xy(shapely.box(*self.bounds()), *xy.T)

    def text(self, text: str, x: float, y: float, size: float, face: str = "regular") -> Text:
        """At so many points from the lower left corner."""
        return Text(text, self.west + x / self.scale, self.south + y / self.scale, size, face)

    def cut(self, shapes: Shapes) -> Shapes:
        """As much of each shape as shows. The cut itself falls outside the frame."""
        polygon = shapely.get_dimensions(shapes) == 2
        cut = np.empty(len(shapes), object)
        # The quicker way can leave a polygon invalid.
        cut[~polygon] = shapely.clip_by_rect(shapes[~polygon], *self.bounds(-8))
        cut[polygon] = shapely.intersection(shapes[polygon], shapely.box(*self.bounds(-8)))
        cut = shapely.simplify(cut, FINEST / self.scale)
        cut[polygon] = sound(cut[polygon])
        return cut


def lines_of(shape: shapely.Geometry | Shapes) -> list[Floats]:
    """The vertices of each line and ring; shells run anticlockwise, and holes clockwise."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    kind = shapely.get_dimensions(parts)
    rings = shapely.get_rings(shapely.orient_polygons(parts[kind == 2]))
    xy, line = shapely.get_coordinates(np.append(parts[kind == 1], rings), return_index=True)
    return np.split(xy, np.flatnonzero(np.diff(line)) + 1) if len(xy) else []


def sides_of(shapes: Shapes) -> Shapes:
    """The rings of polygons, as lines."""
    return shapely.get_parts(shapely.boundary(shapely.get_parts(shapes)))


def blend(colour: str, other: str, share: float) -> str:
    """`colour` with a share of `other`, both as #rrggbb."""
    one, two = (np.array(list(bytes.fromhex(code[1:7]))) for code in (colour, other))
    return "#" + bytes(np.rint(one + share * (two - one)).astype(np.uint8)).hex()
