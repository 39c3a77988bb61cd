"""Making a virtual environment, and installing the engine's source and libraries into it."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import process
from .command import program_in
from .uv import python_to_fetch
from .watcher import Problem, Watcher

# Users have no compiler, so an older wheel is better than the newest source.
WHEELS_ALONE = ("--only-binary", ":all:", "--no-binary", "districter")
# About how many each installer announces; they only scale the progress bar.
ANNOUNCED = {"Downloading": 20, "Collecting": 50}


@dataclass(frozen=True)
class Installer:
    folder: Path  # of the environment
    source: Path
    watcher: Watcher

    def with_uv(self, uv: Path, python: Path | None, settings: Mapping[str, str]) -> None:
        """Without a `python`, uv fetches one."""
        base = [str(python)] if python else [python_to_fetch(), "--managed-python"]
        make = [str(uv), "venv", "--no-project", str(self.folder), "--python", *base]
        stage = "Making a private environment" if python else "Downloading Python"
        self._make(make, stage, settings)
        install = [str(uv), "pip", "install", "--python", self._python, "--compile-bytecode"]
        self._fill(install, "uv", settings)

    def with_pip(self, python: Path) -> None:
        make = [str(python), "-I", "-m", "venv", str(self.folder)]
        self._make(make, "Making a private environment", {})
        install = [self._python, "-m", "pip", "install", "--no-input", "--no-user"]
        self._fill([*install, "--progress-bar=off"], "pip", {})

    @property
    def _python(self) -> str:
        return str(program_in(self.folder, "python"))

    def _make(self, command: Sequence[str], stage: str, more: Mapping[str, str]) -> None:
        self.watcher.step(stage, 0.03)
        shutil.rmtree(self.folder, ignore_errors=True)  # what an earlier attempt left
        answer = process.run(command, self.watcher, self.watcher.remark, more)
        if answer.status:
            raise Problem(f"{Path(command[0]).stem} could not make an environment ({_why(answer)})")

    def _fill(self, command: Sequence[str], installer: str, more: Mapping[str, str]) -> None:
        done = 0.0

        def hear(line: str) -> None:
            nonlocal done
            self.watcher.remark(line)
            if library := re.match(r"(Downloading|Collecting) ([\w.-]+)", line):
                done = min(done + 1 / ANNOUNCED[library[1]], 1)
                self.watcher.step(f"Downloading {library[2]}", 0.1 + 0.3 * done)
            elif line.startswith(("Installing collected", "Prepared")):
                self.watcher.step("Installing the libraries", 0.45)

        self.watcher.step("Reading the engine's list of libraries", 0.08)
        # By path, never by name: on a package index that name is not ours.
        wanted = [*WHEELS_ALONE, str(self.source), *windows_runtime()]
        answer = process.run([*command, *wanted], self.watcher, hear, more)
        if answer.status:
            raise Problem(f"{installer} could not install the engine ({_why(answer)})")


def windows_runtime() -> list[str]:
    """The package with msvcp140.dll, where Windows lacks that. QGIS keeps a copy to itself."""
    library = Path(os.environ.get("WINDIR", "C:/Windows"), "System32/msvcp140.dll")
    return ["msvc-runtime"] if sys.platform == "win32" and not library.is_file() else []


def _why(answer: process.Finished) -> str:
    """The first error, and its deepest cause."""
    errors = re.findall(r"^\s*(?:ERROR|error): (.+)", answer.err, re.MULTILINE)
    causes = re.findall(r"^\s*(?:cause|Caused by): (.+)", answer.err, re.MULTILINE)
    return process.last_line(": ".join(errors[:1] + causes[-1:]) or answer.err or answer.out)
