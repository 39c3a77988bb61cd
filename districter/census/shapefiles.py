"""TIGER's zipped shapefiles as Arrow tables, whose outlines are copied without being parsed."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from districter.errors import Cancelled
from districter.progress import Progress
from districter.reading.vectors.files import BATCH, gdal_errors
from districter.writing.safe_write import staged

GEOMETRY = "wkb_geometry"


@dataclass(frozen=True, eq=False)
class Shapes:
    table: pa.Table
    kind: str
    crs: str | None


def read_shapes(path: Path, **only: Any) -> Shapes:
    with gdal_errors(path):
        about, table = pyogrio.read_arrow(path, **only)
    return Shapes(table, about["geometry_type"], about["crs"])


def summary(path: Path) -> dict[str, Any]:
    """Its `fields`, the number of `features` and their `total_bounds`."""
    with gdal_errors(path):
        return pyogrio.read_info(path, force_total_bounds=True)


def write_shapes(shapes: Shapes, path: Path, progress: Progress) -> None:
    stage = f"Writing {path.name}"
    progress.step(stage)
    table = shapes.table
    schema = pa.schema([_narrow(field, table[field.name]) for field in table.schema])

    def batches() -> Iterator[pa.RecordBatch]:
        # GDAL would turn Cancelled into an error of its own; the next step raises it again.
        with suppress(Cancelled):
            for start in range(0, len(table), BATCH):
                progress.step(stage, 0.8 * start / len(table))
                rows = table.slice(start, BATCH)
                yield from pa.Table.from_arrays(rows.columns, schema=schema).to_batches()

    with staged(path) as partial:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # GDAL's remarks on winding order
                pyogrio.write_arrow(
                    pa.RecordBatchReader.from_batches(schema, batches()),
                    partial.with_suffix(".shp"),
                    geometry_name=GEOMETRY,
                    geometry_type=shapes.kind,
                    crs=shapes.crs,
                    encoding="UTF-8",
                )
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from error
        parts = sorted(partial.parent.iterdir())
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for done, part in enumerate(parts):
                progress.step(stage, 0.8 + 0.2 * done / len(parts))
                archive.write(part, part.name)
                part.unlink()


def _narrow(field: pa.Field, values: pa.ChunkedArray) -> pa.Field:
    """At GDAL's usual widths, a large state's 200 columns would pass the 2 GB of a .dbf file."""
    if pa.types.is_int32(field.type):
        width = max(len(str(end or 0)) for end in pc.min_max(values).as_py().values())
    elif pa.types.is_string(field.type) or pa.types.is_large_string(field.type):
        width = pc.max(pc.binary_length(values)).as_py() or 1
    else:
        return field
    return field.with_metadata({"GDAL:OGR:width": str(width)})
