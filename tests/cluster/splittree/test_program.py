"""The dynamic program with complete tables, against brute force."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from districter import InputError
from districter.cluster.instance import Instance
from districter.cluster.registry import Search
from districter.cluster.splittree import solvers
from districter.cluster.splittree.arora import Quadtree
from districter.cluster.splittree.dials import Dials
from districter.cluster.splittree.program import run_round
from districter.cluster.splittree.talwar import SplitTree
from districter.progress import Progress
from tests.cluster.towns import solution_at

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
            assert inside + net * result.quantum == key.centres * instance.upper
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
        ("median", {"starts": 1}, False),
    ],
)
def test_ptas_claims_only_what_the_paper_proves(objective, dials, claimed):
    solution = solvers.ptas(tiny(1, objective), Search(dials=dials), Progress())
    assert (solution.guarantee is not None) == claimed
    assert solution.search == ("exhaustive" if "entries" in dials else "pruned")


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


def test_section_five_rounds_the_flows_of_a_complete_table():
    dials, changed = Dials(epsilon=0.5, portals=16, base=2), 0
    for seed in range(12):
        instance = tiny(seed, "median")
        (best, _), *_, (_, start) = ranked(instance)
        rounded, plain = (
            one_round(instance, start, Quadtree, some, seed)
            for some in (dials, replace(dials, epsilon=0.1, base=1))
        )
        assert all(n.bit_count() == 1 for flow in flows_of(rounded) for portal, n in flow if portal)
        assert true_cost(instance, rounded.centres) <= 1.5 * best
        changed += len(flows_of(plain) - flows_of(rounded))
    assert changed > 20


def flows_of(result):
    return {flow for table in result.tables.values() for entry in table for flow in entry.key[1:]}


@pytest.mark.parametrize(
    ("dials", "complaint"),
    [({"colour": 1}, "no dial"), ({"epsilon": 2}, "up to 0.5"), (WIDE_OPEN, "finite set")],
)
def test_bad_dials_are_refused(dials, complaint):
    with pytest.raises(InputError, match=complaint):
        solvers.ptas(replace(tiny(0, "means"), sites=None), Search(dials=dials), Progress())


def test_a_complete_table_that_would_not_fit_is_refused():
    points = np.random.default_rng(0).random((40, 2))
    instance = Instance(np.full(40, 1.0), 4, 10, points=points, sites=points)
    with pytest.raises(InputError, match="more than 200,000 flows"):
        solvers.ptas(instance, Search(dials=WIDE_OPEN), Progress())
