"""Reading blocks, with the plans that were saved for them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.editing.project import Project
from districter.progress import Progress
from districter.project.block_files import RECOGNISABLE, BlockFiles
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
    if saved is None:
        blocks = load_blocks(reading, progress)
        recognised = tuple(name for name in RECOGNISABLE if getattr(reading, name) is None)
        files = replace(BlockFiles.of(_named(reading, blocks), progress), recognised=recognised)
        return Opened(Project.blank(blocks), None, "", files)
    files = BlockFiles.of(reading, progress)
    if files.checksum == saved.files.checksum:
        files = replace(files, recognised=saved.files.recognised)
    blocks = _as_first_read(files, progress) or load_blocks(reading, progress)
    files = replace(files, reading=_named(files.reading, blocks))
    return Opened(*saved.over(blocks, files), files)


def _named(reading: Reading, blocks: Blocks) -> Reading:
    """Columns that were recognised are named, in case the file gains others like them."""
    named_id = reading.id if blocks.id_column == ROW_NUMBER else blocks.id_column
    return replace(reading, id=named_id, pop=blocks.pop_column)


def _as_first_read(files: BlockFiles, progress: Progress) -> Blocks | None:
    """The cache knows them by the options of that time. None if those now take other columns."""
    if not files.recognised:
        return None
    unnamed: dict[str, Any] = dict.fromkeys(files.recognised)
    with suppress(InputError):
        blocks = load_blocks(first := replace(files.reading, **unnamed), progress)
        if _named(first, blocks) == files.reading:
            return replace(blocks, reading=files.reading.to_json())
    return None
