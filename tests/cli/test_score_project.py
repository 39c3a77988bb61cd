"""`districter score PROJECT.districter`, on the project that the first release saved.

Its blocks are squares of 1 km with 10 people each, in two rows of four. "Drawn", the current plan,
is the two halves. "By hand" gives the west half two seats, and leaves out the last block.
"""

import math
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

from tests.support import ROOT

PROJECT = "version_1.districter"
BY_HAND = ("--plan-layer", "By hand")


@pytest.fixture
def score(cli, tmp_path):
    shutil.copytree(ROOT / "tests/project/saved", tmp_path, dirs_exist_ok=True)
    return lambda *arguments: cli("score", PROJECT, *arguments)


def assignment(path):
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert list(table["GEOID"]) == [f"0000{number}" for number in range(8)]
    return list(table["district"])


def test_the_current_plan_is_scored_and_exported(score):
    before = Path(PROJECT).read_bytes()
    outputs = ("-o", "plan.csv", "-o", "wards.gpkg", "--blocks-output", "blocks.gpkg")
    done = score(*outputs, "--json")
    found = done.json
    assert (done.status, found["range"], found["cut_edges"], found["seed"]) == (0, 0, 2, 3)
    assert (found["balanced"], found["contiguous"], found["tolerance"]) == (True, True, None)
    assert found["inertia_km2"] == pytest.approx(0.5, 1e-3)
    assert assignment("plan.csv") == list("11221122")
    assert list(gpd.read_file("blocks.gpkg")["district"]) == [1, 1, 2, 2] * 2
    wards = gpd.read_file("wards.gpkg")
    assert list(wards["population"]) == [40, 40]
    assert list(wards["polsby"]) == pytest.approx([math.pi / 4] * 2, 1e-3)
    assert Path(PROJECT).read_bytes() == before


def test_another_plan_comes_with_its_names_seats_tolerance_and_links(score):
    found = score(*BY_HAND, "-o", "plan.csv", "-o", "report.html", "--json").json
    rows = [(row["district"], row["seats"], row["population"]) for row in found["districts"]]
    assert rows == [("Süd", 2, 40), ("2", 1, 30)]
    assert (found["tolerance"], found["balanced"], found["unassigned"]) == (0.05, False, 1)
    assert (found["ideal"], found["range"]) == pytest.approx((80 / 3, 30 - 40 / 2))
    assert found["links"] == [["00000", "00007"]]
    assert [(one["column"], one["total"]) for one in found["totals"]] == [("POP", 70)]
    assert assignment("plan.csv") == ["Süd", "Süd", "2", "2", "Süd", "Süd", "2", ""]
    assert "Süd" in Path("report.html").read_text(encoding="utf-8")


def test_flags_take_the_place_of_what_was_saved(score):
    found = score("--seats", "3,1", "--tolerance", "10%", "--json").json
    assert [row["deviation"] for row in found["districts"]] == pytest.approx([40 / 3 - 20, 20])
    assert (found["tolerance"], found["balanced"]) == (0.1, False)
    assert score(*BY_HAND, "--tolerance", "0", "--json").json["tolerance"] is None


def test_a_plan_is_compared_with_another_of_the_project_or_with_a_file(score):
    rows = [f"0000{number},{district}" for number, district in enumerate("AAABAABB")]
    Path("old.csv").write_text("\n".join(["GEOID,district", *rows]))
    assert score("--compare", "old.csv", "--json").json["comparison"]["people_moved"] == 10
    matches = score("--compare", "By hand", "--json").json["comparison"]["districts"]
    assert [(row["match"], row["kept"]) for row in matches] == [("Süd", 40), ("2", 30)]


def test_blocks_that_have_changed_are_counted_anew_and_said_to_have(score):
    blocks = Path("blocks.geojson")
    blocks.write_text(blocks.read_text().replace('"POP": 10', '"POP": 17', 1))
    found = score("--json").json
    assert [row["population"] for row in found["districts"]] == [47, 40]
    assert any("changed" in warning for warning in found["warnings"])


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("--plan-layer", "Best"), "no plan called 'Best'"),
        (("--plan-column", "POP"), "holds its own plans"),
        (("--pop", "POP"), "leave out"),
        (("--seats", "1,1,1"), "the plan has 2"),
        (("-o", "blocks.geojson"), "another name"),
    ],
)
def test_a_slip_is_refused_and_nothing_is_written(score, arguments, said):
    before = Path("blocks.geojson").read_bytes()
    done = score(*arguments, "-o", "plan.csv")
    assert (done.status, Path("plan.csv").exists()) == (2, False)
    assert said in done.err
    assert Path("blocks.geojson").read_bytes() == before


def test_missing_blocks_are_named(score):
    Path("blocks.geojson").unlink()
    done = score()
    assert done.status == 2
    assert "needs blocks.geojson" in done.err
