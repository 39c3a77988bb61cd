"""The properties of the decompositions that the paper's proofs use."""

import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from districter.cluster.splittree.arora import Quadtree
from districter.cluster.splittree.badcuts import badly_cut
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import Matrix, Plane, net
from districter.cluster.splittree.rounding import restricted
from districter.cluster.splittree.sketch import sketch_tree
from districter.cluster.splittree.talwar import SplitTree

POINTS = np.random.default_rng(0).random((120, 2)) ** 2 * 50


def grow(kind, points, seed, leaf=1, portals=math.inf, rho=0.1):
    rng = np.random.default_rng(seed)
    return kind(Plane(points), lambda members: len(members) <= leaf, portals, rho, rng)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("kind", "metric"), [(SplitTree, "euclidean"), (Quadtree, "chebyshev")])
def test_children_partition_their_box_and_levels_bound_diameters(kind, metric, seed):
    root = grow(kind, POINTS, seed).root
    for box in root.walk():
        assert pdist(POINTS[box.members], metric).max(initial=0) <= 2.0 ** (box.level + 1)
        if box.children:
            below = np.concatenate([child.members for child in box.children])
            assert sorted(below) == sorted(box.members)
            assert all(child.level <= box.level for child in box.children)
    assert sum(not box.children for box in root.walk()) == len(POINTS)


@pytest.mark.parametrize("space", [Plane(POINTS), Matrix(cdist(POINTS, POINTS))])
@pytest.mark.parametrize("radius", [0.5, 3, 20])
def test_nets_cover_and_pack(space, radius):
    chosen = net(space, np.arange(len(POINTS)), radius)
    assert cdist(POINTS, POINTS[chosen]).min(axis=1).max() <= radius
    assert pdist(POINTS[chosen]).min() > radius


def test_split_tree_portals_are_a_net_of_their_box():
    tree = grow(SplitTree, POINTS, 0, leaf=10)
    for box in tree.root.walk():
        inside = POINTS[box.members]
        portals = tree.portal_places(box, tree.portal_of(box, inside, inside))
        assert np.hypot(*(inside - portals).T).max() <= 0.1 * 2.0 ** (box.level + 1)


def test_quadtree_portals_worked_by_hand():
    tree = grow(Quadtree, POINTS, 0, portals=8, rho=0)
    box = Box(0, np.arange(1), frame=np.array([[0.0, 0], [2, 2]]))
    outside = np.array([[1.0, -5], [9, 1.1], [4, 4], [0.9, 3], [-1, 1], [-3, -3.1]])
    portals = tree.portal_of(box, np.ones((6, 2)), outside)
    assert portals.tolist() == [1, 3, 4, 5, 7, 0]
    places = [[1, 0], [2, 1], [2, 2], [1, 2], [0, 1], [0, 0]]
    assert tree.portal_places(box, portals).tolist() == places


@pytest.mark.parametrize("kind", [SplitTree, Quadtree])
def test_a_ball_is_cut_with_a_chance_in_proportion_to_its_radius(kind):
    radii, angles = np.array([0.05, 0.1, 0.2, 0.4]), np.arange(8) * np.pi / 4
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    ball = 21 + np.concatenate([radius * circle for radius in radii])
    points, level, trials = np.concatenate([ball, POINTS[:40]]), 3, 400
    cuts = np.zeros(len(radii))
    for seed in range(trials):
        # Only the top of the tree matters here.
        small = lambda members: pdist(points[members]).max(initial=0) < 0.04  # noqa: E731
        tree = kind(Plane(points), small, 4, 0, np.random.default_rng(seed))
        apart = [b.children for b in tree.root.walk() if b.children and b.level > level]
        for index in range(len(radii)):
            count = 8 * (index + 1)
            cuts[index] += any(all(c.members.min() < count for c in pair) for pair in apart)
    per_radius = cuts / trials / (radii / 2.0**level)
    assert per_radius.max() < 12
    assert per_radius.max() < 2.5 * per_radius.min()


@pytest.mark.parametrize("kind", [SplitTree, Quadtree])
@pytest.mark.parametrize("threshold", [2, 11, 64])
def test_badly_cut_points_match_the_definition(kind, threshold):
    points = POINTS[:40]
    root, distances = grow(kind, points, 1).root, cdist(points, points)
    expected = np.zeros(len(points), bool)
    for box in root.walk():
        for one, other in zip(box.children, box.children[::-1], strict=True):
            for point in one.members:
                ring = np.ceil(np.log2(distances[point, other.members].min()))
                expected[point] |= 2.0 ** (box.level - 1) > threshold * 2**ring
    assert (badly_cut(Plane(points), root, threshold) == expected).all()
    assert not badly_cut(Plane(points), root, 1e9).any()


@pytest.mark.parametrize("seed", range(40))
def test_section_five_keeps_totals_and_restricts_counts(seed):
    rng = np.random.default_rng(seed)
    counts = {int(portal): int(rng.integers(1, 3000)) for portal in rng.integers(0, 12, 4)}
    smooth = restricted(counts, 12, 0.5, 1)
    assert all(
        smooth.get((portal + step) % 12, 0) >= count // 4
        for portal, count in smooth.items()
        for step in (1, -1)
    )
    rounded = restricted(counts, 12, 0.5, 2)
    assert all(count.bit_count() == 1 for portal, count in rounded.items() if portal)
    assert sum(rounded.values()) == sum(smooth.values()) == sum(counts.values())
    assert sum(restricted(counts, 12, 0.5, 1 + 0.5**5).values()) == sum(counts.values())


def test_section_five_worked_by_hand_on_a_long_ring():
    # 8 gives one to each neighbour for the ratio; of the 6 left, 2 go on, and of those 3, one.
    expected = {499: 1, 500: 4, 501: 2, 502: 1}
    found = restricted({500: 8}, 10**12, 0.5, 2)
    assert {portal: count for portal, count in found.items() if count} == expected


@pytest.mark.parametrize("portals", [1, 2, 3, 8])
@pytest.mark.parametrize("kind", [SplitTree, Quadtree])
def test_a_box_has_as_many_portals_as_asked(kind, portals):
    tree = grow(kind, POINTS, 0, portals=portals, rho=0)
    outside = 25 + 100 * np.random.default_rng(1).normal(size=POINTS.shape)
    assert set(tree.portal_of(tree.root, POINTS, outside)) == set(range(portals))


@pytest.mark.parametrize("kind", ["qptas", "ptas"])
def test_a_sketch_has_lines_at_several_depths(kind):
    sketch = sketch_tree(POINTS, np.ones(len(POINTS)), 8, kind)
    assert sketch.segments.shape == (len(sketch.depths), 2, 2)
    assert len(set(sketch.depths)) > 2
    assert len(sketch.portals) > 8
