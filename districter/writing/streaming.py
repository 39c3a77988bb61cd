"""Writing a large layer a batch at a time: in little memory, hearing Cancel, and sharing Python."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from districter.geo.shapes.layer import shape_column, shapes_in, unpacked
from districter.progress import Progress
from districter.writing.gdal_process import write_arrow

FEWEST_ROWS = 16_384
BATCH = 240_000  # vertices, and four for each cell
POINT, POLYGON, MULTIPOLYGON = 0, 3, 6
KINDS = {POINT: "Point", POLYGON: "Polygon", MULTIPOLYGON: "MultiPolygon"}


def can_stream(layer: pd.DataFrame) -> bool:
    """Whether it is large, and GDAL takes all its columns from Arrow as it would otherwise."""
    if len(layer) < FEWEST_ROWS or (name := shape_column(layer)) is None:
        return False
    return all(
        column.dtype.kind in "biuf" or pd.api.types.infer_dtype(column) in ("string", "empty")
        for title, column in layer.items()
        if title != name
    )


@dataclass(frozen=True, eq=False)
class Stream:
    """`finished` gives rows of the layer their coordinates and names in the file."""

    layer: pd.DataFrame
    finished: Callable[[gpd.GeoDataFrame], gpd.GeoDataFrame]
    progress: Progress
    stage: str

    def to_parquet(self, path: Path) -> None:
        import pyarrow.parquet

        head = self._head()
        name, crs = head.geometry.name, head.crs and head.crs.to_json_dict()
        column = {"encoding": "WKB", "crs": crs, "geometry_types": []}
        about = {"version": "1.0.0", "primary_column": name, "columns": {name: column}}
        schema = _schema(head)
        schema = schema.with_metadata({**schema.metadata, b"geo": json.dumps(about)})
        with pyarrow.parquet.ParquetWriter(path, schema) as writer:
            for batch in self._batches(schema):
                writer.write_batch(batch)

    def through_gdal(self, path: Path, name: str | None, driver: str, **options: Any) -> None:
        head = self._head()
        schema, crs, kinds = _schema(head), head.crs, self._kinds()
        # A GeoPackage's layer has one kind of shape.
        as_multi = driver == "GPKG" and kinds == {POLYGON, MULTIPOLYGON}
        kinds = {MULTIPOLYGON} if as_multi else kinds
        write_arrow(
            schema,
            self._batches(schema, as_multi),
            path=str(path),
            layer=name,
            driver=driver,
            geometry_name=head.geometry.name,
            geometry_type=KINDS.get(min(kinds), "Unknown") if len(kinds) == 1 else "Unknown",
            crs=crs and (f"EPSG:{code}" if (code := crs.to_epsg()) else crs.to_wkt("WKT1_GDAL")),
            **options,
        )

    def _head(self) -> gpd.GeoDataFrame:
        return self.finished(unpacked(self.layer.iloc[:1]))

    def _kinds(self) -> set[int]:
        shapes = shapes_in(self.layer)
        kinds = shapely.get_type_id(shapes.made)
        kinds[shapes.is_packed] = np.where(shapes.is_multi, MULTIPOLYGON, POLYGON)[shapes.is_packed]
        # Cutting a polygon at longitude 180° gives it parts.
        may_be_cut = POLYGON in kinds and -360 <= shapes.total_bounds[0] < -180
        return {*np.unique(kinds).tolist(), *[MULTIPOLYGON] * int(may_be_cut)}

    def _batches(self, schema: pa.Schema, as_multi: bool = False) -> Iterator[pa.RecordBatch]:
        layer = self.layer
        work = np.cumsum(shapes_in(layer).vertices + 4 * layer.shape[1], dtype=np.int64)
        edges = np.flatnonzero(np.diff(work // BATCH, prepend=-1))
        for first, end in zip(edges, [*edges[1:], len(layer)], strict=True):
            self.progress.step(self.stage, first / len(layer))
            rows = _with_wkb(self.finished(unpacked(layer.iloc[first:end])), as_multi)
            yield from pa.Table.from_pandas(rows, schema, preserve_index=False).to_batches()


def _with_wkb(rows: gpd.GeoDataFrame, as_multi: bool = False) -> pd.DataFrame:
    shapes = np.array(rows.geometry.array)
    if as_multi and (single := shapely.get_type_id(shapes) == POLYGON).any():
        shapes[single] = shapely.multipolygons(shapes[single, None])
    wkb = shapely.to_wkb(shapes)
    return pd.DataFrame(rows).assign(**{rows.geometry.name: wkb})


def _schema(head: gpd.GeoDataFrame) -> pa.Schema:
    schema = pa.Schema.from_pandas(_with_wkb(head), preserve_index=False)
    fields = (
        field.with_type(pa.string()) if field.type == pa.null() else field for field in schema
    )
    return pa.schema(fields, schema.metadata)
