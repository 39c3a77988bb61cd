"""One pass over every vertex: areas, centroids, perimeters, and the segments that blocks share."""

from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes
from districter.geo.neighbours.graph import Graph
from districter.geo.projection import Projection
from districter.parallel import run_all
from districter.progress import Progress

# Shapes per batch: small enough for the cache and for Cancel, large enough to hide Python.
BATCH = 4096


@dataclass(frozen=True, eq=False)
class Segments:
    """Straight pieces of outline. Two with the same ends have the same key."""

    key: Ints
    owner: Ints
    length: Floats
    side: Bools  # which side the block is on; twins on the same side belong to blocks that overlap


@dataclass(frozen=True, eq=False)
class Outlines:
    xy: Floats
    area: Floats
    perimeter: Floats
    graph: Graph  # the borders along which both blocks have the same vertices
    loose: Bools  # the blocks that have a segment without exactly one twin
    loose_keys: Ints  # the keys of those segments


def trace_outlines(shapes: Shapes, projection: Projection, progress: Progress) -> Outlines:
    """Measure valid, non-empty polygons in the projection, and pair their shared segments."""

    def trace(first: int) -> tuple[Floats, Graph, Segments]:
        figures, segments = _trace(shapes[first : first + BATCH], first, projection)
        return figures, *_pair(segments, len(shapes))

    batches = run_all(trace, range(0, len(shapes), BATCH), progress, "Finding neighbours")
    figures, graphs, leftovers = zip(*batches, strict=True)
    key, owner, length, side = (
        np.concatenate([getattr(left, field) for left in leftovers])
        for field in ("key", "owner", "length", "side")
    )
    across, unpaired = _pair(Segments(key, owner, length, side), len(shapes))
    progress.check()
    a, b, length = (
        np.concatenate([getattr(graph, field) for graph in (*graphs, across)])
        for field in ("a", "b", "length")
    )
    x, y, area, perimeter = np.concatenate(figures, axis=1)
    loose = np.bincount(unpaired.owner, minlength=len(shapes)) > 0
    graph = Graph.from_pairs(len(shapes), a, b, length)
    return Outlines(np.column_stack([x, y]), area, perimeter, graph, loose, unpaired.key)


def loose_segments(shapes: Shapes, outlines: Outlines) -> tuple[Floats, Floats, Ints]:
    """The start, end and block of each segment without a twin, in order along the outlines."""
    loose = np.flatnonzero(outlines.loose)
    rings, owner, _ = _rings(shapes[loose])
    raw, ring = shapely.get_coordinates(rings, return_index=True)
    at = np.flatnonzero((ring[:-1] == ring[1:]) & np.isin(_keys(raw)[0], outlines.loose_keys))
    return raw[at], raw[at + 1], loose[owner[ring[at]]]


def _rings(shapes: Shapes) -> tuple[Shapes, Ints, Bools]:
    """Geometries that have one ring each, the shape that each belongs to, and which are holes."""
    plain = (shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON) & (
        shapely.get_num_interior_rings(shapes) == 0
    )
    parts, shape_of_part = shapely.get_parts(shapes[~plain], return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    owner = np.concatenate([np.flatnonzero(plain), np.flatnonzero(~plain)[shape_of_part[part]]])
    is_hole = np.concatenate([np.zeros(plain.sum(), bool), np.diff(part, prepend=-1) == 0])
    return np.concatenate([shapes[plain], rings]), owner, is_hole


def _trace(shapes: Shapes, first: int, projection: Projection) -> tuple[Floats, Segments]:
    rings, owner, is_hole = _rings(shapes)
    counts = shapely.get_num_coordinates(rings)
    rings, owner, is_hole, counts = (v[counts > 0] for v in (rings, owner, is_hole, counts))
    starts = np.cumsum(counts) - counts
    raw = shapely.get_coordinates(rings)
    local = projection.coordinates(raw)
    origin = local[starts]
    # Measured from its own first vertex a ring starts and ends at zero, so the step from one
    # ring to the next has no length and no area.
    x, y = (local - np.repeat(origin, counts, axis=0)).T
    length = np.sqrt(np.diff(x) ** 2 + np.diff(y) ** 2)
    cross = x[:-1] * y[1:] - x[1:] * y[:-1]
    signed = np.add.reduceat(cross, starts) / 2
    sign = np.where(is_hole, -1, 1) * np.sign(signed)
    area = np.bincount(owner, sign * signed, len(shapes))
    centroid = []
    for axis, start in zip((x, y), origin.T, strict=True):
        moment = np.add.reduceat((axis[:-1] + axis[1:]) * cross, starts) / 6 + signed * start
        corner = np.zeros(len(shapes))
        corner[owner] = start
        total = np.bincount(owner, sign * moment, len(shapes))
        centroid.append(np.divide(total, area, out=corner, where=area > 1e-14))
    perimeter = np.bincount(owner, np.add.reduceat(length, starts), len(shapes))
    real = length > 0
    segment_owner = np.repeat((owner + first).astype(np.int32), counts)[:-1]
    key, is_forward = _keys(raw)
    side = is_forward == np.repeat(sign > 0, counts)[:-1]
    segments = Segments(key[real], segment_owner[real], length[real], side[real])
    return np.array([*centroid, area, perimeter]), segments


def _keys(raw: Floats) -> tuple[Ints, Bools]:
    """Each segment's key, and which of its two ways it runs.

    They come from the input's coordinates: projecting moves shared vertices off shared lines.
    """
    bits = (raw + 0.0).view(np.uint64)
    vertex = _scramble(_scramble(bits[:, 0]) ^ bits[:, 1])
    return vertex[:-1] + vertex[1:], vertex[:-1] < vertex[1:]


def _scramble(bits: Ints) -> Ints:
    """SplitMix64's finaliser. Two of 40 million segments share a key by chance once in 100,000."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def _pair(segments: Segments, size: int) -> tuple[Graph, Segments]:
    """The borders made of segments that occur once on each side, and the other segments."""
    # Sorting keys that carry their place in their last bits is several times faster than argsort.
    # Twins that another key comes between are left over, and so go to GEOS.
    places = np.uint64(2 ** len(segments.key).bit_length() - 1)
    key = np.sort((segments.key & ~places) | np.arange(len(segments.key), dtype=np.uint64))
    order = (key & places).view(np.int64)
    same = np.concatenate([[False], (key[1:] ^ key[:-1]) <= places, [False]])
    twins = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    one, other = order[twins], order[twins + 1]
    facing = (segments.side[one] != segments.side[other]) & (
        segments.key[one] == segments.key[other]
    )
    one, other = one[facing], other[facing]
    left, across = np.ones(len(key), bool), np.full(len(key), -1, np.int32)
    left[one] = left[other] = False
    across[one] = segments.owner[other]
    # Along an outline, many segments in a row border the same block.
    runs = np.flatnonzero(np.diff(across, prepend=-2) | np.diff(segments.owner, prepend=-2))
    length = np.add.reduceat(segments.length, runs)[across[runs] >= 0]
    runs = runs[across[runs] >= 0]
    graph = Graph.from_pairs(size, segments.owner[runs], across[runs], length)
    return graph, Segments(
        segments.key[left], segments.owner[left], segments.length[left], segments.side[left]
    )
