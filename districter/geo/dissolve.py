"""One shape for each group of blocks."""

import numpy as np
import shapely
from shapely.errors import GEOSException

from districter.arrays import Ints, Shapes
from districter.parallel import run_all
from districter.progress import Progress


def dissolve(shapes: Shapes, labels: Ints, count: int, progress: Progress) -> Shapes:
    """The union of the shapes with each label from 0 to `count` − 1."""
    order = np.argsort(labels, kind="stable")
    edges = np.searchsorted(labels[order], np.arange(count + 1))
    groups = [shapes[order[edges[label] : edges[label + 1]]] for label in range(count)]
    unions = np.empty(count, object)
    unions[:] = run_all(_union, groups, progress, "Dissolving districts")
    return unions


def _union(shapes: Shapes) -> shapely.Geometry:
    if not len(shapes):
        return shapely.Polygon()
    if shapely.get_dimensions(shapes[0]) == 0:
        return shapely.multipoints(shapes)
    try:  # many times faster, but right only where neighbours share their vertices
        union = shapely.coverage_union_all(shapes)
        if union.is_valid and np.isclose(union.area, shapely.area(shapes).sum(), 1e-9, 0):
            return union
    except GEOSException:
        pass
    return shapely.union_all(shapes)
