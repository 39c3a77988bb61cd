"""A project's reference layers: their settings, and finding their files again."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import Any

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.progress import Progress
from districter.reading.files.companions import files_of
from districter.reading.layers.captions import caption_of
from districter.reading.layers.references import Reference, read_reference

SETTING = "references"
SINGLE = ("reference", "reference_layer", "show_reference")  # version 1 had room for one layer


@dataclass(frozen=True)
class ReferenceLayer:
    path: str
    layer: str | None = None
    label: str | None = None  # the column: None for the likeliest, and "" for none
    colour: str | None = None
    shown: bool = True
    title: str | None = None  # in keys and at the pointer, if not the file's name

    @property
    def name(self) -> str:
        return self.layer or Path(self.path).stem

    @property
    def caption(self) -> str:
        return self.title or caption_of(self.name)

    def read(self, blocks: Blocks, progress: Progress) -> Reference:
        if not (path := Path(self.path)).exists():
            raise InputError(f"The reference layer {path.name} is no longer in {path.parent}.")
        reference = read_reference(path, blocks, self.layer, self.label, progress)
        return replace(reference, title=self.title)


def layers_in(settings: Mapping[str, Any]) -> list[ReferenceLayer]:
    """The topmost first. What is not of the right type counts as not given."""
    entries = settings.get(SETTING)
    if not isinstance(entries, list):
        entries = [dict(zip(("path", "layer", "shown"), map(settings.get, SINGLE), strict=True))]
    layers = []
    for entry in entries:
        given = entry if isinstance(entry, dict) else {}
        text = {key: value for key, value in given.items() if isinstance(value, str)}
        colour = text.get("colour", "")
        if text.get("path"):
            layers.append(
                ReferenceLayer(
                    *(text["path"], text.get("layer") or None, text.get("label")),
                    colour if re.fullmatch("#[0-9A-Fa-f]{6}", colour) else None,
                    given.get("shown") is not False,
                    text.get("title") or None,
                )
            )
    return layers


def as_setting(layers: Iterable[ReferenceLayer]) -> list[dict[str, Any]]:
    return list(map(asdict, layers))


def files_in(settings: Mapping[str, Any]) -> list[Path]:
    """Those that no export may replace."""
    paths = (Path(one.path) for one in layers_in(settings))
    return [file for path in paths if path.exists() for file in files_of(path)]


def read_shown(
    settings: Mapping[str, Any], blocks: Blocks, progress: Progress, warn: Callable[[str], object]
) -> list[Reference]:
    """For the maps and descriptions that are written."""
    references = []
    for one in layers_in(settings):
        try:
            references += [one.read(blocks, progress)] if one.shown else []
        except InputError as error:
            warn(f"{error} The maps and descriptions lack that layer.")
    return references


def settings_to_json(settings: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Paths are relative to the project's folder, so that it can move with its files."""
    return _moved(settings, lambda name: _relative(Path(name).resolve(), folder))


def settings_from_json(settings: Mapping[str, Any], folder: Path, saved_in: str) -> dict[str, Any]:
    """A layer is sought from `folder`, then from where the project was saved, then beside it."""

    def absolute(name: str) -> str:
        # Version 1 has whole paths, perhaps of another system.
        if PureWindowsPath(name).drive and PureWindowsPath(saved_in).drive:
            name = PureWindowsPath(name).as_posix()
        way = _relative(name, saved_in) if PureWindowsPath(name).root else name
        tried = ((folder, way), (saved_in, name), (folder, Path(name).name))
        places = [os.path.normpath(Path(*parts)) for parts in tried]
        return next(filter(os.path.exists, places), places[0])

    return _moved(settings, absolute)


def _relative(path: str | Path, folder: str | Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return str(path)


def _moved(settings: Mapping[str, Any], move: Callable[[str], str]) -> dict[str, Any]:
    layers = [replace(one, path=move(one.path)) for one in layers_in(settings)]
    others = {key: value for key, value in settings.items() if key not in (SETTING, *SINGLE)}
    return others | ({SETTING: as_setting(layers)} if layers else {})
