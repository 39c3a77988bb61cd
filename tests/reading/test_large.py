"""A large region is streamed, packed and measured by compiled code, and comes out the same."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import districter
from districter.geo.columns import attributes
from districter.geo.neighbours import graph
from districter.geo.shapes import nearby, packed
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from districter.reading import cache, cached_shapes
from districter.reading.blocks import read_blocks
from districter.reading.vectors import fields, gdal
from districter.report.cartography.closeup import Closeups
from districter.report.mapping import lay_out
from tests.support import awkward_town, grid, grid_table


@pytest.fixture
def enlarge(monkeypatch, tmp_path):
    """After a call, every file passes for a large one."""

    def call():
        monkeypatch.setenv("DISTRICTER_CACHE", str(tmp_path / "cache"))
        for module in (gdal, fields, cached_shapes):
            monkeypatch.setattr(module, "BATCH", 37)
        monkeypatch.setattr(nearby, "BATCH_VERTICES", 100)
        monkeypatch.setattr(packed, "MANY_VERTICES", 0)
        monkeypatch.setattr(graph, "MANY_EDGES", 0)
        monkeypatch.setattr(cache, "SMALLEST", 0)

    return call


@pytest.mark.parametrize("where", [(), "SIDE=w"])
@pytest.mark.parametrize("name", ["town.shp", "town.shp.zip", "town.gpkg", "town.fgb"])
def test_an_awkward_town_is_the_same_however_it_is_read(tmp_path, enlarge, name, where):
    options = {"SPATIAL_INDEX": "NO"} if name.endswith("fgb") else {}
    awkward_town().to_file(path := tmp_path / name, **options)
    plain = read_blocks(gpd.read_file(path), where=where)
    enlarge()
    for blocks in (read_blocks(path, where=where), read_blocks(path, where=where)):
        assert blocks.packed.is_packed.mean() > 0.9 or name == "town.fgb"  # GDAL cannot stream it
        assert blocks.warnings == plain.warnings
        assert blocks.table.crs == plain.table.crs
        pd.testing.assert_frame_equal(blocks.table.to_wkb(), plain.table.to_wkb())
        for ours, theirs in zip(arrays_of(blocks), arrays_of(plain), strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-8)
    assert any("Repaired 1 invalid" in remark for remark in plain.warnings)


def arrays_of(blocks):
    return [blocks.xy, blocks.area, blocks.perimeter, blocks.links, *vars(blocks.borders).values()]


@pytest.mark.parametrize("name", ["fields.shp", "fields.gpkg"])
@pytest.mark.filterwarnings("ignore:Field .* create")
def test_streamed_columns_have_the_types_of_the_plain_reader(tmp_path, enlarge, name):
    table, gaps = grid_table(10, 10), np.arange(100) > 90
    table = table.assign(
        text=np.where(gaps, None, "Zürich"),
        blank=pd.array([None] * 100, "str"),
        whole=pd.array(range(100), "Int32"),
        holed=pd.Series(range(100), dtype="Int64").mask(gaps),
        real=np.where(gaps, np.nan, 0.5),
        flag=gaps,
        day=pd.Timestamp("2020-04-01"),
    )
    table.to_file(path := tmp_path / name)
    plain = pyogrio.read_dataframe(path, read_geometry=False, fid_as_index=True)
    enlarge()
    pd.testing.assert_frame_equal(fields.read_columns(str(path), Progress()), plain)


def test_a_wrong_cpg_is_overruled_in_a_large_shapefile(tmp_path, enlarge):
    grid_table(8, 8).assign(TOWN="Zürich").to_file(path := tmp_path / "t.shp", encoding="cp1252")
    path.with_suffix(".cpg").write_text("UTF-8")
    enlarge()
    assert set(read_blocks(path).columns["TOWN"]) == {"Zürich"}


def test_drawing_scoring_and_writing_make_no_shape_of_every_block(tmp_path, enlarge):
    grid_table(12, 12).to_file(path := tmp_path / "town.shp")
    enlarge()
    blocks = read_blocks(path)
    card = districter.score(districter.draw(blocks, 2, effort="fast"))
    districter.write(card, tmp_path / "plan.gpkg")
    assert gpd.read_file(tmp_path / "plan.gpkg").area.sum() == pytest.approx(
        gpd.read_file(path).area.sum()
    )
    assert not isinstance(blocks.columns, gpd.GeoDataFrame)


def test_a_column_that_a_program_adds_to_the_table_can_be_named(tmp_path):
    grid_table(2, 2).to_file(path := tmp_path / "town.shp")
    blocks = read_blocks(path)
    blocks.table["MINE"] = ["a", "a", "b", "b"]
    assert districter.read_plan(blocks, "MINE").names == ("a", "b")


def test_corners_are_found_across_batches(enlarge):
    enlarge()
    blocks = read_blocks(awkward_town(), queen=True)
    meet = np.triu(shapely.intersects(blocks.shapes[:, None], blocks.shapes), 1)
    assert len(nearby.batches(blocks.packed)) > 5
    assert np.array_equal(np.nonzero(meet), (blocks.neighbours.a, blocks.neighbours.b))


@pytest.mark.parametrize("count", [3, 500])
def test_ids_are_found_across_pieces(monkeypatch, count):
    monkeypatch.setattr(attributes, "PIECE", 7)
    rng = np.random.default_rng(count)
    among, asked = (rng.integers(90, size=size).astype(str).astype(object) for size in (99, count))
    expected = [[*among, one].index(one) if one in among else -1 for one in asked]
    assert attributes.places_of(asked, among).tolist() == expected
    assert attributes.places_of(attributes.as_text(pd.Series(asked)), among).tolist() == expected


def test_a_close_up_makes_only_its_own_outlines_and_shows_the_same(enlarge):
    plan = Plan(grid(24, 4), np.arange(96) % 24 // 4, numbered(6))

    def outlines():
        maps = Closeups(plan, lay_out(plan, Progress()), [])
        (layer,) = maps._outlines(frame := maps.frame(2, 400, 400))
        return len(layer.shapes), shapely.to_wkt(layer.shapes[layer.seen(frame)]).tolist()

    count, seen = outlines()
    enlarge()
    assert outlines()[0] < count / 2
    assert outlines()[1] == seen
