"""The engine's GeoPackages, read through GDAL.

A job must not open a QgsVectorLayer. QGIS caches the layer's coordinate system for all threads,
and frees it when the thread that made it ends; layers that share it then have none.
"""

from __future__ import annotations

import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ..engine.watcher import Problem
from .layer_copy import text_of

BLOCKS_TABLE, DISTRICTS_TABLE = "blocks", "districts"
DISTRICT = "district"  # the field, in both


@dataclass(frozen=True)
class Outline:
    values: dict[str, Any]  # by field
    wkb: bytes


def outlines_in(path: Path) -> list[Outline]:
    source = _opened(path)
    return [
        Outline(one.items(), bytes(shape.ExportToIsoWkb()) if shape else b"")
        for one in source.GetLayer(0)
        for shape in [one.GetGeometryRef()]
    ]


def assignment_in(path: Path, id_field: str) -> dict[str | None, str | None]:
    """Each block's district, by its id."""
    source = _opened(path)
    table = source.GetLayer(0)
    others = {field.GetName() for field in table.schema} - {id_field, DISTRICT}
    table.SetIgnoredFields([*others, "OGR_GEOMETRY"])
    return {text_of(one[id_field]): text_of(one[DISTRICT]) for one in table}


def add_districts(blocks: Path, districts: Path) -> None:
    """Make the file of blocks hold a whole plan."""
    if blocks.stem != BLOCKS_TABLE:  # the engine names a table after its file
        _opened(blocks, True).ExecuteSQL(f"ALTER TABLE {blocks.stem} RENAME TO {BLOCKS_TABLE}")
    # An edit may leave a district in pieces, which a table of single polygons would mangle.
    options = ["-update", "-nln", DISTRICTS_TABLE, "-nlt", "PROMOTE_TO_MULTI"]
    if gdal.VectorTranslate(str(blocks), str(districts), options=options) is None:
        raise Problem("The plan could not be written; check the free disk space.")


def copy_in_use(source: Path, target: Path) -> None:
    """While QGIS has a GeoPackage open, its latest changes lie in a file beside it."""
    try:
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
            old.backup(new)
    except sqlite3.Error as error:
        target.unlink(missing_ok=True)
        raise Problem(
            f"Cannot write {target} ({error}); check that its folder is writable and has room."
        ) from error


def _opened(path: Path, update: bool = False) -> Any:
    """The file closes when its last reference goes."""
    source = ogr.Open(str(path), int(update))
    if source is None:
        raise Problem(f"The engine's {path.name} cannot be read; check the free disk space.")
    return source
