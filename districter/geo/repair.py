"""Making shapes fit to be measured and dissolved."""

import numpy as np
import shapely

from districter.arrays import Bools, Ints, Shapes
from districter.geo.shapes.packed import PackedShapes
from districter.parallel import run_all
from districter.progress import Progress

BATCH = 4096


def repair(shapes: Shapes, progress: Progress) -> tuple[Shapes, Bools]:
    """Valid polygons in place of invalid ones, and which those were."""
    repaired, invalid = repair_packed(PackedShapes.of(shapes), progress)
    return repaired.unpacked(), invalid


def repair_packed(shapes: PackedShapes, progress: Progress) -> tuple[PackedShapes, Bools]:
    invalid, is_large = np.zeros(len(shapes), bool), shapes.is_large

    def check(first: int) -> None:
        some = shapes[first : first + BATCH]
        doubtful = _doubtful(some) if is_large else np.arange(len(some))
        made = some[doubtful].unpacked()
        mixed = shapely.get_type_id(made) == shapely.GeometryType.GEOMETRYCOLLECTION
        invalid[first + doubtful] = (~shapely.is_valid(made) | mixed) & ~shapely.is_missing(made)

    run_all(check, range(0, len(shapes), BATCH), progress, "Checking shapes")
    mended = shapes[invalid].unpacked()
    mended[:] = [_mended(shape) for shape in mended]
    return shapes.replaced(np.flatnonzero(invalid), mended), invalid


def _doubtful(shapes: PackedShapes) -> Ints:
    """Those that GEOS has to check."""
    doubtful, packed = np.ones(len(shapes), bool), np.flatnonzero(shapes.is_packed)
    if len(packed):
        from districter.geo.shapes.simple import surely_simple  # late: numba is slow to load

        rings = shapes[packed].rings()
        doubtful[packed[rings.owner]] = ~surely_simple(rings)
    return np.flatnonzero(doubtful)


def _mended(shape: shapely.Geometry) -> shapely.Geometry:
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        return shapely.Polygon()
    parts = shapely.get_parts(shapely.get_parts(shape))
    polygons = shapely.multipolygons(
        parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]
    )
    mended = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
    return shapely.Polygon() if mended is None else mended
