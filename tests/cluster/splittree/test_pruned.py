"""One round with pruned tables. Portals, the join, rounding and bad cuts each have a test here."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from districter.cluster.assignment.exact import assign
from districter.cluster.instance import Instance
from districter.cluster.kmeans.lloyd import polish
from districter.cluster.splittree.arora import Quadtree
from districter.cluster.splittree.dials import BY_EFFORT
from districter.cluster.splittree.parcels import AMOUNT, ENTERING, LEAVING, SPREAD, X, Y
from districter.cluster.splittree.program import run_round
from districter.cluster.splittree.talwar import SplitTree
from districter.progress import Progress
from tests.cluster.towns import solution_at, towns

both_trees = pytest.mark.parametrize("kind", [SplitTree, Quadtree])
NO_BAD_CUTS = 1e12


@cache
def half_settled():
    """600 single people for 12 centres, so that with a quantum of 1/50 no weight is rounded."""
    instance = Instance(np.ones(600), 12, 50, 50, points=towns(12, clients=600).points)
    return instance, polish(instance, instance.points[:12], 2, Progress())


def rounds(kind, count=4, **dials):
    instance, start = half_settled()
    dials = replace(BY_EFFORT["normal"], quantum=1 / 50, **dials)
    rngs = np.random.default_rng(0).spawn(count)
    return [run_round(instance, start, [], kind, dials, rng, Progress()) for rng in rngs]


def root_of(result):
    (entry,) = result.tables[result.setting.tree.root]
    return entry


@both_trees
def test_leaves_are_small_and_centres_are_points_of_their_boxes(kind):
    for result in rounds(kind):
        for box, table in result.tables.items():
            assert box.children or (box.members < 600).sum() <= 2 * 50
            for entry in table:
                apart = cdist(entry.centres, result.setting.space.at(box.members))
                assert not apart.min(axis=1).any()


@both_trees
def test_keys_differ_and_account_for_everyone(kind):
    for result in rounds(kind, bad_cut=NO_BAD_CUTS):
        for box, table in result.tables.items():
            assert len({entry.key for entry in table}) == len(table)
            for entry in table:
                leaving, entering = map(np.frombuffer, entry.key[1:])
                assert (np.array([leaving, entering]) == entry.parcels[:2, :, AMOUNT]).all()
                load = (box.members < 600).sum() + entering.sum() - leaving.sum()
                assert load == 50 * entry.key.centres == 50 * len(entry.centres)
        assert root_of(result).key.centres == 12
        assert not root_of(result).parcels.any()


def cheapest_join(one, other):
    """By the Hungarian method on single quanta, each with its parcel's mean and variance."""
    both = np.concatenate([one.parcels, other.parcels], axis=1)
    people, places = (
        np.repeat(both[kind], both[kind, :, AMOUNT].astype(int), axis=0)
        for kind in (LEAVING, ENTERING)
    )
    costs = cdist(people[:, X : Y + 1], places[:, X : Y + 1]) ** 2
    costs += people[:, SPREAD, None] + places[:, SPREAD]
    return one.cost + other.cost + costs[linear_sum_assignment(costs)].sum()


@both_trees
def test_the_root_is_two_of_its_childrens_entries_joined_at_their_portals(kind):
    crossed = 0
    for result in rounds(kind):
        root, (first, second) = root_of(result), result.setting.tree.root.children
        joins = [
            (cheapest_join(one, other), one.cost + other.cost)
            for one in result.tables[first]
            for other in result.tables[second]
            if np.array_equal(np.concatenate([one.centres, other.centres]), root.centres)
        ]
        assert root.cost in [pytest.approx(joined) for joined, _ in joins]
        crossed += root.cost > 1.01 * joins[0][1]
    assert crossed


@both_trees
def test_the_tables_cost_is_that_of_a_real_assignment_and_portals_shorten_its_detours(kind):
    instance, detours = half_settled()[0], {}
    for portals in (1, 8, 256):
        results = rounds(kind, portals=portals, bad_cut=NO_BAD_CUTS, base=1, epsilon=0.01)
        ratios = [root_of(r).cost / assign(instance, r.centres).cost for r in results]
        assert min(ratios) >= 1 - 1e-9
        detours[portals] = np.mean(ratios) - 1
    assert detours[1] > 2 * detours[8] > 4 * detours[256]
    assert detours[256] < 0.1


def test_a_quadtrees_flows_are_rounded():
    def counts(**dials):
        tables = (table for result in rounds(Quadtree, **dials) for table in result.tables.values())
        return np.concatenate([entry.parcels[:2, :, AMOUNT] for table in tables for entry in table])

    powers = np.append(0, np.ceil(BY_EFFORT["normal"].base ** np.arange(40)))
    assert np.isin(counts()[:, 1:], powers).all()
    assert not np.isin(counts(base=1)[:, 1:], powers).all()
    for epsilon, is_smooth in ((0.5, True), (0.01, False)):
        ring = counts(base=1, epsilon=epsilon)
        beside = np.minimum(np.roll(ring, 1, axis=1), np.roll(ring, -1, axis=1))
        assert (beside >= ring // 4).all() == is_smooth


@both_trees
def test_at_the_default_threshold_centres_are_forced_and_clients_moved(kind):
    start, forced, moved = half_settled()[1], 0, 0
    for result in rounds(kind, 30):
        modified, space = result.setting.modified, result.setting.space
        assert not cdist(space.at(modified.forced), result.centres).min(axis=1).any()
        assert len(result.centres) == 12
        at_centres = modified.clients >= 600
        assert not cdist(space.at(modified.clients[at_centres]), start.centres).min(axis=1).any()
        assert modified.weights[at_centres].sum() == modified.moved
        assert modified.weights.sum() == 600 - 50 * len(modified.forced)
        forced, moved = forced + len(modified.forced), moved + modified.moved
    assert 0 < forced < 30 * 12 / 3
    assert 0 < moved < 30 * 600 / 3


@both_trees
def test_one_round_takes_a_centre_from_one_box_to_another(kind):
    """Both of L's centres are in the western town, and the eastern one is in other leaves."""
    points = np.random.default_rng(0).random((200, 2)) + np.repeat([[0, 0], [30, 0]], 100, axis=0)
    instance = Instance(np.ones(200), 2, 100, 100, points=points)
    start, dials = solution_at(instance, points[:2]), BY_EFFORT["normal"]
    dials = replace(dials, bad_cut=NO_BAD_CUTS)
    for rng in np.random.default_rng(0).spawn(5):
        centres = run_round(instance, start, [], kind, dials, rng, Progress()).centres
        assert assign(instance, centres).cost < 0.01 * start.cost


def test_the_pools_centres_are_candidates():
    instance, start = half_settled()
    better = polish(instance, start.centres, 3, Progress()).centres
    rng, dials = np.random.default_rng(0), BY_EFFORT["normal"]
    centres = run_round(instance, start, [better], Quadtree, dials, rng, Progress()).centres
    assert (cdist(centres, better).min(axis=1) == 0).sum() >= 2
