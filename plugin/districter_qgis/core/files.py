"""The files behind layers. The engine sees only copies, so it cannot protect the originals."""

from __future__ import annotations

import itertools
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProviderRegistry

from ..engine.watcher import Problem


def file_of(layer: QgsMapLayer) -> Path:
    """For a layer that has no file, a path that is no file."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return Path(parts.get("path") or "")


def file_stem(name: str) -> str:
    """A layer's name may hold anything."""
    return re.sub(r'[<>:"/\\|?*!{}\x00-\x1f]', "_", name)[:80].strip(" .") or "plan"


def unused_path(folder: Path, name: str, suffix: str) -> Path:
    """A new file named after a layer."""
    stem = file_stem(name)
    stems = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
    return next(path for path in (folder / f"{s}{suffix}" for s in stems) if not path.exists())


def copy_whole(source: Path, target: Path) -> Path:
    """Never leaves half a file."""
    partial = target.with_name(f".{target.name}.part")
    try:
        shutil.copyfile(source, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return target


def refuse_overwriting(path: Path, layers: Iterable[QgsMapLayer]) -> None:
    for layer in layers:
        with suppress(OSError, ValueError):
            if path.is_file() and path.samefile(file_of(layer)):
                raise Problem(f"{path} holds the layer {layer.name()}; write to another name.")
