"""What makes each algorithm itself, since the factors alone are loose."""

from dataclasses import replace
from itertools import combinations, combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from districter.cluster.api import solve
from districter.cluster.assignment.exact import assign, evaluate
from districter.cluster.centered.hubs import Centred, hubs_by_filtering, hubs_by_swaps
from districter.cluster.centered.tree_embedding import Tree, random_tree
from districter.cluster.centered.tree_program import best_sites, leaf
from districter.cluster.coreset_fpt.euclidean import Nets, Samples
from districter.cluster.coreset_fpt.leaders import Leaders
from districter.cluster.facilities.coreset import ring_sample
from districter.cluster.facilities.enumeration import multisets, prefix_sets
from districter.cluster.instance import Fairness, Instance
from districter.cluster.local.moves import NO_SITE, promising_moves
from districter.cluster.outliers.reduction import outlier_guesses
from tests.cluster.reference import (
    SEEDS,
    checked_cost,
    graph_metric,
    lengths_of,
    optimum,
    scattered,
    small_problem,
)


def instance_of(problem, **more):
    lengths = lengths_of(problem)
    capacities = np.broadcast_to(problem["capacity"], lengths.shape[1]).astype(float)
    weights = problem["weights"].astype(float)
    more = {"objective": "median", "distances": lengths, "capacities": capacities} | more
    return Instance(weights, problem["k"], np.inf, **more)


def test_enumeration_matches_itertools():
    rank = np.array([0, 1, 2, 0, 0, 1, 0])
    for k in range(1, 8):
        for or_fewer in (False, True):
            sets = (
                s for n in range(1 if or_fewer else k, k + 1) for s in combinations(range(7), n)
            )
            wanted = sorted(s for s in sets if all(rank[i] == 0 or i - 1 in s for i in s))
            rows = prefix_sets(rank, k, len(wanted), or_fewer)
            assert sorted(tuple(row[row >= 0]) for row in rows) == wanted
            assert prefix_sets(rank, k, len(wanted) - 1, or_fewer) is None
    assert sorted(map(tuple, multisets(4, 3, 20))) == list(
        combinations_with_replacement(range(4), 3)
    )


def test_tree_program_is_exact_on_trees():
    for seed in SEEDS:
        problem, rng = small_problem(seed), np.random.default_rng(seed)
        parent = np.array([0, *(rng.integers(node) for node in range(1, 12))])
        tree = Tree(parent, np.append(0, rng.random(11) + 0.01), rng.integers(12, size=16))
        edges = np.zeros((12, 12))
        edges[np.arange(12), parent] = tree.length
        apart = shortest_path(edges, directed=False)[np.ix_(tree.node_of, tree.node_of)]
        assert tree.distances() == pytest.approx(apart)
        legs, opening, least = rng.random(7), rng.random(7) * 4 * (seed % 2), 2 * (seed % 3 == 0)
        problem |= {"distances": apart[:9, 9:] + legs, "opening_cost": opening}
        tables = [leaf(-1, 0, np.inf, 0, 0)] * 9
        tables += [leaf(s, legs[s], opening[s], least, problem["capacity"][s]) for s in range(7)]
        clients = np.append(problem["weights"], np.zeros(7, int))
        sites, cost = best_sites(tree, clients, tables, problem["k"], exactly=least > 0)
        assert cost == pytest.approx(optimum(problem, least=least), abs=1e-5)
        instance = instance_of(problem, opening=opening, lower=least)
        assert evaluate(instance, np.array(sites)).cost == pytest.approx(cost)


def test_embedding_never_shrinks_and_stretches_little():
    for seed in range(10):
        rng = np.random.default_rng(seed)
        points = scattered(rng, 12)[[0, *range(12)]]  # two of them coincide
        apart = cdist(points, points)
        trees = np.array([random_tree(apart, rng).distances() for _ in range(30)])
        assert (trees >= apart).all()
        assert (trees.mean(axis=0) <= 12 * (np.log(12) + 1) * apart).all()


def test_hubs_meet_their_lemmas():
    for seed in SEEDS[:30]:
        problem = small_problem(seed, clients=14, sites=10)
        instance = instance_of(problem)
        lengths, weights, k = instance.distances, instance.weights, instance.k
        free = min(weights @ lengths[:, s].min(axis=1) for s in combinations(range(10), k))
        hubs, bound = hubs_by_filtering(instance, 0.1)
        assert weights @ lengths[:, hubs].min(axis=1) <= 1.1 * bound + 1e-6 <= 1.1 * free + 1e-5
        hubs = hubs_by_swaps(instance, np.random.default_rng(seed))
        assert weights @ lengths[:, hubs].min(axis=1) <= 5 * free
        centred = Centred.around(instance, hubs)
        assert (lengths <= centred.distances() + 1e-9).all()
        assert (centred.distances() <= 3 * lengths + 4 * centred.client_leg[:, None] + 1e-9).all()


@pytest.mark.parametrize("uniform", [True, False])
def test_centered_on_centred_instances(uniform):
    for seed in SEEDS if uniform else SEEDS[:30]:
        problem, rng = small_problem(seed, uniform=uniform), np.random.default_rng(seed)
        hubs = scattered(rng, 4)
        through = cdist(hubs, hubs)[np.ix_(rng.integers(4, size=9), rng.integers(4, size=7))]
        problem = {name: problem[name] for name in ("k", "weights", "capacity")}
        problem["distances"] = rng.random((9, 1)) + through + 3 * rng.random(7)
        result = solve(**problem, solver="centered", dials={"epsilon": 0.2})
        ratio = checked_cost(problem, result) / optimum(problem)
        assert ratio <= (1 + 1e-6 if uniform else 1.2)
        assert ("is the optimum" if uniform else "1.2 times") in result.guarantee


@pytest.mark.parametrize(("space", "factor"), [(Leaders, 5), (Nets, 3)])
def test_any_sites_have_stand_ins_among_far_fewer_guesses(space, factor):
    """For any clusters and their sites, some guess has as much room and is nearly as near."""
    for seed in range(10):
        rng = np.random.default_rng(seed)
        points, sites = rng.random((4, 2)), 1 + rng.random((90, 2)) * 3
        room = rng.integers(1, 9, 90).astype(float)
        instance = Instance(np.ones(4), 2, 9, 0, "median", points, sites, capacities=room)
        guesses = space(instance, 2, rng).every(10_000)
        assert len(guesses.rows) < 90 * 89 / 4
        sets = guesses.candidates[np.vstack([guesses.rows, guesses.rows[:, ::-1]])]
        lengths, cluster = cdist(points, sites), [0, 0, 1, 1]
        for _ in range(50):
            real = rng.permutation(90)[:2]
            near = lengths[range(4), sets[:, cluster]] <= factor * lengths[range(4), real[cluster]]
            assert (near.all(axis=1) & (room[sets] >= room[real]).all(axis=1)).any()


@pytest.mark.parametrize(("objective", "epsilon"), [("means", 0.25), ("median", 0.2)])
def test_samples_hold_a_good_centre_for_any_cluster(objective, epsilon):
    rng = np.random.default_rng(0)
    points = scattered(rng, 7)
    instance = Instance(np.ones(7), 2, 7, 0, objective, points)
    costs = instance.costs(Samples(instance, epsilon, rng).candidates(10**6))
    everywhere = instance.costs(rng.dirichlet(np.full(7, 0.2), 20_000) @ points)
    for weights in rng.random((100, 7)) * (rng.random((100, 7)) < 0.6):
        assert (weights @ costs).min() <= (1 + epsilon) * (weights @ everywhere).min() + 1e-12


def test_outlier_guesses_are_every_way_to_leave_people_out():
    instance = Instance(np.array([1.0, 0, 3, 2]), 1, 9, distances=np.ones((4, 1)), outliers=2)
    wanted = [[0, 0, 0, 2], [0, 0, 1, 1], [0, 0, 2, 0], [1, 0, 0, 1], [1, 0, 1, 0]]
    assert sorted(outlier_guesses(instance, 99).tolist()) == wanted
    assert outlier_guesses(instance, 4) is None


@pytest.mark.parametrize(("clients", "groups"), [(12, 0), (12, 2), (900, 0), (900, 2)])
def test_flow_with_outliers_and_shares_is_optimal(clients, groups):
    for seed in range(10 if clients < 100 else 1):
        problem = small_problem(seed, plane=True, uniform=True, clients=clients, sites=4)
        weights, rng = problem["weights"], np.random.default_rng(seed)
        problem |= {"k": 4, "capacity": 0.27 * weights.sum(), "outliers": 0.05 * weights.sum()}
        instance = instance_of(problem, outliers=problem["outliers"])
        if groups:
            mix = rng.random((clients, 2)) * (problem["points"] > problem["points"].mean(axis=0))
            share, most = weights @ mix / weights.sum(), np.array([np.inf, 0.004 * weights.sum()])
            fairness = Fairness(mix, 0.9 * share, 1.1 * share, most, ("a", "b"))
            instance = replace(instance, fairness=fairness)
            problem["fair"] = list(
                zip(mix.T * weights, 0.9 * share, 1.1 * share, most, strict=True)
            )
        assert assign(instance, np.arange(4)).cost == pytest.approx(optimum(problem), rel=1e-6)


def test_no_move_that_gains_is_ruled_out():
    for seed in range(20):
        problem, rng = small_problem(seed), np.random.default_rng(seed)
        problem |= {"k": 4, "capacity": problem["capacity"] + 3}
        instance = instance_of(problem, opening=20 * rng.random(7), outliers=seed % 3)
        sites = np.argsort(-problem["capacity"])[:3]
        now = evaluate(instance, sites)
        listed = promising_moves(instance, instance.distances.T.copy(), now).tolist()
        for closed in (*sites, NO_SITE):
            for opened in (*np.setdiff1d(range(7), sites), NO_SITE):
                after = np.setdiff1d([*sites, opened], [closed, NO_SITE])
                found = evaluate(instance, after)
                assert not found or found.cost > now.cost - 1e-6 or [closed, opened] in listed


def test_coreset_keeps_totals_and_heavy_clients():
    rng = np.random.default_rng(0)
    weights, mix = rng.integers(0, 9, 3000).astype(float), rng.random((3000, 1))
    weights[7] = 5000
    fairness = Fairness(mix, np.zeros(1), np.ones(1), np.zeros(1), ("a",))
    instance = Instance(weights, 3, 1e9, distances=graph_metric(rng, 30, 9).repeat(100, axis=0))
    coreset = ring_sample(replace(instance, fairness=fairness), 300, rng)
    assert 250 < len(coreset.weights) <= 300
    assert coreset.weights.max() == pytest.approx(5000)
    assert coreset.total_weight == pytest.approx(weights.sum())
    assert coreset.weights @ coreset.fairness.mix == pytest.approx(weights @ mix)


@pytest.mark.parametrize("objective", ["median", "means"])
def test_coreset_prices_connecticut_within_three_percent(data, objective):
    table = pd.read_csv(data / "states/CT.csv.gz").query("POP > 0")
    points = np.ascontiguousarray(table[["X", "Y"]] * [83.2, 111.1])
    weights, rng = table["POP"].to_numpy(float, copy=True), np.random.default_rng(0)
    full = Instance(weights, 5, weights.sum() / 5, 0, objective, points)
    coreset = ring_sample(full, 5000, rng)
    assert len(coreset.weights) <= 5000
    for centres in points[rng.integers(len(points), size=(50, 5))]:
        estimate = assign(coreset, centres)
        assert estimate.cost == pytest.approx(assign(full, centres, estimate.prices).cost, rel=0.03)
