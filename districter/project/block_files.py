"""How a project refers to its block files: where they were, and what was in them."""

from __future__ import annotations

import hashlib
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from districter.errors import InputError
from districter.progress import Progress
from districter.reading.options import Reading
from districter.reading.sample import SAMPLE, sample_path

CHUNK = 2**22
# Projects without this key were made when ties and repeated ids were settled without asking.
CHECKED = "guesses_checked"
RECOGNISABLE = ("id", "pop")


@dataclass(frozen=True)
class BlockFiles:
    reading: Reading  # with absolute paths
    checksum: str
    recognised: tuple[str, ...] = ()  # those of RECOGNISABLE that the user did not name

    @staticmethod
    def of(reading: Reading, progress: Progress) -> BlockFiles:
        """The checksum is SHA-256 over the contents alone, so a renamed file is the same file."""
        reading, digest = reading.moved(os.path.abspath), hashlib.sha256()
        progress.step("Checking the files")
        for path in reading.files:
            try:
                with path.open("rb") as file:
                    while chunk := file.read(CHUNK):
                        digest.update(chunk)
                        progress.check()
            except OSError as error:
                raise InputError(f"Cannot read {path} ({error.strerror}); check it.") from error
        return BlockFiles(reading, digest.hexdigest())

    @property
    def name(self) -> str:
        return Path(self.reading.paths[0]).name

    @property
    def missing(self) -> list[Path]:
        return [path for path in self.reading.named if not path.exists()]

    def found(self, lost: Path, at: Path) -> BlockFiles:
        """`lost` is now `at`. Other missing files are looked for beside it."""

        def move(name: str) -> str:
            if Path(name) == lost:
                return str(at)
            beside = at.with_name(Path(name).name)
            return str(beside) if not Path(name).exists() and beside.exists() else name

        return replace(self, reading=self.reading.moved(move))

    def to_json(self, folder: Path) -> dict[str, Any]:
        """Paths are relative to the project's folder, so that it can move with its files."""

        def relative(name: str) -> str:
            try:
                return Path(os.path.relpath(Path(name).resolve(), folder)).as_posix()
            except ValueError:  # on another drive
                return name

        reading = self.reading.moved(relative).to_json()
        values = {"reading": reading, "sha256": self.checksum, "saved_in": folder.as_posix()}
        values |= {"recognised": list(self.recognised)} if self.recognised else {}
        return values if self.reading.lenient else values | {CHECKED: True}

    @staticmethod
    def from_json(values: dict[str, Any], folder: Path) -> BlockFiles:
        """A file is looked for from `folder`, then from where the project was saved."""

        def absolute(name: str) -> str:
            places = [Path(os.path.normpath(Path(at, name))) for at in (folder, values["saved_in"])]
            places.append(folder / Path(name).name)
            if Path(name).name == SAMPLE.name:  # each installation has it in another place
                places.append(sample_path())
            return str(next(filter(os.path.exists, places), places[0]))

        reading = replace(Reading.from_json(values["reading"]), lenient=not values.get(CHECKED))
        if not reading.paths:
            raise ValueError("no file of blocks is named")
        recognised = tuple(name for name in RECOGNISABLE if name in values.get("recognised", ()))
        return BlockFiles(reading.moved(absolute), str(values["sha256"]), recognised)
