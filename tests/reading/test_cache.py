"""Opening a file again."""

import os
import shutil
import sqlite3
from contextlib import closing
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import shapely

from districter.geo.neighbours.graph import Graph
from districter.reading import cache
from districter.reading.blocks import read_blocks
from districter.reading.sample import sample_path
from tests.support import grid_table


def assert_same(first, second):
    for name in (field.name for field in fields(first)):
        one, other = getattr(first, name), getattr(second, name)
        if name == "layer":
            assert shapely.equals_identical(first.shapes, second.shapes).all()
            one, other = first.table, second.table
            assert one.crs == other.crs
            pd.testing.assert_frame_equal(one.to_wkb(), other.to_wkb(), check_dtype=False)
        elif isinstance(one, pd.DataFrame):
            pd.testing.assert_frame_equal(one, other, check_dtype=False)
        elif isinstance(one, Graph):
            np.testing.assert_equal(vars(one), vars(other))
        elif name == "projection":
            assert one.description == other.description
        else:
            np.testing.assert_equal(one, other)


@pytest.mark.parametrize(
    "name",
    ["blocks/henrico.zip", "awkward/tottori.zip", "awkward/georgia_no_crs.zip", "states/RI.csv.gz"],
)
def test_the_second_opening_gives_the_same_blocks_without_reading(data, reads, name):
    columns = {"id": "AreaKey", "pop": "TotPop90"} if "georgia" in name else {}
    assert_same(read_blocks(data / name, **columns), read_blocks(data / name, **columns))
    assert len(reads) == 1


def test_other_options_or_other_bytes_are_read_afresh(tmp_path, reads):
    path = tmp_path / "blocks.shp"
    grid_table(3, 3, 1).to_file(path)
    stat = path.with_suffix(".dbf").stat()
    assert len(read_blocks(path).graph.a) == 12
    assert len(read_blocks(path, queen=True).graph.a) == 20
    grid_table(3, 3, 2).to_file(path)
    os.utime(path.with_suffix(".dbf"), ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert read_blocks(path).population.sum() == 18


def test_a_geopackage_that_is_being_edited_is_read_afresh(tmp_path, reads):
    grid_table(3, 3, 1).to_file(path := tmp_path / "blocks.gpkg", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as editor:
        editor.execute("pragma journal_mode = wal")
        read_blocks(path)
        editor.execute("update blocks set POP = 7")
        editor.commit()
        assert read_blocks(path).population.sum() == 63


def test_a_copy_elsewhere_protects_itself_and_not_the_original(tmp_path, reads):
    read_blocks(sample_path())
    copy = shutil.copy(sample_path(), tmp_path)
    assert [str(path) for path in read_blocks(copy).sources] == [copy]
    assert len(reads) == 1


@pytest.mark.parametrize("damage", ["empty", "cut", "flipped"])
def test_a_damaged_entry_is_made_again(tmp_path, reads, damage):
    first = read_blocks(sample_path())
    (entry,) = tmp_path.glob("cache/blocks/*")
    content = bytearray(entry.read_bytes())
    content[len(content) * 4 // 5] ^= 1
    entry.write_bytes({"empty": b"", "cut": content[:9999], "flipped": content}[damage])
    assert_same(first, read_blocks(sample_path()))
    read_blocks(sample_path())
    assert len(reads) == 2


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path, reads):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert len(read_blocks(sample_path())) == len(read_blocks(sample_path()))


def test_old_entries_make_room(tmp_path, reads, monkeypatch):
    monkeypatch.setattr(cache, "ROOM", 1)
    read_blocks(sample_path())
    read_blocks(sample_path(), queen=True)
    assert len(list(tmp_path.glob("cache/blocks/*"))) == 1
