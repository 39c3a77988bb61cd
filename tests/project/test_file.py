import gzip
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from districter.errors import InputError
from districter.gui.loading import load
from districter.progress import Progress
from districter.project.block_files import BlockFiles
from districter.project.file import SavedProject, read_project, write_project
from districter.reading.options import Reading

SAVED = Path(__file__).parent / "saved"
# Dies as a power cut would: half way through the bytes, or with all written but not in place.
KILLED = """
import dataclasses, os, pathlib, signal, sys
from districter.project.file import read_project, write_project

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

def write_half(path, data):
    with open(path, "wb") as file:
        file.write(data[: len(data) // 2])
    die()

path = pathlib.Path(sys.argv[1])
if sys.argv[2] == "writing":
    pathlib.Path.write_bytes = write_half
else:
    os.replace = die
write_project(path, dataclasses.replace(read_project(path), settings={"new": True}))
"""


@pytest.fixture
def project(tmp_path):
    """The first version's file, in a folder that has moved with its blocks."""
    return shutil.copytree(SAVED, tmp_path / "moved") / "version_1.districter"


def test_a_version_1_file_opens_as_it_was_saved(project):
    saved = read_project(project)
    loaded = load(saved.files.reading, saved, Progress())
    first, second = loaded.project.editors
    assert not loaded.notice
    assert (first.title, second.title, loaded.project.current) == ("By hand", "Drawn", 1)
    assert list(first.labels) == [0, 0, 1, 1, 0, 0, 1, -1]
    assert (first.setup.names, first.setup.seats) == (("Süd", "2"), (2, 1))
    assert (first.setup.locked, first.setup.tolerance) == ({1}, 0.05)
    assert first.setup.blocks.links.tolist() == [[0, 7]]
    assert (first.setup.pins, second.setup.pins) == (((1, 0), (3, -1)), ())
    assert first.setup.colours == ("#77AADD", "#EE8866")
    assert (second.setup.method.options["seed"], len(second.setup.blocks.links)) == (3, 0)
    assert loaded.project.settings["columns"] == ["POP"]
    assert (list(loaded.siting.loads), list(loaded.siting.capacities)) == ([40, 40], [45, 45])


def test_saving_again_changes_nothing(project):
    saved = read_project(project)
    loaded = load(saved.files.reading, saved, Progress())
    again = project.with_stem("again")
    write_project(again, SavedProject.of(loaded.project, loaded.files, loaded.siting))
    old, new = (json.loads(gzip.decompress(path.read_bytes())) for path in (project, again))
    for key in ("ids", "current", "settings"):
        assert new[key] == old[key]
    for plan, was in zip(new["plans"], old["plans"], strict=True):
        assert {**plan, "method": None} == {
            **was,
            "method": None,
            "held": [],
            "moved": [],
            "imported": False,
        }
    assert new["blocks"]["reading"] == old["blocks"]["reading"]


@pytest.mark.skipif(sys.platform == "win32", reason="has no SIGKILL")
@pytest.mark.parametrize("moment", ["writing", "renaming"])
def test_a_kill_during_save_leaves_the_earlier_project_whole(project, moment):
    before = project.read_bytes()
    killed = subprocess.run([sys.executable, "-c", KILLED, project, moment], timeout=120)
    assert killed.returncode == -signal.SIGKILL
    assert project.read_bytes() == before


def test_a_project_never_replaces_its_blocks(project):
    saved = read_project(project)
    with pytest.raises(InputError, match="is an input"):
        write_project(Path(saved.files.reading.paths[0]), saved)


def test_other_blocks_are_refused(project, sample):
    with pytest.raises(InputError, match="none of this project's blocks"):
        read_project(project).over(sample, BlockFiles(Reading(("other.zip",)), ""))


def test_a_newer_version_is_refused(project):
    project.write_bytes(gzip.compress(b'{"format": "districter-project", "version":3}'))
    with pytest.raises(InputError, match="newer Districter"):
        read_project(project)


def test_any_damage_is_refused_or_harmless(project):
    whole, random, refused = project.read_bytes(), np.random.default_rng(0), 0
    saved = read_project(project)
    loaded = load(saved.files.reading, saved, Progress())
    variants = [b"", b"text", whole[:-20]]
    for _ in range(300):
        content = place = json.loads(gzip.decompress(whole))
        while True:
            key = list(place if isinstance(place, dict) else range(len(place)))
            key = key[random.integers(len(key))]
            if not (isinstance(place[key], dict | list) and place[key] and random.random() < 0.8):
                break
            place = place[key]
        place[key] = [None, "x", -7, 1e30, [], {}, [[1]]][random.integers(7)]
        variants.append(gzip.compress(json.dumps(content).encode()))
    for variant in variants:
        project.write_bytes(variant)
        try:
            read_project(project).over(loaded.project.blocks, loaded.files)
        except InputError:
            refused += 1
    assert 100 < refused < len(variants)


def test_a_version_2_file_opens_with_its_holds_and_its_baseline(project):
    saved = read_project(project.with_stem("version_2"))
    opened = load(saved.files.reading, saved, Progress()).project
    imported, revised = opened.editors
    assert (imported.setup.is_imported, revised.setup.is_imported) == (True, False)
    assert (opened.baseline, opened.editor) == (imported, revised)
    assert (list(imported.labels), list(revised.labels)) == (
        [0, 0, 1, 1] * 2,
        [0, 0, 0, 1, 0, 0, 1, 1],
    )
    assert list(revised.held.nonzero()[0]) == [2]
