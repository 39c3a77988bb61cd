"""The exact assignment against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.sparse import eye, kron, vstack

from districter import InputError
from districter.cluster.assignment.exact import assign, transport
from districter.cluster.instance import Instance


def highs(costs, weights, lower, upper):
    n, k = costs.shape
    loads = kron(np.ones((1, n)), eye(k))
    demand = kron(eye(n), np.ones((1, k)))
    limits = np.concatenate([upper + 1e-9, -lower + 1e-9])
    result = linprog(costs.ravel(), vstack([loads, -loads]), limits, demand, weights)
    assert result.status == 0
    return result.fun


def check(assignment, costs, weights, lower, upper):
    """Feasible, and optimal by complementary slackness."""
    client, centre, amount = assignment.client, assignment.centre, assignment.amount
    loads, prices, dust = assignment.loads, assignment.prices, 1e-9 * weights.sum()
    assert np.bincount(client, amount, len(weights)) == pytest.approx(weights)
    assert (loads >= lower - dust).all()
    assert (loads <= upper + dust).all()
    assert assignment.cost == pytest.approx((amount * costs[client, centre]).sum())
    priced = costs + prices
    assert (priced[client, centre] <= priced.min(axis=1)[client] + 1e-8).all()
    assert loads[prices > 1e-8] == pytest.approx(upper[prices > 1e-8])
    assert loads[prices < -1e-8] == pytest.approx(lower[prices < -1e-8])


@pytest.mark.parametrize("seed", range(60))
def test_points_match_highs(seed):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(1, 250), rng.integers(1, 14)
    # A lattice has ties; far clumps need centres that are on nobody's shortlist.
    points = [rng.random((n, 2)), rng.integers(0, 4, (n, 2)) * 1.0][seed % 2]
    points += 20 * rng.integers(0, 1 + seed % 3, (n, 1))
    weights = np.floor(rng.lognormal(2, 1.5, n)) + (np.arange(n) == 0)
    even, slack = weights.sum() / k, rng.choice([0, 0.05, 0.9])
    objective = str(rng.choice(["means", "median"]))
    instance = Instance(weights, k, even * (1 + slack), even * (1 - slack), objective, points)
    centres = points[rng.integers(0, n, k)]
    problem = (instance.costs(centres), weights, *instance.bounds(centres))
    for prices in (None, rng.normal(0, 5, k)):
        assignment = assign(instance, centres, prices)
        check(assignment, *problem)
        assert assignment.cost == pytest.approx(highs(*problem), rel=1e-7, abs=1e-5)


@pytest.mark.parametrize("seed", range(30))
def test_cost_matrix_with_unequal_bounds_matches_highs(seed):
    rng = np.random.default_rng(seed)
    n, k = rng.integers(1, 500), rng.integers(1, 12)
    weights = rng.random(n)
    loads = rng.dirichlet(np.ones(k)) * weights.sum()
    problem = (rng.normal(size=(n, k)), weights, loads * rng.random(k), loads * (1 + rng.random(k)))
    assignment = transport(*problem)
    check(assignment, *problem)
    assert assignment.cost == pytest.approx(highs(*problem), abs=1e-6)


def test_many_clients_split_at_most_k_minus_one():
    rng = np.random.default_rng(0)
    points, weights, k = rng.normal(size=(30_000, 2)), rng.integers(1, 200, 30_000) * 1.0, 23
    instance = Instance(weights, k, weights.sum() / k, weights.sum() / k, points=points)
    assignment = assign(instance, points[:k])
    check(assignment, instance.costs(points[:k]), weights, *instance.bounds(points[:k]))
    assert len(assignment.client) - len(weights) <= k - 1


def test_too_little_capacity_is_refused_with_the_numbers():
    with pytest.raises(InputError, match=r"and 8 in all.*10 to serve"):
        transport(np.ones((10, 2)), np.ones(10), np.zeros(2), np.full(2, 4.0))
