"""Bootstrapping, and the three solvers with pruned tables."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from districter import solve
from districter.cluster.instance import Instance
from districter.cluster.kmeans import lloyd
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.registry import Search
from districter.cluster.splittree import solvers
from districter.progress import Progress
from tests.cluster.towns import towns

both_solvers = pytest.mark.parametrize("solver", [solvers.qptas, solvers.ptas])


def above_kmeans(solver, instance, **dials):
    """Each stage's cost over that of k-means, and the solution."""
    reference = kmeans.solve(instance, Search("fast"), Progress()).cost / instance.total_weight
    solution = solver(instance, Search("fast", dials=dials), Progress())
    return {stage.name: stage.cost / reference for stage in solution.stages}, solution


@pytest.mark.parametrize("objective", ["means", "median"])
@both_solvers
def test_bootstrapping_leads_from_sampled_centres_to_those_of_kmeans(solver, objective):
    instance = towns(12, objective)
    cost, solution = above_kmeans(solver, instance, rounds=12)
    assert list(cost) == ["sampled", "split-tree", "polish"]
    assert cost["polish"] <= cost["split-tree"] <= 1.05
    assert above_kmeans(solver, instance, rounds=1)[0]["split-tree"] > 1.1
    assert solution.assignment.loads == pytest.approx(instance.upper)
    assert (solution.search, solution.guarantee) == ("pruned", None)


@both_solvers
def test_no_step_of_lloyds_method_comes_before_polish(solver, monkeypatch):
    stages, steps = [], []
    progress = Progress(lambda name, _: stages.append(name))
    for name in ("settle", "best_centres"):

        def spy(*arguments, step=getattr(lloyd, name)):  # noqa: B008
            steps.append(stages[-1])
            return step(*arguments)

        monkeypatch.setattr(lloyd, name, spy)
    solver(towns(6), Search("fast", dials={"rounds": 3}), progress)
    assert set(steps) == {"Refining centres"}


@pytest.mark.parametrize(("least", "most"), [(1, 1), (0.9, 1.1), (0, 1.3), (0, 8)])
@pytest.mark.parametrize("centres", ["free", "sites", "matrix"])
def test_any_bounds_in_any_space(centres, least, most):
    plane = towns(8, clients=200)
    points, mean = plane.points, plane.upper
    space = {
        "free": {"points": points},
        "sites": {"points": points, "sites": points[::4].copy()},
        "matrix": {"distances": cdist(points, points)},
    }
    instance = Instance(plane.weights, 8, most * mean, least * mean, **space[centres])
    cost, solution = above_kmeans(solvers.qptas, instance, rounds=12)
    assert cost["split-tree"] < 1.15
    assert len(np.unique(solution.centres, axis=0)) == 8
    loads = solution.assignment.loads / mean
    assert least - 1e-9 <= loads.min() <= loads.max() <= most + 1e-9


@pytest.mark.parametrize(
    "dials",
    [
        {"entries": 1, "leaf": 0},
        {"portals": np.inf, "base": 1},
        {"portals": 1, "quantum": 1},
        {"bad_cut": 1},
        {"portals": 8, "quantum": 1 / 8, "base": 2, "leaf": 20, "samples": 2, "steps": 0},
    ],
)
@pytest.mark.parametrize("solver", ["auto", "qptas", "ptas"])
@pytest.mark.parametrize("points", [[[0, 0]] * 4, [[0, 0], [1, 0], [50, 0], [51, 0]]])
def test_extreme_dials_on_degenerate_maps(points, solver, dials):
    weights, dials = [3, 0, 1, 2], {**dials, "rounds": 2}
    found = solve(points, 3, weights=weights, capacity=2, solver=solver, effort="fast", dials=dials)
    assert found.assignment.sum(axis=0) == pytest.approx([2, 2, 2])


@pytest.mark.parametrize(("k", "more"), [(12, []), (30, ["recombine"])])
def test_autos_stages_never_raise_the_cost(k, more):
    stages = solvers.auto(towns(k), Search(), Progress()).stages
    assert [stage.name for stage in stages] == ["kmeans", "split-tree", *more, "polish"]
    costs = [stage.cost for stage in stages]
    assert costs == sorted(costs, reverse=True)


def test_autos_program_mends_what_kmeans_left_unsettled(monkeypatch):
    def hasty(instance, *_):
        return lloyd.polish(instance, instance.points[:12], 1, Progress())

    monkeypatch.setattr(kmeans, "best_of", hasty)
    first, second, _ = solvers.auto(towns(12), Search(), Progress()).stages
    assert second.cost < 0.95 * first.cost


def test_auto_recombines_among_few_sites_too():
    instance = towns(30, clients=400)
    solution = solvers.auto(replace(instance, sites=instance.points), Search("fast"), Progress())
    assert "recombine" in [stage.name for stage in solution.stages]
    assert len(set(solution.centres.tolist())) == 30
