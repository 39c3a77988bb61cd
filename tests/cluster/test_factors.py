"""With its search complete, each algorithm is feasible and within its factor of the optimum."""

import re
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from districter.cluster.api import solve
from tests.cluster.reference import (
    SEEDS,
    best_partition,
    checked_cost,
    optimum,
    scattered,
    small_problem,
    towns_problem,
)


@cache
def case(seed, kind):
    problem = small_problem(seed, plane=kind in ("means", "opening"), uniform=kind == "uniform")
    rng = np.random.default_rng([seed, 1])
    if kind == "means":
        problem["objective"] = "means"
    if kind == "opening":
        problem["opening_cost"] = rng.choice([0, 10, 11, 60], 7) * 1.0
        problem["capacity"] = problem["capacity"] * 2
    if kind == "outliers":
        problem = small_problem(seed, plane=True, clients=5, sites=5)
        problem["outliers"] = 1 + (seed % 4 == 0)
        problem["points"][0] += 20 * (seed % 2)
    return problem, optimum(problem)


def assert_within(problem, best, factor, **choices):
    result = solve(**problem, **choices)
    assert result.search == "exhaustive"
    stated = re.search(r"at most (\S+) times|is the optimum", result.guarantee)[1] or 1
    assert float(stated) <= factor  # less, on a matrix that is centred already
    assert best - 1e-5 <= checked_cost(problem, result) <= float(stated) * best + 1e-5


each_claim = pytest.mark.parametrize(
    ("solver", "kind", "epsilon", "factor"),
    [
        ("fpt", "plain", 0.5, 3.5),
        ("fpt", "means", 4, 13),
        ("fpt", "opening", 2, 5),
        ("fpt", "outliers", 0.1, 3.1),
        ("fpt-euclidean", "means", 0.2, 1.2),
        ("fpt-euclidean", "opening", 1, 2),
        ("fpt-euclidean", "outliers", 0.05, 1.05),
        ("centered", "plain", 1, 8),
        ("centered", "uniform", 1, 8),
        ("centered", "opening", 1, 8),
    ],
)


@each_claim
def test_sites_are_within_the_factor(solver, kind, epsilon, factor):
    for seed in SEEDS[:50]:
        assert_within(*case(seed, kind), factor, solver=solver, dials={"epsilon": epsilon})


@cache
def hard_case(seed, kind):
    problem = towns_problem(seed, kind)
    return problem, optimum(problem)


@each_claim
def test_the_factor_holds_where_a_poor_answer_breaks_it(solver, kind, epsilon, factor):
    for seed in SEEDS[:30]:
        assert_within(*hard_case(seed, kind), factor, solver=solver, dials={"epsilon": epsilon})


@pytest.mark.parametrize("kind", ["plain", "uniform", "means", "opening", "outliers"])
def test_most_answers_to_the_hard_cases_break_every_factor(kind):
    """Unless all sites are alike, only the optimum itself meets one."""
    for seed in (0, 1):
        problem, best = hard_case(seed, kind)
        count, ratios = len(problem["sites"]), []
        for chosen in map(list, combinations(range(count), problem["k"])):
            only = {
                name: np.broadcast_to(problem[name], count)[chosen]
                for name in ("capacity", "opening_cost")
                if name in problem
            }
            ratios.append(
                (optimum(problem | only | {"sites": problem["sites"][chosen]}) or np.inf) / best
            )
        assert np.mean(np.array(ratios) > 13) > 0.7
        assert kind == "uniform" or sorted(ratios)[1] > 13


def test_a_random_tree_finds_the_towns():
    for seed in SEEDS[:30]:
        problem, best = hard_case(seed, "plain")
        result = solve(**problem, solver="tree", seed=seed, dials={"budget": 1})
        assert checked_cost(problem, result) <= 3 * best


def test_one_random_tree_is_within_the_factor():
    ratios = []
    for seed in SEEDS:
        problem, best = case(seed, "plain")
        result = solve(**problem, solver="tree", seed=seed, dials={"budget": 1})
        assert (result.search, "O(log k)" in result.guarantee) == ("exhaustive", True)
        ratios.append(checked_cost(problem, result) / best)
    # 3 + 4 × 5 is what the hubs alone may lose, before the tree stretches anything.
    assert 1 - 1e-6 <= min(ratios) <= max(ratios) <= 23
    assert np.mean(ratios) < 1.2


def median_cost(points):
    centre = points.mean(axis=0)
    for _ in range(60):
        centre = np.average(points, 0, 1 / (np.hypot(*(points - centre).T) + 1e-12))
    return min(np.hypot(*(points - at).T).sum() for at in (centre, *points))


@pytest.mark.parametrize(("objective", "epsilon"), [("means", 0.5), ("median", 1)])
def test_free_centres_are_within_one_plus_epsilon(objective, epsilon):
    for seed in SEEDS:
        points, k = scattered(np.random.default_rng(seed), 7 if objective == "means" else 5), 2
        k += objective == "means" and seed % 2
        capacity = -(-len(points) // k)
        cost_of = median_cost if objective == "median" else lambda p: p.var(axis=0).sum() * len(p)
        best = best_partition(len(points), k, capacity, lambda m, f=cost_of, p=points: f(p[m]))
        problem = {"points": points, "k": k, "capacity": capacity, "objective": objective}
        dials = {"epsilon": epsilon}
        assert_within(problem, best * (1 - 1e-2), 1 + epsilon, solver="fpt-euclidean", dials=dials)


def test_fair_sites_are_within_the_factor():
    solved = 0
    for seed in range(110):
        problem = small_problem(seed, uniform=True, clients=5, sites=3) | {"k": 2}
        weights = problem["weights"]
        problem["capacity"] = weights.sum() * 3 // 4
        members = weights * ([1, 0, 1, 0, 0] if seed % 2 else np.random.default_rng(seed).random(5))
        share = members.sum() / weights.sum()
        problem["fair"] = [(members, max(share - 0.12, 0), min(share + 0.12, 1), seed % 4 // 2)]
        problem["outliers"] = int(seed % 5 == 0)
        best = optimum(problem, whole=seed % 2)
        if best is not None:
            assert_within(problem, best, 3.5, solver="fpt")
            solved += 1
    assert solved >= 100


@pytest.mark.parametrize("kind", ["plain", "means", "opening", "outliers"])
def test_local_search_finds_small_optima(kind):
    ratios = []
    for seed in SEEDS[:20]:
        problem, best = case(seed, kind)
        result = solve(**problem, effort="fast")
        assert (result.search, result.guarantee) == ("heuristic", None)
        ratios.append(checked_cost(problem, result) / best)
    assert max(ratios) < 1.005


@pytest.mark.parametrize("name", ["cap61", "cap81", "cap111"])
def test_local_search_meets_the_or_library_optima(data, name):
    folder = data / "optima/facility"
    best = dict(line.split(",") for line in (folder / "optima.csv").read_text().split())[name]
    numbers = np.array((folder / f"{name}.txt").read_text().split(), float)
    count = int(numbers[0])
    sites = numbers[2 : 2 + 2 * count].reshape(count, 2)
    clients = numbers[2 + 2 * count :].reshape(-1, count + 1)
    problem = {
        "k": count,
        "distances": clients[:, 1:] / clients[:, :1],
        "weights": clients[:, 0],
        "capacity": sites[:, 0],
        "opening_cost": sites[:, 1],
    }
    assert 1 - 1e-8 < checked_cost(problem, solve(**problem, effort="fast")) / float(best) < 1.005
