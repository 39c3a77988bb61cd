"""Reading blocks or a project, with everything that the window needs to show it."""

from dataclasses import dataclass, replace

from districter.formats.blocks import load_blocks
from districter.formats.columns import ROW_NUMBER
from districter.formats.project import SavedProject
from districter.formats.project_source import BlockFiles
from districter.formats.reading import Reading
from districter.gui.map.canvas import Atlas
from districter.plan.project import Project
from districter.plan.tally import prepare_to_edit
from districter.progress import Progress
from districter.siting.result import Siting


@dataclass(frozen=True, eq=False)
class Loaded:
    project: Project
    siting: Siting | None
    notice: str  # of what has changed since the project was saved
    atlas: Atlas
    files: BlockFiles


def load(reading: Reading, saved: SavedProject | None, progress: Progress) -> Loaded:
    blocks = load_blocks(reading, progress)
    # Columns that were recognised are named, in case the file gains others like them.
    named_id = reading.id if blocks.id_column == ROW_NUMBER else blocks.id_column
    files = BlockFiles.of(replace(reading, id=named_id, pop=blocks.pop_column), progress)
    project, siting, notice = (
        saved.over(blocks, files) if saved else (Project.blank(blocks), None, "")
    )
    prepare_to_edit(blocks)
    for level in project.levels:
        progress.step(f"Grouping by {level}")
        project.groups(level)
    return Loaded(project, siting, notice, Atlas.of(blocks, progress), files)
