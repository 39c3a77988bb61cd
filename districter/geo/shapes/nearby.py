"""Which of many shapes lie near a few, by their boxes, and which lie near each other."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes
from districter.geo.shapes.packed import PackedShapes
from districter.parallel import run_all
from districter.progress import Progress

FINEST = 1024  # cells each way
# A batch is small enough for the cache and for Cancel, and large enough to hide Python.
BATCH, BATCH_VERTICES = 4096, 200_000


def boxes_of(bounds: Floats) -> Shapes:
    """A diagonal stands for each box in a tree."""
    return shapely.linestrings(bounds.reshape(-1, 2, 2))


def near(bounds: Floats, boxes: Floats) -> Ints:
    """The rows of `bounds` that meet one of the boxes, and a few more that nearly do."""
    if not len(boxes):
        return np.empty(0, int)
    side = min(int(np.sqrt(len(bounds))) + 1, FINEST)
    marks = np.zeros((side + 1, side + 1), np.int32)
    west, south, east, north = _cells(boxes, bounds, side)
    for x, y, sign in (
        (west, south, 1),
        (east + 1, south, -1),
        (west, north + 1, -1),
        (east + 1, north + 1, 1),
    ):
        np.add.at(marks, (x, y), sign)
    # The number of marked cells to the south-west of each corner.
    below = np.pad(marks.cumsum(0).cumsum(1) > 0, (1, 0)).cumsum(0).cumsum(1)
    west, south, east, north = _cells(bounds, bounds, side)
    east, north = east + 1, north + 1
    return np.flatnonzero(
        below[east, north] + below[west, south] > below[west, north] + below[east, south]
    )


def meeting(bounds: Floats, boxes: Floats) -> tuple[Ints, Ints]:
    """Each pair of a box and a row of `bounds` that have a point in common."""
    some = near(bounds, boxes)
    box, row = shapely.STRtree(boxes_of(bounds[some])).query(boxes_of(boxes))
    return box, some[row]


def holding(shapes: PackedShapes, points: Shapes) -> tuple[Ints, Ints]:
    """Each pair of a point and a shape that it lies inside."""
    point, shape = meeting(shapes.bounds, shapely.bounds(points))
    inside = shapely.within(points[point], shapes[shape].unpacked())
    return point[inside], shape[inside]


def covering(shapes: Shapes, xy: Floats, progress: Progress) -> tuple[Ints, Ints]:
    """Each pair of a shape and a point in or on it, for shapes that are few beside the points."""
    order = np.argsort(xy[:, 0], kind="stable")
    (x, y), bounds = xy[order].T.copy(), shapely.bounds(shapes)
    first, end = np.searchsorted(x, bounds[:, 0]), np.searchsorted(x, bounds[:, 2], "right")

    def covered(shape: int) -> Ints:
        strip = y[first[shape] : end[shape]]
        some = first[shape] + np.flatnonzero(
            (strip >= bounds[shape, 1]) & (strip <= bounds[shape, 3])
        )
        with prepared(shapes[shape]):
            return order[some[shapely.intersects_xy(shapes[shape], x[some], y[some])]]

    which = np.flatnonzero(end > first)
    found = run_all(covered, which.tolist(), progress)
    return np.repeat(which, list(map(len, found))), np.concatenate([np.empty(0, int), *found])


@contextmanager
def prepared(shape: shapely.Geometry) -> Iterator[None]:
    """Only for a while: a prepared shape must not be shared between threads."""
    shapely.prepare(shape)
    try:
        yield
    finally:
        shapely.destroy_prepared(shape)


def batches(shapes: PackedShapes) -> list[Ints]:
    """The shapes in batches; where they are many, each from one place, whatever their order."""
    if not shapes.is_large:
        return np.split(np.arange(len(shapes)), range(BATCH, len(shapes), BATCH))
    west, south, _, _ = _cells(shapes.bounds, shapes.bounds, 2**16)
    order = np.argsort(_spread(west) | _spread(south) << 1, kind="stable")  # Morton's curve
    batch = np.cumsum(shapes.vertices[order], dtype=np.int64) // BATCH_VERTICES
    return [np.sort(some) for some in np.split(order, np.flatnonzero(np.diff(batch)) + 1)]


def _cells(boxes: Floats, bounds: Floats, side: int) -> list[Ints]:
    """The cell of each side of the boxes, in a grid over `bounds`."""
    found = {}
    for axis in (0, 1):
        low, high = bounds[:, axis].min(), bounds[:, axis + 2].max()
        for end in (axis, axis + 2):
            at = (np.clip(boxes[:, end], low, high) - low) * (side / ((high - low) or 1))
            found[end] = np.minimum(at.astype(np.int32), side - 1)
    return [found[end] for end in range(4)]


def _spread(cell: Ints) -> Ints:
    """Sixteen bits, with a 0 before each."""
    bits: Ints = cell.astype(np.uint32)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    return bits
