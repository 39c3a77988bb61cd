"""Rings one after another as bytes, in memory or in a file."""

import mmap
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from districter.arrays import Floats, Ints

VERTEX = 16  # bytes


@dataclass(frozen=True, eq=False)
class Store:
    """Ring r is the bytes of `data` from `offsets[r]` to `offsets[r + 1]`."""

    data: Any
    offsets: Ints

    @staticmethod
    def of(data: Any, counts: Ints, start: int = 0) -> "Store":
        return Store(data, start + VERTEX * np.append(0, np.cumsum(counts, dtype=np.int64)))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def read(self, rows: Ints) -> Floats:
        """The vertices of these rings."""
        is_mapped = isinstance(self.data, mmap.mmap)
        if (np.diff(rows) == 1).all():
            start, end = self.offsets[rows[0]], self.offsets[rows[-1] + 1]
            found = np.frombuffer(self.data, np.uint8, end - start, start)
            found = found.copy() if is_mapped or start % VERTEX else found
        else:
            found = bytes_of(binary(self.data, self.offsets).take(rows))[0]
        if is_mapped and hasattr(mmap, "MADV_DONTNEED"):
            # The system keeps the pages for as long as it has no better use for the memory.
            start = int(self.offsets[0]) // mmap.PAGESIZE * mmap.PAGESIZE
            self.data.madvise(mmap.MADV_DONTNEED, start, int(self.offsets[-1]) - start)
        return found.view(float).reshape(-1, 2)


def binary(data: Any, offsets: Ints) -> pa.Array:
    """An Arrow array, without a copy, whose rows are the bytes between these offsets."""
    buffers = [None, pa.py_buffer(np.asarray(offsets, np.int64)), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers)


def bytes_of(array: pa.Array) -> tuple[np.ndarray, Ints]:
    """The bytes of a binary array without a copy, and where each row starts in them."""
    _, offsets, data = array.buffers()
    kind = np.int64 if array.type in (pa.large_binary(), pa.large_string()) else np.int32
    offsets = np.frombuffer(offsets, kind)[array.offset : array.offset + len(array) + 1]
    return np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0]
