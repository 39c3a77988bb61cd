"""Layers as other programs expect them."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely

from districter import InputError, read_blocks, read_plan, write
from tests.support import grid, grid_table

# One square kilometre each, on the central meridian of UTM zone 13.
UTM = grid_table(3, 3, W=[1, 1, 1, 1, 2, 1, 1, 1, 1])
UTM = UTM.set_geometry(UTM.translate(500_000, 0)).set_crs(32613, allow_override=True)


def test_geojson_rings_are_wound_as_the_standard_says(cli):
    UTM.to_file("b.gpkg")
    run = cli("score", "b.gpkg", "--plan-column", "W", "-o", "d.geojson")
    assert "--output-crs EPSG:4326" in run.err
    shell, hole = json.loads(Path("d.geojson").read_text())["features"][0]["geometry"][
        "coordinates"
    ]
    assert [shapely.LinearRing(ring).is_ccw for ring in (shell, hole)] == [True, False]
    assert np.min(shell, axis=0).tolist() == [500_000, 0]


@pytest.mark.parametrize("suffix", ["geojson", "shp", "gpkg", "parquet"])
def test_any_layer_takes_another_coordinate_system(cli, suffix):
    UTM.to_file("b.gpkg")
    names = ("-o", f"d.{suffix}", "--blocks-output", f"b2.{suffix}")
    run = cli("score", "b.gpkg", "--plan-column", "W", *names, "--output-crs", "EPSG:4326")
    assert "web maps" not in run.err
    for name in names[1::2]:
        layer = (gpd.read_parquet if suffix == "parquet" else gpd.read_file)(name)
        assert layer.crs.is_geographic
        assert layer.total_bounds[:2] == pytest.approx([-105, 0], abs=1e-7)


def test_python_hears_the_remark_and_bad_systems_are_refused(tmp_path):
    plan = read_plan(read_blocks(UTM), "W")
    with pytest.warns(UserWarning, match="output_crs"):
        write(plan, tmp_path / "d.geojson")
    with pytest.raises(InputError, match="cannot be 'mars'"):
        write(plan, tmp_path / "d.gpkg", output_crs="mars")
    nowhere = read_plan(read_blocks(UTM.set_crs(None, allow_override=True)), "W")
    with pytest.raises(InputError, match="name theirs with --crs"):
        write(nowhere, tmp_path / "d.gpkg", output_crs=4326)


def test_a_district_across_the_antimeridian_is_cut_there(tmp_path):
    table = grid_table(2, 1, W=1)
    table = table.set_geometry(table.translate(-1000, 0))
    table = table.set_crs("+proj=laea +lat_0=52 +lon_0=180 +datum=WGS84", allow_override=True)
    write(read_plan(read_blocks(table), "W"), tmp_path / "d.gpkg", output_crs=4326)
    parts = gpd.read_file(tmp_path / "d.gpkg").explode().bounds
    assert sorted((parts["maxx"] - parts["minx"]).round(3)) == [0.015, 0.015]


@pytest.mark.parametrize(
    "name", ["now!/d.shp", "a#b;c/d!.gpkg", "now!/d.zip", "now!/d.geojson", "x/gpkg.gpkg"]
)
def test_any_name_can_be_written(tmp_path, name):
    (path := tmp_path / name).parent.mkdir()
    write(read_plan(grid(2, 1, W=[1, 2]), "W"), path)
    for file in list(path.parent.iterdir()):
        file.rename(tmp_path / f"plain{file.suffix}")
    assert list(gpd.read_file(tmp_path / f"plain{path.suffix}")["district"]) == [1, 2]


def test_many_long_names_stay_apart_in_a_shapefile(tmp_path):
    columns = {f"estimate_total_{n}": n for n in range(130)} | {
        "estimate_t": -1,
        "éléphantéléphant": 7,
    }
    write(read_plan(grid(2, 1, W=[1, 2], **columns), "W"), tmp_path / "b.shp", blocks=True)
    row = gpd.read_file(tmp_path / "b.shp").iloc[0]
    assert row.iloc[3:133].tolist() == list(range(130))
    assert row[["estimate_t", "estimate_1", "estimat130", "éléphant"]].tolist() == [-1, 0, 129, 7]
