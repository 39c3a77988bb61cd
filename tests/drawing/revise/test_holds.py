"""Rebalance around blocks that were placed by hand, and least change that moves nothing idly."""

import numpy as np
import pandas as pd
import pytest

import districter
from districter.drawing.options import DrawOptions
from districter.drawing.revise.rebalance import rebalance
from districter.drawing.revise.redraw import redraw_unlocked
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from tests.support import grid, grid_table, is_contiguous, populations, uneven_grid

Y, X = np.divmod(np.arange(18 * 12), 18)
STRIPS = X // 6


def rebalanced(labels, held, blocks=None, **options):
    plan = Plan(blocks or grid(18, 12), labels, ("1", "2", "3"), held=held)
    after = rebalance(plan, DrawOptions(3, effort="fast", **options), (), Progress())
    assert np.ptp(populations(after)) <= 1
    assert is_contiguous(after)
    return after


def test_a_stroke_stays_and_as_many_people_move_back_elsewhere():
    stroke = (X >= 6) & (X < 8) & (Y >= 4) & (Y < 8)
    labels = np.where(stroke, 0, STRIPS)
    after = rebalanced(labels, stroke)
    assert (after.labels[stroke] == 0).all()
    assert (after.labels != labels).sum() == 8
    assert (after.labels[STRIPS == 2] == 2).all()
    assert not after.warnings
    assert (rebalanced(labels, None).labels[stroke] == 1).any()  # without the hold


@pytest.mark.parametrize("seed", range(3))
def test_strokes_stay_on_uneven_ground(seed):
    blocks = uneven_grid(24, seed)
    plan = districter.draw(blocks, 3, effort="fast")
    graph = blocks.graph
    edge = np.random.default_rng(seed).choice(
        np.flatnonzero(plan.labels[graph.a] != plan.labels[graph.b])
    )
    stroke = np.hypot(*(blocks.xy - blocks.xy[graph.a[edge]]).T) < 2.5
    labels = np.where(stroke, plan.labels[graph.b[edge]], plan.labels)
    assert (rebalanced(labels, stroke, blocks).labels == labels)[stroke].all()


def test_a_plan_painted_wholly_by_hand_gives_up_the_fewest_people():
    labels = np.where((X == 6) & (Y < 5), 0, STRIPS)
    after = rebalanced(labels, np.ones(len(X), bool))
    assert (after.labels != labels).sum() == 5
    assert np.array_equal(after.held, after.labels == labels)
    assert "5 people in 5 held blocks" in after.warnings[0]


def test_only_the_held_people_who_cannot_fit_are_moved():
    held = (X < 6) | ((X == 6) & (Y < 3))  # 75 people, in a district of 72
    labels = np.where(X < 8, 0, STRIPS)
    after = rebalanced(labels, held)
    assert (after.labels != labels)[held].sum() == 3
    assert (after.labels != labels).sum() == 24


def test_a_pin_outranks_a_hold():
    held = (X == 5) & (Y < 3)
    after = rebalanced(STRIPS, held, pins=(("00005", "2"),))
    assert after.labels[[5, 23, 41]].tolist() == [1, 0, 0]


def test_redrawing_keeps_held_blocks():
    held = (X == 11) & (Y < 3)
    plan = Plan(grid(18, 12), np.where(held, 0, STRIPS), ("1", "2", "3"), held=held)
    after = redraw_unlocked(plan, DrawOptions(3, effort="fast"), (), Progress())
    assert (after.labels[held] == 0).all()


def test_a_ragged_border_of_empty_blocks_is_left_alone():
    empty = (X >= 10) & (X < 14)
    ragged = np.where(empty, np.where(np.where(Y % 2, 13, 11) > X, 1, 2), STRIPS)
    people = np.where(empty, 0, np.where(X < 6, 2, 3))
    labels = np.where((X == 5) & (Y < 3), 1, ragged)
    after = rebalanced(labels, None, grid(18, 12, people))
    assert np.array_equal(after.labels == 2, ragged == 2)


def test_providences_wards_in_which_nobody_moves_keep_every_block(providence):
    wards = districter.read_plan(providence, "WARD")
    after = districter.draw(providence, start=wards, tolerance="2.5%")
    moved = after.labels != wards.labels
    inhabited = moved & (providence.population > 0)
    touched = [{*wards.labels[some], *after.labels[some]} for some in (moved, inhabited)]
    assert districter.measure(after).balanced
    assert touched[0] == touched[1]


def test_pins_and_holds_as_files(cli, tmp_path):
    table = grid_table(18, 12, WARD=STRIPS + 1)
    table.to_file("blocks.gpkg")
    stroke = (X == 6) & (Y < 4)
    pd.DataFrame({"GEOID": table["GEOID"][stroke], "district": 1}).to_csv("some.csv", index=False)
    common = ("draw", "blocks.gpkg", "--effort", "fast", "-o", "out.csv")
    for more in (("-k", 3, "--pins"), ("--from", "WARD", "--pins"), ("--from", "WARD", "--hold")):
        assert cli(*common, *more, "some.csv").status == 0
        assert (pd.read_csv("out.csv")["district"][stroke] == 1).all()
    held = (*common, "--from", "WARD", "--hold", "some.csv")
    run = cli(*held, "--json")
    assert (run.json["comparison"]["people_moved"], run.json["warnings"]) == (8, [])
    assert "out of a locked district" in cli(*held, "--lock", 2).err
    assert "is an input" in cli(*common, "-k", 3, "--pins", "out.csv").err
    assert "--from" in cli(*common, "-k", 3, "--hold", "some.csv").err
    blocks = districter.read_blocks("blocks.gpkg")
    plan = districter.draw(blocks, 3, effort="fast", pins=tmp_path / "some.csv")
    assert (plan.labels[stroke] == 0).all()


def test_an_empty_stray_far_from_its_district_goes_to_a_neighbour():
    labels, population = np.arange(40) // 4, np.ones(40)
    population[::4] = 0
    blocks, strayed = grid(40, 1, population), labels.astype(np.int32)
    strayed[0] = 9
    plan = rebalance(Plan(blocks, strayed, numbered(10)), DrawOptions(10), (), Progress())
    assert plan.labels.tolist() == labels.tolist()
