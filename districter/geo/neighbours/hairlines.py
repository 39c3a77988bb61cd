"""Borders whose two sides miss each other by a hair, as after rounding or reprojection."""

from collections.abc import Callable

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes
from districter.geo.neighbours.graph import Graph
from districter.geo.outlines import Outlines, loose_segments
from districter.geo.projection import Projection
from districter.geo.shapes.nearby import boxes_of
from districter.geo.shapes.packed import PackedShapes
from districter.parallel import run_all
from districter.progress import Progress

# Any wider, and a plan that is contiguous here could show a stray piece in a GIS.
HAIRLINE_KM = 1e-5
# Two sides that only meet at a corner also run this close, for a short way.
SHORTEST_KM = 1e-3
ROUNDING = 1.01  # a gap that a GIS measures as 10 cm is closed by 0.1 m
RUN = 24
BATCH = 65_536


def hairline_borders(
    shapes: PackedShapes,
    outlines: Outlines,
    projection: Projection,
    progress: Progress,
    snap: float | None,
) -> Graph:
    """How far the twinless segments of each two blocks run within a hairline of each other.

    `snap` is a wider gap to close, in km.
    """
    start, end, owner = loose_segments(shapes, outlines)
    reach = HAIRLINE_KM / projection.km_per_unit
    in_km: Callable[[Floats], Floats] = projection.coordinates
    if snap:  # a degree of longitude is shorter than one of latitude
        start, end, reach, in_km = in_km(start), in_km(end), snap * ROUNDING, np.asarray
    low, high = np.minimum(start, end) - reach, np.maximum(start, end) + reach
    kept = _near_another(low, high, owner)
    start, end, owner, boxes = start[kept], end[kept], owner[kept], _boxes(low[kept], high[kept])
    tree = shapely.STRtree(boxes)

    def measure(first: int) -> tuple[Ints, Ints, Floats]:
        s, t = tree.query(boxes[first : first + BATCH])
        s += first
        s, t = s[owner[s] < owner[t]], t[owner[s] < owner[t]]
        share = _alongside(end[s] - start[s], start[t] - start[s], end[t] - start[s], reach)
        s, t, share = s[share > 0], t[share > 0], share[share > 0]
        length = np.hypot(*(in_km(end[s]) - in_km(start[s])).T)
        return owner[s], owner[t], share * length

    found = run_all(measure, range(0, max(len(owner), 1), BATCH), progress, "Closing gaps")
    a, b, length = (np.concatenate(column) for column in zip(*found, strict=True))
    near = Graph.from_pairs(len(shapes), a, b, length)
    long = near.length >= max(SHORTEST_KM, 2 * (snap or 0))
    return near.having(long)


def _boxes(low: Floats, high: Floats) -> Shapes:
    return boxes_of(np.hstack([low, high]))


def _near_another(low: Floats, high: Floats, owner: Ints) -> Bools:
    """Most twinless segments are shore. Whole runs of them are far from any other block's."""
    is_first = (np.diff(owner, prepend=-1) != 0) | (np.arange(len(owner)) % RUN == 0)
    first = np.flatnonzero(is_first)
    boxes = _boxes(np.minimum.reduceat(low, first), np.maximum.reduceat(high, first))
    s, t = shapely.STRtree(boxes).query(boxes)
    is_near = np.bincount(s[owner[first[s]] != owner[first[t]]], minlength=len(first)) > 0
    return is_near[np.cumsum(is_first) - 1]


def _alongside(side: Floats, start: Floats, end: Floats, reach: float) -> Floats:
    """The share of `side`, from the origin, that faces the segment from `start` to `end`.

    It is 0 unless the segment stays within `reach` of the side for all of that way.
    """
    length = np.hypot(*side.T)
    along = [(point * side).sum(axis=1) / length**2 for point in (start, end)]
    off = [(p[:, 0] * side[:, 1] - p[:, 1] * side[:, 0]) / length for p in (start, end)]
    facing = np.clip(along, 0, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        gap = off[0] + (facing - along[0]) / (along[1] - along[0]) * (off[1] - off[0])
    return np.where((np.abs(gap) <= reach).all(axis=0), np.abs(facing[1] - facing[0]), 0.0)
