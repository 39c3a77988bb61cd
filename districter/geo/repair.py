"""Making shapes fit to be measured and dissolved."""

import numpy as np
import shapely

from districter.arrays import Bools, Shapes
from districter.parallel import run_all
from districter.progress import Progress

BATCH = 8192


def repair(shapes: Shapes, progress: Progress) -> tuple[Shapes, Bools]:
    """Valid polygons in place of invalid ones, and which those were."""
    batches = [shapes[first : first + BATCH] for first in range(0, len(shapes), BATCH)]
    valid = np.concatenate(run_all(shapely.is_valid, batches, progress, "Checking shapes"))
    mixed = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    invalid = (~valid | mixed) & ~shapely.is_missing(shapes)
    shapes = shapes.copy()
    shapes[invalid] = [_mended(shape) for shape in shapes[invalid]]
    return shapes, invalid


def _mended(shape: shapely.Geometry) -> shapely.Geometry:
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return shapely.Polygon()
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = shapely.multipolygons(
        parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
    )
    mended = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
    return shapely.Polygon() if mended is None else mended
