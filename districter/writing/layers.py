"""Writing districts or blocks as a shapefile, GeoPackage, GeoJSON or GeoParquet."""

import warnings
import zipfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from districter.geo.antimeridian import rewrap
from districter.geo.dissolve import dissolve
from districter.plan.measures.summary import measure
from districter.plan.plan import Plan
from districter.progress import Progress

DRIVERS = {
    ".shp": "ESRI Shapefile",
    ".zip": "ESRI Shapefile",
    ".gpkg": "GPKG",
    ".geojson": "GeoJSON",
    ".parquet": "Parquet",
}
# A shapefile's field names hold ten characters; every format gets the same ones.
FIELDS = {
    "seats": "seats",
    "population": "population",
    "deviation": "deviation",
    "deviation_pct": "dev_pct",
    "blocks": "blocks",
    "pieces": "pieces",
    "area_km2": "area_km2",
    "perimeter_km": "perim_km",
    "polsby_popper": "polsby",
    "reock": "reock",
    "convex_hull": "hull",
    "schwartzberg": "schwartz",
    "inertia_km2": "inertia",
}


def district_layer(
    plan: Plan, progress: Progress, more: pd.DataFrame | None = None
) -> gpd.GeoDataFrame:
    """The dissolved districts with their measures and `more` columns, in the input's system."""
    measures = measure(plan, progress=progress)
    table = measures.districts.filter(FIELDS).rename(columns=FIELDS).round(6)
    table = table.reset_index(drop=True)
    table.insert(0, "district", district_values(plan, np.arange(plan.k)))
    table = table if more is None else pd.concat([table, more], axis=1)
    shapes = dissolve(plan.blocks.shapes, plan.labels, plan.k, progress)
    return gpd.GeoDataFrame(table, geometry=shapes, crs=plan.blocks.table.crs)


def block_layer(plan: Plan) -> gpd.GeoDataFrame:
    """The blocks with all their columns and `district`; a column of that name is renamed."""
    table = plan.blocks.table.assign(**{plan.blocks.id_column: plan.blocks.ids})
    taken = {str(name).lower() for name in table.columns}
    spare = next(f"distr_old{n}" for n in ("", *range(2, 99)) if f"distr_old{n}" not in taken)
    table = table.rename(columns=lambda name: spare if str(name).lower() == "district" else name)
    return table.assign(district=district_values(plan, plan.labels))


def district_values(plan: Plan, labels: np.ndarray) -> pd.api.extensions.ExtensionArray:
    """District names for a column: numbers if they all are, so that a GIS sorts them as such."""
    if all(name.isdecimal() and len(name) < 10 and name == str(int(name)) for name in plan.names):
        return pd.array([*map(int, plan.names), None], "Int32")[labels]
    return pd.array([*plan.names, None], "string")[labels]


def write_layer(layer: gpd.GeoDataFrame, path: Path) -> None:
    """Write into a folder of its own: a shapefile is several files."""
    suffix = path.suffix.lower()
    layer = _fit_for(layer, suffix)
    if suffix == ".parquet":
        layer.to_parquet(path, index=False)
        return
    target = path.with_suffix(".shp") if suffix == ".zip" else path
    # Version 1.2 of GeoPackage opens without a warning in older QGIS and ArcGIS.
    options = {"VERSION": "1.2"} if suffix == ".gpkg" else {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a shapefile shortens long field names
            pyogrio.write_dataframe(
                layer, target, driver=DRIVERS[suffix], encoding="UTF-8", dataset_options=options
            )
    except (DataLayerError, DataSourceError) as error:
        raise OSError(str(error)) from error
    if suffix == ".zip":
        parts = sorted(path.parent.iterdir())
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in parts:
                archive.write(part, part.name)
                part.unlink()


def _fit_for(layer: gpd.GeoDataFrame, suffix: str) -> gpd.GeoDataFrame:
    shapes = rewrap(np.asarray(layer.geometry.array), layer.crs)
    layer = layer.set_geometry(gpd.array.from_shapely(shapes, layer.crs))
    # GeoJSON can name a coordinate system only by its code, and is otherwise read as lon/lat.
    if suffix == ".geojson" and layer.crs is not None and not layer.crs.is_engineering:
        code = layer.crs.to_epsg(min_confidence=70)
        layer = layer.set_crs(code, allow_override=True) if code else layer.to_crs(4326)
    # GeoPackage keeps "fid" for its own row numbers, and no format tells letter case apart.
    seen = {"fid", "geom"} if suffix == ".gpkg" else set()
    names = []
    for name in map(str, layer.columns):
        while name.lower() in seen and name != layer.geometry.name:
            name += "_"
        seen.add(name.lower())
        names.append(name)
    return layer.set_axis(names, axis=1)
