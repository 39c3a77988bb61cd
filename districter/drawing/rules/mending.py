"""Balancing a plan, and mending its splits, one pair of neighbouring districts after another."""

from dataclasses import replace

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.equalise import border_richness, leaving_room, settling_order
from districter.drawing.anneal.mesh import NOWHERE
from districter.drawing.rules.pair import Pair
from districter.drawing.rules.region import Region

MANY_PAIRS = 20  # with more, each gets fewer tries


def settle_by_pairs(draft: Draft, districts: Ints, tries: int) -> None:
    """Each of these districts in turn is made exact against one neighbour that is still to come.
    The pairs form a tree, so they add fewer splits than there are districts."""
    landscape = draft.landscape
    order = settling_order(border_richness(draft), districts, draft.rng)
    for place, district in enumerate(order[:-1]):
        rest, borders = np.array(order[place + 1 :]), border_richness(draft)[district]
        lower, upper = leaving_room(draft, district, rest)
        for other in rest[np.argsort(-borders[rest], kind="stable")[:3]]:
            if not borders[other] or lower <= draft.population[district] <= upper:
                break
            pair = np.array([district, other])
            both = draft.population[pair].sum()
            least, most = np.array([[lower, both - upper], [upper, both - lower]])
            own = replace(landscape.of_districts(pair), lower=least, upper=most)
            _redivide(draft, pair, own, tries)


def mend(draft: Draft, tries: int) -> None:
    """Each two neighbours that share a group get so many tries at fewer splits or less energy."""
    pairs = _worth_mending(draft)
    tries = int(np.ceil(tries * np.clip(MANY_PAIRS / max(len(pairs), 1), 0.25, 1)))
    for place, pair in enumerate(pairs):
        draft.progress.step("", place / len(pairs))
        _redivide(draft, pair, draft.landscape.of_districts(pair), tries)


def _worth_mending(draft: Draft) -> Ints:
    """With one level, a border inside a group that no district can hold is as annealing left it."""
    mesh, labels, landscape = draft.mesh, draft.labels, draft.landscape
    here, there = mesh.groups[mesh.graph.a], mesh.groups[mesh.graph.b]
    is_shared = ((here == there) & (here != NOWHERE)).any(axis=1) & ~mesh.alike(labels)
    ends = np.sort(labels[np.column_stack([mesh.graph.a, mesh.graph.b])[is_shared]], axis=1)
    if mesh.groups.shape[1] > 1:
        return np.unique(ends, axis=0)
    is_large = np.bincount(mesh.groups[:, 0] + 1, mesh.population)[1:] > landscape.upper.max()
    is_fewest = not draft.miss and mesh.splits(labels)[0] < landscape.k  # that one cluster can have
    if is_fewest and landscape.has_slack and is_large.any():
        return ends[:0]
    rows = np.unique(np.column_stack([ends, here[is_shared]]), axis=0)
    pairs, first, count = np.unique(rows[:, :2], axis=0, return_index=True, return_counts=True)
    is_plain = (count == 1) & is_large[rows[first, 2]] & (not landscape.has_slack)
    return pairs[~is_plain | draft.excess[pairs].any(axis=1)]


def _redivide(draft: Draft, pair: Ints, landscape: Landscape, tries: int) -> None:
    mesh = draft.mesh
    region = Region.of(mesh, draft.labels, np.isin(draft.labels, pair), pair)
    if not region.mesh.graph.components().any():
        heat = landscape.heat * np.sqrt(len(mesh) / draft.landscape.k)
        two = Pair(region.mesh, landscape, heat, draft.rng, draft.progress.quiet())
        draft.set_labels(region.placed(draft.labels, two.best(region.labels, tries)))
