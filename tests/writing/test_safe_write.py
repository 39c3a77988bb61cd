"""Nothing is lost, whatever else has the files open."""

import os
import sqlite3
import stat
from pathlib import Path

import geopandas as gpd
import pytest

from districter import InputError, read_blocks, read_plan, write
from districter.export.plans import Outputs, write_all
from districter.progress import Progress
from tests.support import grid, grid_table


@pytest.fixture
def plan():
    return read_plan(grid(2, 1, W=[1, 2]), "W")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_geopackage_that_is_being_edited_is_refused(plan, tmp_path):
    write(plan, path := tmp_path / "wards.gpkg")
    editor = sqlite3.connect(path, isolation_level=None)
    editor.execute("PRAGMA journal_mode=WAL")
    editor.execute("CREATE TABLE notes (text)")
    with pytest.raises(InputError, match="open in another program"):
        write(plan, path)
    editor.close()
    write(plan, path, blocks=True)
    assert "GEOID" in gpd.read_file(path)


def test_journals_without_their_geopackage_are_removed(plan, tmp_path):
    for end in ("-wal", "-shm"):
        (tmp_path / f"wards.gpkg{end}").write_text("old")
    write(plan, tmp_path / "wards.gpkg")
    assert list(contents(tmp_path)) == ["wards.gpkg"]


def test_nothing_of_an_old_shapefile_is_left(tmp_path):
    for end in ("qix", "SBN", "prj", "DBF", "shp.xml", "NAME.atx", "qml", "old.shp"):
        (tmp_path / f"wards.{end}").write_text("old")
    table = grid_table(2, 1, W=[1, 2]).set_crs(None, allow_override=True)
    write(read_plan(read_blocks(table), "W"), tmp_path / "wards.shp")
    ends = {name.removeprefix("wards.") for name in contents(tmp_path)}
    assert ends == {"shp", "shx", "dbf", "cpg", "qml", "old.shp"}


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_cannot_be_replaced_rolls_the_others_back(
    plan, tmp_path, monkeypatch, has_links
):
    for name in ("a.gpkg", "b.shp", "b.qix", "plan.csv"):
        (tmp_path / name).write_text("old")
    before, replace = contents(tmp_path), os.replace

    def locked(source, target):
        if tmp_path / "plan.csv" in (Path(source), Path(target)):
            raise PermissionError(13, "Permission denied")
        replace(source, target)

    def unsupported(*_):
        raise OSError(95, "Operation not supported")

    monkeypatch.setattr(os, "replace", locked)
    if not has_links:
        monkeypatch.setattr(os, "link", unsupported)
    names = ("a.gpkg", "b.shp", "new.png", "plan.csv", "last.xlsx")
    with pytest.raises(InputError, match=r"plan\.csv .* close it"):
        write_all(plan, Outputs([tmp_path / name for name in names]), Progress())
    assert contents(tmp_path) == before


def test_a_lock_is_found_before_the_blocks_are_read(cli, monkeypatch):
    Path("plan.csv").write_text("old")
    opened = Path.open

    def as_on_windows(path, mode="r", *more, **named):
        if path.name == "plan.csv" and "+" in mode:
            raise PermissionError(13, "Permission denied")
        return opened(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", as_on_windows)
    run = cli("draw", "--sample", "-k", 3, "-o", "plan.csv")
    assert (run.status, run.err.count("\n")) == (2, 1)
    assert "close it if it is open elsewhere" in run.err


def test_files_are_staged_in_a_folder_as_open_as_any_other(plan, tmp_path, monkeypatch):
    modes = []

    def note(_, path):
        modes.append(stat.S_IMODE(path.parent.stat().st_mode))
        path.touch()

    monkeypatch.setattr("districter.export.plans.write_assignment", note)
    write(plan, tmp_path / "plan.csv")
    (tmp_path / "plain").mkdir()
    assert modes == [stat.S_IMODE((tmp_path / "plain").stat().st_mode)]


def test_a_geopackage_of_other_layers_is_not_replaced(cli, tmp_path):
    town = grid_table(2, 1, 10, WARD=[1, 2])
    town.to_file(tmp_path / "blocks.gpkg")
    for name, layers in (("city", ("roads", "parks")), ("wards", ("wards", "labels"))):
        for layer in layers:
            town.to_file(tmp_path / f"{name}.gpkg", layer=layer)
    before, command = (tmp_path / "city.gpkg").read_bytes(), ("score", "blocks.gpkg", "WARD", "-o")
    assert "parks and roads, which would be lost" in cli(*command, "city.gpkg").err
    assert (tmp_path / "city.gpkg").read_bytes() == before
    assert cli(*command, "wards.gpkg").status == 0
