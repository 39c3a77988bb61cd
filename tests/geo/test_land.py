"""Overlaps, detached parts, links, gaps and stray points."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from districter import InputError, measure, read_blocks, read_plan
from districter.geo.parts import detached_parts
from districter.reading.layers.candidates import read_candidates
from tests.reading.helpers import IDS, PEOPLE, names_of, said, saved, strips, town, written
from tests.support import grid_table, table_of


@pytest.mark.parametrize("first", [True, False])
def test_an_outline_around_the_wards_is_left_out(tmp_path, first):
    layer = strips([(0, 3), (0, 1), (1, 3)], WARD=["All", "a", "b"])[:: 1 if first else -1]
    plan = read_plan(read_blocks(town()), saved(layer, tmp_path / "d.gpkg"))
    assert (names_of(plan), said(plan, "'All'", "overlaps 'a' and 'b'")) == (list("abbabb"), True)


def test_any_other_overlap_is_named_with_its_place(tmp_path):
    blocks = read_blocks(town())
    plan = read_plan(blocks, saved(strips([(0, 3), (1, 2)], WARD=["a", "b"]), tmp_path / "d.gpkg"))
    assert names_of(plan) == list("abaaba")
    assert said(plan, "'a' and 'b'", "2 blocks with 70 people", "at -99.98")
    with pytest.raises(InputError, match="remove one of them"):
        read_plan(blocks, saved(strips([(0, 3), (0, 3)], WARD=["a", "b"]), tmp_path / "e.gpkg"))


def test_a_part_is_detached_only_across_another_districts_land():
    squares = list(grid_table(4, 1).geometry)
    island = shapely.box(0, 5000, 500, 5500)
    shapes = [shapely.MultiPolygon([squares[0], squares[3], island]), *squares[1:3]]
    blocks = read_blocks(table_of(shapes))
    assert said(blocks, "cuts off 1 part")
    (remark,) = detached_parts(blocks, np.array([0, 1, 0]), ("A", "B"))
    assert "District A" in remark
    assert "unit 00000 at -99.9" in remark
    assert detached_parts(blocks, np.zeros(3, int), ("A",)) == []


def test_a_link_takes_the_place_of_the_nearest_land(tmp_path):
    table = town(WARD=list("aabaab"))
    table.loc[5, "geometry"] = shapely.box(2000, 3000, 3000, 4000)
    assert not measure(read_plan(read_blocks(table), "WARD")).contiguous
    ferry = written(tmp_path / "ferry.csv", "a,b", [IDS[5]], [IDS[2]])
    for options in (
        {"link": f"{IDS[5]},{IDS[2]}"},
        {"link": [(IDS[2], IDS[5])]},
        {"adjacency": ferry},
    ):
        blocks = read_blocks(table, **options)
        assert blocks.links.tolist() == [[2, 5]]
        assert measure(read_plan(blocks, "WARD")).contiguous
    with pytest.raises(InputError, match="No block has the id '7'"):
        read_blocks(table, link=f"{IDS[0]},7")


@pytest.mark.parametrize("crs", [None, 4326])
def test_snapping_closes_gaps_but_no_corners(crs):
    table = grid_table(3, 3)
    table = table.set_geometry(table.buffer(-0.05, join_style="mitre"))
    table = table.to_crs(crs) if crs else table
    assert said(read_blocks(table), "about 0.1 m", "--snap 0.2")
    assert len(read_blocks(table, snap=0.09).borders.a) == 0
    blocks = read_blocks(table, snap=0.1)
    assert (len(blocks.borders.a), len(blocks.links)) == (12, 0)
    assert blocks.borders.length == pytest.approx(np.ones(12), rel=1e-3)


def test_a_failed_geocode_is_left_out_and_a_lost_sign_is_named(tmp_path):
    lon, lat = [-72.1, -72.2, 0, -72.3, 72.2, -72.1, -72.4], [41, 41.1, 0, 41, 41, 41.2, 41.3]
    blocks = read_blocks(
        written(tmp_path / "p.csv", "id,pop,lon,lat", "abcdefg", [1] * 7, lon, lat)
    )
    assert list(blocks.ids) == list("abdefg")
    assert said(blocks, "0,0 of c")
    assert said(blocks, "such as e at 72.2,41")
    around = written(tmp_path / "q.csv", "id,pop,x,y", "abc", "111", "010", "001")
    assert len(read_blocks(around)) == 3


def test_candidates_are_in_the_blocks_system_and_a_far_one_is_named(tmp_path, cli):
    x = 500_000 + 1000 * np.arange(6)
    points = written(tmp_path / "p.csv", "id,pop,X,Y", IDS, PEOPLE, x, 4_500_000 + x % 2000)
    blocks = read_blocks(points, crs="EPSG:26918")
    sites = written(tmp_path / "s.csv", "name,X,Y", "AB", x[[0, 2]], [4_500_000] * 2)
    assert read_candidates(sites, blocks).xy == pytest.approx(blocks.xy[[0, 2]])
    with pytest.raises(InputError, match="Candidate B at 0,0"):
        read_candidates(
            written(tmp_path / "f.csv", "name,lon,lat", "AB", [-75, 0], [40.6, 0]), blocks
        )
    options = ("--candidates", sites, "-k", 2, "--effort", "fast", "--output-crs", "EPSG:4326")
    assert cli("site", points, "--crs", 26918, *options, "--sites-output", "o.gpkg").status == 0
    assert gpd.read_file("o.gpkg").geometry.x.min() == pytest.approx(-75)
