"""The formats that GDAL reads."""

import re
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyogrio
from pyproj import CRS

from districter.geo.shapes.layer import with_shapes
from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.stores import bytes_of
from districter.geo.shapes.wkb import read_wkb
from districter.progress import Progress
from districter.reading import limits
from districter.reading.files.companions import files_of
from districter.reading.files.datasets import Dataset
from districter.reading.files.kinds import LAYERED
from districter.reading.vectors.dbf import read_dbf
from districter.reading.vectors.fields import read_columns
from districter.reading.vectors.guards import checked_source, damaged, gdal_errors, require_sound
from districter.reading.vectors.keys import add_key
from districter.reading.vectors.kml import read_kml

BATCH = 16_384
STYLES = "layer_styles"  # QGIS's own table in a GeoPackage


def read_with_gdal(data: Dataset) -> pd.DataFrame:
    with gdal_errors(Path(data.name)), plainly_named(data) as data:
        source, kind, path = checked_source(data), data.kind or "", data.path
        if kind != "geodatabase":
            require_sound(path, kind, data.name)
        if kind == "kml":
            return read_kml(source, data)
        if kind in ("shapefile", "dbf"):
            return _read_shapefile(source, data)
        return _read_layer(source, choose_layer(data) if kind in LAYERED else None, data)


@contextmanager
def plainly_named(data: Dataset) -> Iterator[Dataset]:
    """A copy, where the original would be missed.

    GDAL misses LAYER.DBF beside layer.shp, and pyogrio takes a path with ! or # for an address.
    """
    path, parts = data.path, files_of(data.path)
    is_folder = data.kind == "geodatabase"
    is_alike = all(
        p.stem == path.stem and (p.suffix.islower() or p.suffix.isupper()) for p in parts
    )
    if (is_alike or len(parts) == 1 or is_folder) and not re.search("[!?#;]", str(path.resolve())):
        yield data
        return
    with TemporaryDirectory(prefix="districter-", ignore_cleanup_errors=True) as folder:
        copy = Path(folder, re.sub("[!?#;]", "_", path.stem) + path.suffix.lower())
        if is_folder:
            copy.mkdir()
        for part in [*parts, *filter(Path.exists, [Path(f"{path}-wal")])]:
            data.wish.progress.check()
            shutil.copyfile(
                part, copy / part.name if is_folder else copy.with_suffix(part.suffix.lower())
            )
        yield replace(data, path=copy)


def choose_layer(data: Dataset) -> str:
    """Of a file that can have several. One without shapes is taken only where there is no other."""
    if data.kind != "geodatabase":
        require_sound(data.path, data.kind or "", data.name)
    layers = {str(name): kind for name, kind in pyogrio.list_layers(checked_source(data))}
    offered = [name for name in layers if name != STYLES]
    shaped = [name for name in offered if layers[name]]
    return data.choose_layer([offered if data.wish.any_table else shaped or offered], offered)


def _read_shapefile(source: str, data: Dataset) -> pd.DataFrame:
    count = pyogrio.read_info(source)["features"]
    limits.require_few_units(count, data.name)
    if data.kind == "dbf" or not data.wish.shapes:
        return read_dbf(data)
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(read_dbf, data)
        outlines = _stream_shapes(source, count, data.wish.progress)
        table = coming.result()
    if len(outlines) != len(table) and table.shape[1]:
        raise damaged(data.name)
    return with_shapes(table.drop(columns="geometry", errors="ignore"), outlines)


def _read_layer(source: str, layer: str | None, data: Dataset) -> pd.DataFrame:
    wish, info = data.wish, pyogrio.read_info(source, layer)
    count, table = info["features"], None
    limits.require_few_units(count, data.name)
    # A large layer is streamed, to hear Cancel; curves, for one, need the plain reader.
    if count > BATCH and data.kind != "mapinfo":
        with ThreadPoolExecutor(1) as pool, suppress(NotImplementedError):
            coming = pool.submit(read_columns, source, wish.progress, layer)
            if wish.shapes and info["geometry_type"]:
                shapes = _stream_shapes(source, count, wish.progress, layer)
                table = with_shapes(
                    coming.result().drop(columns="geometry", errors="ignore"), shapes
                )
            else:
                table = coming.result()
    if table is None:
        encoding = wish.encoding if data.kind == "mapinfo" else None
        table = pyogrio.read_dataframe(
            source, layer, encoding, read_geometry=wish.shapes, fid_as_index=True, on_invalid="fix"
        )
    keys, table = table.index.to_series(), table.reset_index(drop=True)
    if data.kind == "topojson" and "id" in table and table["id"].isna().all():
        table = table.drop(columns="id")
    if info["fid_column"]:
        add_key(table, info["fid_column"], keys, wish.names)
    return table


def _stream_shapes(
    source: str, count: int, progress: Progress, layer: str | None = None
) -> PackedShapes:
    """In batches, so that a state's outlines are never in memory twice.

    Another thread packs one batch while GDAL reads the next.
    """
    parts: list[PackedShapes] = []
    with (
        pyogrio.open_arrow(source, layer, columns=[], batch_size=BATCH, use_pyarrow=True) as (
            meta,
            rows,
        ),
        ThreadPoolExecutor(1) as pool,
    ):
        coming = pool.submit(PackedShapes.of, np.empty(0, object))
        for batch in rows:
            parts.append(coming.result())
            if (np.diff(bytes_of(batch.column(0))[1]) < 0).any():
                raise NotImplementedError("GDAL garbles a FlatGeobuf's batch after a missing shape")
            coming = pool.submit(read_wkb, batch.column(0))
            progress.step("Reading shapes", sum(map(len, parts)) / max(count, 1))
    crs = CRS.from_user_input(meta["crs"]) if meta["crs"] else None
    return PackedShapes.joined([*parts, coming.result()]).in_system(crs)
