"""Regions that straddle longitude 180°, such as Alaska and Fiji."""

import numpy as np
import shapely
from pyproj import CRS

from districter.arrays import Floats, Shapes


def in_degrees(crs: CRS | None) -> bool:
    return crs is not None and crs.is_geographic and crs.axis_info[0].unit_name.lower() == "degree"


def straddles(bounds: Floats, crs: CRS | None) -> bool:
    """Whether shapes with these bounds lie on both sides of the line, and nearer that way round."""
    lon = bounds[:, ::2]
    return bool(in_degrees(crs) and 180 < np.ptp(lon) <= 360.001 and np.ptp(lon % 360) < 180)


def unwrap(shapes: Shapes, crs: CRS | None, force: bool = False) -> Shapes | None:
    """The shapes with longitudes that run on past −180°, or None if they do not straddle it."""
    if not (in_degrees(crs) if force else straddles(shapely.bounds(shapes), crs)):
        return None

    def westward(xy: Floats) -> Floats:
        return np.column_stack([xy[:, 0] - 360 * (xy[:, 0] > 0), xy[:, 1]])

    return shapely.transform(shapes, westward)


def rewrap(shapes: Shapes, crs: CRS | None) -> Shapes:
    """Undo `unwrap`, cutting the polygons that cross the line, as GeoJSON asks."""
    if not in_degrees(crs):
        return shapes
    west, _, east, _ = shapely.bounds(shapes).T
    crossing = (west < -180) & (east > -180) & (shapely.get_dimensions(shapes) == 2)
    beyond = (west < -180) & ~crossing
    shapes = shapes.copy()

    def eastward(xy: Floats, limit: float) -> Floats:
        return np.column_stack([xy[:, 0] + 360 * (xy[:, 0] <= limit), xy[:, 1]])

    shapes[beyond] = shapely.transform(shapes[beyond], lambda xy: eastward(xy, -180))
    for index in np.flatnonzero(crossing):
        halves = shapely.intersection(
            shapes[index], shapely.box([-540, -180], -90, [-180, 180], 90)
        )
        halves[0] = shapely.transform(halves[0], lambda xy: eastward(xy, np.inf))
        parts = shapely.get_parts(halves)
        shapes[index] = shapely.multipolygons(parts[shapely.get_dimensions(parts) == 2])
    return shapes
