"""Setting the engine up in a virtual environment of its own, from the source in the plugin."""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from . import process
from .command import PATIENCE_SECONDS, PLUGIN_FOLDER, Engine, program_in
from .watcher import Problem, Watcher

SOURCE = PLUGIN_FOLDER / "engine_source"
OLDEST_PYTHON = (3, 11)
# The newest Python comes last: numba takes some months to support it.
PYTHON_NAMES = ("python3.13", "python3.12", "python3.11", "python3", "python", "python3.14")
LIBRARIES = 40  # about how many pip collects; it only scales the progress bar


def install_engine(folder: Path, pythons: Iterable[Path], watcher: Watcher) -> Engine:
    """Make the environment anew. If that fails or is cancelled, the old one is put back."""
    if not (SOURCE / "pyproject.toml").is_file():
        raise Problem("This copy of the plugin carries no engine; install it from its zip.")
    watcher.step("Looking for Python", 0)
    python = choose_python(pythons, watcher)
    watcher.remark(f"Using {python}.")
    # An environment cannot be moved into place: its programs hold its path.
    old = folder.with_name(f"{folder.name}-old")
    shutil.rmtree(old, ignore_errors=True)
    folder.parent.mkdir(parents=True, exist_ok=True)
    if folder.exists():
        folder.rename(old)
    try:
        _make_environment(python, folder, watcher)
        _pip_install(folder, watcher)
        engine = Engine.at(program_in(folder, "districter"), watcher)
        # This proves that the libraries load, and spares the first real drawing the compiler.
        engine.run(["draw", "--sample", "-k", "3", "--effort", "fast"], _Trial(watcher))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        if old.exists():
            old.rename(folder)
        raise
    shutil.rmtree(old, ignore_errors=True)
    return engine


def likely_pythons() -> list[Path]:
    """Pythons on this computer. `sys.executable` is none: on Windows and macOS it is QGIS."""
    found = [shutil.which(name) for name in PYTHON_NAMES]
    if sys.platform == "win32":
        homes = [Path(os.environ.get("LOCALAPPDATA", ""), "Programs/Python")]
        homes += [Path(os.environ.get("PROGRAMFILES", "")), Path(sys.base_prefix).parent]
        found += [str(path) for home in homes for path in home.glob("Python3*/python.exe")]
    else:
        framework = Path("/Library/Frameworks/Python.framework/Versions")
        folders = [*map(str, framework.glob("3*/bin")), "/opt/homebrew/bin", "/usr/local/bin"]
        found += [shutil.which(name, path=folder) for folder in folders for name in PYTHON_NAMES]
    return [Path(path) for path in dict.fromkeys(found) if path]


def choose_python(pythons: Iterable[Path], watcher: Watcher) -> Path:
    """The first that is new enough and can make a virtual environment."""
    script = "import sys; print(*sys.version_info[:2]); import venv, ensurepip, ssl"
    too_old, incomplete = [], []
    for python in pythons:
        try:
            command = [str(python), "-I", "-c", script]
            answer = process.run(command, watcher, patience=PATIENCE_SECONDS)
            major, minor = map(int, answer.out.split())
        except (Problem, ValueError):
            continue
        if (major, minor) < OLDEST_PYTHON:
            too_old.append((major, minor, python))
        elif answer.status:
            incomplete.append(python)
        else:
            return python
    if incomplete:
        raise Problem(
            f"{incomplete[0]} lacks its venv, ensurepip or ssl module; install the rest of Python "
            "(on Debian and Ubuntu, the package python3-venv) and try again."
        )
    seen = "{2} is Python {0}.{1}".format(*max(too_old)) if too_old else "none was found"
    raise Problem(
        "The engine needs Python {}.{} or later, but ".format(*OLDEST_PYTHON)
        + f"{seen}; install one from python.org or your system's packages, or choose yours "
        "in the Python box, and try again."
    )


def _make_environment(python: Path, folder: Path, watcher: Watcher) -> None:
    watcher.step("Making a private Python environment", 0.03)
    answer = process.run([str(python), "-I", "-m", "venv", str(folder)], watcher, watcher.remark)
    if answer.status:
        raise Problem(
            f"{python} could not make an environment in {folder} "
            f"({process.last_line(answer.err or answer.out)}); choose another Python."
        )


def _pip_install(folder: Path, watcher: Watcher) -> None:
    collected = 0

    def hear(line: str) -> None:
        nonlocal collected
        watcher.remark(line)
        library = re.match(r"Collecting ([\w.-]+)", line)
        if library:
            collected += 1
            watcher.step(f"Downloading {library[1]}", 0.1 + 0.5 * min(collected / LIBRARIES, 1))
        elif line.startswith("Installing collected"):
            watcher.step("Installing the libraries", 0.6)

    watcher.step("Reading the engine's list of libraries", 0.08)
    with tempfile.TemporaryDirectory(prefix="districter-") as scratch:
        # By path, never by name: on a package index that name is not ours.
        source = shutil.copytree(SOURCE, Path(scratch, "source"))
        pip = [str(program_in(folder, "python")), "-m", "pip", "install", "--no-input"]
        options = ["--no-user", "--prefer-binary", "--progress-bar=off"]
        answer = process.run([*pip, *options, str(source)], watcher, hear)
    if answer.status:
        errors = re.findall(r"^\s*(?:ERROR|error): (.+)", answer.err, re.MULTILINE)
        cause = process.last_line(errors[0] if errors else answer.err)
        raise Problem(
            f"pip could not install the engine ({cause}); check the internet connection and the "
            "free disk space, or choose another Python. The Districter log has all that pip said."
        )


class _Trial(Watcher):
    """Shows the trial drawing as the last stage of the set-up."""

    def __init__(self, outer: Watcher) -> None:
        self._outer = outer
        self.step("", 0)

    def step(self, stage: str, fraction: float) -> None:
        self._outer.step("Compiling the engine for this computer", 0.8)

    def is_cancelled(self) -> bool:
        return self._outer.is_cancelled()
