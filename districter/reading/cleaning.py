"""From rows as they come to units that each have one id and one usable shape."""

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Shapes, Texts
from districter.errors import InputError
from districter.geo.antimeridian import straddles, unwrap
from districter.geo.columns.attributes import as_text, attributes
from districter.geo.names import counted, listed, people
from districter.geo.projection import km_per_unit
from districter.geo.repair import repair_packed
from districter.geo.shapes.layer import shapes_in, with_shapes
from districter.geo.shapes.packed import PackedShapes
from districter.progress import Progress
from districter.reading.choosing import is_lenient
from districter.reading.strays import at_origin, far_out


def usable_shapes(
    shapes: PackedShapes, ids: Texts, progress: Progress, notes: list[str]
) -> PackedShapes:
    """Valid polygons, or else single points, with None for each row that has neither."""
    shapes, crs = shapes.trimmed().replaced(np.flatnonzero(shapes.isna()), None), shapes.crs
    dimensions = shapes.dimensions
    if not np.isin(dimensions, (0, 2)).any():
        raise InputError("The file has neither polygons nor points; give a layer of blocks.")
    if straddles(shapes.bounds[dimensions >= 0], crs):
        shapes = PackedShapes.of(np.asarray(unwrap(shapes.unpacked(), crs, force=True)), crs)
        notes.append("The region crosses longitude 180°, and is measured as one piece.")
    if not (dimensions == 2).any():
        points = shapely.centroid(shapes.unpacked())
        points[(dimensions != 0) | ~shapely.is_valid(points)] = None
        return PackedShapes.of(points, crs)
    shapes, invalid = repair_packed(shapes, progress)
    shapes = shapes.replaced(np.flatnonzero(shapes.dimensions != 2), None)
    if (mended := invalid & ~shapes.isna()).any():
        notes.append(
            f"Repaired {counted(mended.sum(), 'invalid shape')}, such as {ids[mended][0]}."
        )
    return shapes


def merge_repeats(
    table: pd.DataFrame, ids: Texts, population: Floats, notes: list[str]
) -> tuple[pd.DataFrame, Texts, Floats, pd.DataFrame | None]:
    """One unit for each id, with the shapes of all its rows and the values of the most populous.

    A column that is the same in all rows of each id describes the whole unit and counts once.
    The other columns of the further rows are returned too, for `Blocks.repeats`.
    """
    unit, distinct = pd.factorize(ids)
    if len(distinct) == len(ids):
        return table, ids, population, None
    order = np.lexsort((-population, unit))
    is_main = np.diff(unit[order], prepend=-1) > 0
    main, further = order[is_main], order[~is_main]
    shapes = shapes_in(table)
    copied = shapely.equals_exact(
        shapes[further].unpacked(), shapes[main[unit[further]]].unpacked()
    )
    copied &= population[further] == population[main[unit[further]]]
    repeated = np.unique(unit[further])
    further = further[~copied]

    def varies(values: np.ndarray) -> bool:
        return bool((values[further] != values[main[unit[further]]]).any())

    added = varies(population)
    totals = population[main] + added * np.bincount(unit[further], population[further], len(main))
    groups = pd.Series(further).groupby(unit[further])
    united = np.empty(groups.ngroups, object)
    united[:] = [_united(shapes[np.append(rows, main[index])].unpacked()) for index, rows in groups]
    merged = shapes[main].replaced(np.unique(unit[further]), united)
    notes.append(
        f"Merged the rows of {counted(len(repeated), 'repeated id')}, such as "
        f"{distinct[repeated[0]]}, into one unit each, "
        + ("adding up their people." if added else "counting their repeated population once.")
    )
    varying = [n for n in attributes(table) if varies(as_text(table[n]).to_numpy(object))]
    repeats = pd.DataFrame(table[varying]).iloc[further].set_axis(unit[further])
    return with_shapes(table.iloc[main], merged), distinct, totals, repeats


def _united(shapes: Shapes) -> shapely.Geometry | None:
    union = shapely.union_all(shapes)
    if union.is_empty:
        return None
    return union if shapely.get_dimensions(union) == 2 else union.centroid


def placed(table: pd.DataFrame, ids: Texts, population: Floats, notes: list[str]) -> Bools:
    """The units that have a shape. No district can hold the others."""
    lost = shapes_in(table).isna()
    if lost.all():
        raise InputError("None of the shapes has an area; give a layer of blocks.")
    if lost.any():
        notes.append(
            f"Left out {counted(lost.sum(), 'unit')} without a shape or position, holding "
            f"{people(population[lost].sum())}, such as {ids[lost][population[lost].argmax()]}."
        )
    return ~lost


def without_strays(shapes: PackedShapes, ids: Texts, notes: list[str]) -> PackedShapes:
    """The shapes with None for each point at 0, 0. Other points far from the rest get a remark."""
    at = np.flatnonzero(shapes.dimensions == 0)
    if not len(at) or shapes.crs is None or shapes.crs.is_engineering or is_lenient(notes):
        return shapes
    xy, km = shapes.bounds[at, :2], km_per_unit(shapes.crs)
    in_degrees = shapes.crs.is_geographic
    if (failed := at_origin(xy, km)).any():
        notes.append(
            f"Took the position 0,0 of {listed(list(ids[at[failed]]), 3, 'and')} for a failed "
            "geocode; correct it to have the people counted."
        )
        shapes = shapes.replaced(at[failed], None)
    at, xy = at[~failed], xy[~failed]
    if (far := far_out(xy, km)).any():
        x, y = xy[far][0]
        x += 360 * (in_degrees and x < -180)  # as the file has it
        notes.append(
            f"{counted(far.sum(), 'unit')}, such as {ids[at[far][0]]} at {x:.10g},{y:.10g}, "
            f"{'lies' if far.sum() == 1 else 'lie'} far from all the rest; check the coordinates."
        )
    return shapes
