from dataclasses import replace
from itertools import permutations

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import districter
from districter import InputError, measure, read_blocks
from districter.errors import Cancelled
from districter.geo.columns.grouping import groups_of, levels_of
from districter.plan.measures.comparison import compare
from districter.plan.measures.scorecard import score
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from districter.reading.plans.plan import read_plan
from tests.support import grid, grid_table, table_of


def drawn(picture, population=1, **columns):
    """A plan of square kilometres, a word to a row from the south. "." is in no district."""
    rows = picture.split()
    wards = [cell.strip(".") for cell in "".join(rows)]
    return read_plan(grid(len(rows[0]), len(rows), population, WARD=wards, **columns), "WARD")


def test_a_square_and_an_l_worked_out_by_hand():
    measures = measure(drawn("ab bb"))
    columns = ["polsby_popper", "reock", "convex_hull", "schwartzberg", "inertia_km2", "deviation"]
    square, ell = measures.districts[columns].to_numpy()
    assert square == pytest.approx([np.pi / 4, 2 / np.pi, 1, 2 / np.pi**0.5, 0, -1], abs=1e-6)
    assert ell == pytest.approx(
        [3 * np.pi / 16, 1.5 / np.pi, 6 / 7, 4 / (3 * np.pi) ** 0.5, 4 / 9, 1]
    )
    assert (measures.cut_edges, measures.range, measures.worst_deviation) == (2, 2, 0.5)


@pytest.mark.parametrize("name", ["providence.zip", "henrico.zip"])
def test_measures_agree_with_those_of_the_dissolved_shapes(data, name):
    blocks = read_blocks(data / "blocks" / name)
    labels = (blocks.xy[:, 1].argsort().argsort() * 5 // len(blocks)).astype(np.int32)
    districts = measure(Plan(blocks, labels, numbered(5))).districts
    shapes = blocks.table[["geometry"]].dissolve(labels).to_crs(blocks.projection.local).geometry
    circles = np.pi * shapes.minimum_bounding_radius() ** 2
    for column, expected in {
        "polsby_popper": 4 * np.pi * shapes.area / shapes.length**2,
        "reock": shapes.area / circles,
        "convex_hull": shapes.area / shapes.convex_hull.area,
    }.items():
        assert districts[column].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-4)


def test_published_compactness(data):
    shapes = gpd.read_file(data / "compactness/first20.zip").assign(POP=1)
    ours = measure(read_plan(read_blocks(shapes, id="OBJECTID"), "OBJECTID")).districts
    published = pd.read_csv(data / "compactness/first20.csv")
    assert ours["polsby_popper"].to_numpy() == pytest.approx(published["polsby"], abs=1e-3)
    assert ours["convex_hull"].to_numpy() == pytest.approx(published["hull"], abs=1e-3)


def test_enacted_plans(cli, data):
    wards = cli("score", data / "blocks/providence.zip", "--plan-column", "WARD", "--json").json
    assert (wards["range"], round(wards["polsby_popper"], 3)) == (1082, 0.407)
    iowa = cli("score", data / "blocks/iowa_counties.zip", "--plan-column", "DISTRICT", "--json")
    assert (iowa.status, iowa.json["range"], iowa.json["contiguous"]) == (0, 94, True)


def test_stray_and_unassigned_pieces_are_located():
    card = score(drawn("aab.aa", [9, 9, 5, 4, 1, 2]))
    stray, gap = card.strays.iloc[0], card.unassigned.iloc[0]
    assert stray.tolist()[:5] == ["a", 2, 3, False, "00005"]
    assert (stray["x"], stray["y"]) == pytest.approx(
        (-100 + 5.5 / 85.39, 40 + 0.5 / 111.03), abs=1e-4
    )
    assert (gap["block"], gap["population"]) == ("00003", 4)
    assert (len(card.strays), card.measures.contiguous, card.plan.k) == (1, False, 2)


def test_a_piece_across_water_is_told_from_one_cut_off_by_land():
    table = grid_table(4, 1, [5, 1, 1, 1], WARD=list("ab.a")).drop(index=2)
    assert score(read_plan(read_blocks(table), "WARD")).strays["across_water"].tolist() == [True]


@pytest.mark.parametrize(
    ("picture", "around"),
    [
        ("aaa aba aaa", "-a"),
        ("aaaa abca aaaa", "-aa"),
        ("aaa abb aaa", "--"),
        ("aac abc aac", "---"),
    ],
)
def test_enclosed_districts(picture, around):
    assert "".join(measure(drawn(picture)).districts["enclosed_by"].fillna("-")) == around


def test_a_lake_does_not_hide_an_enclosure():
    table = grid_table(4, 3, WARD=list("aaaaab.aaaaa")).drop(index=6)
    districts = measure(read_plan(read_blocks(table), "WARD")).districts
    assert districts.loc["b", "enclosed_by"] == "a"


def test_splits_of_a_column_and_of_levels():
    ids = [
        f"900{county}010100{group}00{n}"
        for n, (county, group) in enumerate(["11", "11", "12", "31", "31"])
    ]
    plan = drawn("abcc.", GEOID=ids, TOWN=["x", "y", "y", None, "x"])
    assert levels_of(plan.blocks) == ["county", "tract", "block group"]
    assert groups_of(plan.blocks, "County").names == ("09001", "09003")
    found = score(plan, splits=["county", "block_group", "town"]).splits
    counts = {name: (s.groups, s.split, s.splits) for name, s in found.items()}
    assert counts == {"county": (2, 1, 2), "block group": (3, 1, 1), "TOWN": (2, 1, 1)}
    assert found["TOWN"].table.to_numpy().tolist() == [["y", "b", 1], ["y", "c", 1]]
    assert list(score(plan).splits) == ["county"]


def test_totals_and_shares():
    plan = drawn("aab", 10, VAP=[8, 8, 5], BVAP=["1", "3", None])
    of_all, of_adults = score(plan, totals=["vap", "BVAP/VAP"]).totals
    assert of_all.districts["share"].tolist() == [0.8, 0.5]
    assert of_adults.districts.to_numpy().tolist() == [[4, 0.25], [0, 0]]
    assert "blank for 1 block" in score(plan, totals="BVAP/VAP").warnings[0]
    with pytest.raises(InputError, match="not a number"):
        score(plan, totals="WARD")


def test_an_election_worked_out_by_hand():
    # D wastes 25 + 10 + 43 + 48 + 49 = 175 votes, and R 25 + 40 + 7 + 2 + 1 = 75.
    first = np.array([75, 60, 43, 48, 49, 0])
    plan = drawn("abcdef", D=first, R=np.append(100 - first[:5], 0))
    election = score(plan, votes="D,R").election
    assert (election.seats, election.tied, election.vote_share) == ((2, 3), 1, 0.55)
    assert (election.efficiency_gap, election.mean_median) == pytest.approx((-0.2, -0.06))
    assert score(plan, votes=["R", "D"]).election.efficiency_gap == pytest.approx(0.2)
    assert score(replace(plan, seats=(3, 1, 1, 1, 1, 1)), votes="D,R").election.seats == (4, 3)


@pytest.mark.parametrize("seed", range(6))
def test_people_moved_is_the_least_over_all_matchings(seed):
    random = np.random.default_rng(seed)
    people, new, old = random.integers(1, 50, 24), np.arange(24) % 4, random.integers(-1, 3, 24)
    blocks = grid(6, 4, people, NEW=new + 1, OLD=np.where(old < 0, np.nan, old + 1))
    least = min(
        people[(np.array(p)[new] != old) & (old >= 0)].sum() for p in permutations(range(4))
    )
    first, second = read_plan(blocks, "NEW"), read_plan(blocks, "OLD")
    assert compare(first, second).moved == compare(second, first).moved == least


def test_what_each_district_keeps_of_its_match():
    plan = drawn("aabb", [1, 2, 3, 4], OLD=list("xyyy"))
    matches = compare(plan, read_plan(plan.blocks, "OLD")).matches
    assert matches.to_numpy().tolist() == [["x", 1, 1, 2], ["y", 7, 7 / 9, 0]]


def test_a_certificate_reaches_the_figures_and_the_report(cli, tmp_path):
    # Four strips have an inertia of 5.5, and the four quarters, which are best, of 2.5.
    grid_table(8, 8, WARD=np.arange(64) // 16 + 1).to_file("b.gpkg")
    asked = ["--plan-column", "WARD", "--certify", "--effort", "fast", "-o", "r.html", "--json"]
    figures = cli("score", "b.gpkg", *asked).json
    assert 2 < figures["lower_bound"] <= 2.5
    assert figures["gap"] == pytest.approx(5.5 / figures["lower_bound"] - 1, rel=1e-4)
    assert "No plan of these blocks" in (tmp_path / "r.html").read_text("utf-8")


def test_points_have_no_shape_to_score():
    table = table_of(
        shapely.points([0, 1000, 0, 1000], [0, 0, 900, 1000]), WARD=["a", "a", "b", None]
    )
    measures = measure(read_plan(read_blocks(table), "WARD"))
    assert measures.districts[["polsby_popper", "reock", "enclosed_by"]].isna().all(axis=None)
    assert measures.districts["inertia_km2"].tolist() == pytest.approx([0.25, 0], abs=1e-6)


def test_the_command_scores_a_faulty_plan_and_never_writes_over_it(cli, tmp_path):
    grid_table(4, 1, D=[1, 2, 3, 4], R=2, OLD=list("xxyy")).to_file("b.gpkg")
    (tmp_path / "plan.csv").write_text("GEOID,district\n0,a\n1,b\n2,a\n")
    asked = [
        "--votes",
        "D,R",
        "--total",
        "D",
        "--splits",
        "OLD",
        "--compare",
        "OLD",
        "--seats",
        "2,1",
    ]
    outcome = cli("score", "b.gpkg", "plan.csv", *asked, "--tolerance", "40%", "--json")
    figures = outcome.json
    assert (outcome.status, figures["contiguous"], figures["balanced"]) == (0, False, True)
    assert (figures["unassigned"], len(figures["stray_pieces"])) == (1, 1)
    assert figures["splits"]["OLD"]["split"] == figures["comparison"]["people_moved"] == 1
    assert (figures["election"]["tied"], figures["totals"][0]["total"]) == (3, 6)
    assert "Cut off from the rest of district a" in cli("score", "b.gpkg", "plan.csv", *asked).out
    for wrong in (["plan.csv", "-o", "plan.csv"], [], ["plan.csv", "--votes", "D"]):
        refused = cli("score", "b.gpkg", *wrong)
        assert (refused.status, refused.err.count("Error: ")) == (2, 1)


@pytest.mark.parametrize("judge", [districter.measure, districter.score])
def test_judging_hears_cancel_and_refuses_what_is_no_plan(judge):
    plan, progress = districter.read_plan(grid(2, 1, WARD=[1, 2]), "WARD"), Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        judge(plan, progress=progress)
    with pytest.raises(districter.InputError, match="read_plan"):
        judge(plan.blocks)
