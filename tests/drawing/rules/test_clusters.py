"""Clusters first, and the bound on splits, against brute force."""

from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import districter
from districter.plan.measures import split_bound
from districter.plan.plan import Plan
from tests.support import grid, is_contiguous, populations

Y, X = np.divmod(np.arange(24 * 18), 24)
COUNTY, TOWN = X // 6 + 4 * (Y // 6), X // 3 + 8 * (Y // 3)


def state(seed, crowd=30):
    """Twelve counties of unlike density, each of four towns."""
    rng = np.random.default_rng(seed)
    people = rng.poisson(crowd * rng.lognormal(0, 0.7, 12)[COUNTY])
    return grid(24, 18, people, COUNTY=COUNTY, TOWN=TOWN)


def fewest_by_brute_force(blocks, k, tolerance):
    people, ideal = np.bincount(COUNTY, blocks.population), blocks.population.sum() / k
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 4))
    clusters = [
        (members, size)
        for members in range(1, 4096)
        for own in [[county for county in range(12) if members >> county & 1]]
        for size in range(1, k + 1)
        if abs(people[own].sum() / size / ideal - 1) <= tolerance
        and nx.is_connected(graph.subgraph(own))
    ]

    @cache
    def most(left, districts):
        if not left or districts <= 0:
            return 0 if (left, districts) == (0, 0) else -k
        fitting = (one for one in clusters if one[0] & left & -left and not one[0] & ~left)
        return max((1 + most(left ^ own, districts - size) for own, size in fitting), default=-k)

    return k - most(4095, k)


def draw(blocks, k=None, **options):
    options = {"keep_whole": "COUNTY", "tolerance": "4%"} | options
    plan = districter.draw(blocks, k, effort="fast", **options)
    assert districter.measure(plan).balanced
    assert is_contiguous(plan)
    return plan


def splits(plan, name="COUNTY"):
    return districter.score(plan, splits=name).splits[name]


@pytest.mark.parametrize("seed", range(4))
def test_the_fewest_splits_are_reached_and_proven(seed):
    blocks = state(seed)
    found = splits(draw(blocks, 9))
    assert found.splits == found.lower_bound == fewest_by_brute_force(blocks, 9, 0.04)
    assert found.is_fewest


def test_the_bound_from_cores_holds_however_few_sets_are_listed(monkeypatch):
    rng, gains = np.random.default_rng(0), 0
    for seed in range(4):
        blocks, k = state(seed), int(rng.integers(5, 12))
        order = np.lexsort((np.where(X % 2, Y, -Y), X))
        labels = np.empty(len(X), int)
        labels[order] = np.cumsum(blocks.population[order]) * k // (blocks.population.sum() + 1)
        plan = Plan(blocks, labels, tuple(map(str, range(k))))
        plan = replace(plan, tolerance=districter.measure(plan).worst_deviation + 1e-9)
        bounds = []
        for most in (0, 40, 400):
            monkeypatch.setattr(split_bound, "MOST_SETS", most)
            bounds.append(splits(plan).lower_bound)
        assert max(bounds) <= fewest_by_brute_force(blocks, k, plan.tolerance)
        gains += bounds[-1] > bounds[0]
    assert gains


def test_counties_that_add_up_exactly_stay_whole_at_one_person_apart():
    people = np.array([5, 9, 4, 8, 7, 3, 14, 2, 12, 1, 2, 11])[COUNTY]
    plan = draw(grid(24, 18, people, COUNTY=COUNTY), 3, tolerance=None)
    assert (np.ptp(populations(plan)), splits(plan).splits) == (0, 0)


def test_at_one_person_apart_each_level_is_split_about_once_a_border():
    plan = draw(state(1, crowd=4), 4, keep_whole=["COUNTY", "TOWN"], tolerance=None)
    assert splits(plan).splits <= 3
    assert splits(plan, "TOWN").splits <= 4


def test_among_many_small_groups_some_districts_come_out_exact_without_a_split():
    y, x = np.divmod(np.arange(36 * 36), 36)
    rng, county = np.random.default_rng(0), x // 3 + 12 * (y // 3)
    blocks = grid(36, 36, rng.poisson(rng.uniform(5, 35, 144)[county]), COUNTY=county)
    assert splits(draw(blocks, 5, tolerance=None)).splits <= 1


def test_a_further_level_adds_no_split_and_has_few_of_its_own():
    blocks = state(0)
    one, both = draw(blocks, 9), draw(blocks, 9, keep_whole=["COUNTY", "TOWN"])
    assert splits(both).splits == fewest_by_brute_force(blocks, 9, 0.04)
    assert splits(both, "TOWN").splits < splits(one, "TOWN").splits


def test_clusters_follow_seats_pins_and_places_apart():
    blocks = grid(24, 18, 10, COUNTY=COUNTY)
    plan = draw(blocks, seats="3,2,1", pins={"00000": 3, "00431": 1}, apart=["00023", "00408"])
    assert populations(plan).tolist() == [2160, 1440, 720]
    assert (plan.labels[0], plan.labels[431], splits(plan).splits) == (2, 0, 0)
    assert plan.labels[23] != plan.labels[408]


def test_a_revision_reaches_the_fewest_splits_around_a_lock_and_moves_few():
    blocks = grid(24, 18, 10, COUNTY=COUNTY)
    wanted = X // 6
    labels = np.where((X == 12) & (Y < 9), 1, np.where((X == 11) & (Y >= 9), 2, wanted))
    plan = draw(blocks, start=Plan(blocks, labels, tuple("ABCD")), lock="A")
    assert (plan.labels == wanted).all()


def test_a_revision_of_a_free_plan_reaches_the_proven_fewest():
    blocks = state(2)
    plan = draw(blocks, start=draw(blocks, 9, keep_whole=()))
    assert splits(plan).splits == fewest_by_brute_force(blocks, 9, 0.04)


def test_seats_pins_a_lock_and_a_revision_hold_together():
    blocks = state(3)
    start = draw(blocks, seats="2,1,1,2,1,2")
    locked = int(np.argmin([len(set(COUNTY[start.labels == d])) for d in range(6)]))
    is_locked = start.labels == locked
    shifted = np.where(
        is_locked | np.roll(is_locked, 1) | (X == 0), start.labels, np.roll(start.labels, 1)
    )
    pinned = int(np.flatnonzero(shifted != start.labels)[0])
    pins = {blocks.ids[pinned]: start.names[start.labels[pinned]]}
    worse = replace(start, labels=shifted)
    plan = draw(blocks, start=worse, lock=start.names[locked], pins=pins)
    assert ((plan.labels == locked) == is_locked).all()
    assert (plan.labels[pinned], plan.seats) == (start.labels[pinned], start.seats)
    assert splits(plan).splits <= splits(start).splits < splits(worse).splits


def test_a_county_stays_with_its_exclave():
    county = np.where((X == 8) & (Y == 2), 0, COUNTY)
    plan = draw(grid(24, 18, 10, COUNTY=county), 6)
    assert splits(plan).splits == 0
