"""Shapes from a table's own columns: two of coordinates, or one of WKT or GeoJSON."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.arrays import Bools, Floats
from districter.errors import InputError
from districter.geo.columns.attributes import as_text, attributes, ranked
from districter.geo.columns.cells import batches, fitting, text_columns
from districter.geo.columns.counts import numbers_from
from districter.geo.columns.no_value import remedy, suspect_codes
from districter.reading.choosing import Choice, choose, is_lenient
from districter.reading.identity import columns_named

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
WKT = r"(?is)(SRID=\d+;)?(MULTI)?({})\s*(Z?M?\s*\(.*|EMPTY)"
GEOJSON = r'(?is)\{{.*"type"\s*:\s*"(MULTI)?({})".*\}}'
HEX_WKB = "0[01][0-9A-Fa-f]{40,}"


def written_columns(
    table: pd.DataFrame, kinds: str = "POLYGON|LINESTRING|POINT|GEOMETRYCOLLECTION"
) -> list[str]:
    """The columns that hold shapes as text."""
    head, found = table.head(20), []
    pattern = "|".join([WKT.format(kinds), GEOJSON.format(kinds), HEX_WKB])
    for names, cells in batches(head, text_columns(head)):
        is_shape = fitting(cells, pattern, len(names))
        found += [name for name, row in zip(names, is_shape, strict=True) if row.mean() > 0.5]
    return [name for name in found if _parsed(head[name]).notna().any()]


def with_written_shapes(table: pd.DataFrame, name: str, column: str | None = None) -> pd.DataFrame:
    """The table with the shapes of its column of WKT, if it has one and no shapes of its own."""
    if isinstance(table, gpd.GeoDataFrame):
        return table
    column = column or next(iter(written_columns(table, "POLYGON") or written_columns(table)), None)
    if column is None:
        return table
    text, shapes = as_text(table[column]), _parsed(table[column])
    if (unread := (shapes.isna() & (text != "")).to_numpy()).any():
        raise InputError(
            f"'{column}' in row {unread.argmax() + 1} of {name} is not a whole shape; "
            "a spreadsheet cuts a cell at 32,767 letters, so export the file again from its source."
        )
    stated = text.str.extract(r"(?i)^SRID=(\d+);")[0].dropna()
    try:
        crs = CRS.from_epsg(stated.iloc[0]) if len(stated) else None
    except CRSError:
        crs = None
    table = table.drop(columns=[column, "geometry"], errors="ignore")
    return gpd.GeoDataFrame(table, geometry=shapely.force_2d(shapes.to_numpy()), crs=crs)


def _parsed(column: pd.Series) -> pd.Series:
    text = as_text(column).str.replace(r"(?i)^SRID=\d+;", "", regex=True)
    parse = shapely.from_wkb if text.str.fullmatch(HEX_WKB).any() else shapely.from_wkt
    with np.errstate(invalid="ignore"):
        if text.str.startswith("{").any():
            shapes = shapely.from_geojson(text.to_numpy(object), on_invalid="ignore")
            return pd.Series(shapes, column.index, object)
        return pd.Series(parse(text.to_numpy(object), on_invalid="fix"), column.index, object)


def choose_coordinates(
    table: pd.DataFrame,
    name: str,
    has_crs: bool,
    asked: str | None,
    flag: str | None,
    notes: list[str],
) -> list[str]:
    """Two columns of coordinates, one of shapes, or none.

    Where there are both, X and Y go with a system that was given, and degrees with none.
    """
    pairs = []
    for patterns in (*PLAIN, *DEGREES) if has_crs else (*DEGREES, *PLAIN):
        x, y = ranked(attributes(table), patterns)
        pairs += [[f"{a},{b}"] for a, b in zip(reversed(x), reversed(y), strict=False)]
    areas = [[column] for column in written_columns(table, "POLYGON")]
    ranks = [*pairs, *areas] if is_lenient(notes) else [*areas, *pairs]
    ranks += [[column] for column in written_columns(table) if [column] not in areas]
    columns = columns_named(table, asked, flag or "") if asked else []
    if len(columns) > 2 or (len(columns) == 1 and columns[0] not in written_columns(table)):
        raise InputError(f"'{asked}' holds no shapes; give {flag} two columns, as in X,Y.")
    offered = tuple(
        dict.fromkeys([*([",".join(columns)] if asked else []), *(r[0] for r in ranks)])
    )
    taken = choose(Choice("coordinates", name, flag, offered), ranks, notes, asked and offered[0])
    return columns_named(table, taken, "") if taken else []


def is_in_degrees(columns: list[str]) -> bool:
    return any(re.fullmatch(x, columns[0], re.IGNORECASE) for x, _ in DEGREES)


def with_points(
    table: pd.DataFrame, name: str, columns: list[str], has_crs: bool
) -> gpd.GeoDataFrame:
    """The table with a shape for each row. Unless a system was given, points are in lon/lat."""
    if not columns:
        raise InputError(
            f"{name} has no columns of coordinates; call them X and Y or lon and lat, "
            "or, if it only holds populations, join it to the shapes with --pop-table."
            + " A shapefile's shapes are in its .shp file."
            * name.lower().endswith(".dbf")
        )
    if len(columns) == 1:
        return with_written_shapes(table, name, columns[0])
    xy = np.column_stack([_coordinates(table[column]) for column in columns])
    if not has_crs and (outside := (np.abs(xy) > (360, 90)).any(axis=1)).any():
        x, y = xy[outside][0]
        raise InputError(
            f"{' and '.join(columns)} in {name} are not longitude and latitude (one row has "
            f"{x:.10g}, {y:.10g}); {_mending(xy, outside)}."
        )
    points = np.where(np.isnan(xy).any(axis=1), None, shapely.points(np.nan_to_num(xy)))
    table = table.drop(columns="geometry", errors="ignore")
    return gpd.GeoDataFrame(table, geometry=points, crs=LON_LAT)


def _mending(xy: Floats, outside: Bools) -> str:
    """What to do about coordinates that are no degrees."""
    if codes := suspect_codes(xy[outside][0, :1]) or suspect_codes(xy[outside][0, 1:]):
        return remedy(codes)
    system = "name their system, for example --crs EPSG:26918"
    if (np.abs(xy[outside]) > (90, 180)).any():
        return system
    return f"if the latitude stands first, swap the two, or else {system}"


def _coordinates(column: pd.Series) -> Floats:
    """The last mark in a coordinate is its decimal mark: 41.125 is never thousands."""
    if column.dtype.kind != "O":
        return numbers_from(column)
    text = as_text(column)
    commas, points = (text.str.fullmatch(rf"[^{m}]*[{m}]\d*").sum() for m in ",.")
    return numbers_from(column, "comma" if commas > points else "point")
