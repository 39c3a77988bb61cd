"""Microsoft's C++ library, which numba needs on Windows and does not ship."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from districter.errors import InputError

LIBRARY = "msvcp140.dll"


def load_runtime() -> None:
    """Before Qt loads its own older copy, since the first one loaded serves the whole process."""
    system: Any = ctypes
    # The package msvc-runtime puts it into the environment.
    for folder in (sys.prefix, Path(os.environ.get("WINDIR", "C:/Windows"), "System32")):
        with suppress(OSError):
            system.WinDLL(str(Path(folder, LIBRARY)))
            return
    with suppress(OSError):
        system.WinDLL(LIBRARY)  # conda has it elsewhere
        return
    raise InputError(
        f"Windows lacks {LIBRARY}; install the Microsoft Visual C++ Redistributable (x64), or "
        "install Districter again with '--with msvc-runtime' added to 'uv tool install'."
    )
