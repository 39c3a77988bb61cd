"""Reading blocks or a project, with everything that the window needs to show it."""

from dataclasses import dataclass
from importlib import import_module

from districter.gui.map.canvas import Atlas
from districter.plan.editing.tally import prepare_to_edit
from districter.progress import Progress
from districter.project.file import SavedProject
from districter.project.opening import Opened, open_project
from districter.reading.options import Reading


@dataclass(frozen=True, eq=False)
class Loaded(Opened):
    atlas: Atlas


def load(reading: Reading, saved: SavedProject | None, progress: Progress) -> Loaded:
    opened = open_project(reading, saved, progress)
    project = opened.project
    prepare_to_edit(project.blocks)
    import_module("networkx")  # or the first colours would hold up the window
    for level in project.levels:
        progress.step(f"Grouping by {level}")
        project.groups(level)
    return Loaded(**vars(opened), atlas=Atlas.of(project.blocks, progress))
