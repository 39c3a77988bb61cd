"""Reading candidate sites."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from districter.arrays import Texts
from districter.errors import InputError
from districter.geo.attributes import as_text, find_column
from districter.geo.blocks import Blocks
from districter.reading.options import files_of
from districter.reading.region import is_table_file
from districter.reading.tables.files import read_table
from districter.reading.vectors.files import read_vector
from districter.reading.vectors.points import with_points
from districter.siting.candidates import Candidates

ID_NAMES = ("site_id", "id", "site", "name", "geoid")
# Candidates farther from the blocks than this many times the region's width have a wrong system.
FARTHEST = 20


def read_candidates(
    source: Path | gpd.GeoDataFrame, blocks: Blocks, id: str | None = None
) -> Candidates:
    """Points, or other shapes for their centroids. `id` is the column that names them."""
    table = source if isinstance(source, gpd.GeoDataFrame) else _read(source)
    if table.empty:
        raise InputError("The file of candidates has no sites in it; add some, or leave it out.")
    shapeless = (table.geometry.isna() | table.geometry.is_empty).to_numpy()
    if shapeless.any():
        raise InputError(
            f"{shapeless.sum():,} candidates have no position (the first is row "
            f"{shapeless.argmax() + 1}); remove them or place them."
        )
    shapes = table.geometry
    if table.crs is not None and table.crs != blocks.table.crs:
        if blocks.projection.local is None:
            raise InputError(
                "The candidates cannot be placed among blocks that have no place on the earth; "
                "name the blocks' coordinate system with --crs."
            )
        shapes = shapes.to_crs(blocks.table.crs)
    places = shapely.get_coordinates(shapely.centroid(np.asarray(shapes.array)))
    xy = blocks.projection.coordinates(places) if len(places) == len(table) else None
    width = max(np.ptp(blocks.xy, axis=0).max(), 5.0)
    if xy is None or not (np.abs(xy - blocks.xy.mean(axis=0)) < FARTHEST * width).all():
        raise InputError(
            "Some candidates lie nowhere near the blocks; check their coordinates, and that the "
            "file states its coordinate system."
        )
    sources = files_of(source) if isinstance(source, Path) else []
    return Candidates(table, _ids(table, id), xy, tuple(path.resolve() for path in sources))


def _read(path: Path) -> gpd.GeoDataFrame:
    if is_table_file(path):
        return with_points(read_table(path, None, []), path.name, has_crs=False)
    return read_vector(path)


def _ids(table: gpd.GeoDataFrame, asked: str | None) -> Texts:
    """The column asked for, or a well-named one whose values all differ, or the row numbers."""
    if asked is not None:
        return as_text(table[find_column(table, asked, "--site-id")]).to_numpy(object)
    by_name = {str(name).lower(): table[name] for name in table.columns}
    for column in (as_text(by_name[name]) for name in ID_NAMES if name in by_name):
        if (column != "").all() and column.is_unique:
            return column.to_numpy(object)
    return np.array([str(row) for row in range(1, len(table) + 1)], object)
