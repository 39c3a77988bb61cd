"""Reading blocks or a project, with everything that the window needs to show it."""

import gc
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from districter.gui.map.canvas import Atlas
from districter.gui.map.inks import textured
from districter.heap import release_memory
from districter.progress import Progress
from districter.project.communities import communities_of
from districter.project.file import SavedProject
from districter.project.opening import Opened, open_project
from districter.reading.options import Reading


@dataclass(frozen=True, eq=False)
class Loaded(Opened):
    atlas: Atlas


def load(reading: Reading, saved: SavedProject | None, progress: Progress) -> Loaded:
    _settle_in()
    opened = open_project(reading, saved, progress)
    project = opened.project
    for editor in project.editors:
        editor.tally.prepare()
        _ = editor.setup.pin_rows
    for level in project.levels:
        progress.step(f"Grouping by {level}")
        project.groups(level)
    communities_of(project)
    if opened.siting:
        opened.siting.measured()
    atlas = Atlas.of(project.blocks, progress)
    release_memory()
    return Loaded(**vars(opened), atlas=atlas)


@cache
def _settle_in() -> None:
    """Load what would hold up the window later, and spare the garbage collector its objects."""
    gc.freeze()
    import_module("networkx")
    textured(0, 0, 0, 0)  # the first kernel loads most of numba
    gc.freeze()
