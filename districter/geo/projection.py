"""The local equal-area projection in which every length and area is measured."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from districter.arrays import Floats, Shapes
from districter.errors import InputError, present
from districter.geo.shapes.packed import PackedShapes

EARTH_RADIUS_KM = 6371.0


def km_per_unit(crs: CRS | None) -> float:
    """The length of one unit of these coordinates; of a degree, along a meridian."""
    if crs is None:
        return 1e-3
    return crs.axis_info[0].unit_conversion_factor * (
        EARTH_RADIUS_KM if crs.is_geographic else 1e-3
    )


@dataclass(frozen=True, eq=False)
class Projection:
    """From the input's coordinates to kilometres in a Lambert azimuthal equal-area plane.

    Coordinates that cannot be placed on the Earth are only scaled, and `local` is None.
    """

    source: CRS | None
    local: CRS | None
    _transformer: Transformer

    @staticmethod
    def around(shapes: PackedShapes) -> Projection:
        """The projection centred on these shapes, on their own datum so that none is shifted."""
        corners, source = shapes.bounds.reshape(-1, 2), shapes.crs
        corners = corners[~np.isnan(corners[:, 0])]
        if source is None or source.is_engineering:
            return Projection._flat(corners, source)
        try:
            # A few datums count in grads or from Paris; the centre only has to be near.
            some = corners[:: max(1, len(corners) // 100_000) | 1]
            lon, lat = _to_degrees(source).transform(*some.T)
        except ProjError:
            lon = lat = np.array([np.inf])
        if not (np.abs(lat) <= 90).all() or not (np.abs(lon) <= 360).all():
            raise InputError(
                f"The coordinates do not fit the file's coordinate system ({source.name}); "
                "give the right one, for example --crs EPSG:26918."
            )
        lon = min(lon, lon % 360, key=np.ptp)  # a region may straddle the antimeridian
        middle = (lon.min() + lon.max()) / 2
        ellipsoid = present(source.ellipsoid or CRS(4326).ellipsoid)
        local = CRS(
            f"+proj=laea +lat_0={(lat.min() + lat.max()) / 2:.4f} "
            f"+lon_0={(middle + 180) % 360 - 180:.4f} "
            f"+a={ellipsoid.semi_major_metre} +b={ellipsoid.semi_minor_metre} +units=km"
        )
        return Projection(source, local, Transformer.from_crs(source, local, always_xy=True))

    @staticmethod
    def _flat(corners: Floats, source: CRS | None) -> Projection:
        km = (source.axis_info[0].unit_conversion_factor if source else 1) / 1000
        x, y = -km * (corners.min(axis=0) + corners.max(axis=0)) / 2
        scaling = f"+proj=affine +s11={km} +s22={km} +xoff={x:.3f} +yoff={y:.3f}"
        return Projection(source, None, Transformer.from_pipeline(scaling))

    @property
    def km_per_unit(self) -> float:
        return km_per_unit(self.source)

    def coordinates(self, xy: Floats) -> Floats:
        """Rows of the input's coordinates, in local kilometres."""
        return np.column_stack(self._transformer.transform(xy[:, 0], xy[:, 1]))

    def for_all(self, shapes: PackedShapes) -> Callable[[Floats], Floats]:
        """`coordinates`, for a pass over all their vertices; if those are many, to a micrometre."""
        if not shapes.is_large:
            return self.coordinates
        from districter.geo.shapes.lattice import interpolated  # late: numba is slow to load

        return interpolated(self.coordinates, shapes.total_bounds)

    def shapes(self, shapes: Shapes) -> Shapes:
        return shapely.transform(shapes, self.coordinates)

    def back(self, xy: Floats) -> Floats:
        """Rows of local kilometres, in the input's coordinates."""
        return np.column_stack(self._transformer.transform(xy[:, 0], xy[:, 1], direction="INVERSE"))

    def lon_lat(self, xy: Floats) -> Floats:
        """Rows of the input's coordinates in degrees, or as they are if they have no place."""
        if self.local is None:
            return xy
        lon, lat = _to_degrees(self.source).transform(*xy.T)
        return np.column_stack([(lon + 180) % 360 - 180, lat])

    def place(self, shape: shapely.Geometry) -> str:
        """A point inside a shape, for a message."""
        x, y = self.lon_lat(shapely.get_coordinates(shape.point_on_surface()))[0]
        return f"{x:.5f}, {y:.5f}"

    @property
    def description(self) -> str:
        if self.local is None:
            return "None: the input's own coordinates, taken as a flat plane"
        operation = present(self.local.coordinate_operation)
        lat, lon = [parameter.value for parameter in operation.params][:2]
        return f"Lambert azimuthal equal-area, centred on latitude {lat:.4f}, longitude {lon:.4f}"


@lru_cache(16)  # PROJ searches its database for each one
def _to_degrees(source: CRS) -> Transformer:
    return Transformer.from_crs(source, 4326, always_xy=True)
