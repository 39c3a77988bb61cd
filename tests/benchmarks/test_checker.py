"""The checker, on shapes worked out by hand."""

import json
import math
import subprocess
import sys

import pytest
import shapely

from benchmarks import checker
from benchmarks.checker import Checker
from tests.support import grid_table, table_of


def checker_of(table, tmp_path):
    table.to_file(tmp_path / "blocks.gpkg")
    return Checker(tmp_path / "blocks.gpkg", "GEOID", "POP")


def test_a_square_and_a_domino(tmp_path):
    found = checker_of(grid_table(3, 2, [1, 1, 3, 1, 1, 9]), tmp_path).measure([0, 0, 1, 0, 0, 1])
    domino = 4 * math.pi * 2 / 6**2
    expected = {
        "districts": 2,
        "range": 8,
        "worst_deviation_pct": 50,
        "extra_pieces": 0,
        "inertia_km2": (4 * 0.5 + 3 * 0.75**2 + 9 * 0.25**2) / 16,
        "polsby_popper": (math.pi / 4 + domino) / 2,
        "polsby_popper_worst": domino,
        "cut_edges": 2,
    }
    assert found == pytest.approx(expected, rel=1e-5)


def test_corners_do_not_join_and_an_island_is_no_extra_piece(tmp_path):
    shapes = [*grid_table(2, 2).geometry, shapely.box(5000, 0, 6000, 1000)]
    five = checker_of(table_of(shapes), tmp_path)
    assert five.measure([0, 1, 1, 0, 0])["extra_pieces"] == 2
    assert five.measure([0, 0, 1, 1, 0])["extra_pieces"] == 0


def test_blocks_that_overlap_a_little_share_one_side(tmp_path):
    shapes = [shapely.box(0, 0, 1000.01, 2000), shapely.box(1000, 0, 2000, 2000)]
    found = checker_of(table_of(shapes), tmp_path).measure([0, 0])
    assert (found["extra_pieces"], found["polsby_popper"]) == pytest.approx((0, math.pi / 4), 1e-4)


@pytest.mark.parametrize("rows", ["00000,A", "00000,A 00001,", "00000,A 00000,B", "00000,A 7,B"])
def test_a_plan_that_is_not_whole_is_refused(tmp_path, rows):
    (tmp_path / "plan.csv").write_text("\n".join(["id,district", *rows.split()]))
    with pytest.raises(ValueError, match="each of the 2 blocks one district"):
        checker_of(grid_table(2, 1), tmp_path).read(tmp_path / "plan.csv")


def test_the_command_matches_rows_by_id_and_loads_nothing_of_the_engine(tmp_path):
    grid_table(3, 1, [1, 2, 7]).to_file(tmp_path / "blocks.gpkg")
    (tmp_path / "plan.csv").write_text("id,district\n00002,B\n00000,A\n00001,A\n")
    command = [sys.executable, "-X", "importtime", checker.__file__, "blocks.gpkg", "plan.csv"]
    ran = subprocess.run(
        [*command, "--id", "GEOID", "--pop", "POP"], cwd=tmp_path, capture_output=True, text=True
    )
    assert json.loads(ran.stdout)["range"] == 4
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert ("geopandas" in loaded, "districter" in loaded) == (True, False)
