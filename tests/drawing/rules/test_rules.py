"""Whole groups, least change, seats, pins, locks and alternatives."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import districter
from districter import InputError
from districter.drawing.alternatives import draw_alternatives
from districter.drawing.options import DrawOptions
from districter.drawing.revise.fill import fill_unassigned
from districter.drawing.revise.rebalance import rebalance
from districter.drawing.revise.redraw import redraw_unlocked
from districter.plan.measures.comparison import compare
from districter.plan.plan import Plan
from districter.progress import Progress
from tests.support import grid, is_contiguous, populations, uneven_grid

Y, X = np.divmod(np.arange(576), 24)
NAMES = ("North", "12A", "Süd", "West")


@pytest.fixture(scope="module")
def blocks():
    """Nine counties of four towns each."""
    return uneven_grid(24, 1, COUNTY=X // 8 + 3 * (Y // 8), TOWN=X // 4 + 6 * (Y // 4))


@pytest.fixture(scope="module")
def stripes(blocks):
    return Plan(blocks, X // 6, NAMES)


def draw(blocks, k=None, **options):
    return districter.draw(blocks, k, effort="fast", **options)


def lawful(plan):
    return np.ptp(populations(plan) / plan.seat_counts) <= 1 and is_contiguous(plan)


def splits(plan, column):
    return (pd.Series(plan.labels).groupby(plan.blocks.table[column]).nunique() - 1).sum()


def test_exact_balance_needs_at_most_k_minus_one_splits(blocks):
    plan = draw(blocks, 4, keep_whole="county")
    assert lawful(plan)
    assert splits(plan, "COUNTY") <= 3 < splits(draw(blocks, 4), "COUNTY")


def test_a_tolerance_that_allows_it_splits_nothing(blocks):
    plan = draw(blocks, 3, keep_whole="TOWN", tolerance="5%")
    assert districter.measure(plan).balanced
    assert splits(plan, "TOWN") == 0


def test_a_later_level_splits_less_without_cost_to_an_earlier_one(blocks):
    one, both = (
        draw(blocks, 4, keep_whole=k, tolerance="2%") for k in ("COUNTY", ["COUNTY", "TOWN"])
    )
    assert districter.measure(both).balanced
    assert splits(both, "COUNTY") <= 3
    assert splits(both, "TOWN") < splits(one, "TOWN")


def test_seats_are_balanced_per_seat(blocks):
    plan = draw(blocks, seats="3,2,2,1")
    assert lawful(plan)
    assert np.round(populations(plan) / populations(plan)[3]).tolist() == [3, 2, 2, 1]


def test_pins_by_id_and_by_point_hold_even_far_apart(blocks):
    lon, lat = blocks.table.geometry.centroid.to_crs(4326).iloc[300].coords[0]
    plan = draw(blocks, 4, pins={"00000": 4, "00023": 4, f"{lon},{lat}": "1"})
    assert plan.labels[[0, 23, 300]].tolist() == [3, 3, 0]
    assert lawful(plan)


def test_neighbours_can_be_kept_apart(blocks):
    plan = draw(blocks, 4, apart=["00100", "00101", "00125"])
    assert len(set(plan.labels[[100, 101, 125]])) == 3
    assert lawful(plan)


def test_least_change_moves_near_the_flow_along_a_row_of_districts(blocks, stripes):
    plan = draw(blocks, start=stripes)
    least = np.abs(np.cumsum(populations(stripes) - populations(stripes).mean())).sum()
    assert lawful(plan)
    assert plan.names == NAMES
    assert blocks.population[plan.labels != stripes.labels].sum() <= 1.5 * least
    assert (draw(blocks, start=plan).labels == plan.labels).all()


def test_the_change_dial_buys_compactness(blocks, stripes):
    least, most = (draw(blocks, start=stripes, change=change) for change in (0, 1))
    assert lawful(most)
    assert compare(most, stripes).moved > compare(least, stripes).moved
    assert districter.measure(most).inertia < districter.measure(least).inertia


def test_all_rules_combine(blocks, stripes):
    rules = {"keep_whole": "TOWN", "pins": {"00011": "Süd"}, "apart": ["00288", "00292"]}
    start = draw(blocks, start=stripes, seats=[2, 1, 1, 1], tolerance="3%")
    plan = draw(blocks, start=start, lock="West", tolerance="3%", **rules)
    assert districter.measure(plan).balanced
    assert is_contiguous(plan)
    assert ((plan.labels == 3) == (start.labels == 3)).all()
    assert plan.labels[11] == 2
    assert plan.labels[288] != plan.labels[292]
    assert splits(plan, "TOWN") < splits(start, "TOWN")


@pytest.mark.parametrize("revise", [rebalance, redraw_unlocked])
def test_a_lock_that_cuts_the_map_in_two_leaves_each_side_even(blocks, stripes, revise):
    plan = revise(stripes, DrawOptions(4, effort="fast"), [1], Progress())
    assert ((plan.labels == 1) == (stripes.labels == 1)).all()
    assert is_contiguous(plan)
    assert np.sort(np.diff(np.sort(populations(plan)[[0, 2, 3]])))[0] <= 1


def test_rebalance_mends_strays_gaps_and_an_empty_district(blocks):
    labels = X // 8
    labels[[5, 40, 333]], labels[200:210] = 2, -1
    assert lawful(
        rebalance(Plan(blocks, labels, NAMES), DrawOptions(4, effort="fast"), [], Progress())
    )


@pytest.mark.parametrize("painted", [0, 4])
def test_fill_keeps_what_was_painted(blocks, painted):
    labels = np.where((painted > X) & (Y < 8), 2, -1)
    plan = fill_unassigned(
        Plan(blocks, labels, NAMES), DrawOptions(4, effort="fast"), [], Progress()
    )
    assert (plan.labels[labels == 2] == 2).all()
    assert lawful(plan)


@pytest.mark.parametrize("rule", [{"pins": {"00000": "3"}}, {"apart": ["00000", "00001"]}])
def test_a_rule_that_a_lock_cuts_off_is_refused(rule):
    start = Plan(grid(6, 2), np.arange(12) % 6 // 2, ("1", "2", "3"))
    with pytest.raises(InputError, match="Locked districts cut block 00000 off"):
        draw(start.blocks, start=start, lock="2", **rule)


def test_alternatives_are_lawful_and_differ(blocks):
    plans = draw_alternatives(blocks, DrawOptions(4, effort="fast"), 3, Progress())
    assert len(plans) == 3
    assert all(map(lawful, plans))
    assert all(compare(a, b).share >= 0.05 for a, b in zip(plans, np.roll(plans, 1), strict=True))
    assert (plans[0].labels == draw(blocks, 4).labels).all()


@pytest.mark.parametrize(
    ("options", "conflict"),
    [
        ({"k": 3, "seats": "2,1"}, "seats are given for 2 districts but k is 3"),
        ({"seats": "2,0"}, "seats cannot be"),
        ({}, "number of districts is missing"),
        ({"k": 2, "pins": {"00001": 3}}, "no district '3'"),
        ({"k": 2, "pins": {"nowhere": 1}}, "No block has the id"),
        ({"k": 2, "pins": {"10,10": 1}}, "in no block"),
        ({"k": 2, "pins": {"00001": 1, " 00001": 2}}, "and also to 1"),
        ({"k": 2, "pins": {"00000": 1, "00002": 1, "00001": 2, "00004": 2}}, "cut them off"),
        ({"k": 2, "pins": {"00000": 1, "00015": 1, "00003": 2, "00012": 2}}, "No way was found"),
        ({"k": 8, "pins": {"00000": 1, "00001": 1, "00002": 1}}, "more than its 2"),
        ({"k": 2, "apart": ["00000", "00001", "00002"]}, "3 places cannot be kept apart in 2"),
        ({"k": 2, "apart": ["00000", "00000"]}, "both are in block"),
        ({"k": 2, "apart": ["00000", "00001"], "pins": {"00000": 1, "00001": 1}}, "both are pin"),
        ({"k": 2, "keep_whole": "PARISH"}, "no column 'PARISH'"),
        ({"k": 2, "lock": "1"}, "existing plan"),
        ({"k": 2, "change": 0.5}, "existing plan"),
        ({"k": 3, "start": True}, "has 2 districts but k is 3"),
        ({"start": True, "lock": "C"}, "no district 'C'"),
        ({"start": True, "lock": ["A", "B"]}, "Every district is locked"),
        ({"start": True, "lock": "A", "tolerance": "1%"}, "locked -25.00% from the ideal"),
        ({"start": True, "lock": "A", "pins": {"00000": "B"}}, "A is locked"),
    ],
)
def test_conflicts_are_named(options, conflict):
    small = grid(4, 4)
    if options.get("start"):
        start = Plan(small, np.zeros(16, int), ("A", "B"))
        options = options | {"start": replace(start, labels=1 * (np.arange(16) >= 6))}
    with pytest.raises(InputError, match=conflict):
        draw(small, **options)
