"""`districter site`, judged from the files that it writes."""

from itertools import product

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from districter.progress import Progress
from districter.reading.blocks import read_blocks
from districter.reading.layers.candidates import read_candidates
from districter.siting.job import choose_sites
from districter.siting.options import Share, SiteOptions
from tests.support import PLANE, grid, grid_table

STREET = ("street.gpkg", "--effort", "fast", "--json")
SCHOOLS = (*STREET, "--candidates", "schools.gpkg")


@pytest.fixture
def street(cli):
    """Ten blocks of 10 people in a row, and schools in the 2nd, 6th and 9th."""
    grid_table(10, 1, 10, YOUNG=[8] * 5 + [2] * 5, FEE=999).to_file("street.gpkg")
    columns = {"name": ["=West", "Mid", "East"], "seats": [30, 90, 70], "rent": [5, 500, 5]}
    places = shapely.points([1500, 5500, 8500], 500)
    gpd.GeoDataFrame(columns, geometry=places, crs=PLANE).to_crs(4326).to_file("schools.gpkg")
    return lambda *more: cli("site", *more)


def test_capacities_and_opening_costs_by_hand(street):
    files = ("-o", "a.csv", "-o", "c.gpkg", "-o", "m.svg", "--sites-output", "s.csv")
    done = street(*SCHOOLS, "-k", 3, "--capacity", "SEATS", "--opening-cost", "rent", *files)
    assert done.status == 0
    assert done.json["total_cost"] == pytest.approx(10 * (2 + 16) + 10, rel=1e-3)
    assert pd.read_csv("a.csv")["district"].tolist() == [1] * 3 + [2] * 7
    catchments = gpd.read_file("c.gpkg")
    assert catchments["site"].tolist() == ["=West", "East"]
    assert catchments["capacity"].tolist() == catchments["population"].tolist() == [30, 70]
    assert catchments.area.tolist() == pytest.approx([3e6, 7e6])
    sites = pd.read_csv("s.csv")
    assert sites["site"].tolist() == ["'=West", "East"]
    again = street(*STREET, "-k", 2, "--candidates", "s.csv", "--capacity", "capacity")
    assert again.json["cost"] == pytest.approx(1.8, rel=1e-3)


def test_the_json_has_the_files_and_stages_as_in_draw(street):
    found = street(*SCHOOLS, "-k", 2, "-o", "a.csv", "--sites-output", "s.csv").json
    assert found["files"] == ["a.csv", "s.csv"]
    assert set(found["stages"][0]) == {"name", "cost", "seconds"}


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_blocks_without_a_coordinate_system(street):
    grid_table(3, 1, 10).set_crs(None, allow_override=True).to_file("flat.shp")
    assert street("flat.shp", "-k", 1, "--effort", "fast", "--sites-output", "s.csv").status == 0
    assert pd.read_csv("s.csv").loc[0, ["x", "y"]].tolist() == pytest.approx([1500, 500])
    refused = street("flat.shp", "-k", 1, "--candidates", "schools.gpkg")
    assert refused.status == 2
    assert "--crs" in refused.err


def test_outliers_are_whole_blocks(street):
    files = ("-o", "a.csv", "--unserved-output", "u.geojson", "--blocks-output", "b.shp")
    done = street(*SCHOOLS, "-k", 1, "--outliers", 19, *files)
    assert (done.status, done.json["unserved"], done.json["served"]) == (0, 10, 90)
    assert gpd.read_file("u.geojson")["GEOID"].tolist() == ["00000"]
    assert pd.read_csv("a.csv")["district"].isna().tolist() == [True] + [False] * 9
    assert gpd.read_file("b.shp")["site_id"].tolist()[1:] == ["Mid"] * 9


def test_shares_and_a_groups_outliers(street):
    done = street(*SCHOOLS, "-k", 2, "--fair", "young:40%:60%:2", "--outliers", 20, "-o", "a.csv")
    labels = pd.read_csv("a.csv")["district"].fillna(0)
    young = pd.Series([8] * 5 + [2] * 5).groupby(labels)
    assert done.status == 0
    assert young.mean().drop(0, errors="ignore").between(4, 6).all()
    assert young.sum().get(0, 0) <= 2


def test_a_limit_that_whole_blocks_must_break_exits_3(street):
    done = street(*STREET, "-k", 3, "--capacity", 34, "-o", "a.csv")
    assert (done.status, done.json["feasible"]) == (3, False)
    assert "serves 40 people, 6 more than its capacity of 34" in done.err
    assert len(pd.read_csv("a.csv")) == 10


def test_sites_that_whole_blocks_do_not_fit_give_way_to_larger_ones(street):
    done = street(*STREET, "-k", 4, "--capacity", 34, "--opening-cost", "FEE")
    assert (done.status, len(done.json["districts"])) == (0, 4)
    assert "more room" in done.json["warnings"][0]


def test_the_table_states_the_guarantee_or_its_absence(street):
    asked = ("street.gpkg", "-k", 2, "--capacity", 50, "--solver", "fpt")
    claim = street(*asked, "--json").json["guarantee"]
    assert claim.startswith("before blocks were made whole, at 1.2")
    assert "at most 3.5 times the optimum; the finished plan has no such guarantee" in claim
    assert claim in " ".join(street(*asked).out.split())
    assert "sampled (9 guesses); no guarantee applies" in street(*asked, "--budget", 9).out


def test_a_solver_that_exceeds_the_capacity_says_so(cli):
    grid_table(10, 1, [10] * 6 + [0] * 3 + [20]).to_file("ends.gpkg")
    asked = ("site", "ends.gpkg", "-k", 2, "--capacity", 40, "--objective", "radii", "--json")
    asked += ("--centers", "free", "--epsilon", 0.5, "--solver")
    kept, over = (cli(*asked, name) for name in ("radii-euclidean", "radii-euclidean-overload"))
    assert (kept.status, over.status, over.json["feasible"]) == (0, 3, False)
    assert [one["population"] for one in over.json["districts"]] == [60, 20]
    assert "exceed the capacity by 50%, and does so at 1 site." in " ".join(over.json["warnings"])
    assert "loads of up to 1.5 times the capacity" in over.json["guarantee"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (("--capacity", 45), "is 90 in all, but 100 people must be served (10 more)"),
        (("--fair", "YOUNG:0.6:0.7"), "YOUNG is 50.00% of all people (50 of 100)"),
        (("--fair", "YOUNG:60:70"), "write 0.2:0.4 or 20%:40%"),
        (("--fair", "YOUNG"), "COL:LOW:HIGH"),
        (("--fair", "YOUNG:0:1:5"), "add --outliers"),
        (("--capacity", "beds"), "no column 'beds'"),
        (("--capacity", "name"), "not a number"),
        (("--centers", "free"), "both free and at candidates"),
        (("--sites-output", "schools.gpkg"), "is an input"),
        (("--sites-output", "s.png"), "cannot be written as"),
    ],
)
def test_bad_input_exits_2(street, more, message):
    done = street(*SCHOOLS, "-k", 2, *more)
    assert done.status == 2
    assert message in done.err


def test_rounding_succeeds_wherever_brute_force_does():
    outcomes = set()
    for seed in range(16):
        people = np.random.default_rng(seed).integers(3, 30, 8)
        capacity = int(people.sum() / 3 + 1 + seed % 3)
        ways = np.array(list(product(range(3), repeat=8)))
        possible = bool((((ways[:, None] == np.c_[:3]) @ people).max(axis=1) <= capacity).any())
        options = SiteOptions(3, capacity, effort="fast", budget=4)
        siting = choose_sites(grid(4, 2, people), options, Progress())
        assert (np.bincount(siting.plan.labels, people).max() <= capacity) == possible
        assert (not siting.shortcomings) == possible
        outcomes.add(possible)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "choices",
    [
        {"tolerance": 0.002},
        {"centers": "free", "capacity": 17_600, "objective": "means"},
        {"objective": "radii", "capacity": 19_000, "outliers": 300},
        {"objective": "radii", "capacity": 19_000, "solver": "fpt"},
    ],
)
def test_other_ways_to_ask(sample, choices):
    siting = choose_sites(sample, SiteOptions(5, effort="fast", **choices), Progress())
    assert (siting.plan.k, siting.broken) == (5, [])
    assert siting.loads.max() <= choices.get("capacity", sample.population.sum() / 5 * 1.002)
    before_rounding = siting.plan.method.stages[-1]["cost"] * sample.population.sum()
    assert siting.total_cost < 1.05 * before_rounding


def test_denver_with_no_room_to_spare_and_two_groups(data):
    blocks = read_blocks(data / "blocks/denver.zip", pop="TOTPOP20")
    candidates = read_candidates(blocks.table.sample(200, random_state=0), blocks)
    fair = (Share("HISP20", 0.2, 0.35, 500), Share("BLACK20", 0.05, 0.15))
    options = SiteOptions(20, 35_550, outliers=5000, fair=fair, effort="fast")
    labels = choose_sites(blocks, options, Progress(), candidates).plan.labels
    totals = blocks.table[["TOTPOP20", "HISP20", "BLACK20"]].groupby(labels).sum()
    left, totals = totals.loc[-1], totals.drop(-1)
    assert left["TOTPOP20"] <= 5000
    assert left["HISP20"] <= 500
    assert totals["TOTPOP20"].max() <= 35_550
    assert (totals["HISP20"] / totals["TOTPOP20"]).between(0.2, 0.35).all()
    assert (totals["BLACK20"] / totals["TOTPOP20"]).between(0.05, 0.15).all()
