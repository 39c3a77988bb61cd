"""Shapes as flat arrays in the local plane, ready to be rastered and hit by a brush."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from districter.arrays import Bools, Floats, Ints
from districter.geo.blocks import Blocks
from districter.geo.projection import Projection
from districter.geo.shapes.packed import PackedShapes
from districter.gui.map.viewport import Box
from districter.jit import lean_kernel
from districter.parallel import run_all
from districter.progress import Progress
from districter.report.slivers import SHARE, WIDEST_CRACK_KM

BATCH = 4096


@dataclass(frozen=True, eq=False)
class Footprints:
    """Shape s has the vertices from `start[s]` to `start[s + 1]`."""

    vertices: Floats  # single precision: 3 cm at 500 km from the middle
    joined: Bools  # whether a segment leads from this vertex to the next
    start: Ints
    boxes: Floats
    reach: Floats  # for a unit that is only a point, the radius that it is drawn with; else 0
    sliver: float = 0.0  # a gap between shapes that is narrower than this is drawn closed

    def __len__(self) -> int:
        return len(self.boxes)

    @cached_property
    def extent(self) -> Box:
        return self.box_of(np.arange(len(self)))

    @cached_property
    def are_points(self) -> bool:
        return bool(self.reach.all())

    def box_of(self, shapes: Ints) -> Box:
        west, south, east, north = self.boxes.take(shapes, axis=0).T
        return float(west.min()), float(south.min()), float(east.max()), float(north.max())

    def rings(self, shape: int) -> list[Floats]:
        own = slice(self.start[shape], self.start[shape + 1])
        return np.split(self.vertices[own], np.flatnonzero(~self.joined[own])[:-1] + 1)

    def under(self, one: tuple[float, float], other: tuple[float, float], radius: float) -> Ints:
        """The shapes that a disc touches on its way from one place to the other."""
        hit = np.zeros(len(self), bool)
        path = np.array([*one, *other], float)
        _sweep(self.vertices, self.joined, self.start, self.boxes, path, float(radius), hit)
        return np.flatnonzero(hit)


def block_footprints(blocks: Blocks, progress: Progress) -> Footprints:
    """A unit without a polygon is drawn as the land that is nearest to it, up to its reach."""
    reach = np.zeros(len(blocks), np.float32)
    bare = np.flatnonzero(blocks.area == 0)
    sliver = min(SHARE * float(np.sqrt(np.median(blocks.area))), WIDEST_CRACK_KM)
    if not len(bare):
        return replace(trace(blocks.packed, blocks.projection, reach, progress), sliver=sliver)
    gaps = KDTree(blocks.xy).query(blocks.xy[bare], [min(5, len(blocks))])[0][:, 0]
    # Without limits a town would be full of holes, and a remote point would be a huge disc.
    gaps = np.clip(gaps, *np.quantile(gaps, [0.85, 0.998], method="lower"))
    reach[bare] = np.maximum(gaps / 4 if blocks.has_polygons else gaps, 1e-3)
    shapes = blocks.packed.replaced(bare, shapely.points(blocks.projection.back(blocks.xy[bare])))
    return replace(trace(shapes, blocks.projection, reach, progress), sliver=sliver)


def trace(
    shapes: PackedShapes, projection: Projection | None, reach: Floats, progress: Progress
) -> Footprints:
    """Of polygons, single lines or single points, none of them empty. None: they are in km."""
    start = np.concatenate([[0], np.cumsum(shapes.vertices, dtype=np.int64)])
    vertices, joined = np.empty((start[-1], 2), np.float32), np.ones(start[-1], bool)
    boxes = np.empty((len(shapes), 4), np.float32)
    in_km = projection.for_all(shapes) if projection else np.asarray

    def fill(first: int) -> None:
        some = slice(first, min(first + BATCH, len(shapes)))
        own, rings = vertices[start[some.start] : start[some.stop]], shapes[some].rings().in_order()
        own[:] = in_km(rings.xy)
        offsets = start[some] - start[first]
        for axis in (0, 1):
            boxes[some, axis] = np.minimum.reduceat(own[:, axis], offsets) - reach[some]
            boxes[some, axis + 2] = np.maximum.reduceat(own[:, axis], offsets) + reach[some]
        joined[start[first] + np.cumsum(rings.counts) - 1] = False

    run_all(fill, range(0, len(shapes), BATCH), progress, "Preparing the map")
    return Footprints(vertices, joined, start, boxes, reach)


@lean_kernel
def _squared_gap(x: float, y: float, ax: float, ay: float, bx: float, by: float) -> float:
    """From a point to the segment from a to b."""
    dx, dy = bx - ax, by - ay
    along = min(max(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
    return (ax + along * dx - x) ** 2 + (ay + along * dy - y) ** 2


@lean_kernel
def _sweep(
    vertices: Floats,
    joined: Bools,
    start: Ints,
    boxes: Floats,
    path: Floats,
    radius: float,
    hit: Bools,
) -> None:
    """A shape is hit if its outline comes within `radius` of the path, or holds the path's end."""
    px, py, qx, qy = path[0], path[1], path[2], path[3]
    west, east = min(px, qx) - radius, max(px, qx) + radius
    south, north = min(py, qy) - radius, max(py, qy) + radius
    for shape in range(len(boxes)):
        box = boxes[shape]
        if box[0] > east or box[2] < west or box[1] > north or box[3] < south:
            continue
        holds_end = touches = False
        for vertex in range(start[shape], start[shape + 1]):
            ax, ay = np.float64(vertices[vertex, 0]), np.float64(vertices[vertex, 1])
            gap = _squared_gap(ax, ay, px, py, qx, qy)
            if joined[vertex]:
                bx, by = np.float64(vertices[vertex + 1, 0]), np.float64(vertices[vertex + 1, 1])
                gap = min(gap, _squared_gap(px, py, ax, ay, bx, by))
                gap = min(gap, _squared_gap(qx, qy, ax, ay, bx, by))
                side_p = (bx - ax) * (py - ay) - (by - ay) * (px - ax)
                side_q = (bx - ax) * (qy - ay) - (by - ay) * (qx - ax)
                side_a = (qx - px) * (ay - py) - (qy - py) * (ax - px)
                side_b = (qx - px) * (by - py) - (qy - py) * (bx - px)
                if side_p * side_q < 0 and side_a * side_b < 0:
                    gap = 0.0
                if (ay > qy) != (by > qy) and (side_q > 0) == (by > ay):
                    holds_end = not holds_end
            if gap <= radius * radius:
                touches = True
                break
        hit[shape] = touches or holds_end
