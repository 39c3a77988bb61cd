"""From well-known binary to packed shapes."""

import struct

import numpy as np
import pyarrow as pa
import shapely

from districter.arrays import Bools, Ints
from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.stores import VERTEX, Store, binary, bytes_of

# What stands before the count of vertices in a flat, little-endian polygon of one ring.
POLYGON = struct.pack("<BII", 1, 3, 1)
MULTIPOLYGON = struct.pack("<BII", 1, 6, 1) + POLYGON
COUNT = 4  # bytes


def read_wkb(wkb: pa.Array) -> PackedShapes:
    """Whatever is not a plain closed ring goes to GEOS, and keeps its heights if it has any."""
    data, offsets = bytes_of(wkb)
    parts, places = [], []
    for header in (POLYGON, MULTIPOLYGON):
        if len(rows := np.flatnonzero(_is_ring(data, offsets, header))):
            starts = offsets[rows] + len(header) + COUNT
            parts.append(_packed(data, starts, offsets[rows + 1], header == MULTIPOLYGON))
            places.append(rows)
    rest = np.setdiff1d(np.arange(len(wkb)), np.concatenate([np.empty(0, int), *places]), True)
    others = binary(data, offsets).take(rest).to_numpy(zero_copy_only=False)
    shapes = shapely.from_wkb(others, "fix")  # which makes None of no bytes
    measured = shapely.has_m(shapes) & ~shapely.has_z(shapes)
    shapes[measured] = shapely.force_2d(shapes[measured])
    order = np.argsort(np.concatenate([*places, rest]), kind="stable")
    return PackedShapes.joined([*parts, PackedShapes.of(shapes)])[order]


def _packed(data: np.ndarray, starts: Ints, ends: Ints, is_multi: bool) -> PackedShapes:
    runs = np.diff(np.column_stack([starts, ends]).ravel(), prepend=0)
    is_vertex = np.repeat(np.arange(len(runs)) % 2 == 1, runs)
    xy, counts = data[: ends[-1]][is_vertex].view(float).reshape(-1, 2), (ends - starts) // VERTEX
    first = np.cumsum(counts) - counts
    bounds = [end.reduceat(axis, first) for end in (np.fmin, np.fmax) for axis in xy.T]
    return PackedShapes.of_rings(Store.of(xy, counts), is_multi, np.column_stack(bounds))


def _is_ring(data: np.ndarray, offsets: Ints, header: bytes) -> Bools:
    """Which rows have this header, then as many vertices as they say, at least four, and close."""

    def cut(at: Ints, size: int) -> np.ndarray:
        return np.lib.stride_tricks.sliding_window_view(data, size)[at]

    size = np.diff(offsets) - len(header) - COUNT
    fits = size >= 4 * VERTEX
    if len(rows := np.flatnonzero(fits)):
        start = offsets[rows] + len(header)
        fits[rows] = (
            (cut(offsets[rows], len(header)) == np.frombuffer(header, np.uint8)).all(axis=1)
            & (cut(start, COUNT).view("<u4")[:, 0].astype(np.int64) * VERTEX == size[rows])
            & (
                cut(start + COUNT, VERTEX).view(float)
                == cut(offsets[rows + 1] - VERTEX, VERTEX).view(float)
            ).all(axis=1)
        )
    return fits
