"""Giving freed memory back to the system."""

import ctypes
import sys

import pyarrow as pa


def release_memory() -> None:
    """After work on a whole state. What one thread has freed is otherwise of no use to another."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
