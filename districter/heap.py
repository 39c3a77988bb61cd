"""Giving freed memory back to the system."""

import ctypes
import sys

import pyarrow as pa

SMALL = 300_000  # kB; the libraries alone take half of that


def release_memory() -> None:
    """After work on a whole state. What one thread has freed is otherwise of no use to another."""
    if sys.platform == "linux" and _peak() < SMALL:  # it would only have to be fetched again
        return
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _peak() -> int:
    import resource  # Windows has none

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
