"""Rook adjacency where outlines do not share their vertices: T-junctions, overlaps and slivers."""

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes
from districter.geo.names import counted
from districter.geo.neighbours.graph import Graph
from districter.geo.neighbours.hairlines import HAIRLINE_KM, hairline_borders
from districter.geo.outlines import Outlines
from districter.geo.projection import Projection
from districter.geo.shapes.nearby import batches, meeting, near
from districter.geo.shapes.packed import PackedShapes
from districter.heap import release_memory
from districter.parallel import run_all
from districter.progress import Progress

PAIRS = 2048
OVERLAP_KM2 = 1e-6  # less is rounding, and not worth a remark


def rook_graph(
    shapes: PackedShapes,
    outlines: Outlines,
    projection: Projection,
    progress: Progress,
    notes: list[str],
    snap: float | None = None,
) -> tuple[Graph, Ints]:
    """The borders, and the blocks that overlap another.

    They are the paired segments, but every border of a loose block is measured by GEOS instead.
    """
    loose, paired = outlines.loose, outlines.graph
    suspects = np.flatnonzero(loose)
    one, other = meeting(shapes.bounds, shapes.bounds[suspects])
    pairs = np.column_stack([suspects[one], other])
    pairs = pairs[(pairs[:, 0] < other) | ~loose[other]]

    def measure(first: int) -> tuple[Ints, Ints, Floats, Floats]:
        a, b = (some := pairs[first : first + PAIRS]).T
        blocks, at = np.unique(some.ravel(), return_inverse=True)
        made = shapes[blocks].unpacked()
        length, area = _in_common(made[at[::2]], made[at[1::2]], projection)
        return a[length > 0], b[length > 0], length[length > 0], area[length > 0]

    found = run_all(measure, range(0, max(len(pairs), 1), PAIRS), progress, "Measuring borders")
    a, b, length, area = (np.concatenate(column) for column in zip(*found, strict=True))
    overlap = area > OVERLAP_KM2
    overlapping = np.union1d(a[overlap], b[overlap])
    if overlap.any():
        worst = area.argmax()
        common = shapes[a[worst]].intersection(shapes[b[worst]])
        notes.append(
            f"Took {counted(overlap.sum(), 'pair')} of blocks that overlap, by "
            f"{area.sum() * 1e6:,.0f} m² in all, for neighbours; the largest overlap is at "
            f"{projection.place(common)}."
        )
    borders = Graph.from_pairs(len(shapes), a, b, length)
    close = hairline_borders(shapes, outlines, projection, progress, snap)
    release_memory()
    is_sure = ~loose[paired.a] & ~loose[paired.b]
    if len(close.a):
        touching, borders = borders, borders.or_longer(paired.having(~is_sure).plus(close))
        if bridged := len(borders.a) - len(touching.a):
            gap = f"{snap * 1e3:g} m" if snap else f"{HAIRLINE_KM * 1e5:g} cm"
            notes.append(
                f"Took {counted(bridged, 'pair')} of blocks for neighbours across a gap of less "
                f"than {gap}."
            )
    return paired.having(is_sure).plus(borders), overlapping


def corner_pairs(shapes: PackedShapes, progress: Progress) -> Ints:
    """Every pair of shapes with a point in common."""
    west, south, east, north = shapes.bounds.T.copy()

    def meet(own: Ints) -> Ints:
        boxes = shapes.bounds[own]
        low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
        some = np.flatnonzero(
            (east >= low[0]) & (north >= low[1]) & (west <= high[0]) & (south <= high[1])
        )
        some = some[near(shapes.bounds[some], boxes)]
        made = shapes[some].unpacked()
        a, b = shapely.STRtree(made).query(made[np.searchsorted(some, own)], "intersects")
        return np.column_stack([own[a], some[b]])[own[a] < some[b]]

    return np.concatenate(run_all(meet, batches(shapes), progress, "Finding corners"))


def _in_common(first: Shapes, second: Shapes, projection: Projection) -> tuple[Floats, Floats]:
    """Length of border, and area. The border of an overlap is half its outline."""
    common = projection.shapes(shapely.intersection(first, second))
    parts, pair = shapely.get_parts(common, return_index=True)
    length = shapely.length(parts) / np.where(shapely.get_dimensions(parts) == 2, 2, 1)
    return np.bincount(pair, length, len(first)).astype(float), shapely.area(common)
