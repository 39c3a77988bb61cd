"""A guarantee holds at any scale of distance and weight, and for clients of many people."""

import re

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from districter.cluster.api import solve
from districter.cluster.assignment.exact import transport
from districter.cluster.centered.hubs import hubs_by_filtering
from districter.cluster.facilities.copies import at_clients
from districter.cluster.instance import Instance
from districter.cluster.registry import SITE_SOLVERS
from districter.errors import InputError
from tests.cluster.reference import checked_cost, optimum, scattered, small_problem, towns_problem
from tests.support import grid_table

PAPERS = ("fpt", "fpt-euclidean", "centered", "tree")
RADII = [name for name, one in SITE_SOLVERS.items() if "radii" in one.objectives]


def stated_factor(result):
    factor = re.search(r"at most (\S+) |is the optimum", result.guarantee)[1] or 1
    return 23 if factor == "O(log" else float(factor)


def test_a_far_site_merges_no_hubs():
    x = np.array([0, 0.1, 5, 5.1])
    lengths = np.c_[abs(x[:, None] - x), np.full(4, 1e12)]
    assert solve(distances=lengths, k=2, capacity=2, solver="centered").cost == pytest.approx(0.2)


@pytest.mark.parametrize("solver", PAPERS)
@pytest.mark.parametrize("far", [1e9, 1e14, -1e40])
def test_a_far_town_changes_nothing(solver, far):
    """It has a client and two sites of its own, so the optimum is the one without it."""
    for seed in range(6):
        problem = towns_problem(seed, "uniform")
        best, there = optimum(problem), [[far, far]]
        problem["points"] = np.vstack([there, problem["points"]])
        problem["sites"] = np.vstack([problem["sites"], there, [[2 * far, 0]]])
        problem |= {"weights": np.append(1, problem["weights"]), "k": problem["k"] + 1}
        if seed % 2 and solver != "fpt-euclidean":
            problem["distances"] = cdist(problem.pop("points"), problem.pop("sites"))
        result = solve(**problem, solver=solver)
        assert best - 1e-5 <= checked_cost(problem, result) <= stated_factor(result) * best + 1e-5


@pytest.mark.parametrize("objective", ["median", "means", "radii"])
@pytest.mark.parametrize("far", [-1e18, 3.3e17])
def test_a_far_client_blurs_no_free_centres(objective, far):
    points = [[0, 0], [0, 1], [1, 0], [1, 1], [far, far]]
    dials = {"epsilon": {"median": 0.15, "means": 0.34, "radii": 0.3}[objective], "budget": 10**9}
    if objective == "median":  # its grids are at every scale up to the far client, and too many
        dials["budget"] = 500
    result = solve(points, 2, objective=objective, solver="fpt-euclidean", dials=dials)
    best = {"median": 8**0.5, "means": 2, "radii": 0.5**0.5}[objective]
    assert result.cost <= (stated_factor(result) if objective != "median" else 1.3) * best


def test_the_filtering_bound_is_a_bound_beside_a_far_site():
    for seed in range(10):
        problem = small_problem(seed, plane=True) | {"capacity": 99}
        lengths = np.c_[cdist(problem["points"], problem["sites"]), np.full(9, 1e15)]
        instance = Instance(problem["weights"] * 1.0, problem["k"], 99, distances=lengths)
        assert 0.7 < hubs_by_filtering(instance, 0.1)[1] / optimum(problem) <= 1 + 1e-6


@pytest.mark.parametrize("whole", [True, False])
def test_shares_are_kept_at_least_cost_beside_a_far_site(whole):
    for seed in range(8):
        problem = small_problem(seed, plane=True, uniform=True, clients=6, sites=3) | {"k": 2}
        problem["sites"] = problem["sites"][:2]
        weights = problem["weights"]
        members = weights * np.array([1, 0, 1, 0, 0, 1 if whole else 0.5])
        share = members.sum() / weights.sum()
        problem |= {"capacity": 99, "fair": [(members, max(share - 0.1, 0), min(share + 0.1, 1))]}
        best = optimum(problem, whole)
        problem |= {"sites": np.vstack([problem["sites"], [1e13, 0]]), "k": 3}
        assert solve(**problem, solver="fpt").cost == pytest.approx(best, rel=1e-5)


def test_huge_first_prices_leave_the_flow_exact():
    costs, room = np.random.default_rng(0).random((30, 4)), np.full(4, 8.0)
    warm, cold = (
        transport(costs, np.ones(30), 0 * room, room, prices).cost
        for prices in (np.array([1e20, 1e20, 0, 1e20]), None)
    )
    assert warm == pytest.approx(cold)


@pytest.mark.parametrize("solver", RADII)
@pytest.mark.parametrize("weights", [[1e13, 1], [1, 1e-13], [1e30, 1]])
def test_a_light_client_counts_for_the_radius(solver, weights):
    problem = {"points": [[0, 0], [10, 0]], "k": 1, "weights": weights, "objective": "radii"}
    result = solve(**problem, solver=solver, effort="fast")
    assert result.cost == pytest.approx(cdist(problem["points"], result.centres).max())
    assert result.guarantee is None or weights[0] == 1e13


@pytest.mark.parametrize("solver", ["local", "kmeans", *PAPERS])
def test_one_person_beside_trillions_needs_room(solver):
    problem = {"points": [[0, 0], [1, 0]], "sites": [[0, 0], [9, 0]], "weights": [1e14, 1]}
    result = solve(**problem, k=2, capacity=1e14, solver=solver, effort="fast")
    assert (result.cost, result.assignment.sum(axis=0).max()) == (8, 1e14)
    with pytest.raises(InputError):
        solve(**problem, k=1, capacity=1e14, solver=solver)


def test_nothing_is_promised_below_the_resolution_of_floats():
    points = np.array([[0.0, 0], [1, 0], [5, 0]])
    asked = {"k": 2, "solver": "fpt", "objective": "means"}
    assert solve(points * 1e-60, **asked).guarantee
    assert solve(points * 1e-170, **asked).guarantee is None
    result = solve(points, weights=[1e12, 1e12, 1], fair=[([1e12, 0, 1], 0, 0.9)], **asked)
    assert (result.guarantee, result.assignment[[2]].sum()) == (None, 1)


@pytest.mark.parametrize("solver", ["local", *PAPERS])
def test_a_heavy_client_holds_two_centres(solver):
    result = solve([[0, 0], [100, 0], [100, 1]], 3, weights=[20, 1, 1], capacity=10, solver=solver)
    assert result.cost == pytest.approx(1)


@pytest.mark.parametrize("solver", ["fpt", "centered", "tree"])
@pytest.mark.parametrize("outliers", [0, 1])
def test_a_weighted_client_is_that_many_people(solver, outliers):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        points, weights = scattered(rng, 5), rng.choice([1, 2, 9], 5)
        if seed == 0:  # the middle holds three centres, though it fills none
            turns = np.exp(2j * np.pi * np.arange(8) / 8)
            points, weights = np.c_[[0, *turns.real], [0, *turns.imag]], np.array([3] + [1] * 8)
        problem = {"points": points, "weights": weights, "k": 3, "outliers": outliers}
        problem |= {"capacity": -(-weights.sum() // 3)}
        best = optimum(problem | {"sites": np.repeat(points, np.minimum(weights, 3), axis=0)})
        result = solve(**problem, solver=solver)
        factor = 1 if solver == "fpt" else stated_factor(result)  # it tries every set here
        assert best - 1e-5 <= checked_cost(problem, result) <= factor * best + 1e-5


def test_every_person_may_hold_a_centre():
    instance = Instance(np.array([20.0, 2, 1, 0]), 3, 10, points=np.arange(8.0).reshape(4, 2))
    for spares, copies in ((False, [2, 1, 1, 1]), (True, [3, 2, 1, 1])):
        assert (
            np.unique(at_clients(instance, spares).sites[:, 0], return_counts=True)[1].tolist()
            == copies
        )


@pytest.mark.parametrize("objective", ["means", "median", "cut-edges"])
def test_draw_says_that_a_guarantee_is_for_split_blocks(cli, tmp_path, objective):
    grid_table(4, 1, [10, 40, 10, 20]).to_file("b.gpkg")
    asked = ["draw", "b.gpkg", "-k", 2, "--solver", "fpt", "--objective", objective]
    asked += ["--effort", "fast"]
    found = cli(*asked, "--json").json
    claim, unit = found["guarantee"], "km" if objective == "median" else "km²"
    assert claim.startswith(
        f"before blocks were made whole, at {found['stages'][-1]['cost']:.6g} {unit} per person, "
    )
    assert "times the optimum" in claim
    assert claim.endswith("; the finished plan has no such guarantee")
    assert claim in " ".join(cli(*asked, "-o", "r.html").out.split())
    assert claim in (tmp_path / "r.html").read_text("utf-8")


WIDE_OPEN = {"solver": "qptas", "dials": {"entries": np.inf, "epsilon": 0.1}}


@pytest.mark.parametrize("scale", [1e-30, 1e-12, 1, 1e30])
def test_a_complete_table_claims_its_factor_only_in_a_metric(scale):
    detour, line = ([[0, 1, far], [1, 0, 1], [far, 1, 0]] for far in (9, 2))
    assert solve(distances=scale * np.array(line), k=2, **WIDE_OPEN).guarantee
    assert solve(distances=scale * np.array(detour), k=2, **WIDE_OPEN).guarantee is None


@pytest.mark.parametrize(("weights", "capacity"), [([2, 2e8, 2e8], 4e8), ([2e8] * 3, 4e8 - 1)])
def test_a_complete_table_rounds_nobody_away(weights, capacity):
    places = np.array([[1e12], [0], [1]])
    with pytest.raises(InputError, match="whole multiples"):
        solve(distances=cdist(places, places), k=2, weights=weights, capacity=capacity, **WIDE_OPEN)


def test_a_complete_table_takes_weights_that_are_multiples_but_for_rounding():
    places = np.array([[9.0], [0], [1]])
    problem = {"distances": cdist(places, places), "weights": [0.1 + 0.2, 0.1, 0.2], "k": 2}
    result = solve(**problem, capacity=0.3, **WIDE_OPEN)
    assert (result.cost, bool(result.guarantee)) == (pytest.approx(0.1), True)
