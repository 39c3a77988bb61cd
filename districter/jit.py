"""How hot loops are compiled: cached on disk, and without the GIL so that threads use all cores."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from districter.compiling import announce

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel is compiled anew for each integer type and each constant that it is called with.
wide = cast(Callable[[Any], int], np.int64)


def _compiled(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable: compile on every run
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile a function that may create arrays."""
    return _compiled(function, _nrt=True)


def lean_kernel(function: Function) -> Function:
    """Compile a function that creates no array.

    It counts no references, which in a loop over a tuple of arrays costs more than the work.
    """
    return _compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Paste a few lines into each kernel that calls them, which also saves compiling them."""
    return cast(Function, numba.njit(inline="always")(function))


class _Announcer(event.Listener):
    def on_start(self, _: event.Event) -> None:
        announce()

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())
