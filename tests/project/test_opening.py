"""Opening a project's blocks again."""

import pytest

from districter.progress import Progress
from districter.project.file import SavedProject, read_project, write_project
from districter.project.opening import open_project
from districter.reading import cache, columns
from districter.reading.options import Reading
from tests.support import grid_table


@pytest.fixture
def saved(tmp_path, reads):
    """A project of blocks whose columns nobody named."""
    table = grid_table(4, 2).assign(VAP=3)
    table.to_file(path := tmp_path / "blocks.gpkg")
    opened = open_project(Reading((str(path),)), None, Progress())
    write_project(tmp_path / "p.districter", SavedProject.of(opened.project, opened.files))
    return read_project(tmp_path / "p.districter")


def reopened(saved):
    return open_project(saved.files.reading, saved, Progress())


def test_the_first_opening_finds_the_blocks_in_the_cache(saved, reads):
    opened = reopened(saved)
    assert len(reads) == 1
    assert opened.files == saved.files
    assert opened.project.blocks.reading == saved.files.reading.to_json()


def test_the_saved_column_stays_when_a_later_version_would_take_another(saved, monkeypatch):
    named = saved.files.reading.pop
    monkeypatch.setattr(cache, "SMALLEST", 10**9)
    monkeypatch.setattr(columns, "POPULATION_NAMES", ["vap"])
    assert reopened(saved).project.blocks.pop_column == named != "VAP"


def test_a_changed_file_is_read_once_by_the_saved_names(saved, reads):
    named = saved.files.reading
    grid_table(4, 2).assign(TOTPOP=7, POP20=8).to_file(named.paths[0])
    opened = reopened(saved)
    assert (len(reads), opened.project.blocks.pop_column) == (2, named.pop)
    assert "has changed" in opened.notice
