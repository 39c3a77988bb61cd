import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from benchmarks.state_maker import make_state, write_state


@pytest.fixture
def points():
    rng = np.random.default_rng(1)
    x, y = rng.uniform([-72.6, 41.5], [-72.5, 41.6], (200, 2)).T
    ids = [f"09003{number:010d}" for number in range(200)]
    return pd.DataFrame({"GEOID": ids, "POP": rng.integers(0, 90, 200), "X": x, "Y": y})


def test_each_block_is_the_land_nearest_to_its_point(points):
    blocks = make_state(points).to_crs(32618)
    own = gpd.GeoSeries.from_xy(points["X"], points["Y"], crs=4269).to_crs(32618)
    assert blocks.contains(own).all()
    probes = blocks.sample_points(1, rng=0).centroid
    distances = shapely.distance(probes.to_numpy()[:, None], own.to_numpy())
    assert (distances.diagonal() <= distances.min(axis=1) + 1.5).all()  # points are nudged
    assert list(blocks["POP20"]) == list(points["POP"])


def test_a_mosaic_has_no_gap_overlap_or_repeated_id(points, tmp_path):
    points.to_csv(tmp_path / "points.csv", index=False)
    write_state(tmp_path / "points.csv", tmp_path / "state.shp", "3x2")
    blocks = gpd.read_file(tmp_path / "state.shp")
    assert (blocks["GEOID20"].nunique(), set(blocks["COUNTYFP20"])) == (1200, {"003"})
    assert blocks["POP20"].sum() == 6 * points["POP"].sum()
    assert blocks.is_valid.all()
    assert shapely.coverage_is_valid(blocks.geometry.to_numpy())
    whole = blocks.union_all()
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
