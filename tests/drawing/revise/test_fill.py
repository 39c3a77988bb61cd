"""Filling gaps, also where balance is out of reach."""

import numpy as np
import pytest
from scipy.optimize import linprog

from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.drawing.revise.fill import fill_unassigned
from districter.drawing.revise.pools import even_pools
from districter.plan.measures.contiguity import find_pieces
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from tests.support import grid, uneven_grid


def filled(blocks, labels, k, locked=(), **options):
    plan = Plan(blocks, np.array(labels, np.int32).ravel(), numbered(k))
    return fill_unassigned(plan, DrawOptions(k, effort="fast", **options), locked, Progress())


def drawn(picture, k, population=1, **options):
    """Digits are districts from 0, and dots are unassigned."""
    rows = [[-1 if cell == "." else int(cell) for cell in row] for row in picture.split()]
    plan = filled(grid(len(rows[0]), len(rows), population), rows, k, **options)
    return " ".join("".join(map(str, row)) for row in plan.labels.reshape(len(rows), -1))


def pieces(plan):
    return find_pieces(plan.blocks.graph, plan.labels, plan.blocks.population).count(plan.k)


@pytest.mark.parametrize(
    ("picture", "k", "expected"),
    [
        ("01....2222", 3, "0111112222"),  # the smallest touches no gap
        ("000000..1....2", 3, "00000011112222"),
        ("00.00111", 2, "00000111"),  # a hole
        ("0000.1......", 3, "000011112222"),  # a blank district takes the larger gap
    ],
)
def test_strips_worked_out_by_hand(picture, k, expected):
    assert drawn(picture, k) == expected


def test_a_locked_district_takes_nothing():
    assert drawn("0...1122", 3, locked=[0]) == "01111122"


def test_a_district_that_is_too_large_is_still_joined():
    assert drawn("000.000 ...1...", 2) == "0000000 1111111"


def test_an_empty_block_goes_where_the_border_is_shortest():
    population = np.ones(12)
    population[6] = 0
    assert drawn("0001 00.1 0001", 2, population) == "0001 0001 0001"


@pytest.mark.parametrize("seed", range(12))
def test_nothing_painted_moves_and_no_district_falls_apart(seed):
    rng, blocks = np.random.default_rng(seed), uneven_grid(14, seed)
    y, x = np.divmod(np.arange(196), 14)
    labels = x // 5 + 3 * (y >= rng.integers(3, 11))
    is_gap = np.hypot(x - rng.uniform(0, 14), y - rng.uniform(0, 14)) < rng.uniform(2, 6)
    labels[is_gap | (rng.random(196) < 0.03)] = -1
    before = np.maximum(pieces(Plan(blocks, labels, numbered(6))), 1)
    plan = filled(blocks, labels, 6, tolerance=(None, 0.05)[seed % 2])
    assert (plan.labels >= 0).all()
    assert (plan.labels == labels)[labels >= 0].all()
    assert (pieces(plan) <= before).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_pools_have_the_least_range_that_highs_finds(seed):
    rng = np.random.default_rng(seed)
    k, gaps = rng.integers(2, 8), rng.integers(1, 7)
    may_take = np.vstack([np.eye(k, dtype=bool), rng.random((gaps, k)) < 0.3])
    may_take[k + np.arange(gaps), rng.integers(k, size=gaps)] = True
    people, seats = rng.uniform(1e5, 1e6, k + gaps), rng.integers(1, 3, k).astype(float)
    level = np.full(k, np.nan)
    for lots, districts in even_pools(may_take, people, Criteria(seats, None, 1.0)):
        assert may_take[np.ix_(lots, districts)].any(axis=1).all()
        level[districts] = people[lots].sum() / seats[districts].sum()
    assert level @ seats == pytest.approx(people.sum())

    lot, district = np.nonzero(may_take)
    loads = (district == np.arange(k)[:, None]) / seats[:, None]
    ends = np.repeat([[-1, 0], [0, 1]], k, axis=0)  # the most, and the least
    best = linprog(
        [*np.zeros(len(lot)), 1, -1],
        np.hstack([np.vstack([loads, -loads]), ends]),
        np.zeros(2 * k),
        np.hstack([lot == np.arange(k + gaps)[:, None], np.zeros((k + gaps, 2))]),
        people,
    )
    assert np.ptp(level) == pytest.approx(best.fun, abs=2)
