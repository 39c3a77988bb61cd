"""Reading a file of shapes, in any of the formats."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from districter.errors import InputError
from districter.geo.columns.attributes import attributes
from districter.progress import Progress
from districter.reading.choosing import Notes
from districter.reading.files.content import read_content
from districter.reading.files.datasets import Wish, opened
from districter.reading.files.kinds import LAYERED
from districter.reading.vectors.gdal import BATCH, choose_layer, plainly_named
from districter.reading.vectors.guards import gdal_errors
from districter.reading.vectors.points import with_written_shapes

__all__ = ["BATCH", "gdal_errors", "layers_of", "read_attributes", "read_vector"]


def read_vector(
    path: Path,
    layer: str | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
    progress: Progress | None = None,
) -> gpd.GeoDataFrame:
    """One layer of shapes, in two dimensions."""
    wish = Wish(
        layer or None, "--layer", encoding, [] if notes is None else notes, progress or Progress()
    )
    table = with_written_shapes(read_content(path, wish).table, path.name)
    if not isinstance(table, gpd.GeoDataFrame):
        raise InputError(f"{path.name} has no shapes; give a shapefile, GeoPackage or GeoJSON.")
    return table


def read_attributes(
    path: Path, encoding: str | None, notes: list[str], layer: str | None = None
) -> pd.DataFrame:
    table = read_content(path, Wish(layer, "--layer", encoding, notes, shapes=False)).table
    return pd.DataFrame(table[attributes(table)])


def layers_of(path: Path) -> list[str]:
    """The names that `layer` can take: a file's layers of shapes, or the files in a zip."""
    notes = Notes()
    try:
        with opened(path, Wish(notes=notes, shapes=False)) as data:
            if data.kind in LAYERED and data.kind != "workbook":
                with gdal_errors(path), plainly_named(data) as plain:
                    choose_layer(plain)
    except InputError:
        if not notes.choices:
            raise
    return list(notes.choices[-1].offered) if notes.choices else []
