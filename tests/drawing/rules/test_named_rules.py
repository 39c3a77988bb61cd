"""Groups from a layer, water, nesting, incumbents and the objectives of outline."""

from dataclasses import replace
from itertools import combinations

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely

import districter
from districter import InputError
from districter.plan.measures.land import land_masses
from districter.plan.measures.verdict import shortcomings
from districter.plan.plan import Plan
from tests.support import PLANE, grid, grid_table, is_contiguous, populations, uneven_grid

Y, X = np.divmod(np.arange(400), 20)


def draw(blocks, k=None, **options):
    plan = districter.draw(blocks, k, effort="fast", **options)
    assert is_contiguous(plan)
    return plan


def areas(path, **boxes):
    shapes = [shapely.box(*1000 * np.array(box)) for box in boxes.values()]
    gpd.GeoDataFrame({"NAME": list(boxes)}, geometry=shapes, crs=PLANE).to_crs(4326).to_file(path)
    return path


def homes(path, blocks, **block_of):
    points = blocks.table.geometry.centroid.to_crs(4326).iloc[list(block_of.values())]
    pd.DataFrame({"name": list(block_of), "lat": points.y, "lon": points.x}).to_csv(
        path, index=False
    )
    return path


def test_communities_that_overlap_and_cover_a_part_stay_whole(tmp_path):
    blocks = uneven_grid(20, 3)
    path = areas(tmp_path / "c.gpkg", A=(7.2, 7, 11, 11), B=(9, 9, 13, 12.4), C=(8, 0, 12, 4))
    free, plan = draw(blocks, 4), draw(blocks, 4, keep_whole=path)
    before, after = (districter.score(p, splits=path).splits["c.gpkg"] for p in (free, plan))
    assert (before.splits > 0, after.groups, after.splits) == (True, 3, 0)
    both = ((X >= 7) & (X < 11) & (Y >= 7) & (Y < 11)) | ((X >= 9) & (X < 13) & (Y >= 9) & (Y < 12))
    assert len(set(plan.labels[both])) == 1
    assert np.ptp(populations(plan)) <= 1
    assert plan.method.options["keep_whole"] == ("c.gpkg",)


def test_a_block_counts_in_each_group_that_covers_most_of_it(tmp_path):
    plan = Plan(grid(20, 20), X // 10, ("W", "E"))
    path = areas(tmp_path / "c.geojson", A=(8, 0, 10.6, 1), B=(9, 0, 12, 2), C=(8, 5, 10.4, 6))
    table = districter.score(plan, splits=path).splits["c.geojson"].table
    assert table.to_numpy().tolist() == [["A", "W", 2], ["A", "E", 1], ["B", "W", 2], ["B", "E", 4]]


def river(seed):
    """The west bank holds 1% more than two districts of four."""
    people = np.random.default_rng(seed).integers(20, 60, 400) * (X != 10)
    people = np.where(X < 10, people * 1.005 * people[X > 10].sum() / people[X < 10].sum(), people)
    return grid_table(20, 20, people.round().astype(int), WATER=X == 10)


def handfuls(plan):
    shares = plan.totals(plan.blocks.population * (X < 10)) / populations(plan)
    return np.count_nonzero((np.minimum(shares, 1 - shares) > 1e-9) & (abs(shares - 0.5) > 0.48))


@pytest.mark.parametrize("seed", range(2))
def test_no_district_crosses_water_for_a_handful(seed):
    unknown, known = (
        draw(districter.read_blocks(river(seed), water=water), 4) for water in (None, "WATER")
    )
    assert (handfuls(unknown) > 0, handfuls(known)) == (True, 0)
    assert np.ptp(populations(known)) <= 1


def test_land_masses_stay_whole_where_the_tolerance_allows():
    """Both banks are long and thin, so compact districts would cross."""
    x = np.arange(7 * 24) % 7
    blocks = districter.read_blocks(grid_table(7, 24, 10 * (x != 3), WATER=x == 3), water="WATER")
    free, plan = (draw(blocks, 2, keep_whole=kept, tolerance="2%") for kept in ((), "land"))
    assert set(plan.labels[x < 3]).isdisjoint(plan.labels[x > 3])
    assert [len(districter.score(one).crossings) for one in (free, plan)] == [2, 0]


def test_few_districts_cross_between_new_yorks_boroughs_at_one_person_apart(data):
    blocks = districter.read_blocks(data / "blocks/nyc.zip", water="WATER")
    plan = districter.draw(blocks, 51, keep_whole="land", effort="fast")
    mass = land_masses(blocks)
    people = [plan.totals(blocks.population * (mass == one)) for one in range(4)]
    assert np.count_nonzero(np.count_nonzero(people, axis=0) > 1) <= 4
    assert np.ptp(populations(plan)) <= 1


def test_the_score_names_who_is_joined_only_by_water():
    blocks = districter.read_blocks(grid_table(20, 20, 1 * (X != 10), WATER=X == 10), water="WATER")
    plan = Plan(blocks, np.where((X < 11) | ((X == 11) & (Y < 2)), 0, 1), ("W", "E"))
    (row,) = districter.score(plan).crossings.to_dict("records")
    assert (row["district"], row["population"], row["share"]) == ("W", 2, 2 / 202)


def test_districts_nest_and_are_shared_out_by_population():
    blocks = grid(20, 20, 10, SENATE=np.where(X < 5, "A", np.where(Y < 14, "B", "C")))
    plan = draw(blocks, 8, within="SENATE")
    nesting = districter.score(plan, within="SENATE").nesting
    assert (nesting.nested, "".join(nesting.parts["parent"])) == (True, "AABBBBCC")
    assert populations(plan).tolist() == pytest.approx([500] * 2 + [525] * 4 + [450] * 2, abs=5)
    assert "within its district C average -10.000%" in plan.warnings[0]
    missed = shortcomings(replace(plan, tolerance=0.05), districter.measure(plan))[0]
    assert "try districts closer to the ideal in SENATE, more effort, a wider tolerance" in missed
    assert not districter.score(draw(blocks, 8), within="SENATE").nesting.nested


def test_nesting_combines_with_seats_pins_groups_and_a_revision():
    blocks = grid(20, 20, 10, TOWN=X // 5 + 4 * (Y // 5))
    parent = Plan(blocks, 1 * (X >= 5), ("A", "B"))
    plan = draw(blocks, seats="1,2,1", within=parent, pins={"00019": 1}, keep_whole="TOWN")
    card = districter.score(plan, within=parent, splits="TOWN")
    assert (card.nesting.nested, card.measures.range, card.splits["TOWN"].splits) == (True, 0, 0)
    assert (plan.labels[19], plan.labels[0]) == (0, 2)
    start = Plan(blocks, np.select([X < 4, X < 10, X < 15], [0, 1, 2], 3), tuple("wxyz"))
    revised = draw(blocks, start=start, lock="z", within=parent)
    assert (revised.labels == X // 5).all()


def test_incumbents_are_kept_apart_and_reported(tmp_path):
    blocks = grid(20, 20, 10)
    path = homes(tmp_path / "members.csv", blocks, A=21, B=63, C=378)
    found = districter.score(Plan(blocks, X // 5, tuple("wxyz")), apart=path).incumbency
    assert (found.paired, found.open_seats) == ({"w": ["A", "B"]}, {"x": 1, "y": 1})
    found = districter.score(draw(blocks, 4, apart=path), apart=path).incumbency
    assert (found.paired, len(found.open_seats)) == ({}, 1)


def test_the_objectives_of_outline_reach_the_optimum_of_a_small_map():
    people = np.array([9, 1, 1, 2, 8, 1, 3, 1, 1, 2, 1, 1, 7, 1, 2, 1])
    blocks, graph = grid(4, 4, people), nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4))
    cuts, scores = [], []
    for side in (set(some) for size in range(1, 9) for some in combinations(range(16), size)):
        halves = (side, set(range(16)) - side)
        if people[list(side)].sum() == 21 and all(
            nx.is_connected(graph.subgraph(h)) for h in halves
        ):
            cuts.append(nx.cut_size(graph, side))
            sides = [4 * len(h) - 2 * graph.subgraph(h).number_of_edges() for h in halves]
            scores.append(np.mean(4 * np.pi * np.array(list(map(len, halves))) / np.square(sides)))
    assert districter.measure(draw(blocks, 2, objective="cut-edges")).cut_edges == min(cuts)
    best = districter.measure(draw(blocks, 2, objective="polsby-popper")).polsby_popper
    assert best == pytest.approx(max(scores), rel=1e-4)


def test_each_objective_beats_the_default_by_its_own_measure():
    blocks = uneven_grid(20, 6)
    means, cut, round_ = (
        districter.measure(draw(blocks, 5, objective=one, tolerance="2%"))
        for one in ("means", "cut-edges", "polsby-popper")
    )
    assert cut.cut_edges < means.cut_edges
    assert round_.polsby_popper > means.polsby_popper


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"k": 1, "within": "HALF"}, "cannot fill the 2"),
        ({"k": 2, "within": "PART"}, "No district of column PART holds 20 blocks"),
        ({"k": 4, "within": "HALF", "pins": {"00000": 1, "00019": 1}}, "more than one district"),
        ({"k": 2, "within": "HALF", "pins": {"00000": 1, "00001": 2}}, "cannot be shared"),
        ({"k": 2, "objective": "cut-edges", "centers": "units"}, "has no centres"),
        ({"k": 2, "keep_whole": "gone.shp"}, "gone.shp"),
        ({"k": 2, "apart": "gone.csv"}, "gone.csv"),
    ],
)
def test_what_cannot_be_is_refused(options, said):
    blocks = grid(20, 20, HALF=1 + X // 10, PART=np.where(X > 0, "a", ""))
    with pytest.raises(InputError, match=said):
        districter.draw(blocks, **options)


def test_the_rules_reach_the_command_the_json_and_the_report(tmp_path, cli):
    table = grid_table(20, 20, 10, HALF=1 + X // 10)
    table.to_file(source := tmp_path / "blocks.gpkg")
    members = homes(tmp_path / "members.csv", districter.read_blocks(table), A=0, B=1)
    layer = areas(tmp_path / "towns.gpkg", T=(12, 8, 18, 12))
    rules = ["--within", "HALF", "--apart", members, "--json"]
    outputs = ["-o", tmp_path / "plan.csv", "-o", tmp_path / "r.html", "--effort", "fast"]
    drawn = cli("draw", source, "-k", 4, "--keep-whole", layer, *rules, *outputs)
    scored = cli("score", source, tmp_path / "plan.csv", "--splits", layer, *rules)
    for summary in (drawn.json, scored.json):
        assert summary["splits"]["towns.gpkg"]["fewest"]
        assert (summary["nesting"]["nested"], summary["incumbents"]["paired"]) == (True, {})
    report = (tmp_path / "r.html").read_text("utf-8")
    assert "Nobody is paired" in report
    assert "Every district lies inside" in report
    assert str(tmp_path) not in report
    assert cli("draw", source, "-k", 4, *rules, "-o", members).status == 2
    assert "lat" in members.read_text()


def test_a_community_too_small_for_a_block_is_named(tmp_path):
    path = areas(tmp_path / "c.gpkg", Docks=(2, 2, 4, 4), Yard=(8.1, 8.1, 8.4, 8.4))
    card = districter.score(Plan(grid(20, 20), X // 10, ("W", "E")), splits=path)
    assert "Left out 1 shape of c.gpkg that got no block: Yard." in card.warnings
