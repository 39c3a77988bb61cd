"""Blocks kept on disk, so that opening a large file again skips the search for neighbours.

An entry is named by a hash of all that it was made from: the files' bytes, the reading options,
the code that reads, and the libraries' versions. So it cannot go stale. It is a zip of plain
arrays, whose checksums reveal damage; a damaged entry is made again.
"""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import fields, replace
from itertools import chain
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import platformdirs
import pyarrow as pa
import pyogrio
import pyproj
import shapely

from districter.errors import Cancelled
from districter.geo.blocks import Blocks
from districter.geo.neighbours.graph import Graph
from districter.geo.projection import Projection
from districter.parallel import run_all
from districter.progress import Progress
from districter.reading.options import Reading

# Smaller inputs are read at once anyway. The entries used longest ago make room for new ones.
SMALLEST, ROOM = 500_000, 4_000_000_000
BATCH = 16_384
# These are rebuilt, or describe this reading rather than the files' content.
NOT_STORED = ("table", "ids", "projection", "sources", "stamps", "reading")


def cache_folder() -> Path:
    return Path(os.environ.get("DISTRICTER_CACHE") or platformdirs.user_cache_dir("districter"))


def through_cache(reading: Reading, read: Callable[[], Blocks], progress: Progress) -> Blocks:
    """What `read` returns for these options. Trouble with the cache only costs time."""
    entry = None
    with suppress(OSError):  # `read` will name the file that is missing
        before = _state(reading)
        # While a program edits a GeoPackage, the latest changes are in a journal beside it.
        is_edited = any(Path(f"{path.resolve()}-wal").exists() for path in reading.files)
        is_wanted = not os.environ.get("DISTRICTER_NO_CACHE") and not is_edited
        if is_wanted and sum(size for size, _ in before) >= SMALLEST:
            entry = cache_folder() / "blocks" / f"{_key(reading, progress)}.npz"
    if entry is None:
        return read()
    try:
        blocks = _load(entry, progress)
    except Cancelled:
        raise
    except Exception:  # absent or damaged, in whatever way
        blocks = read()
        with suppress(OSError, pa.ArrowException):
            if _state(reading) == before:
                _store(blocks, entry, progress)
        return blocks
    stamps = {path.resolve(): path.stat().st_mtime_ns for path in reading.files}
    return replace(blocks, sources=tuple(stamps), stamps=stamps, reading=reading.to_json())


def _state(reading: Reading) -> list[tuple[int, int]]:
    return [(stat.st_size, stat.st_mtime_ns) for stat in map(Path.stat, reading.files)]


def _key(reading: Reading, progress: Progress) -> str:
    package = Path(__file__).parent.parent
    code = sorted([*package.glob("geo/**/*.py"), *package.glob("reading/**/*.py")])
    versions = (gpd.__version__, pd.__version__, pyogrio.__gdal_version__, shapely.geos_version)
    # Remarks name the files, but not their folders.
    options = reading.moved(lambda path: Path(path).name).to_json()
    digest = hashlib.sha256(
        json.dumps([options, reading.lenient, versions, pyproj.proj_version_str]).encode()
    )
    for path in (*code, *reading.files):
        digest.update(f"{path.suffix} {path.stat().st_size}".encode())
        with path.open("rb") as file:
            while chunk := file.read(2**24):
                progress.step("Reading blocks")
                digest.update(chunk)
    return digest.hexdigest()


def _store(blocks: Blocks, entry: Path, progress: Progress) -> None:
    table = blocks.table
    arrays: dict[str, Any] = {}
    facts: dict[str, Any] = {"crs": table.crs and table.crs.to_wkt(), "columns": list(table)}
    for name in (field.name for field in fields(Blocks) if field.name not in NOT_STORED):
        value = getattr(blocks, name)
        if isinstance(value, Graph):
            arrays |= {f"{name}.{part}": getattr(value, part) for part in ("a", "b", "length")}
        elif isinstance(value, np.ndarray):
            arrays[name] = value
        elif isinstance(value, pd.DataFrame):
            arrays[f"{name}.table"] = _packed(value)
        else:
            facts[name] = value
    arrays["columns.table"] = _packed(pd.DataFrame(table.drop(columns=table.geometry.name)))
    arrays["ids.table"] = _packed(pd.DataFrame({"id": blocks.ids}))
    arrays["facts"] = np.array(json.dumps(facts))

    def shapes() -> Iterator[tuple[str, np.ndarray]]:
        for first in range(0, len(blocks), BATCH):
            progress.step("Saving for next time", first / len(blocks))
            yield from _flattened(blocks.shapes[first : first + BATCH], f"shapes{first}").items()

    entry.parent.mkdir(parents=True, exist_ok=True)
    # Not `staged`, which waits for the disk: an entry that a crash cuts short is just made again.
    with tempfile.TemporaryDirectory(dir=entry.parent) as folder:
        with zipfile.ZipFile(temporary := Path(folder, entry.name), "w") as archive:
            for name, array in chain(arrays.items(), shapes()):
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.lib.format.write_array(member, array, allow_pickle=False)
        temporary.replace(entry)
    used = 0
    for old in sorted(entry.parent.glob("*.npz"), key=lambda path: -path.stat().st_mtime):
        used += old.stat().st_size
        if used > ROOM and old != entry:
            old.unlink()


def _load(entry: Path, progress: Progress) -> Blocks:
    with np.load(entry) as stored:
        values = json.loads(stored["facts"].item())
        ids = _unpacked(stored["ids.table"])["id"].to_numpy(object)

        def batch(first: int) -> np.ndarray:
            return _shapes(stored, f"shapes{first}")

        shapes = np.concatenate(
            run_all(batch, range(0, len(ids), BATCH), progress, "Reading blocks")
        )
        table, order, crs = (
            _unpacked(stored["columns.table"]),
            values.pop("columns"),
            values.pop("crs"),
        )
        for name in (field.name for field in fields(Blocks) if field.name not in NOT_STORED):
            if name in stored:
                values[name] = stored[name]
            elif f"{name}.a" in stored:
                parts = (stored[f"{name}.{part}"] for part in ("a", "b", "length"))
                values[name] = Graph(len(ids), *parts)
            elif f"{name}.table" in stored:
                values[name] = _unpacked(stored[f"{name}.table"])
    with suppress(OSError):
        entry.touch()
    table = gpd.GeoDataFrame(table, geometry=gpd.array.from_shapely(shapes, crs))[order]
    values["warnings"] = tuple(values["warnings"])
    return Blocks(table=table, ids=ids, projection=Projection.around(shapes, table.crs), **values)


def _flattened(shapes: np.ndarray, name: str) -> dict[str, np.ndarray]:
    """Polygons of one ring, which nearly all are, as bare coordinates; the others as WKB."""
    plain = (shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON) & (
        shapely.get_num_interior_rings(shapes) == 0
    )
    return {
        f"{name}.plain": plain,
        f"{name}.counts": shapely.get_num_coordinates(shapes[plain]),
        f"{name}.xy": shapely.get_coordinates(shapes[plain]),
        f"{name}.others": _packed(pd.DataFrame({"wkb": shapely.to_wkb(shapes[~plain])})),
    }


def _shapes(stored: Any, name: str) -> np.ndarray:
    plain, counts = stored[f"{name}.plain"], stored[f"{name}.counts"]
    shapes = np.empty(len(plain), object)
    shapes[~plain] = shapely.from_wkb(_unpacked(stored[f"{name}.others"])["wkb"].to_numpy(object))
    if plain.any():
        offsets = (np.append(0, np.cumsum(counts)), np.arange(len(counts) + 1))
        kind = shapely.GeometryType.POLYGON
        shapes[plain] = shapely.from_ragged_array(kind, stored[f"{name}.xy"], offsets)
    return shapes


def _packed(table: pd.DataFrame) -> np.ndarray:
    return np.frombuffer(pa.ipc.serialize_pandas(table), np.uint8)


def _unpacked(packed: np.ndarray) -> pd.DataFrame:
    return pa.ipc.deserialize_pandas(packed)
