"""Links that join each island to its nearest land, so that a district can hold it."""

from collections.abc import Callable

import numpy as np
import shapely

from districter.arrays import Bools, Ints, Shapes
from districter.geo.neighbours.graph import Graph

# A coast is followed by at most about this many points; GEOS then measures the true gaps.
COAST_POINTS = 100_000


def link_islands(graph: Graph, coastal: Bools, local_shapes: Callable[[Ints], Shapes]) -> Ints:
    """Pairs of blocks: the shortest set of crossings that joins all land masses.

    The links form a tree, so no district can use an island as a bridge between two pieces on the
    same land. `coastal` marks the blocks that can be nearest to other land.
    """
    land = graph.components()
    count = int(land.max()) + 1
    if count == 1:
        return np.empty((0, 2), np.int32)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree  # slow to import

    coast = np.flatnonzero(coastal | ~np.isin(land, land[coastal]))
    shapes = local_shapes(coast)
    a, b = _facing(shapes, land[coast])
    gap = shapely.distance(shapes[a], shapes[b])
    pairs = np.column_stack([coast[a], coast[b]])[np.argsort(gap, kind="stable")]
    lands = np.sort(land[pairs], axis=1)
    shortest = np.unique(lands, axis=0, return_index=True)[1]
    # Ranks stand in for lengths: they give the same tree, and name the pairs in it.
    ranks = coo_array((shortest + 1.0, tuple(lands[shortest].T)), (count, count))
    chosen = np.sort(minimum_spanning_tree(ranks).data).astype(int) - 1
    return pairs[chosen].astype(np.int32)


def _facing(shapes: Shapes, land: Ints) -> tuple[Ints, Ints]:
    """Pairs of shapes on different land whose outlines are neighbours in a triangulation."""
    spacing = shapely.length(shapes).sum() / (COAST_POINTS / 4)
    dense = shapely.segmentize(shapes, spacing) if spacing > 0 else shapes
    points, owner = shapely.get_coordinates(dense, return_index=True)
    kept = np.diff(owner, prepend=-1) > 0
    kept[:: max(1, len(points) // COAST_POINTS)] = True
    points, owner = points[kept], owner[kept]
    if len(points) < 4:
        ends = np.column_stack(np.triu_indices(len(points), 1))
    else:
        from scipy.spatial import Delaunay  # slow to import

        triangles = Delaunay(points, qhull_options="QJ").simplices
        ends = np.column_stack([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()])
    pairs = owner[ends]
    a, b = np.unique(np.sort(pairs[land[pairs[:, 0]] != land[pairs[:, 1]]]), axis=0).T
    return a, b
