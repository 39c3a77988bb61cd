"""One call of the engine on a layer, as the panel and the Processing algorithms both make it."""

from __future__ import annotations

import re
import shlex
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..engine.command import Engine
from ..engine.watcher import Problem, Watcher
from .files import unused_path
from .layer_copy import LayerCopy

Summary = dict[str, Any]  # what the engine prints with --json
PLAN = "PLAN"  # the option that `score` takes without a flag
# The engine's remedies name its flags; QGIS users see these labels, or the engine's own.
LABELS = {
    "--id": "“Id field”",
    "--pop": "“Population field”",
    "--pop-table": "“Population table”",
    "--adjacency": "“Neighbours table”",
    "--capacity": "“Capacity”",
    "--outliers": "“People who may go unserved”",
    "--zero": "“Label 0 means”",
    "--table-id": "“Id column”",
    "--decimal": "“Decimal mark”",
}


@dataclass(frozen=True)
class Request:
    """`options` are by flag. A list repeats its flag, and `LayerCopy` are copied to a file."""

    command: str
    units: LayerCopy
    options: Mapping[str, Any]

    def adding(self, options: Mapping[str, Any]) -> Request:
        return replace(self, options={**self.options, **options})

    def described(self, engine: Engine) -> str:
        """The command line with layers by name: what it takes to get the same plan again."""
        return shlex.join(self._words(engine, lambda units: units.name))

    def run(self, engine: Engine, watcher: Watcher) -> Summary:
        with scratch_folder() as folder:
            return self.run_in(folder, engine, watcher)

    def run_in(self, folder: Path, engine: Engine, watcher: Watcher) -> Summary:
        """The layers that the options name are copied into `folder`."""
        request, solvers = self, engine.choices.get(self.command, {}).get("solver")
        if solvers and self.options.get("solver") == solvers.default:
            request = self.adding({"solver": None})  # the default depends on the objective
        arguments = request._words(
            engine, lambda units: units.write(unused_path(folder, units.name, ".gpkg"), watcher)
        )
        watcher.step("Starting the engine", 0)
        try:
            summary = engine.run(arguments, watcher)
        except Problem as problem:
            raise Problem(_with_labels(str(problem), engine)) from problem
        for each in (summary, *summary.get("alternatives", [])):
            each["warnings"] = [
                _with_labels(text, engine) for text in dict.fromkeys(each["warnings"])
            ]
        return summary

    def _words(self, engine: Engine, place: Callable[[LayerCopy], object]) -> list[str]:
        words = [self.command, str(place(self.units))]
        for flag, given in self.options.items():
            for value in given if isinstance(given, list) else [given]:
                if value is None or value is False or value == "":
                    continue
                if isinstance(value, LayerCopy):
                    value = place(value)
                elif engine.option(flag).takes_column:
                    value = self.units.column(value)
                words += _spelt(flag, value)
        return words


@contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = tempfile.TemporaryDirectory(prefix="districter-")
    try:
        yield Path(folder.name)
    finally:
        with suppress(OSError):  # on Windows, QGIS may still hold a file that it has read
            folder.cleanup()


def percent(tolerance: float) -> str | None:
    """The value of --tolerance; none asks for a range of one person."""
    return f"{tolerance:g}%" if tolerance else None


def _spelt(flag: str, value: Any) -> list[str]:
    if flag == PLAN:
        return [str(value)]
    if len(flag) == 1:
        return [f"-{flag}", str(value)]
    # With "=", a value that starts with a dash is still a value.
    return [f"--{flag}" if value is True else f"--{flag}={value}"]


def _with_labels(text: str, engine: Engine) -> str:
    labels = {f"--{flag}": f"“{one.label}”" for flag, one in engine.options.items()} | LABELS
    return re.sub(r"--[\w-]+", lambda flag: labels.get(flag[0], flag[0]), text)
