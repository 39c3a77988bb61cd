"""The `districter` command: where it is, what it offers, and what it answers."""

from __future__ import annotations

import configparser
import json
import re
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from . import process
from .watcher import Problem, Watcher

PLUGIN_FOLDER = Path(__file__).resolve().parent.parent
DONE, MISSED = 0, 3  # with MISSED the best plan was written, and its warnings say what it misses
PATIENCE_SECONDS = 20


@dataclass(frozen=True)
class Choice:
    """The values of one option, each with its summary."""

    values: dict[str, str]
    default: str | None


@dataclass(frozen=True)
class Declared:
    """What the engine says of one of its options."""

    label: str = ""
    takes_column: bool = False  # its value may be a field of the blocks
    lasts: bool = False  # it goes on applying to a plan after that is drawn
    words: Sequence[str] = ()  # its values beside fields and files
    used_by: Sequence[str] = ()  # the suffixes of the outputs that it bears on, if not all


@dataclass(frozen=True)
class Engine:
    path: Path
    version: str
    choices: dict[str, dict[str, Choice]]  # by command and option
    options: dict[str, Declared]  # by flag
    commands: dict[str, list[str]]  # the flags of each

    @classmethod
    def at(
        cls, path: Path, watcher: Watcher | None = None, patience: float = PATIENCE_SECONDS
    ) -> Engine:
        """Ask a program what it is, and refuse it unless it is an engine as new as the plugin."""
        if not path.is_file():
            raise Problem(f"There is no engine at {path}; choose or set up the engine again.")
        command = [str(path), "about", "--json"]
        answer = process.run(command, watcher or Watcher(), patience=patience)
        try:
            about = json.loads(answer.out)
            choices = {
                name: {flag: Choice(c["values"], c["default"]) for flag, c in options.items()}
                for name, options in about["choices"].items()
            }
            declared = {
                flag: Declared(**{f.name: one[f.name] for f in fields(Declared) if f.name in one})
                for flag, one in about.get("options", {}).items()
            }
            engine = cls(path, str(about["version"]), choices, declared, about.get("commands", {}))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            said = process.last_line(answer.err)
            raise Problem(
                f"{path} is not a working Districter engine{f' ({said})' if said else ''}; "
                "choose the program named districter, or set up the engine again."
            ) from error
        # Commands and their keys are never taken back, so a later engine will do.
        if _numbers(engine.version) < _numbers(plugin_version()):
            raise Problem(
                f"The engine at {path} is version {engine.version}, but the plugin needs "
                f"{plugin_version()} or later; set up the engine again."
            )
        if not {"options", "commands"} <= about.keys():  # a plan would forget its rules
            raise Problem(f"The engine at {path} is older than the plugin; set it up again.")
        return engine

    def option(self, flag: str) -> Declared:
        return self.options.get(flag, Declared())

    def accepts(self, command: str, flag: str) -> bool:
        return flag in self.commands.get(command, ())

    def reads_with(self, flag: str) -> bool:
        """Whether the option says how to read the blocks, which is all that `inspect` does."""
        return self.accepts("inspect", flag)

    def run(self, arguments: Sequence[str], watcher: Watcher) -> dict[str, Any]:
        """Run a command, and give the object that it prints with `--json`."""

        def hear(line: str) -> None:
            event = _object(line)
            if "stage" in event and "fraction" in event:
                watcher.step(event["stage"], event["fraction"])
            elif "remark" in event:
                watcher.remark(event["remark"])

        command = [str(self.path), *arguments, "--json"]
        answer = process.run(command, watcher, hear, {"DISTRICTER_PROGRESS": "json"})
        summary = _object(answer.out)
        if answer.status in (DONE, MISSED) and summary:
            return summary
        said = "\n".join(line for line in answer.err.splitlines() if not _object(line))
        watcher.remark(said)
        raise Problem(explain(answer.status, said))

    def launch(self, arguments: Sequence[str], log: Path) -> process.Child:
        """Start a command that carries on without QGIS."""
        with log.open("w", encoding="utf-8") as stream:
            return process.start([str(self.path), *arguments], {}, stream, stream)


def explain(status: int, said: str) -> str:
    """The engine's own sentence, or else how it died."""
    refusal = re.search(r"^Error: (.+)", said, re.MULTILINE | re.DOTALL)
    if refusal:
        return refusal[1].strip()
    how = f"signal {-status}" if status < 0 else f"status {status}"
    last = process.last_line(said)
    remedy = (
        "set up the engine again if this happens with other layers too"
        if last
        else "the computer may have run out of memory"
    )
    return f"The engine stopped unexpectedly ({how}{f': {last}' if last else ''}); {remedy}."


def plugin_version() -> str:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(PLUGIN_FOLDER / "metadata.txt", encoding="utf-8")
    return metadata.get("general", "version", fallback="0")  # the build adds it


def program_in(environment: Path, name: str) -> Path:
    """A program of a virtual environment."""
    return environment / (f"Scripts/{name}.exe" if sys.platform == "win32" else f"bin/{name}")


def installed(name: str) -> list[Path]:
    """Programs of this name. A desktop program's PATH lacks where users install theirs."""
    folders = (None, str(Path.home() / ".local/bin"), "/opt/homebrew/bin", "/usr/local/bin")
    found = (shutil.which(name, path=folder) for folder in folders)
    return [Path(path) for path in found if path]


def installed_engines(*private: Path) -> list[Path]:
    """Where an engine was found, those in the private environments first."""
    paths = [*(program_in(folder, "districter") for folder in private), *installed("districter")]
    return [path for path in dict.fromkeys(paths) if path.is_file()]


def _object(text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]
