"""One shape for each group of blocks."""

import numpy as np
import shapely

from districter.arrays import Ints, Shapes
from districter.geo.segments import Segments, segment_keys, twins, vertex_keys
from districter.geo.shapes.nearby import batches
from districter.geo.shapes.packed import PackedShapes
from districter.parallel import run_all
from districter.progress import Progress


def dissolve(shapes: PackedShapes, labels: Ints, count: int, progress: Progress) -> Shapes:
    """The union of the shapes with each label from 0 to `count` − 1."""
    order = np.argsort(labels, kind="stable")
    edges = np.searchsorted(labels[order], np.arange(count + 1))
    groups = [order[edges[label] : edges[label + 1]] for label in range(count)]
    unions = np.empty(count, object)
    is_large = shapes.is_large
    unions[:] = run_all(
        lambda group: _union(shapes[group], is_large, progress),
        groups,
        progress,
        "Dissolving districts",
    )
    return unions


def _union(shapes: PackedShapes, is_large: bool, progress: Progress) -> shapely.Geometry:
    if not len(shapes):
        return shapely.Polygon()
    if shapes.dimensions[0] == 0:
        return shapely.multipoints(shapes.unpacked())
    # Tracing is many times faster, but right only where neighbours share their vertices.
    edges, area = [], 0.0
    for some in batches(shapes):
        progress.check()
        segments, covered = _edges(shapes[some], is_large)
        edges.append(segments)
        area += covered
    both = Segments.joined(edges)
    union = _enclosed(both[twins(both.key, both.side, np.ones(len(both.key), bool), is_large)[2]])
    if np.isclose(union.area, area, 1e-9, 0) and union.is_valid:
        return union
    return shapely.union_all(shapes.unpacked())


def _edges(shapes: PackedShapes, is_large: bool) -> tuple[Segments, float]:
    """The segments that these shapes do not share, with their ends; and the sum of their areas."""
    rings = shapes.rings()
    xy, signed = rings.xy, np.add.reduceat(rings.swept(rings.xy)[2], rings.starts) / 2
    sign = np.where(rings.is_hole, -1, 1) * np.sign(signed)
    key, is_forward = segment_keys(xy)
    side = is_forward == np.repeat(sign > 0, rings.counts)[:-1]
    real = (xy[1:, 0] != xy[:-1, 0]) | (xy[1:, 1] != xy[:-1, 1])
    real[rings.starts[1:] - 1] = False
    at = twins(key, side, real, is_large)[2]
    ends = np.stack([xy[at], xy[at + 1]], axis=1)
    return Segments(key[at], side[at], np.zeros(len(at), int), ends), float((sign * signed).sum())


def _enclosed(edges: Segments) -> shapely.Geometry:
    """The faces between these segments that lie on the blocks' side of them."""
    if not len(edges.key):
        return shapely.Polygon()
    start, end = (vertex_keys(edges.load[:, which]) for which in (0, 1))
    _, vertex, degree = np.unique(np.append(start, end), return_inverse=True, return_counts=True)
    # A line must end wherever the outline touches itself.
    is_first = np.append(True, start[1:] != end[:-1]) | (degree[vertex[: len(start)]] > 2)
    written = np.column_stack([is_first, np.ones_like(is_first)])
    line = np.repeat(np.cumsum(is_first) - 1, 1 + is_first)
    faces = shapely.get_parts(
        shapely.polygonize(shapely.linestrings(edges.load[written], indices=line))
    )
    if not len(faces):
        return shapely.Polygon()
    shells = shapely.get_exterior_ring(faces)
    corners = np.column_stack([shapely.get_point(shells, number) for number in (0, 1)])
    key, is_forward = (each[::2] for each in segment_keys(shapely.get_coordinates(corners)))
    order = np.argsort(edges.key)
    first = order[np.searchsorted(edges.key, key, sorter=order)]
    faces = faces[edges.side[first] == (is_forward == shapely.is_ccw(shells))]
    return faces[0] if len(faces) == 1 else shapely.MultiPolygon(list(faces))
