"""Units as points: a table with two columns of coordinates, and a list of neighbours."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.arrays import Floats, Ints
from districter.errors import InputError
from districter.geo.attributes import as_text, columns_like
from districter.geo.counts import numbers_from
from districter.geo.names import counted
from districter.reading.tables.files import read_table
from districter.reading.tables.matching import Directory, refuse_rounded

# An earlier pair of patterns is preferred to a later one.
DEGREES = (
    (r"intptlon(\d\d)?", r"intptlat(\d\d)?"),
    ("lon|lng|long|longitude?", "lat|latitude"),
)
PLAIN = (
    ("x", "y"),
    ("(c|point|centroid)_x|x_?coord|easting", "(c|point|centroid)_y|y_?coord|northing"),
)
LON_LAT = 4326


def coordinate_columns(table: pd.DataFrame, has_crs: bool) -> tuple[str, str] | None:
    """Where there are both, X and Y go with a system that was given, and degrees with none."""
    for patterns in (*PLAIN, *DEGREES) if has_crs else (*DEGREES, *PLAIN):
        x, y = (columns_like(table, [pattern]) for pattern in patterns)
        if x and y:
            return x[-1], y[-1]
    return None


def with_points(table: pd.DataFrame, name: str, has_crs: bool) -> gpd.GeoDataFrame:
    """The table with a point for each row. Unless a system was given, it is in lon/lat."""
    if (columns := coordinate_columns(table, has_crs)) is None:
        raise InputError(
            f"{name} has no columns of coordinates; call them X and Y or lon and lat, "
            "or, if it only holds populations, join it to the shapes with --pop-table."
        )
    xy = np.column_stack([_coordinates(table[column]) for column in columns])
    if not has_crs and (outside := (np.abs(xy) > (360, 90)).any(axis=1)).any():
        raise InputError(
            f"{' and '.join(columns)} in {name} are not longitude and latitude (one row has "
            f"{xy[outside][0, 0]:.10g}, {xy[outside][0, 1]:.10g}); "
            "name their system, for example --crs EPSG:26918."
        )
    points = np.where(np.isnan(xy).any(axis=1), None, shapely.points(np.nan_to_num(xy)))
    table = table.drop(columns="geometry", errors="ignore")
    return gpd.GeoDataFrame(table, geometry=points, crs=LON_LAT)


def _coordinates(column: pd.Series) -> Floats:
    """The last mark in a coordinate is its decimal mark: 41.125 is never thousands."""
    if column.dtype.kind != "O":
        return numbers_from(column)
    text = as_text(column)
    commas, points = (text.str.fullmatch(rf"[^{m}]*[{m}]\d*").sum() for m in ",.")
    return numbers_from(column, "comma" if commas > points else "point")


def read_pairs(
    path: Path, directory: Directory, encoding: str | None, notes: list[str]
) -> pd.DataFrame:
    """The ids in a list of neighbours: its first two columns, or those after an index."""
    table = directory.with_first_row(read_table(path, encoding, notes))
    if table.shape[1] < 2:
        raise InputError(f"{path.name} has one column; give two ids of neighbours in each row.")
    if table.columns[0] == "column 1" and table.columns[1] != "column 2" and table.shape[1] > 2:
        table = table.iloc[:, 1:]
    return table.iloc[:, :2]


def find_pairs(pairs: pd.DataFrame, directory: Directory, name: str, notes: list[str]) -> Ints:
    """Pairs of ids as pairs of blocks. Pairs that reach outside the blocks are left out."""
    ends = [as_text(pairs.iloc[:, side]) for side in (0, 1)]
    found = np.column_stack([directory.find(ids) for ids in ends])
    strange = pd.concat([ids[found[:, side] < 0] for side, ids in enumerate(ends)])
    refuse_rounded(strange, name)
    known = (found >= 0).all(axis=1)
    if len(strange) and not known.any():
        raise InputError(
            f"No pair in {name} names two of the units: it has '{strange.iloc[0]}' where they "
            f"have '{directory.ids[0]}'; list ids from the id column, or name that with --id."
        )
    if len(strange):
        notes.append(
            f"Ignored {counted((~known).sum(), 'pair')} in {name} with an id that no unit has, "
            f"such as '{strange.iloc[0]}'."
        )
    return found[known]
