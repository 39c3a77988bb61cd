"""The four algorithms for one capacity: against brute force, and step by step."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from districter.cluster.api import solve
from districter.cluster.facilities.balls import holds, within
from districter.cluster.instance import Instance
from districter.cluster.radii.guesser import Branching
from districter.cluster.radii.hosts import Hosts
from districter.cluster.radii.pulls import Pulls
from districter.cluster.radii.trials import Trials, _partitions
from districter.errors import InputError
from districter.progress import Progress
from tests.cluster.reference import best_balls, best_partition, checked_cost, graph_metric

# The solver, its algorithm, ε, the factor, and by how much it may exceed the capacity.
FOUR = [
    ("radii-metric", Hosts, 1, 5, 0),
    ("radii-metric-overload", Hosts, 0.5, 2.5, 0.5),
    ("radii-euclidean", Pulls, 1, 3, 0),
    ("radii-euclidean-overload", Pulls, 0.5, 1.5, 0.5),
]
each_of_four = pytest.mark.parametrize(("solver", "kind", "epsilon", "factor", "overload"), FOUR)


def ball_radius(points):
    if points.shape[1] == 2:
        return shapely.minimum_bounding_radius(shapely.multipoints(points))
    if len(points) < 3:
        return np.linalg.norm(points[0] - points[-1]) / 2
    points = points - points[0]
    scale = np.abs(points).max() or 1
    holding = {"type": "ineq", "fun": lambda v: v[0] - ((points / scale - v[1:]) ** 2).sum(axis=1)}
    start = np.append(9, np.zeros(points.shape[1]))
    return scale * minimize(lambda v: v[0], start, constraints=holding, tol=1e-12).fun ** 0.5


@cache
def towns(seed):
    """Six people in far, tight towns, so that a wrong answer costs many times the optimum."""
    rng = np.random.default_rng(seed)
    k, width = 2 + (seed % 4 == 0), 5 if seed % 5 == 1 else 2
    weights = np.array([2, 1, 2, 1] if seed % 3 == 2 else [1] * 6)
    town = rng.permutation(np.arange(len(weights)) % k)
    points = 30 * rng.normal(size=(k, width))[town] + rng.normal(size=(len(weights), width))
    people, capacity = np.repeat(points, weights, axis=0), 6 // k + seed % 2
    best = best_partition(6, k, capacity, lambda members: ball_radius(people[members]))
    problem = {"points": points, "weights": weights, "k": k, "capacity": capacity}
    return problem | {"objective": "radii"}, best


def assert_within(problem, best, solver, epsilon, factor, overload):
    result = solve(
        **problem, solver=solver, effort="fast", dials={"epsilon": epsilon, "budget": 10**6}
    )
    assert float(re.search(r"at most (\S+) times the optimum", result.guarantee)[1]) == factor
    assert (result.overload, "1.5 times the capacity" in result.guarantee) == (
        overload,
        overload > 0,
    )
    cost = checked_cost(problem | {"capacity": problem["capacity"] * (1 + overload)}, result)
    assert (0 if overload else best - 1e-5) <= cost <= factor * best + 1e-9


@each_of_four
def test_free_centres_are_within_the_factor(solver, kind, epsilon, factor, overload):
    for seed in range(20):
        assert_within(*towns(seed), solver, epsilon, factor, overload)


@each_of_four
def test_branching_alone_is_within_the_factor(solver, kind, epsilon, factor, overload):
    """No random run helps, so the proof's own search has to find the answer."""
    for seed in (1, 2, 3, 5, 6):
        problem, best = towns(seed)
        points, weights = problem["points"], problem["weights"] * 1.0
        sites = points if kind is Hosts else None
        instance = Instance(weights, 2, problem["capacity"], 0, "radii", points, sites)
        trials = Trials(instance, kind, epsilon, overload, Progress())
        assert trials.branch(10**5, best / 3.3, np.random.default_rng(0))
        assert trials.cost <= factor * best


@pytest.mark.parametrize(("solver", "kind", "epsilon", "factor", "overload"), FOUR[:2])
def test_any_metric_is_within_the_factor(solver, kind, epsilon, factor, overload):
    for seed in range(24):
        rng = np.random.default_rng(seed)
        through = graph_metric(rng, 6, 6)
        lengths = (through[:, None] + through).min(axis=2) * (1 - np.eye(6))
        k, town = 2 + seed % 2, rng.permutation(6)
        lengths += 50 * (town[:, None] % k != town % k) * (seed % 3 > 0)
        problem = {"distances": lengths, "k": k, "capacity": 6 // k, "objective": "radii"}
        assert_within(
            problem,
            best_balls(lengths, k, np.full(6, 6 // k))[0],
            solver,
            epsilon,
            factor,
            overload,
        )


class Knowing(Branching):
    """Draws two of a cluster's members, and only where the proof says that a draw hits."""

    def people(self, cluster, allowed, uncovered):
        members = np.flatnonzero(allowed & (self.labels == cluster))
        return members[[0, -1]].tolist() if len(members) >= self.heavy else []


def planted(seed):
    """Two full clusters, and two light ones that overlap them."""
    rng, sizes = np.random.default_rng(seed), [40, 40, 3, 2]
    radii = np.exp(rng.normal(0, 0.3, 4)) * [1, 1, 0.15, 0.15]
    centres = rng.normal(size=(4, 3)) * rng.choice([0.7, 3])
    centres[2:] = centres[rng.integers(2, size=2)] + 0.4 * rng.normal(size=(2, 3))
    labels, ways = np.repeat(range(4), sizes), rng.normal(size=(85, 3))
    points = centres[labels] + radii[labels, None] * ways / np.linalg.norm(ways, axis=1)[:, None]
    return Instance(np.ones(85), 4, 40, 0, "radii", points), labels, radii


@each_of_four
def test_right_guesses_end_within_the_factor(solver, kind, epsilon, factor, overload):
    """The light clusters are never drawn, so hosts, second balls and pulls have to serve them."""
    delta, stretch, _ = kind.split(epsilon, overload)
    for seed in range(12):
        instance, labels, radii = planted(seed)
        instance = replace(instance, sites=instance.points if kind is Hosts else None)
        guess = Knowing(instance.weights, None, 0)
        growth = kind(instance, radii, delta, overload, guess)
        guess.labels, guess.heavy = labels, growth.heavy
        loose, stack, is_served = replace(instance, upper=40 * (1 + overload)), [()], False
        while stack and not is_served:
            state = stack.pop()
            for centres, reach in growth.endings(state) if growth.is_cover(state) else ():
                assert len(centres) <= 4
                assert reach.sum() <= stretch * radii.sum() * (1 + 1e-8)
                is_served |= holds(within(loose, centres, reach), reach)
            stack += growth.successors(state)
        assert is_served


def test_a_ball_is_pulled_toward_one_that_holds_its_stray():
    points = np.array([[-1.0, 0], [1, 0], [1.05, 0]])
    instance = Instance(np.array([9.0, 1, 9]), 2, 10, 0, "radii", points)
    growth = Pulls(instance, np.array([1, 0.1]), 0.1, 0, Branching(instance.weights, None, 9))
    (state,) = growth.moves((growth.opened(0, 0), growth.opened(1, 2)))
    assert state[0].place == pytest.approx((1.05 - 1.11, 0))


def test_a_ball_is_pulled_toward_many_strays():
    """All are in some ball, but the small one has too many until the large one has moved."""
    points = np.array([[-1.0, 0], [1, 0], [1.05, 0]])
    instance = Instance(np.array([2.0, 8, 10]), 2, 10, 0, "radii", points)
    growth = Pulls(instance, np.array([1, 0.1]), 0.1, 0.2, Branching(instance.weights, None, 9))
    before = (growth.opened(0, 0), growth.opened(1, 2))
    (after,) = growth.moves(before)
    for state, is_served in ((before, False), (after, True)):
        ((centres, radii),) = growth.endings(state)
        assert holds(within(replace(instance, upper=12), centres, radii), radii) == is_served


def test_every_row_of_radii_is_guessed():
    wanted = {(a, b, 9 - a - b) for a in range(10) for b in range(a + 1) if 0 <= 9 - a - b <= b}
    assert sorted(map(tuple, _partitions(9, 3))) == sorted(wanted)


def test_many_clients_are_sampled_and_the_guarantee_says_so():
    points = np.random.default_rng(0).normal(size=(400, 2)) + np.repeat([0, 50], 200)[:, None]
    problem = {"points": points, "k": 2, "capacity": 200, "objective": "radii", "effort": "fast"}
    result = solve(**problem, solver="radii-metric")
    assert result.guarantee.startswith("with probability 0.999999, the cost is at most 5 times")
    assert checked_cost(problem, result) < 2 * (
        ball_radius(points[:200]) + ball_radius(points[200:])
    )
    few = solve(**problem, solver="radii-metric-overload", dials={"budget": 20})
    assert (few.search, few.guarantee, few.overload) == ("sampled", None, 0.25)


def test_fpt_takes_four_plus_epsilon_where_it_applies():
    problem, best = towns(3)
    result = solve(**problem, solver="fpt")
    assert "at most 7 times" in result.guarantee
    assert best <= checked_cost(problem, result) <= 7 * best


def test_a_given_site_opens_once_and_then_nothing_is_promised():
    line = np.array([[0.0], [100], [101]])
    problem = {"distances": cdist(line, line), "weights": [20, 1, 1], "k": 3, "capacity": 10}
    result = solve(**problem, objective="radii", solver="radii-metric", dials={"budget": 9999})
    assert 100 <= checked_cost(problem | {"objective": "radii"}, result) <= 101
    assert result.search == "exhaustive"
    assert result.guarantee is None


@pytest.mark.parametrize(
    ("solver", "change", "message"),
    [
        ("radii-metric", {"sites": [[0, 0], [1, 1]]}, "a site at every client"),
        ("radii-euclidean", {"sites": [[0, 0], [1, 0]]}, "free centres"),
        ("radii-metric", {"sites": [[0, 0], [1, 0]], "capacity": [1, 2]}, "one capacity"),
        ("radii-euclidean-overload", {"objective": "median"}, "choose the objective radii"),
    ],
)
def test_what_the_proofs_leave_out_is_refused(solver, change, message):
    with pytest.raises(InputError, match=message):
        solve(**{"points": [[0, 0], [1, 0]], "k": 2, "objective": "radii"} | change, solver=solver)
