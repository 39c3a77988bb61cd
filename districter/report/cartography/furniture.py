"""The scale bar and the north arrow, in a strip below the map."""

import numpy as np
import shapely
from pyproj import Proj
from shapely import affinity

from districter.geo.projection import Projection
from districter.report.cartography.fonts import width_of
from districter.report.cartography.marks import Fill, Frame, Mark, Stroke
from districter.report.mapping import INK, round_length

STRIP = 34  # its height
MILE_KM, FOOT_KM = 1.609344, 0.0003048
SIZE = 6.5


def furniture(frame: Frame, projection: Projection) -> list[Mark]:
    return [*_scale_bar(frame), *_north_arrow(frame, projection)]


def _scale_bar(frame: Frame) -> list[Mark]:
    """Metres above the line and miles below it."""
    most, level = min(170, frame.width / 2) / frame.scale, -STRIP / 2 - 1
    metric = ("km", 1.0) if most >= 1 else ("m", 0.001)
    customary = ("mi", MILE_KM) if most >= MILE_KM / 2 else ("ft", FOOT_KM)
    marks: list[Mark] = []
    for (unit, km), side in ((metric, 1), (customary, -1)):
        length = round_length(most / km)
        steps = 5 if f"{length:e}".startswith("5") else 4
        ticks = 3 + np.linspace(0, length * km * frame.scale, steps + 1)
        lines = [frame.at((ticks[0], level), (ticks[-1], level))]
        for x in ticks:
            tall = 4 if x in ticks[[0, -1]] else 2
            lines.append(frame.at((x, level), (x, level + side * tall)))
        marks.append(Stroke(shapely.linestrings(lines), INK, 0.6))
        end = ticks[-1] + width_of(f" {unit}", SIZE) / 2
        for text, x in (("0", ticks[0]), (f"{length:,g} {unit}", end)):
            marks.append(frame.text(text, x, level + side * 8.5, SIZE))
    return marks


def _north_arrow(frame: Frame, projection: Projection) -> list[Mark]:
    """True north in the middle of the frame. Coordinates with no place on Earth have none."""
    if projection.local is None:
        return []
    plane = Proj(projection.local)
    middle = (frame.west + frame.east) / 2, (frame.south + frame.north) / 2
    lon, lat = plane(*middle, inverse=True)
    east, north = np.subtract(middle, plane(lon, lat - 1e-3))
    turn = -np.degrees(np.arctan2(east, north))
    x, y = frame.width - 10, -STRIP / 2 - 1
    marks: list[Mark] = [frame.text("N", x - 12, y, 8.5, "bold")]
    for side, colour in ((-1, INK), (1, "#ffffff")):
        half = shapely.Polygon(frame.at((x, y + 11), (x + side * 5, y - 10), (x, y - 5)))
        half = affinity.rotate(half, turn, tuple(frame.at((x, y))[0]))
        marks += [Fill(half, colour), Stroke(half, INK, 0.5)]
    return marks
