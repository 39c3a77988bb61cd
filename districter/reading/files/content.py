"""What any file holds: a table, with shapes if its format has them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from districter.geo.shapes.layer import has_shapes, shape_column, shapes_in, unpacked, with_shapes
from districter.reading import limits
from districter.reading.files.datasets import Dataset, Wish, opened
from districter.reading.files.decoding import decode
from districter.reading.files.kinds import SHAPES
from districter.reading.tables import census_files
from districter.reading.tables.delimited import split_cells
from districter.reading.tables.header import table_in
from districter.reading.tables.json_tables import parse_json, table_from_json
from districter.reading.tables.workbooks import read_sheet
from districter.reading.vectors.gdal import read_with_gdal
from districter.reading.vectors.geojson import read_geojson
from districter.reading.vectors.parquet import read_parquet

# The formats in which a number is text like any other.
UNTYPED = (None, "text", "workbook", "kml")


@dataclass(frozen=True, eq=False)
class Content:
    table: pd.DataFrame
    kind: str | None
    json: Any = None  # the whole of a JSON file that is not of shapes


def read_content(path: Path, wish: Wish) -> Content:
    with opened(path, wish) as data:
        content = _read(data)
    table = content.table
    if not has_shapes(table):
        return content
    shapes = shapes_in(table)
    if len(raised := np.flatnonzero(shapely.has_z(shapes.made))):
        table = with_shapes(table, shapes.replaced(raised, shapely.force_2d(shapes.made[raised])))
        if content.kind != "kml":  # which gives every point a height
            wish.notes.append(f"Ignored the heights (Z) of {len(raised):,} shapes.")
    if wish.packed and shape_column(table) == "geometry":
        return Content(table, content.kind)
    if (table := unpacked(table)).geometry.name != "geometry":
        table = table.drop(columns="geometry", errors="ignore").rename_geometry("geometry")
    return Content(table, content.kind)


def _read(data: Dataset) -> Content:
    kind, name, wish = data.kind, data.name, data.wish
    if kind == "geojson":
        return Content(read_geojson(data), kind)
    if kind == "parquet":
        return Content(read_parquet(data), kind)
    if kind in (*SHAPES, "dbf"):
        return Content(read_with_gdal(data), kind)
    if kind == "pl" and census_files.is_readable(data):
        return Content(census_files.read_census_files(data), kind)
    if kind == "workbook":
        return Content(table_in(read_sheet(data), name, wish.notes, wish.names), kind)
    text = decode(limits.read_bytes(data.path, wish.progress), name, wish.encoding, wish.notes)
    if kind == "json":
        content = parse_json(text, name)
        return Content(table_from_json(content, name), kind, content)
    grid = split_cells(text, name, wish.progress)
    return Content(table_in(grid, name, wish.notes, wish.names), kind and "text")
