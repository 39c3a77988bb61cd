"""The lower bound against brute force."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import districter
from districter import InputError
from districter.cluster.bound.fill import People, Size, coverage, fill_costs, neighbourly
from districter.cluster.bound.lagrange import Work, lower_bound, prove
from districter.cluster.bound.plane import least_fill
from districter.plan.measures.certificate import Certificate
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from tests.support import grid, grid_table

QUICK = Work(rounds=3, steps=12, pairs=2e3, precision=0.01, centres=20)


def small(seed):
    """Points, weights, sizes and the least cost per person over all whole-point plans."""
    rng = np.random.default_rng(seed)
    n, k = int(rng.integers(5, 9)), int(rng.integers(2, 4))
    points, weights = rng.random((n, 2)) * 10.0 ** rng.integers(-1, 3), rng.integers(1, 4, n) * 1.0
    member = np.array(list(product(range(k), repeat=n)))[:, None] == np.arange(k)[:, None]
    loads, moments = member @ weights, member @ (weights[:, None] * points)
    slack = 1 if seed % 2 else max(1, 0.3 * weights.sum() / k)
    size = Size(k, weights.sum() / k - slack, weights.sum() / k + slack)
    allowed = ((loads >= size.lower) & (loads <= size.upper)).all(axis=1)
    costs = weights @ (points**2).sum(1) - ((moments**2).sum(2) / np.maximum(loads, 1e-9)).sum(1)
    return points, weights, size, costs[allowed].min(initial=np.inf) / weights.sum()


def test_the_bound_never_exceeds_the_brute_force_optimum():
    ratios = []
    for seed in range(220):
        points, weights, size, optimum = small(seed)
        if np.isfinite(optimum):
            ratios.append(
                lower_bound(points, weights, [size], optimum, QUICK, Progress()) / optimum
            )
    assert len(ratios) >= 200
    assert max(ratios) <= 1
    assert np.median(ratios) > 0.6  # a bound of nothing would pass the line above


def test_any_prices_and_any_early_stop_give_a_true_bound():
    for seed in range(60):
        points, weights, size, optimum = small(seed)
        prices = np.random.default_rng(seed).uniform(1, 3, len(points)) * min(optimum, 1e3)
        people = People(*points.T.copy(), weights, prices)
        rough, fine = (prove(people, [size], 1e-3 * optimum, n, Progress()) for n in (0, 3000))
        assert rough <= fine + 1e-9 <= optimum + 2e-9


@pytest.mark.parametrize("seed", range(12))
def test_fills_match_highs_and_the_plane_has_none_cheaper(seed):
    rng = np.random.default_rng(seed)
    points, weights, prices = rng.random((40, 2)), rng.uniform(0.1, 3, 40), rng.normal(0.1, 0.1, 40)
    people, size = People(*points.T.copy(), weights, prices), Size(1, 10, 10 + 8 * (seed % 3))
    centres = rng.uniform(points.min(0), points.max(0), (3000, 2))
    costs = fill_costs(people, size, centres, Progress())[0]
    for centre, cost in zip(centres[:8], costs, strict=False):
        each = ((points - centre) ** 2).sum(1) - prices
        limits = ([np.ones(40), -np.ones(40)], [size.upper, -size.lower])
        assert cost == pytest.approx(linprog(each, *limits, bounds=[(0, w) for w in weights]).fun)
    least = least_fill(people, size, 1e-3, 10**5, Progress())
    assert costs.min() - 0.05 < least.bound <= costs.min()


def test_a_plan_with_several_seats_or_out_of_balance_is_covered_too():
    blocks = grid(12, 4, 50)
    labels = 1 * (np.arange(48) % 12 >= 8)
    for seats, share in (((2, 1), 0.6), (None, 0.2)):
        proof = districter.certify(Plan(blocks, labels, numbered(2), seats=seats), effort="fast")
        assert share * proof.cost < proof.lower_bound <= proof.cost


def test_an_uneven_plan_is_compared_with_those_uneven_the_other_way():
    blocks = grid(30, 1, np.bincount([0, 1, 14, 28, 29], [110, 10, 90, 10, 80]))
    one, other = (np.repeat([0, 1, 2], sizes) for sizes in ([1, 28, 1], [5, 15, 10]))
    bound = districter.certify(Plan(blocks, one, numbered(3)), effort="fast").lower_bound
    assert bound <= districter.measure(Plan(blocks, other, numbered(3))).inertia


def test_the_gap_has_two_parts():
    """Two long strips, where two squares would do: by hand, 5.5 and 2.5 km² per person."""
    blocks = grid(8, 4, 500)
    strips, squares = (
        districter.certify(Plan(blocks, 1 * labels, numbered(2)), effort="fast")
        for labels in (np.arange(32) >= 16, np.arange(32) % 8 >= 4)
    )
    assert (strips.cost, strips.relaxed_cost) == pytest.approx((5.5, 2.5), rel=2e-3)
    assert strips.price == pytest.approx(3 / strips.lower_bound, rel=2e-3)
    assert strips.price + strips.unproven == pytest.approx(strips.gap)
    assert 0 <= squares.price < 1e-3
    assert 0 < squares.unproven < 0.03
    statement = Certificate(100, 103.125, 101.875).statement
    assert "1.25 points could be gained" in statement
    assert "1.88 are unproven" in statement


def test_both_parts_reach_the_command_its_json_and_the_report(cli, tmp_path):
    grid_table(8, 4, 500, WARD=np.arange(32) // 16 + 1).to_file("b.gpkg")
    asked = ["score", "b.gpkg", "--plan-column", "WARD", "--certify", "--effort", "fast"]
    found = cli(*asked, "--json").json
    assert found["gap_price"] == pytest.approx(3 / found["lower_bound"], rel=2e-3)
    assert found["gap_price"] + found["gap_unproven"] == pytest.approx(found["gap"])
    for text in (cli(*asked, "-o", "r.html").out, (tmp_path / "r.html").read_text("utf-8")):
        assert f"{100 * found['gap_price']:.2f} points could be gained" in " ".join(text.split())
        assert "unproven" in text


@pytest.mark.parametrize("slack", [0, 40])
def test_skipping_dear_runs_changes_no_fill(slack):
    rng = np.random.default_rng(slack)
    points = rng.random((900, 2))
    points = points[neighbourly(points)]
    weights, prices = rng.uniform(0.1, 3, 900), rng.normal(0.02, 0.02, 900) + 0.1 * points[:, 0]
    people, size = People(*points.T.copy(), weights, prices), Size(1, 60, 60 + slack)
    centres = rng.random((300, 2))
    fills = fill_costs(people, size, centres, Progress())
    each = ((points - centres[:, None]) ** 2).sum(axis=2) - prices
    order = each.argsort(axis=1)
    wanted = np.clip((each < 0) @ weights, size.lower, size.upper)[:, None]
    taken = np.clip(wanted - weights[order].cumsum(axis=1) + weights[order], 0, weights[order])
    assert fills.costs == pytest.approx((taken * np.sort(each)).sum(axis=1))
    covered = coverage(people, size, centres, fills, np.ones(300), Progress())
    assert covered * weights == pytest.approx(np.bincount(order.ravel(), taken.ravel()))


def test_a_partial_plan_is_refused():
    with pytest.raises(InputError, match="whole plan"):
        districter.certify(Plan(grid(2, 2), np.array([0, 0, 1, -1]), numbered(2)))


def test_the_statement_rounds_so_as_to_stay_true():
    statement = Certificate(396.89, 398.0).statement
    assert "0.28% more compact" in statement
    assert "below 396.8 km²" in statement
