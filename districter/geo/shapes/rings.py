"""Polygons as the bare coordinates of their rings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes


@dataclass(frozen=True, eq=False)
class Rings:
    """Ring r has the next `counts[r]` rows of `xy`, of which the last repeats the first."""

    xy: Floats
    counts: Ints
    owner: Ints  # the shape that each belongs to
    is_hole: Bools

    @staticmethod
    def of(shapes: Shapes) -> Rings:
        """First of the shapes that have only one ring. A line or point is one too."""
        plain = (shapely.get_type_id(shapes) <= shapely.GeometryType.POLYGON) & (
            shapely.get_num_interior_rings(shapes) == 0
        )
        parts, shape_of_part = shapely.get_parts(shapes[~plain], return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        owner = np.append(np.flatnonzero(plain), np.flatnonzero(~plain)[shape_of_part[part]])
        is_hole = np.append(np.zeros(plain.sum(), bool), np.diff(part, prepend=-1) == 0)
        rings = np.append(shapes[plain], rings)
        counts = shapely.get_num_coordinates(rings)
        real = counts > 0
        return Rings(shapely.get_coordinates(rings), counts[real], owner[real], is_hole[real])

    @staticmethod
    def joined(some: Sequence[Rings]) -> Rings:
        if len(filled := [rings for rings in some if len(rings.counts)]) < 2:
            return (filled or some)[0]
        return Rings(*map(np.concatenate, zip(*(vars(r).values() for r in filled), strict=True)))

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    def in_order(self) -> Rings:
        """Shape by shape."""
        if (np.diff(self.owner) >= 0).all():
            return self
        order = np.argsort(self.owner, kind="stable")
        counts = self.counts[order]
        shift = np.repeat(self.starts[order] - (np.cumsum(counts) - counts), counts)
        xy = self.xy.take(np.arange(len(shift)) + shift, axis=0)
        return Rings(xy, counts, self.owner[order], self.is_hole[order])

    def swept(self, xy: Floats) -> tuple[Floats, Floats, Floats]:
        """With the vertices at `xy`: their x and y, and twice the area that each segment sweeps.

        Measured from its own first vertex a ring starts and ends at zero, so the step from one
        ring to the next has no length and no area.
        """
        x, y = (axis - np.repeat(axis[self.starts], self.counts) for axis in xy.T)
        cross = x[:-1] * y[1:]
        cross -= x[1:] * y[:-1]
        return x, y, cross
