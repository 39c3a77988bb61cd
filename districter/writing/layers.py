"""Writing a layer as a shapefile, GeoPackage, GeoJSON or GeoParquet."""

import re
import shutil
import tempfile
import warnings
import zipfile
from itertools import chain, count
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS
from pyproj.exceptions import CRSError, ProjError

from districter.errors import InputError
from districter.geo.antimeridian import rewrap
from districter.geo.shapes.layer import unpacked
from districter.progress import Progress
from districter.writing.streaming import Stream, can_stream

DRIVERS = {
    ".shp": "ESRI Shapefile",
    ".zip": "ESRI Shapefile",
    ".gpkg": "GPKG",
    ".geojson": "GeoJSON",
    ".parquet": "Parquet",
}
MOST_FIELDS = {".shp": 2046, ".zip": 2046, ".gpkg": 1998}
LONGEST_NAME = 10  # bytes, of a shapefile's field
LON_LAT = "EPSG:4326"
URL_MARKS = "[!?#;]"  # pyogrio takes a path with any of these for an address


def parse_crs(text: str) -> CRS:
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        crs = None
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            f"--output-crs cannot be '{text}'; give a coordinate system such as {LON_LAT}."
        )
    return crs


def write_layer(
    table: pd.DataFrame, path: Path, crs: str | None = None, progress: Progress | None = None
) -> None:
    """Write into a folder of its own: a shapefile is several files. By default in its own `crs`.

    The table is a GeoDataFrame, or has packed shapes.
    """
    suffix, is_streamed = path.suffix.lower(), can_stream(table)
    layer = _placed(unpacked(table.iloc[:1] if is_streamed else table), path, crs)
    if progress and suffix == ".geojson" and not crs and layer.crs and layer.crs.is_projected:
        progress.remark(
            f"{path.name} is in {layer.crs.name}, but web maps expect GeoJSON in longitude and "
            f"latitude; for those give --output-crs {LON_LAT}."
        )
    if len(layer.columns) - 1 > MOST_FIELDS.get(suffix, np.inf):
        raise InputError(
            f"{path.name} would have {len(layer.columns) - 1:,} fields, and its format holds "
            f"{MOST_FIELDS[suffix]:,}; write a .parquet or .geojson file instead."
        )
    names = _field_names(layer, suffix)
    layer = layer.set_axis(names, axis=1)
    if is_streamed:
        layer = Stream(
            table,
            lambda rows: _placed(rows, path, crs).set_axis(names, axis=1),
            progress or Progress(),
            f"Writing {path.name}",
        )
    if suffix == ".parquet":
        layer.to_parquet(path, **({} if is_streamed else {"index": False}))
        return
    target = path.with_suffix(".shp") if suffix == ".zip" else path
    if re.search(URL_MARKS, str(target.absolute())):
        with tempfile.TemporaryDirectory() as folder:
            _through_gdal(layer, Path(folder, f"layer{target.suffix}"), path)
            for part in Path(folder).iterdir():
                shutil.copyfile(part, target.with_suffix(part.suffix))
    else:
        _through_gdal(layer, target, path)
    if suffix == ".zip":
        parts = sorted(path.parent.iterdir())
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in parts:
                archive.write(part, part.name)
                part.unlink()


def _through_gdal(layer: gpd.GeoDataFrame | Stream, target: Path, named: Path) -> None:
    suffix = target.suffix.lower()
    # Version 1.2 of GeoPackage opens without a warning in older QGIS and ArcGIS.
    options = {"VERSION": "1.2"} if suffix == ".gpkg" else {}
    # A GeoPackage keeps names that start so for its own tables.
    name = re.sub(r"(?i)^(?=gpkg|sqlite_)", "_", named.stem) if suffix != ".shp" else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of types that a format stores as others
            write = Stream.through_gdal if isinstance(layer, Stream) else pyogrio.write_dataframe
            write(layer, target, name, DRIVERS[suffix], encoding="UTF-8", dataset_options=options)
    except (DataLayerError, DataSourceError) as error:
        said = str(error).replace(str(target), named.name).rstrip(".")
        raise InputError(
            f"Cannot write {named.name} ({said}); choose another name, folder or format."
        ) from error


def _placed(layer: gpd.GeoDataFrame, path: Path, crs: str | None) -> gpd.GeoDataFrame:
    is_known = layer.crs is not None and not layer.crs.is_engineering
    if crs and not is_known:
        raise InputError(
            "The blocks state no coordinate system, so they cannot be put in another; "
            "name theirs with --crs, or leave out --output-crs."
        )
    layer = _with_shapes(layer, rewrap(np.asarray(layer.geometry.array), layer.crs))
    if crs:
        layer = _transformed(layer, parse_crs(crs))
    if path.suffix.lower() != ".geojson":
        return layer
    # GeoJSON can name a coordinate system only by its code, and is otherwise read as lon/lat.
    if is_known and (code := layer.crs.to_epsg(min_confidence=70)):
        layer = layer.set_crs(code, allow_override=True)
    elif crs and layer.crs.is_projected:
        raise InputError(f"GeoJSON cannot name {crs}; give --output-crs an EPSG code.")
    elif is_known:
        layer = _transformed(layer, parse_crs(LON_LAT))
    return _with_shapes(layer, shapely.orient_polygons(np.asarray(layer.geometry.array)))


def _transformed(layer: gpd.GeoDataFrame, crs: CRS) -> gpd.GeoDataFrame:
    try:
        layer = layer.to_crs(crs)
    except ProjError:
        layer = None
    if layer is None or np.isinf(layer.total_bounds).any():
        raise InputError(f"The blocks lie outside {crs.name}; give --output-crs another system.")
    # A shape that straddles longitude 180° would otherwise stretch around the world.
    shapes = np.array(layer.geometry.array)
    west, _, east, _ = shapely.bounds(shapes).T
    if crs.is_geographic and (wide := east - west > 180).any():
        westward = shapely.transform(shapes[wide], lambda xy: xy - [360, 0] * (xy[:, :1] > 0))
        shapes[wide] = rewrap(westward, crs)
    return _with_shapes(layer, shapes)


def _with_shapes(layer: gpd.GeoDataFrame, shapes: np.ndarray) -> gpd.GeoDataFrame:
    return layer.set_geometry(gpd.array.from_shapely(shapes, layer.crs))


def _field_names(layer: gpd.GeoDataFrame, suffix: str) -> list[str]:
    """Names that differ in more than letter case, and that fit. Those that fit already go first."""
    wanted, is_short = list(map(str, layer.columns)), DRIVERS[suffix] == DRIVERS[".shp"]
    taken = {"fid", "geom"} if suffix == ".gpkg" else set()  # GeoPackage's own
    names = list(wanted)
    for place in sorted(
        range(len(wanted)), key=lambda p: is_short and _cut(wanted[p]) != wanted[p]
    ):
        if (name := wanted[place]) != layer.geometry.name:
            if is_short:
                ends = (f"_{n}" if n < 10 else str(n) for n in count(1))
                tries = chain([_cut(name)], (_cut(name, len(end)) + end for end in ends))
            else:
                tries = chain([name], (name + "_" * n for n in count(1)))
            names[place] = next(one for one in tries if one.lower() not in taken)
        taken.add(names[place].lower())
    return names


def _cut(name: str, spare: int = 0) -> str:
    return name.encode()[: LONGEST_NAME - spare].decode(errors="ignore")
