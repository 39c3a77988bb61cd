"""One pass over every vertex: areas, centroids, perimeters, and the segments that blocks share."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.geo.neighbours.graph import Graph
from districter.geo.projection import Projection
from districter.geo.segments import Segments, segment_keys, twins
from districter.geo.shapes.nearby import batches
from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.rings import Rings
from districter.heap import release_memory
from districter.parallel import run_all
from districter.progress import Progress


@dataclass(frozen=True, eq=False)
class Outlines:
    xy: Floats
    area: Floats
    perimeter: Floats
    graph: Graph  # the borders along which both blocks have the same vertices
    loose: Bools  # the blocks that have a segment without exactly one twin
    loose_keys: Ints  # the keys of those segments


def trace_outlines(shapes: PackedShapes, projection: Projection, progress: Progress) -> Outlines:
    """Measure valid, non-empty polygons in the projection, and pair their shared segments."""
    count, is_large, in_km = len(shapes), shapes.is_large, projection.for_all(shapes)
    xy, area, perimeter = np.empty((count, 2)), np.empty(count), np.empty(count)

    def trace(some: Ints) -> tuple[Graph, Segments]:
        rings = shapes[some].rings()
        figures, segments = _trace(rings, in_km(rings.xy), some)
        xy[some, 0], xy[some, 1], area[some], perimeter[some] = figures
        return _pair(segments, count, is_large)

    graphs, leftovers = zip(
        *run_all(trace, batches(shapes), progress, "Finding neighbours"), strict=True
    )
    across, unpaired = _pair(Segments.joined(leftovers), count, is_large)
    progress.check()
    a, b, length = (
        np.concatenate([getattr(graph, field) for graph in (*graphs, across)])
        for field in ("a", "b", "length")
    )
    del graphs, leftovers
    release_memory()
    loose = np.bincount(unpaired.owner, minlength=count) > 0
    return Outlines(xy, area, perimeter, Graph.from_pairs(count, a, b, length), loose, unpaired.key)


def loose_segments(shapes: PackedShapes, outlines: Outlines) -> tuple[Floats, Floats, Ints]:
    """The start, end and block of each segment without a twin, in order along the outlines."""
    loose = np.flatnonzero(outlines.loose)
    rings = shapes[loose].rings()
    ring = np.repeat(np.arange(len(rings.counts)), rings.counts)
    is_loose = np.isin(segment_keys(rings.xy)[0], outlines.loose_keys)
    at = np.flatnonzero((ring[:-1] == ring[1:]) & is_loose)
    return rings.xy[at], rings.xy[at + 1], loose[rings.owner[ring[at]]]


def _trace(rings: Rings, local: Floats, blocks: Ints) -> tuple[list[Floats], Segments]:
    """Each block's centroid, area and perimeter, and its segments with their lengths."""
    count, starts, owner = len(blocks), rings.starts, rings.owner
    x, y, cross = rings.swept(local)
    length = np.diff(x) ** 2
    length += np.diff(y) ** 2
    np.sqrt(length, out=length)
    signed = np.add.reduceat(cross, starts) / 2
    sign = np.where(rings.is_hole, -1, 1) * np.sign(signed)
    area = np.bincount(owner, sign * signed, count)
    centroid = []
    for axis, start in zip((x, y), local[starts].T, strict=True):
        moment = np.add.reduceat((axis[:-1] + axis[1:]) * cross, starts) / 6 + signed * start
        corner = np.zeros(count)
        corner[owner] = start
        total = np.bincount(owner, sign * moment, count)
        centroid.append(np.divide(total, area, out=corner, where=area > 1e-14))
    perimeter = np.bincount(owner, np.add.reduceat(length, starts), count)
    key, is_forward = segment_keys(rings.xy)
    side = is_forward == np.repeat(sign > 0, rings.counts)[:-1]
    segment_owner = np.repeat(blocks[owner].astype(np.int32), rings.counts)[:-1]
    return [*centroid, area, perimeter], Segments(key, side, segment_owner, length)


def _pair(segments: Segments, size: int, is_large: bool) -> tuple[Graph, Segments]:
    """The borders made of twins, and the other segments that have a length."""
    owner, length = segments.owner, segments.load
    one, other, left = twins(segments.key, segments.side, length > 0, is_large)
    across = np.full(len(owner), -1, np.int32)
    across[one] = owner.take(other)
    # Along an outline, many segments in a row border the same block.
    is_new = np.ones(len(owner), bool)
    is_new[1:] = (across[1:] != across[:-1]) | (owner[1:] != owner[:-1])
    runs = np.flatnonzero(is_new)
    shared = across[runs] >= 0
    length, runs = np.add.reduceat(length, runs)[shared], runs[shared]
    return Graph.from_pairs(size, owner[runs], across[runs], length), segments[left]
