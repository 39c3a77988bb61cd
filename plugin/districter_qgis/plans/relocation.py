"""Moving a plan's file out of the QGIS profile, where sharing the project would leave it behind."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import QgsDataProvider, QgsProject

from ..core.engine_setting import own_folder
from ..core.files import file_of, unused_path
from ..core.geopackage import copy_in_use
from ..engine.watcher import Problem
from .record import layer_called, plans_in_project


def profile_plans() -> Path:
    """Where plans go while the project has no folder."""
    return own_folder() / "plans"


def files_in_profile() -> list[Path]:
    layers = (layer_called(record.blocks_layer) for record in plans_in_project())
    files = (file_of(layer).resolve() for layer in layers if layer is not None)
    return [file for file in files if file.parent == profile_plans().resolve()]


def copy_beside_project(old: Path) -> Path:
    """All layers of that file then use the copy. Their edits are saved first."""
    project = QgsProject.instance()
    layers = [one for one in project.mapLayers().values() if file_of(one).resolve() == old]
    for layer in layers:
        if layer.isEditable() and not layer.commitChanges():
            raise Problem(f"The edits were not saved: {' '.join(layer.commitErrors())}")
    new = unused_path(Path(project.absolutePath()), old.stem, old.suffix)
    copy_in_use(old, new)
    for layer in layers:
        source = f"{new}|{layer.source().partition('|')[2]}"
        layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    return new


def remove(path: Path) -> None:
    with suppress(OSError):  # on Windows, QGIS may hold it for a while yet
        for ending in ("", "-wal", "-shm"):
            path.with_name(path.name + ending).unlink(missing_ok=True)
