"""Merging the blocks far from the borders that must move, so that a revision works on few nodes."""

import numpy as np
from scipy.sparse import csr_array

from districter.arrays import Bools, Floats, Ints
from districter.cluster.instance import Assignment
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh
from districter.drawing.anneal.ways import ways_from

# Blocks stay apart until they hold this many times the people that their district gives away,
# and within RIM steps of any border of a district that gives or takes.
ROOM, RIM = 4.0, 2
OPEN = 0.2  # the share of a border that must be free of pins
CELLS = 5  # each way across a district, for the other blocks
WORTHWHILE = 0.6  # the share of the nodes that must at most be left


def focused(mesh: Mesh, labels: Ints, hops: Floats, flow: Assignment) -> Ints | None:
    """For each node, its node in the smaller mesh. None if that would be little smaller, or
    if it cannot be told where the people will go."""
    passed = _passed(hops, flow)
    if _is_obstructed(mesh, labels, passed):
        return None
    is_fine = _in_reach(mesh, labels, passed)
    count = np.maximum(np.bincount(labels), 1)
    offsets = mesh.xy - np.column_stack([np.bincount(labels, x) / count for x in mesh.xy.T])[labels]
    radius = np.sqrt(np.bincount(labels, (offsets**2).sum(axis=1)) / count) + 1e-9
    column, row = np.floor(offsets / radius[labels, None] * CELLS / 3).astype(int).T
    together = mesh.alike(labels, mesh.home, mesh.pin, column, row)
    node_of = mesh.graph.components(together & ~is_fine[mesh.graph.a] & ~is_fine[mesh.graph.b])
    return node_of if node_of.max() < WORTHWHILE * len(mesh) else None


def _passed(hops: Floats, flow: Assignment) -> Floats:
    """[a, b]: the most people that may go from district a to its neighbour b, by any short way."""
    passed, (a, b) = np.zeros_like(hops), np.nonzero(hops == 1)
    for giver, taker, amount in zip(flow.client, flow.centre, flow.amount, strict=True):
        passed[a, b] += amount * (hops[giver, a] + 1 + hops[b, taker] == hops[giver, taker])
    return passed


def _is_obstructed(mesh: Mesh, labels: Ints, passed: Floats) -> bool:
    """Whether pins close so much of a border that the people may have to go another way."""
    here, there = mesh.graph.both_ways()
    pair = labels[here].astype(np.int64) * len(passed) + labels[there]
    edges = np.bincount(pair, minlength=passed.size)
    free = np.bincount(pair, mesh.pin[here] == NOWHERE, passed.size)
    return bool((free < OPEN * edges)[passed.ravel() > 0.25].any())


def _in_reach(mesh: Mesh, labels: Ints, passed: Floats) -> Bools:
    here, there = mesh.graph.both_ways()
    own, other = labels[here], labels[there]
    inside = own == other
    steps = csr_array((np.ones(inside.sum()), (here[inside], there[inside])), (len(mesh),) * 2)

    def depth(edges: Bools, limit: float = np.inf) -> Floats:
        return ways_from(np.unique(here[edges]), steps, limit=limit).length

    is_used = passed > 0.25
    is_active = (passed + passed.T).max(axis=1) > 0.25
    rim = depth(~inside & (is_active[own] | is_active[other]), RIM - 1)
    deep = depth(is_used[own, other])
    order = np.lexsort((deep, labels))
    people = (mesh.traits[:, WEIGHT] * (mesh.pin == NOWHERE))[order]
    before = np.cumsum(people) - people
    before -= before[np.searchsorted(labels[order], labels[order])]
    is_near = np.zeros(len(mesh), bool)
    is_near[order] = before < ROOM * passed.sum(axis=1)[labels[order]]
    return np.isfinite(rim) | (is_near & np.isfinite(deep))
