"""The dynamic program against brute force, and its pruned mode."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from districter import InputError
from districter.cluster.assignment.exact import assign
from districter.cluster.instance import Instance, Solution
from districter.cluster.kmeans import solver as kmeans
from districter.cluster.registry import Search
from districter.cluster.splittree import solvers
from districter.cluster.splittree.arora import Quadtree
from districter.cluster.splittree.dials import BY_EFFORT, Dials
from districter.cluster.splittree.program import run_round
from districter.cluster.splittree.talwar import SplitTree
from districter.progress import Progress

WIDE_OPEN = {"entries": math.inf, "epsilon": 0.1}
TREES = [SplitTree, Quadtree]


def tiny(seed, objective):
    """Six people among three to five clients, four sites; tight for even seeds."""
    rng = np.random.default_rng(seed)
    weights = np.array([[1, 1, 1, 1, 2.0], [1, 1, 2, 2.0], [1, 2, 3.0]][seed % 3])
    k = int(rng.integers(2, 4))
    capacity = 6 // k + seed % 2
    points, sites = rng.random((len(weights), 2)), rng.random((4, 2))
    return Instance(weights, k, capacity, 0.0, objective, points, sites)


def true_cost(instance, sites):
    """By the Hungarian method on single people and single places."""
    people = np.repeat(np.arange(len(instance.weights)), instance.weights.astype(int))
    distances = instance.distances
    if distances is None:
        distances = cdist(instance.points, instance.sites)
    costs = distances[people][:, np.repeat(sites, int(instance.upper))] ** instance.power
    return costs[linear_sum_assignment(costs)].sum()


def ranked(instance):
    count = len(instance.distances if instance.sites is None else instance.sites)
    return sorted((true_cost(instance, s), s) for s in combinations(range(count), instance.k))


def solution_at(instance, sites):
    return Solution(np.array(sites), assign(instance, np.array(sites)))


def one_round(instance, start, kind, dials, seed):
    rng = np.random.default_rng(seed)
    return run_round(instance, solution_at(instance, start), [], kind, dials, rng, Progress())


@pytest.mark.parametrize("objective", ["means", "median"])
@pytest.mark.parametrize("kind", TREES)
def test_wide_open_from_the_worst_centres_is_within_epsilon(kind, objective):
    dials, needed = Dials(epsilon=0.1), 0
    for seed in range(200):
        instance = tiny(seed, objective)
        (best, _), *_, (worst, start) = ranked(instance)
        centres = one_round(instance, start, kind, dials, seed).centres
        assert len(set(centres)) == instance.k
        assert true_cost(instance, centres) <= 1.1 * best, seed
        needed += worst > 1.1 * best
    assert needed > 180


@pytest.mark.parametrize("kind", TREES)
def test_few_portals_merge_entries_and_stay_near_the_optimum(kind):
    ratios, sizes = [], np.zeros(2)
    for seed in range(25):
        instance = tiny(seed, "median")
        (best, _), *_, (_, start) = ranked(instance)
        for column, portals in enumerate([math.inf, 2]):
            result = one_round(instance, start, kind, Dials(portals=portals), seed)
            sizes[column] += sum(map(len, result.tables.values()))
        ratios.append(true_cost(instance, result.centres) / best)
    assert sizes[1] < 0.8 * sizes[0]
    assert np.mean(ratios) < 1.1


def test_tables_have_one_entry_per_key_and_flows_add_up():
    instance = tiny(0, "median")
    result = one_round(instance, ranked(instance)[-1][1], Quadtree, Dials(), 0)
    for box, table in result.tables.items():
        inside = instance.weights[box.members[box.members < len(instance.weights)]].sum()
        assert len({entry.key for entry in table}) == len(table)
        for key, centres in ((entry.key, entry.centres) for entry in table):
            net = sum(n for _, n in key.entering) - sum(n for _, n in key.leaving)
            assert inside + net * result.setting.quantum == key.centres * instance.upper
            assert len(centres) == key.centres
    (root,) = result.tables[result.setting.tree.root]
    assert root.key == (instance.k, (), ())


@pytest.mark.parametrize("seed", range(25))
def test_qptas_on_a_graph_metric_states_its_guarantee(seed):
    rng = np.random.default_rng(seed)
    distances = shortest_path(rng.uniform(1, 9, (5, 5)), directed=False)
    instance = Instance(np.array([1, 1, 1, 1, 2.0]), 2, 3, objective="median", distances=distances)
    solution = solvers.qptas(instance, Search(seed=seed, dials=WIDE_OPEN), Progress())
    assert solution.cost <= 1.1 * ranked(instance)[0][0]
    assert (solution.search, "1.1" in solution.guarantee) == ("exhaustive", True)


@pytest.mark.parametrize(
    ("objective", "dials", "claimed"),
    [
        ("median", WIDE_OPEN, True),
        ("means", WIDE_OPEN, False),
        ("median", {**WIDE_OPEN, "portals": 8}, False),
        ("median", {**WIDE_OPEN, "bad_cut": 1e30}, False),
        ("median", {}, False),
    ],
)
def test_ptas_claims_only_what_the_paper_proves(objective, dials, claimed):
    solution = solvers.ptas(tiny(1, objective), Search(dials=dials), Progress())
    assert (solution.guarantee is not None) == claimed
    assert solution.search == ("exhaustive" if dials else "pruned")


@pytest.mark.parametrize("kind", TREES)
def test_a_low_threshold_forces_centres_open_and_moves_clients(kind):
    forced = moved = 0
    for seed in range(30):
        instance = tiny(seed, "median")
        start = ranked(instance)[-1][1]
        result = one_round(instance, start, kind, Dials(bad_cut=2), seed)
        modified = result.setting.modified
        assert set(modified.forced - len(instance.weights)) <= set(result.centres) & set(start)
        assert len(set(result.centres)) == instance.k
        assert modified.weights.sum() + modified.taken.sum() == pytest.approx(6)
        forced, moved = forced + len(modified.forced), moved + modified.moved
    assert forced
    assert moved


def towns(k, objective="means"):
    rng = np.random.default_rng(5)
    points = rng.normal(size=(900, 2)) + 12 * rng.random((9, 2))[rng.integers(0, 9, 900)]
    weights = rng.integers(1, 50, 900) * 1.0
    return Instance(weights, k, weights.sum() / k, weights.sum() / k, objective, points)


@pytest.mark.parametrize("objective", ["means", "median"])
@pytest.mark.parametrize("solve", [solvers.qptas, solvers.ptas])
def test_pruned_from_random_centres_comes_close_to_kmeans(solve, objective):
    instance = towns(12, objective)
    reference = kmeans.solve(instance, Search("fast"), Progress()).cost / instance.total_weight
    solution = solve(instance, Search("fast", dials={"rounds": 10}), Progress())
    cost = {stage.name: stage.cost for stage in solution.stages}
    assert cost["polish"] <= cost["split-tree"] <= 1.1 * reference < cost["sampled"]
    assert solution.assignment.loads == pytest.approx(instance.upper)
    assert (solution.search, solution.guarantee) == ("pruned", None)


def test_pruned_with_bad_cuts_keeps_the_forced_centres():
    instance, forced = towns(12), 0
    start = solution_at(instance, instance.points[:12])
    dials = replace(BY_EFFORT["normal"], bad_cut=16)
    for rng in np.random.default_rng(0).spawn(6):
        result = run_round(instance, start, [], Quadtree, dials, rng, Progress())
        kept = result.setting.space.at(result.setting.modified.forced)
        assert result.setting.modified.moved
        assert len(result.centres) == 12
        assert (cdist(kept, result.centres).min(axis=1) == 0).all()
        forced += len(kept)
    assert forced


def test_pruned_qptas_takes_a_distance_matrix():
    plane = towns(6)
    points, weights = plane.points[:200], plane.weights[:200]
    instance = Instance(weights, 6, weights.sum() / 6, distances=cdist(points, points))
    solution = solvers.qptas(instance, Search(), Progress())
    assert len(set(solution.centres)) == 6
    assert solution.cost <= 1.05 * kmeans.solve(instance, Search("fast"), Progress()).cost


def test_auto_is_never_worse_than_its_kmeans_stage():
    stages = solvers.auto(towns(30), Search(), Progress()).stages
    assert [stage.name for stage in stages] == ["kmeans", "split-tree", "polish"]
    assert stages[0].cost >= stages[1].cost >= stages[2].cost


@pytest.mark.parametrize(
    ("dials", "complaint"),
    [({"colour": 1}, "no dial"), ({"epsilon": 2}, "up to 0.5"), (WIDE_OPEN, "finite set")],
)
def test_bad_dials_are_refused(dials, complaint):
    with pytest.raises(InputError, match=complaint):
        solvers.ptas(towns(3), Search(dials=dials), Progress())


def test_a_complete_table_that_would_not_fit_is_refused():
    points = np.random.default_rng(0).random((40, 2))
    instance = Instance(np.full(40, 1.0), 4, 10, points=points, sites=points)
    with pytest.raises(InputError, match="more than 200,000 flows"):
        solvers.ptas(instance, Search(dials=WIDE_OPEN), Progress())
