"""The Pythons on this computer, and which of them can carry the engine."""

from __future__ import annotations

import contextlib
import importlib
import itertools
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from . import process
from .command import PATIENCE_SECONDS, installed
from .environment import qgis_homes
from .watcher import Problem, Watcher

OLDEST = (3, 11)
# Those that have wheels on the most systems come first.
PREFERRED = ((3, 12), (3, 13), (3, 11))
NAMES = ("python3.12", "python3.13", "python3.11", "python3", "python", "python3.14")
PROBE = """
import importlib.util, json, sys
lacks = [name for name in ("_ssl", "venv", "ensurepip") if not importlib.util.find_spec(name)]
print(json.dumps([sys.version_info[:2], sys.maxsize > 2**32, sys.base_prefix, lacks]))
"""


def likely_pythons(watcher: Watcher) -> list[Path]:
    """`sys.executable` is none: on Windows and macOS it is QGIS."""
    found = [path for name in NAMES for path in installed(name)]
    if sys.platform == "win32":  # QGIS has replaced PATH with its own
        found += map(Path, [*_registered(), *_known_to_py(watcher)])
        for home in (_folder("LOCALAPPDATA") / "Programs/Python", _folder("PROGRAMFILES")):
            found += home.glob("Python3*/python.exe")
    elif sys.platform == "darwin":
        found += Path("/Library/Frameworks/Python.framework/Versions").glob("3*/bin/python3")
        # The system's is too old, or else a stub that opens a dialog about Xcode.
        found = [path for path in found if path != Path("/usr/bin/python3")]
    return list(dict.fromkeys(found))


def choose_python(pythons: Iterable[Path], watcher: Watcher, with_pip: bool) -> Path:
    """The best that is fit. `with_pip`, it must be able to make an environment without uv."""
    fit, faults = {}, []
    for python in pythons:
        try:
            command = [str(python), "-I", "-c", PROBE]
            answer = process.run(command, watcher, patience=PATIENCE_SECONDS)
            (major, minor), is_wide, home, lacks = json.loads(answer.out)
        except (Problem, ValueError, TypeError):
            faults.append((4, f"{python} does not answer as a Python"))
            continue
        if any(Path(home).resolve().is_relative_to(folder) for folder in _qgis_folders()):
            faults.append((3, f"{python} is QGIS's own, which an update of QGIS would take away"))
        elif (major, minor) < OLDEST:
            faults.append((2, f"{python} is Python {major}.{minor}"))
        elif not is_wide:
            faults.append((1, f"{python} is a 32-bit Python"))
        elif "_ssl" in lacks:
            faults.append((1, f"{python} lacks its ssl module"))
        elif lacks and with_pip:
            package = "on Debian and Ubuntu, the package python3-venv"
            faults.append((0, f"{python} lacks its {lacks[0]} module ({package})"))
        else:
            rank = PREFERRED.index((major, minor)) if (major, minor) in PREFERRED else minor
            fit[python] = rank
    if fit:
        return min(fit, key=fit.__getitem__)
    raise Problem(
        "The engine needs Python {}.{} or later, but ".format(*OLDEST)
        + f"{min(faults)[1] if faults else 'none was found'}; install one from python.org or "
        "your system's packages, or choose yours in the Python box, and try again."
    )


def _qgis_folders() -> list[Path]:
    """Where a Python that came with QGIS lies. On Linux, QGIS mostly borrows the system's."""
    home, folders = Path(sys.base_prefix), qgis_homes()
    if sys.platform == "win32" or (home / "conda-meta").is_dir() or "FLATPAK_ID" in os.environ:
        folders.append(home)
    return [folder.resolve() for folder in folders]


def _registered() -> Iterator[str]:
    """Installers list their Pythons in the registry, by company and tag (PEP 514)."""
    winreg: Any = importlib.import_module("winreg")

    def read(ask: Callable[..., Any], hive: int, path: str, what: int | str) -> Any:
        with contextlib.suppress(OSError), winreg.OpenKey(hive, path) as key:
            return ask(key, what)

    def below(hive: int, path: str) -> list[str]:
        names = (read(winreg.EnumKey, hive, path, index) for index in itertools.count())
        return [rf"{path}\{name}" for name in itertools.takewhile(bool, names)]

    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        for company in below(hive, r"Software\Python"):
            for tag in below(hive, company):
                program = read(winreg.QueryValueEx, hive, rf"{tag}\InstallPath", "ExecutablePath")
                if program:
                    yield program[0]


def _known_to_py(watcher: Watcher) -> Iterator[str]:
    local = _folder("LOCALAPPDATA")
    for folder in (
        local / "Programs/Python/Launcher",
        local / "Microsoft/WindowsApps",
        _folder("WINDIR"),
    ):
        with contextlib.suppress(Problem):  # most are not there
            answer = process.run(
                [str(folder / "py.exe"), "-0p"], watcher, patience=PATIENCE_SECONDS
            )
            yield from re.findall(r"[A-Za-z]:\\.*\.exe", answer.out)


def _folder(variable: str) -> Path:
    return Path(os.environ.get(variable) or Path.home())
