"""`districter project`."""

from pathlib import Path

import pytest

from districter.drawing.options import DrawOptions
from districter.plan.editing.pins import APART
from districter.progress import Progress
from districter.project.file import read_project
from districter.project.opening import open_project
from districter.project.rules import Rules
from districter.project.scoring import chosen_shares
from tests.support import grid_table


@pytest.fixture
def save(cli):
    columns = {"WARD": list("AABBCC"), "OLD": list("ABBBCC"), "TOWN": list("xxxyyy")}
    blocks = grid_table(
        6, 1, 10, **columns, HAND=[None, None, "A", None, None, None], VAP=8, HVAP=2
    )
    blocks.assign(GEOID=list("abcdef")).to_file("blocks.gpkg")
    blocks[["TOWN", "geometry"]].dissolve("TOWN").to_file("towns.gpkg")
    return lambda *words: cli("project", "blocks.gpkg", "--plan-column", "WARD", *words)


def test_the_window_finds_all_that_was_given(save):
    words = "--lock C --seats 2,1,1 --tolerance 5% --hold HAND --pin a=A --apart a --apart f "
    words += "--keep-whole town --keep-whole towns.gpkg --objective cut-edges --compare OLD "
    words += "--total HVAP/VAP --title Wards -o work.districter"
    assert save(*words.split()).status == 0
    saved = read_project(Path("work.districter"))
    project = open_project(saved.files.reading, saved, Progress()).project
    editor, setup = project.editor, project.editor.setup
    assert (editor.title, "".join(editor.plan.assignment)) == ("Wards", "AAABCC")
    assert (setup.locked, setup.seats, setup.tolerance) == ({2}, (2, 1, 1), 0.05)
    assert (editor.held.nonzero()[0].tolist(), dict(setup.pins)) == (
        [2],
        {0: 0, 5: APART},
    )
    assert Rules.of(project)["keep_whole"] == ("TOWN", str(Path("towns.gpkg").resolve()))
    assert Rules.of(project)["apart"] == ("a",)
    assert DrawOptions(**project.settings["draw"]).objective == "cut-edges"
    assert "".join(project.baseline.plan.assignment) == "ABBBCC"
    assert [(share.column, share.of) for share in chosen_shares(project)] == [("HVAP", "VAP")]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("-o blocks.gpkg", "end it in .districter"),
        ("--lock D -o work.districter", "no district 'D' to lock"),
        ("--keep-whole PARISH -o work.districter", "no column 'PARISH'"),
        ("--pin a=A --pin a=B -o work.districter", "pinned to"),
    ],
)
def test_what_the_window_would_drop_is_refused(save, words, said):
    outcome = save(*words.split())
    assert (outcome.status, Path("work.districter").exists()) == (2, False)
    assert said in outcome.err
