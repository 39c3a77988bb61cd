"""What `solve` accepts, and what a solver says when it cannot make every guess."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from districter.cluster.api import solve
from districter.cluster.instance import Instance
from districter.cluster.registry import SITE_SOLVERS, Search
from districter.cluster.run import run_solver
from districter.errors import Cancelled, InputError
from districter.progress import Progress
from tests.cluster.reference import checked_cost, scattered, small_problem

PAPERS = ("fpt", "fpt-euclidean", "centered")
GENERAL = {name: one for name, one in SITE_SOLVERS.items() if not one.one_capacity}
EVERY = [(name, o) for name, one in GENERAL.items() for o in one.objectives if o != "means"]
SQUARE = [[0, 0], [0, 2], [10, 0], [10, 2]]


def test_two_pairs_by_hand():
    result = solve(SQUARE, 2, weights=[3, 1, 1, 1], capacity=4, objective="means")
    assert sorted(result.centres.tolist()) == [[0, 0.5], [10, 1]]
    assert result.cost == pytest.approx(3 * 0.25 + 2.25 + 2)
    result = solve(SQUARE, 2, sites=[[0, 0], [10, 0], [4, 0]], opening_cost=[1, 99, 99], outliers=2)
    assert (result.centres.tolist(), result.labels.tolist(), result.cost) == (
        [0],
        [0, 0, -1, -1],
        3,
    )


@pytest.mark.parametrize("solver", PAPERS)
@pytest.mark.parametrize("outliers", [0, 6])
def test_beyond_the_budget_nothing_is_guaranteed(solver, outliers):
    problem = small_problem(3, plane=True, clients=40, sites=30) | {"k": 6, "outliers": outliers}
    few, many = (solve(**problem, solver=solver, dials={"budget": n}) for n in (2, 300))
    assert [(one.search, one.guarantee) for one in (few, many)] == [("sampled", None)] * 2
    assert checked_cost(problem, many) < checked_cost(problem, few)


def test_the_budget_is_counted_in_sets_of_sites():
    problem = {"points": scattered(np.random.default_rng(0), 6), "k": 2, "solver": "fpt"}
    assert "among centres at clients" in solve(**problem, dials={"budget": 15}).guarantee
    assert solve(**problem, dials={"budget": 14}).search == "sampled"


def test_no_guarantee_outside_the_proof():
    problem = small_problem(0)
    assert solve(**problem, solver="fpt").guarantee
    assert solve(**problem, solver="centered", objective="means").guarantee is None
    assert solve(**problem, solver="tree", objective="means").guarantee is None
    halves = solve(**problem | {"weights": problem["weights"] * 0.77}, solver="tree")
    assert (halves.search, halves.guarantee) == ("pruned", None)
    problem["distances"][0, 0] = 1e6  # no longer a metric
    result = solve(**problem, solver="fpt")
    assert (result.search, result.guarantee) == ("exhaustive", None)


@pytest.mark.parametrize("solver", ["kmeans", *GENERAL])
def test_a_coreset_stands_in_front_of_any_solver(solver):
    points = scattered(np.random.default_rng(1), 600)
    problem = {"points": points, "k": 3, "capacity": 220, "sites": points[:12]}
    full = solve(**problem, solver=solver, effort="fast")
    result = solve(**problem, solver=solver, effort="fast", dials={"coreset": 200})
    assert result.guarantee is None
    assert checked_cost(problem, result) < 1.15 * full.cost


def test_a_coreset_of_a_square_matrix_suits_the_split_tree():
    points = scattered(np.random.default_rng(1), 60)
    problem = {"distances": cdist(points, points), "k": 2, "capacity": 33}
    result = solve(**problem, solver="qptas", effort="fast", dials={"coreset": 40})
    assert checked_cost(problem, result) < 1.2 * solve(**problem, solver="fpt").cost


@pytest.mark.parametrize(("solver", "objective"), EVERY)
def test_equal_loads_for_drawing(solver, objective):
    points, search = scattered(np.random.default_rng(2), 70), Search("fast", 0, {"budget": 8})
    for sites, seats in ((None, None), (points, np.array([1.0, 3, 1, 1]))):
        even = 70 / (4 if seats is None else 6)
        instance = Instance(np.ones(70), 4, even, even, objective, points, sites, seats=seats)
        solution = run_solver(solver, instance, search, Progress())
        assert solution.centres.shape == ((4, 2) if sites is None else (4,))
        assert solution.assignment.loads == pytest.approx(instance.bounds(solution.centres)[1])
        assert seats is None or solution.guarantee is None


@pytest.mark.parametrize(("solver", "objective"), EVERY)
def test_cancel_is_heard_and_threads_do_not_matter(solver, objective, monkeypatch):
    points, search = scattered(np.random.default_rng(3), 70), Search("fast", 5, {"budget": 12})
    instance, found = Instance(np.ones(70), 4, 19, 0, objective, points, points[:30]), []
    for threads in "13":
        monkeypatch.setenv("DISTRICTER_THREADS", threads)
        found.append(run_solver(solver, instance, search, Progress()).centres.tolist())
    assert found[0] == found[1]
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        run_solver(solver, instance, search, progress)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"k": 0}, "whole number"),
        ({"points": None}, "either points"),
        ({"points": [[0, 1, 2]]}, "rows of x and y"),
        ({"points": [[0, np.nan]]}, "missing or infinite"),
        ({"points": None, "distances": [[1, -1]]}, "negative"),
        ({"weights": [1, 2]}, "give 4 of them"),
        ({"weights": "many"}, "cannot be read"),
        ({"capacity": [1, 2]}, "give sites"),
        ({"capacity": 1}, "is 2 in all, but 4 people"),
        ({"outliers": 4}, "nobody is left"),
        ({"fair": [([1, 0, 0, 0], 0.5, 1)]}, "25.00% of all people"),
        ({"fair": [([2, 0, 0, 0], 0, 1)]}, "outweighs"),
        ({"fair": [([1, 0, 0, 0], 0, 1)], "objective": "radii"}, "Shares cannot be kept"),
        ({"solver": "best"}, "no solver 'best'"),
        ({"solver": "tree", "objective": "radii"}, "or the solver local"),
        ({"solver": "kmeans", "outliers": 1}, "takes no capacities by site"),
        ({"dials": {"epsilon": 1}}, "no epsilon"),
        ({"dials": {"budget": 0}}, "budget cannot be 0"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        solve(**{"points": SQUARE, "k": 2} | change)
