"""The rings that bound each district, without slivers, and the blocks on their two sides."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Floats, Ints
from districter.plan.plan import Plan

STEP_KM = 0.006  # a ring is judged in pieces no longer than this
CRACK_KM = 0.001  # narrower gaps between a district's blocks are closed
SLIVER_KM = 0.003  # a part or hole that is on average narrower counts only if it holds a block
PROBES_KM = (0.0002, 0.001, 0.004)  # how far to the side a block is sought; shapes may leave gaps
NO_BLOCK = -1


@dataclass(frozen=True, eq=False)
class Ring:
    """Clockwise. Piece i runs from `xy[i]` to `xy[i + 1]`, and the last point is the first."""

    xy: Floats
    is_hole: bool
    inside: Ints  # for each piece, the district's block
    outside: Ints  # and the block across the border, or NO_BLOCK


class Borders:
    """The blocks that lie on a district's border, in local kilometres."""

    def __init__(self, plan: Plan) -> None:
        blocks, graph = plan.blocks, plan.blocks.borders
        cut = plan.labels[graph.a] != plan.labels[graph.b]
        self._plan = plan
        self._blocks = np.unique(
            np.r_[graph.a[cut], graph.b[cut], blocks.outer_length.nonzero()[0]]
        )
        self._shapes = blocks.projection.shapes(blocks.shapes_of(self._blocks))
        shapely.prepare(self._shapes)
        self._tree = shapely.STRtree(self._shapes)

    def rings(self, district: int, shape: shapely.Geometry) -> Iterator[Ring]:
        """The largest part first, and after each part its holes."""
        # The union keeps the blocks' own corners, which buffering alone would drop.
        grown = shapely.buffer(shape, CRACK_KM / 2, join_style="mitre")
        filling = shapely.buffer(grown, -0.55 * CRACK_KM, join_style="mitre")
        parts = shapely.get_parts(shapely.union(shapely.make_valid(shape), filling))
        parts = parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
        for rank, part in enumerate(sorted(parts, key=lambda part: -part.area)):
            if rank == 0 or not self._is_sliver(part):
                yield self._ring(part.exterior, district, is_hole=False)
                for hole in part.interiors:
                    if not self._is_sliver(shapely.Polygon(hole)):
                        yield self._ring(hole, district, is_hole=True)

    def _is_sliver(self, area: shapely.Polygon) -> bool:
        if 2 * area.area >= SLIVER_KM * area.length:
            return False
        return not len(self._tree.query(area.buffer(CRACK_KM), "contains"))

    def _ring(self, ring: shapely.LinearRing, district: int, is_hole: bool) -> Ring:
        xy = shapely.get_coordinates(shapely.segmentize(ring, STEP_KM))
        xy = xy[::-1] if ring.is_ccw else xy
        xy = xy[np.r_[True, np.diff(xy, axis=0).any(axis=1)]]
        run, middle = np.diff(xy, axis=0), (xy[:-1] + xy[1:]) / 2
        inward = run[:, ::-1] * ((-1, 1) if is_hole else (1, -1)) / np.hypot(*run.T)[:, None]
        inside = self._beside(middle, inward, district, own=True)
        return Ring(xy, is_hole, inside, self._beside(middle, -inward, district, own=False))

    def _beside(self, places: Floats, toward: Floats, district: int, own: bool) -> Ints:
        found = np.full(len(places), NO_BLOCK)
        for reach in PROBES_KM:
            left = np.flatnonzero(found == NO_BLOCK)
            probes = places[left] + reach * toward[left]
            probe, shape = self._tree.query(shapely.points(probes))
            wanted = (self._plan.labels[self._blocks[shape]] == district) == own
            probe, shape = probe[wanted], shape[wanted]
            hit = shapely.intersects_xy(self._shapes[shape], probes[probe])
            found[left[probe[hit]]] = self._blocks[shape[hit]]
        return found
