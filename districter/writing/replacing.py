"""Replacing several files as one step, which is rolled back if any of them fails."""

import os
import secrets
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from districter.errors import InputError


class Replacement:
    """Each old file is kept under a spare name until all the new ones are in place."""

    def __init__(self) -> None:
        self._done: list[tuple[Path, Path | None]] = []  # a target, and where its old file is

    def __enter__(self) -> "Replacement":
        return self

    def replace(self, new: Path, target: Path) -> None:
        spare = _spare_name(target) if target.exists() else None
        try:
            if spare:  # a second name, so that a crash never finds the target missing
                os.link(target, spare)
        except OSError:  # this file system has none
            self.remove(target)
            spare = None
        try:
            new.replace(target)
        except OSError:
            _delete(spare)
            raise
        self._done.append((target, spare))

    def remove(self, target: Path) -> None:
        target.replace(spare := _spare_name(target))
        self._done.append((target, spare))

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        stranded = []
        for target, spare in reversed(self._done):
            try:
                if error and spare:
                    spare.replace(target)
                else:
                    _delete(target if error else spare)
            except OSError:
                stranded.append(f"{target.name} as {spare}")
        if stranded:
            raise InputError(f"{error} The old files are kept: {', '.join(stranded)}.") from error


def _spare_name(target: Path) -> Path:
    return target.with_name(f".districter-{secrets.token_hex(6)}{target.suffix}")


def _delete(path: Path | None) -> None:
    if path:
        with suppress(OSError):
            path.unlink()
