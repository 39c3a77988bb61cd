"""Between the map's plane and degrees, quickly enough for every move of the mouse."""

from functools import cached_property

import numpy as np
from pyproj import Transformer

from districter.arrays import Floats
from districter.geo.projection import Projection


class Globe:
    """For one thread: on another, pyproj would build its transformers again."""

    def __init__(self, projection: Projection) -> None:
        self.projection, self.is_known = projection, projection.local is not None

    @cached_property
    def _degrees(self) -> Transformer:
        return Transformer.from_crs(self.projection.source, 4326, always_xy=True)

    def lon_lat(self, xy: Floats) -> Floats:
        return np.column_stack(self._degrees.transform(*self.projection.back(xy).T))

    def place(self, lon: float, lat: float) -> Floats:
        own = self._degrees.transform(lon, lat, direction="INVERSE")
        return self.projection.coordinates(np.array([own]))[0]

    def position(self, x: float, y: float) -> str:
        """In words that Find understands."""
        xy = np.array([[x, y]])
        if not self.is_known:
            return "{:.1f}, {:.1f}".format(*self.projection.back(xy)[0])
        lon, lat = self.lon_lat(xy)[0].tolist()
        if not np.isfinite(lon + lat):
            return ""
        lon = (lon + 180) % 360 - 180
        return f"{abs(lat):.5f}° {'NS'[lat < 0]}, {abs(lon):.5f}° {'EW'[lon < 0]}"
