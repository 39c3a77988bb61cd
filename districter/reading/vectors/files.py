"""Reading shapefiles, zipped shapefiles, GeoPackages, GeoJSON and GeoParquet."""

import re
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import CRSError, DataLayerError, DataSourceError
from pyproj.exceptions import ProjError
from shapely.errors import GEOSException

from districter.errors import InputError
from districter.geo.attributes import attributes
from districter.geo.names import listed
from districter.progress import Progress
from districter.reading import limits
from districter.reading.decoding import guess_encoding, known_encoding
from districter.reading.options import files_of

PARQUET_SUFFIXES = (".parquet", ".geoparquet")
ZIPPED_SUFFIXES = (".shp", ".gpkg", ".geojson")
# GDAL would also open files that merely point to other files or to web addresses.
# So the driver is named where GDAL allows it, and otherwise the first bytes are checked.
DRIVERS = {".shp": "", ".dbf": "", ".gpkg": "", ".geojson": "GeoJSON:", ".json": "GeoJSON:"}
OPENINGS = {".shp": rb"\0\0\x27\x0a", ".dbf": rb"(?s).{12}\0", ".gpkg": rb"SQLite format 3\0"}
UNREADABLE = (DataSourceError, DataLayerError, GEOSException, UnicodeError, IndexError, OSError)
BATCH = 16_384
BYTES = "ISO-8859-1"  # leaves every byte as it is


def read_vector(
    path: Path,
    layer: str | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
    progress: Progress | None = None,
) -> gpd.GeoDataFrame:
    """One layer of shapes, in two dimensions."""
    table = _read(path, layer, encoding, [] if notes is None else notes, progress or Progress())
    if not isinstance(table, gpd.GeoDataFrame):
        raise InputError(f"{path.name} has no shapes; give a shapefile, GeoPackage or GeoJSON.")
    if (raised := table.geometry.has_z).any():
        table = table.set_geometry(table.geometry.force_2d())
        if notes is not None:
            notes.append(f"Ignored the heights (Z) of {raised.sum():,} shapes.")
    return table if table.geometry.name == "geometry" else table.rename_geometry("geometry")


def read_attributes(
    path: Path, encoding: str | None, notes: list[str], layer: str | None = None
) -> pd.DataFrame:
    table = _read(path, layer, encoding, notes, None)
    return pd.DataFrame(table[attributes(table)])


def layers_of(path: Path) -> list[str]:
    """The names that `layer` can take: a GeoPackage's layers of shapes, or the files in a zip."""
    limits.require_file(path)
    if path.suffix.lower() == ".zip":
        return list(_zipped_layers(path))
    if path.suffix.lower() != ".gpkg":
        return []
    with gdal_errors(path):
        return [name for name, kind in pyogrio.list_layers(path.resolve()) if kind]


def _read(
    path: Path, layer: str | None, encoding: str | None, notes: list[str], progress: Progress | None
) -> pd.DataFrame:
    """The shapes are read too if there is a `progress` to report them to."""
    shapes = progress is not None
    limits.require_file(path)
    if path.suffix.lower() in PARQUET_SUFFIXES:
        return _read_parquet(path)
    source, inner, declared = _locate(path, layer)
    with gdal_errors(path):
        layers = [str(name) for name, kind in pyogrio.list_layers(source) if kind or not shapes]
        chosen = _choose_layer(layers, inner, path) if layers else None
        info = pyogrio.read_info(source, chosen)
        count = info["features"]
        limits.require_few_units(count, path.name)
        # A large GeoPackage is streamed, to hear Cancel; curves need the plain reader.
        is_plain = info["driver"] == "GPKG" and info["geometry_type"] in ("Polygon", "MultiPolygon")
        if progress is not None and is_plain and count > BATCH:
            columns = pyogrio.read_dataframe(source, chosen, read_geometry=False)
            with suppress(NotImplementedError):  # the layer holds curves after all
                return gpd.GeoDataFrame(
                    columns, geometry=_stream_shapes(source, count, progress, chosen)
                )
        if not source.lower().endswith((".shp", ".dbf")):
            return pyogrio.read_dataframe(source, chosen, read_geometry=shapes, on_invalid="fix")
        table = None
        if declared and not encoding:
            with suppress(UnicodeError):  # the .cpg is wrong
                table = pyogrio.read_dataframe(source, read_geometry=False)
        if table is None:
            table = pyogrio.read_dataframe(source, encoding=BYTES, read_geometry=False)
            table = _recoded(table, encoding, path.name, notes)
        if progress is None or source.lower().endswith(".dbf"):
            return table
        outlines = _stream_shapes(source, count, progress)
    if len(outlines) != len(table) and table.shape[1]:
        raise _damaged(path)
    return gpd.GeoDataFrame(table.drop(columns="geometry", errors="ignore"), geometry=outlines)


def _stream_shapes(
    source: str, count: int, progress: Progress, layer: str | None = None
) -> gpd.array.GeometryArray:
    """In batches, so that a state's outlines are never in memory twice.

    Another thread makes the shapes of one batch while GDAL reads the next.
    """
    parts: list[np.ndarray] = []
    with (
        pyogrio.open_arrow(source, layer, columns=[], batch_size=BATCH, use_pyarrow=True) as (
            meta,
            rows,
        ),
        ThreadPoolExecutor(1) as pool,
    ):
        coming = pool.submit(_flat_shapes, np.empty(0, object))
        for batch in rows:
            parts.append(coming.result())
            coming = pool.submit(_flat_shapes, batch.column(0).to_numpy(zero_copy_only=False))
            progress.step("Reading shapes", sum(map(len, parts)) / max(count, 1))
    return gpd.array.from_shapely(np.concatenate([*parts, coming.result()]), meta["crs"])


def _flat_shapes(wkb: np.ndarray) -> np.ndarray:
    shapes = shapely.from_wkb(wkb, "fix")
    measured = shapely.has_m(shapes) & ~shapely.has_z(shapes)
    shapes[measured] = shapely.force_2d(shapes[measured])
    return shapes


@contextmanager
def gdal_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks on winding order and M values
            yield
    except (CRSError, ProjError) as error:
        raise InputError(
            f"The coordinate system of {path.name} is unreadable; remove its .prj and give --crs."
        ) from error
    except UNREADABLE as error:
        raise _damaged(path) from error


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path.name} is damaged or is not the kind of file that its name says; "
        "export or download it again."
    )


def _locate(path: Path, layer: str | None) -> tuple[str, str | None, bool]:
    """GDAL's name for the data, the layer still to be chosen, and whether a .cpg comes with it."""
    if path.suffix.lower() == ".zip":
        layers = _zipped_layers(path)
        if not layers:
            raise InputError(f"{path.name} holds no .shp file; give a zip of a whole shapefile.")
        if len(layers) > 1 or not next(iter(layers.values())).lower().endswith(".gpkg"):
            name, layer = layers[_choose_layer(list(layers), layer, path)], None
        else:
            (name,) = layers.values()
        with limits.open_zip(path) as archive:
            beside, opening = limits.members_of(archive), archive.open(name).read(28)
            size = archive.getinfo(name).file_size
        source = f"/vsizip/{{{path.resolve().as_posix()}}}/{name}"
    else:
        name, source = path.name, str(path.resolve())
        beside = [part.name for part in files_of(path.with_suffix(".shp"))]
        with path.open("rb") as file:
            opening, size = file.read(28), path.stat().st_size
    stem, suffix = name[: -len(PurePosixPath(name).suffix)], PurePosixPath(name).suffix.lower()
    if suffix not in DRIVERS:
        raise InputError(
            f"The name {path.name} does not say which format it is in; give a shapefile (.shp or "
            ".zip), .gpkg, .geojson, .parquet, a GerryChain .json, or points in a .csv."
        )
    present = {part.lower() for part in beside}
    for part, holds in ((".dbf", "the ids and the population"), (".shx", "the shapes' index")):
        if suffix == ".shp" and stem.lower() + part not in present:
            raise InputError(
                f"{name} comes without its {part} file, which holds {holds}; "
                f"put {stem}{part} beside it."
            )
    # GDAL reads what is missing from a short .shp as rows without a shape.
    is_short = suffix == ".shp" and size < 2 * int.from_bytes(opening[24:], "big")
    if is_short or not re.match(OPENINGS.get(suffix, b""), opening):
        raise _damaged(path)
    return DRIVERS[suffix] + source, layer, f"{stem.lower()}.cpg" in present


def _zipped_layers(path: Path) -> dict[str, str]:
    with limits.open_zip(path) as archive:
        names = limits.members_of(archive)
    members = [name for name in names if name.lower().endswith(ZIPPED_SUFFIXES)]
    members = members or [name for name in names if name.lower().endswith(".dbf")]
    stems = [PurePosixPath(name).stem for name in members]
    return dict(zip(stems if len(set(stems)) == len(stems) else members, members, strict=True))


def _choose_layer(layers: list[str], asked: str | None, path: Path) -> str:
    if asked is None and len(layers) == 1:
        return layers[0]
    for name in sorted(layers, key=lambda name: name != asked):
        if asked is not None and name.casefold() == asked.casefold():
            return name
    problem = "several layers" if asked is None else f"no layer '{asked}'"
    raise InputError(f"{path.name} has {problem}; give --layer {listed(layers, 20)}.")


def _recoded(table: pd.DataFrame, asked: str | None, name: str, notes: list[str]) -> pd.DataFrame:
    """A DBF table that was read byte for byte, in the encoding asked for or the likeliest."""
    accented = {}
    for column in attributes(table):
        if table[column].dtype.kind == "O":
            cells = table[column].astype("string[pyarrow]")
            if found := list(cells[cells.str.contains(r"[^\x00-\x7f]", na=False)].unique()):
                accented[column] = found
    texts = [*attributes(table), *(text for found in accented.values() for text in found)]
    data = "\n".join(texts).encode(BYTES, "replace")
    codec = known_encoding(asked) if asked else guess_encoding(data, name, notes)

    def recode(text: str) -> str:
        return text.encode(BYTES, "replace").decode(codec, "replace")

    for column, found in accented.items():
        table[column] = table[column].map({t: recode(t) for t in found}).fillna(table[column])
    return table.rename(columns=recode)


def _read_parquet(path: Path) -> pd.DataFrame:
    import pyarrow.parquet

    try:
        metadata = pyarrow.parquet.read_metadata(path)
        limits.require_few_units(metadata.num_rows, path.name)
        table = (gpd if b"geo" in (metadata.metadata or {}) else pd).read_parquet(path)
    except InputError:
        raise
    except (pyarrow.ArrowException, ValueError, OSError, GEOSException) as error:
        raise InputError(f"{path.name} is not a readable Parquet file; export it again.") from error
    return table.reset_index(drop=table.index.name in (None, *table.columns))
