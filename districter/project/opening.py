"""Reading blocks, with the plans that were saved for them."""

from dataclasses import dataclass, replace

from districter.plan.editing.project import Project
from districter.progress import Progress
from districter.project.block_files import BlockFiles
from districter.project.file import SavedProject
from districter.reading.blocks import load_blocks
from districter.reading.columns import ROW_NUMBER
from districter.reading.options import Reading
from districter.siting.result import Siting


@dataclass(frozen=True, eq=False)
class Opened:
    project: Project
    siting: Siting | None
    notice: str  # of what has changed since the project was saved
    files: BlockFiles


def open_project(reading: Reading, saved: SavedProject | None, progress: Progress) -> Opened:
    """Without anything `saved`, the project has one blank plan."""
    blocks = load_blocks(reading, progress)
    # Columns that were recognised are named, in case the file gains others like them.
    named_id = reading.id if blocks.id_column == ROW_NUMBER else blocks.id_column
    files = BlockFiles.of(replace(reading, id=named_id, pop=blocks.pop_column), progress)
    found = saved.over(blocks, files) if saved else (Project.blank(blocks), None, "")
    return Opened(*found, files)
