"""The shapes in an entry of the cache. A large region's rings stay there until they are needed."""

import mmap
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import shapely

from districter.geo.shapes.packed import PackedShapes
from districter.geo.shapes.stores import VERTEX, Store, binary, bytes_of
from districter.geo.shapes.wkb import read_wkb
from districter.parallel import run_all
from districter.progress import Progress

BATCH = 16_384


def flattened(shapes: PackedShapes, progress: Progress) -> Iterator[tuple[str, np.ndarray]]:
    """Named arrays: packed polygons as bare coordinates, and the other shapes as WKB."""
    for first in range(0, len(shapes), BATCH):
        progress.step("Saving for next time", first / len(shapes))
        some = shapes[first : first + BATCH]
        rings = some[plain := np.flatnonzero(some.is_packed)].rings()
        plain = plain[rings.owner]
        wkb, ends = bytes_of(
            pa.array(shapely.to_wkb(some.made[~some.is_packed]), pa.large_binary())
        )
        yield f"shapes{first}.xy", rings.xy
        yield (
            f"shapes{first}.rings",
            np.array([plain, rings.counts, some.is_multi[plain]], np.int32),
        )
        yield f"shapes{first}.bounds", some.bounds[plain]
        yield f"shapes{first}.wkb", wkb
        yield f"shapes{first}.ends", ends


def shapes_from(entry: Path, count: int, is_new: bool, progress: Progress) -> PackedShapes:
    """An entry that is not new is first read through, so that its checksums are tested."""
    with entry.open("rb") as file, np.load(file) as stored:
        content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)

        def batch(first: int) -> PackedShapes:
            name = f"shapes{first}"
            plain, counts, is_multi = stored[f"{name}.rings"]
            if is_new:
                size = int(counts.sum(dtype=np.int64)) * VERTEX
            else:
                size = stored[f"{name}.xy"].nbytes
            end = _end_of(stored.zip.getinfo(f"{name}.xy.npy"), entry)
            rings = PackedShapes.of_rings(
                Store.of(content, counts, end - size), is_multi, stored[f"{name}.bounds"]
            )
            others = read_wkb(binary(stored[f"{name}.wkb"], stored[f"{name}.ends"]))
            rest = np.delete(np.arange(len(rings) + len(others)), plain)
            return PackedShapes.joined([rings, others])[np.argsort(np.append(plain, rest))]

        shapes = PackedShapes.joined(
            run_all(batch, range(0, count, BATCH), progress, "" if is_new else "Reading blocks")
        )
    return shapes if shapes.is_large else shapes.copied()


def _end_of(member: zipfile.ZipInfo, entry: Path) -> int:
    """Where a member that is not compressed ends in its zip: after a header, a name and extras."""
    with entry.open("rb") as file:
        file.seek(member.header_offset + 26)
        lengths = struct.unpack("<HH", file.read(4))
        return file.tell() + sum(lengths) + member.file_size
