"""Measures of compactness that rest on each district's convex hull."""

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes
from districter.geo.dissolve import dissolve
from districter.plan.plan import Plan
from districter.progress import Progress


def convex_hulls(plan: Plan) -> Shapes:
    """In the local projection; None for a district that is empty or made of points."""
    blocks, labels, hulls = plan.blocks, plan.labels, np.full(plan.k, None, object)
    if not blocks.has_polygons:
        return hulls
    # Only a block whose outline is not all shared within its district can reach the hull.
    borders = blocks.borders
    cut = borders.cut_by(labels)
    outer = np.abs(blocks.perimeter - blocks.shared_length) > 1e-9 * blocks.perimeter
    outer[cut.a] = outer[cut.b] = True
    rim = np.flatnonzero(outer & (labels >= 0))
    rim = rim[np.argsort(labels[rim], kind="stable")]
    if len(rim):
        rings = blocks.packed[rim].rings().in_order()
        district = np.repeat(labels[rim][rings.owner], rings.counts)
        xy = blocks.projection.for_all(blocks.packed)(rings.xy)
        shapely.linestrings(xy, indices=district, out=hulls)
    return shapely.convex_hull(hulls)


def reock(area: Floats, hulls: Shapes) -> Floats:
    """Area over that of the smallest circle around it (Reock, 1961): 2/π for a square."""
    return area / (np.pi * shapely.minimum_bounding_radius(hulls) ** 2)


def convex_hull_ratio(area: Floats, hulls: Shapes) -> Floats:
    """Area over that of the convex hull: 1 for a square, 6/7 for an L of three squares."""
    return area / shapely.area(hulls)


def enclosed_despite_holes(plan: Plan, hulls: Shapes, around: Ints, progress: Progress) -> Ints:
    """`around`, and also each district that lies in a hole of another's shape.

    The graph misses these when they touch a lake or a sliver, which pass for the region's edge.
    """
    around = around.copy()
    outer, inner = shapely.STRtree(hulls).query(hulls, "contains_properly")
    outer, inner = outer[around[inner] < 0], inner[around[inner] < 0]
    if not len(inner):
        return around
    neighbours = plan.blocks.borders.merged(plan.labels, plan.k)
    for district in np.unique(outer):
        part = neighbours.components((neighbours.a != district) & (neighbours.b != district))
        escapes = ~shapely.contains_properly(hulls[district], hulls)
        suspects = inner[(outer == district) & ~np.isin(part[inner], part[escapes])]
        if len(suspects):
            members = np.where(np.isin(plan.labels, [district, *suspects]), plan.labels, -1)
            shapes = dissolve(plan.blocks.packed, members, plan.k, progress.quiet())
            filled = shapely.polygons(
                shapely.get_exterior_ring(shapely.get_parts(shapes[district]))
            )
            around[suspects[shapely.covers(shapely.union_all(filled), shapes[suspects])]] = district
    return around
