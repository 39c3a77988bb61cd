import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely import box

from districter import InputError, measure, read_blocks, write
from districter.reading.plans.plan import read_plan
from tests.support import grid_table, table_of


def in_degrees(shapes, **columns):
    return table_of(shapes, **columns).set_crs(4326, allow_override=True)


@pytest.mark.parametrize("crs", [4269, 3857, 26914, 3419, 4807])
def test_measures_do_not_depend_on_the_inputs_units(crs):
    blocks = read_blocks(grid_table(3, 2).to_crs(crs))
    assert blocks.area == pytest.approx(1, rel=1e-3)
    assert blocks.perimeter == pytest.approx(4, rel=1e-3)
    assert blocks.projection.back(blocks.xy) == pytest.approx(
        shapely.get_coordinates(shapely.centroid(blocks.shapes)), rel=1e-6
    )


@pytest.mark.parametrize("lat", [-45, 0, 41, 70])
def test_areas_and_lengths_agree_with_the_ellipsoid(lat):
    shapes = [box(x / 10, lat, (x + 1) / 10, lat + 0.1) for x in range(4)]
    area, length = Geod(ellps="WGS84").geometry_area_perimeter(shapes[0])
    blocks = read_blocks(in_degrees(shapes))
    assert blocks.area == pytest.approx(area / 1e6, rel=1e-5)
    assert blocks.perimeter == pytest.approx(length / 1e3, rel=1e-5)


ACROSS = {
    "either side": [
        box(179.8, 52, 179.9, 52.1),
        box(179.9, 52, 180, 52.1),
        box(-180, 52, -179.9, 52.1),
    ],
    "one block cut": [
        box(179.85, 52, 179.95, 52.1),
        shapely.MultiPolygon([box(179.95, 52, 180, 52.1), box(-180, 52, -179.95, 52.1)]),
        box(-179.95, 52, -179.85, 52.1),
    ],
    "one block jumping": [
        box(179.85, 52, 179.95, 52.1),
        box(179.95, 52, -179.95, 52.1),
        box(-179.95, 52, -179.85, 52.1),
    ],
}


@pytest.mark.parametrize("shapes", ACROSS.values(), ids=ACROSS)
def test_a_region_across_the_antimeridian(shapes, tmp_path):
    blocks = read_blocks(in_degrees(shapes, WARD=["a", "b", "b"]))
    area = Geod(ellps="WGS84").geometry_area_perimeter(box(0, 52, 0.1, 52.1))[0] / 1e6
    assert blocks.area == pytest.approx(area, rel=1e-5)
    assert (blocks.borders.a.tolist(), blocks.borders.b.tolist()) == ([0, 1], [1, 2])
    plan = read_plan(blocks, "WARD")
    assert measure(plan).contiguous
    write(plan, tmp_path / "plan.geojson")
    written = gpd.read_file(tmp_path / "plan.geojson").geometry.to_numpy()
    assert np.abs(shapely.get_coordinates(written)[:, 0]).max() == 180
    assert shapely.area(written) == pytest.approx([0.01, 0.02])
    assert read_plan(blocks, tmp_path / "plan.geojson").labels.tolist() == [0, 1, 1]


def test_without_a_system_large_coordinates_are_metres_and_small_ones_degrees():
    flat = read_blocks(grid_table(2, 2).set_crs(None, allow_override=True))
    assert flat.area == pytest.approx(1)
    assert "metres" in flat.warnings[0]
    round_ = read_blocks(grid_table(2, 2).to_crs(4326).set_crs(None, allow_override=True))
    assert round_.area == pytest.approx(1, rel=1e-4)
    assert "longitude and latitude" in round_.warnings[0]


def test_a_local_grid_keeps_its_unit():
    feet = 'LOCAL_CS["unnamed",UNIT["foot",0.3048]]'
    blocks = read_blocks(grid_table(2, 2).set_crs(feet, allow_override=True))
    assert blocks.perimeter == pytest.approx(4 * 0.3048)


def test_crs_overrides_and_a_wrong_one_is_refused():
    wrong = grid_table(2, 2).to_crs(26914).set_crs(4326, allow_override=True)
    with pytest.raises(InputError, match="--crs"):
        read_blocks(wrong)
    assert read_blocks(wrong, crs="EPSG:26914").area == pytest.approx(1, rel=1e-3)
    for nonsense in ("banana", "EPSG:5703"):
        with pytest.raises(InputError, match="not a known coordinate system"):
            read_blocks(wrong, crs=nonsense)
