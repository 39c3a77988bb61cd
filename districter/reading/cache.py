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
from collections.abc import Callable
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
from pyproj import CRS

from districter.errors import Cancelled
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_objects
from districter.geo.neighbours.graph import Graph
from districter.geo.projection import Projection
from districter.geo.shapes.layer import Layer, with_shapes
from districter.heap import release_memory
from districter.parallel import run_all
from districter.progress import Progress
from districter.reading.cached_shapes import flattened, shapes_from
from districter.reading.options import Reading

# Smaller inputs are read at once anyway. The entries used longest ago make room for new ones.
SMALLEST, ROOM = 500_000, 4_000_000_000
PIECE = 2**22  # bytes hashed at a time
# These are rebuilt, or describe this reading rather than the files' content.
NOT_STORED = ("layer", "ids", "projection", "sources", "stamps", "reading")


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
        blocks = None
    if blocks is None:
        blocks = read()
        with suppress(OSError, pa.ArrowException):
            if _state(reading) == before:
                release_memory()
                _store(blocks, entry, progress)
                release_memory()
                if blocks.packed.is_large:
                    shapes = shapes_from(entry, len(blocks), True, progress).in_system(blocks.crs)
                    blocks = replace(blocks, layer=Layer(with_shapes(blocks.columns, shapes)))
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
    pieces = []
    for path in (*code, *reading.files):
        digest.update(f"{path.suffix} {(size := path.stat().st_size)}".encode())
        pieces += [(path, start) for start in range(0, size, PIECE)]
    is_long = len(pieces) > len(code) + len(reading.files)
    digest.update(b"".join(run_all(_hashed, pieces, progress, "Reading blocks", is_long)))
    return digest.hexdigest()


def _hashed(piece: tuple[Path, int]) -> bytes:
    with piece[0].open("rb") as file:
        file.seek(piece[1])
        return hashlib.sha256(file.read(PIECE)).digest()


def _store(blocks: Blocks, entry: Path, progress: Progress) -> None:
    table = blocks.columns
    arrays: dict[str, Any] = {}
    facts: dict[str, Any] = {"crs": blocks.crs and blocks.crs.to_wkt(), "columns": list(table)}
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
    arrays["columns.table"] = _packed(pd.DataFrame(table.drop(columns="geometry")))
    arrays["ids.table"] = _packed(pd.DataFrame({"id": blocks.ids}))
    arrays["facts"] = np.array(json.dumps(facts))

    entry.parent.mkdir(parents=True, exist_ok=True)
    # Not `staged`, which waits for the disk: an entry that a crash cuts short is just made again.
    with tempfile.TemporaryDirectory(dir=entry.parent) as folder:
        with zipfile.ZipFile(temporary := Path(folder, entry.name), "w") as archive:
            for name, array in chain(arrays.items(), flattened(blocks.packed, progress)):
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
        ids = as_objects(_unpacked(stored["ids.table"])["id"])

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
    shapes = shapes_from(entry, len(ids), False, progress).in_system(CRS(crs) if crs else None)
    values["warnings"] = tuple(values["warnings"])
    layer = Layer(with_shapes(table, shapes)[order])
    return Blocks(layer=layer, ids=ids, projection=Projection.around(shapes), **values)


def _packed(table: pd.DataFrame) -> np.ndarray:
    columns, sink = pa.Table.from_pandas(table), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, columns.schema) as writer:
        writer.write_table(columns)
    return np.frombuffer(sink.getvalue(), np.uint8)


def _unpacked(packed: np.ndarray) -> pd.DataFrame:
    return pa.ipc.deserialize_pandas(packed)
