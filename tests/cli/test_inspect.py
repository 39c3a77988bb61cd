"""`districter inspect`."""

import geopandas as gpd
import shapely

from tests.support import PLANE, grid_table


def test_shares_come_with_their_universe(cli):
    grid_table(2, 2, 10, VAP=8, HVAP=3).to_file("blocks.gpkg")
    shares = cli("inspect", "blocks.gpkg", "--json").json["shares"]
    assert {"column": "HVAP", "of": "VAP", "name": "Hispanic VAP"} in shares
    assert "voting-age people (VAP)" in cli("inspect", "blocks.gpkg").out


def test_groups_are_listed_with_their_blocks(cli, sample):
    groups = cli("inspect", "--sample", "--groups", "tract", "--json").json["groups"]
    assert sorted(block for blocks in groups.values() for block in blocks) == sorted(sample.ids)
    assert all(block[:11] == tract for tract, blocks in groups.items() for block in blocks)
    assert "87,694" in cli("inspect", "--sample", "--groups", "county").out


def test_the_groups_of_a_layer_may_overlap(cli):
    blocks = grid_table(3, 1)
    blocks.to_file("blocks.gpkg")
    areas = [shapely.union_all(blocks.geometry[start : start + 2]) for start in (0, 1)]
    gpd.GeoDataFrame({"NAME": ["West", "East"]}, geometry=areas, crs=PLANE).to_file("areas.gpkg")
    found = cli("inspect", "blocks.gpkg", "--groups", "areas.gpkg", "--json").json
    ids = list(blocks[found["id_column"]])
    assert found["groups"] == {"West": ids[:2], "East": ids[1:]}
