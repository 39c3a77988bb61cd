"""The quick ways to write a state give the same files."""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
from pyogrio.errors import DataLayerError

import districter
from districter.errors import Cancelled
from districter.export.plans import Outputs, write_all
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from districter.writing import streaming
from districter.writing.gdal_process import write_arrow
from districter.writing.spreadsheets import write_assignment, write_csv
from tests.support import awkward_town, grid_table


@pytest.mark.parametrize("crs", [None, "EPSG:26918"])
@pytest.mark.parametrize("suffix", [".shp", ".zip", ".gpkg", ".geojson", ".parquet"])
def test_blocks_written_in_batches_are_those_written_at_once(tmp_path, monkeypatch, suffix, crs):
    town = awkward_town().assign(share=np.nan, flag=True, blank=None, long_name_of_field="x" * 99)
    plan = districter.read_plan(read_blocks(town), "SIDE")
    districter.write(plan, whole := tmp_path / f"whole{suffix}", blocks=True, output_crs=crs)
    monkeypatch.setattr(streaming, "FEWEST_ROWS", 0)
    monkeypatch.setattr(streaming, "BATCH", 200)
    monkeypatch.delattr(pyogrio, "write_dataframe")
    districter.write(plan, batched := tmp_path / f"batched{suffix}", blocks=True, output_crs=crs)
    read = gpd.read_parquet if suffix == ".parquet" else gpd.read_file
    one, other = read(whole), read(batched)
    assert one.crs == other.crs
    assert other.pop("blank").isna().all()
    pd.testing.assert_frame_equal(one.drop(columns="blank").to_wkb(), other.to_wkb())


def test_cancel_is_heard_between_batches_and_leaves_no_file(tmp_path, monkeypatch):
    plan = districter.read_plan(read_blocks(awkward_town()), "SIDE")
    monkeypatch.setattr(streaming, "FEWEST_ROWS", 0)
    monkeypatch.setattr(streaming, "BATCH", 50)
    progress = Progress(lambda _, done: 0.3 < done < 1 and progress.cancel())
    with pytest.raises(Cancelled):
        write_all(plan, Outputs(blocks=[tmp_path / "blocks.gpkg"]), progress)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["A 1", "a,b", 'a"b', "=1", "-1", "é", "a\nb"])
def test_an_assignment_has_the_bytes_of_any_other_table(tmp_path, name):
    plan = Plan(read_blocks(grid_table(2, 2)), np.array([0, 1, -1, 0]), ("x", name))
    write_assignment(plan, tmp_path / "quick.csv")
    write_csv(plan.assignment.reset_index(), tmp_path / "plain.csv")
    assert (tmp_path / "quick.csv").read_bytes() == (tmp_path / "plain.csv").read_bytes()


@pytest.mark.parametrize("program", [sys.executable, "/opt/qgis"])
def test_gdal_writes_apart_where_python_can_be_started(tmp_path, monkeypatch, program):
    here, write = [], pyogrio.write_arrow
    monkeypatch.setattr(pyogrio, "write_arrow", lambda *a, **k: here.append(write(*a, **k)))
    monkeypatch.setattr(streaming, "FEWEST_ROWS", 0)
    monkeypatch.setattr(sys, "executable", program)
    monkeypatch.chdir(tmp_path)
    Path("json.py").write_text("raise SystemExit(1)")  # a user's own script
    plan = districter.read_plan(read_blocks(awkward_town()), "SIDE")
    districter.write(plan, "Süd.gpkg", blocks=True)
    assert len(gpd.read_file("Süd.gpkg")) == len(plan.blocks)
    assert bool(here) == ("qgis" in program)


def test_what_stops_gdal_is_told_however_much_is_still_to_come(tmp_path):
    batch = pa.record_batch({"n": np.arange(100_000)})
    with pytest.raises(DataLayerError, match="unable to open"):
        write_arrow(batch.schema, [batch] * 20, path=str(tmp_path / "no/b.gpkg"), driver="GPKG")
