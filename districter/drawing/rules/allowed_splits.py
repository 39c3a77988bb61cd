"""Which groups may be split, and between which districts.

An allowed split is a row of a group and a district. Annealing moves a group without one only as a
whole, and makes no other split.
"""

from dataclasses import replace

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import transport
from districter.drawing.anneal.connect import grow
from districter.drawing.anneal.draft import Landscape
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, are_allowed, renumbered
from districter.geo.neighbours.graph import Graph

# Per person: a district pays about 1 to take from a group that it borders, and this otherwise.
OUT_OF_REACH = 1e4
MOST_REMOVALS = 30


def present_splits(mesh: Mesh, labels: Ints) -> Ints:
    """Every split that the plan has."""
    pairs = [_pairs(level, labels) for level in mesh.groups.T]
    return _shared(np.concatenate([np.empty((0, 2), np.int64), *pairs]))


def forced_splits(mesh: Mesh, labels: Ints, most: float) -> Ints:
    """The plan's splits of groups that no one district can hold: for their
    population, or for their pins."""
    groups = mesh.groups + 1
    too_large = np.bincount(groups.ravel(), np.repeat(mesh.population, groups.shape[1])) > most
    torn = [_shared(_pairs(level, mesh.pin))[:, 0] for level in mesh.groups.T]
    present = present_splits(mesh, labels)
    return present[too_large[present[:, 0] + 1] | np.isin(present[:, 0], np.concatenate(torn))]


def planned_splits(
    mesh: Mesh, labels: Ints, landscape: Landscape, rng: np.random.Generator
) -> Ints:
    """Few splits on the last level that can bring the plan into balance.

    Groups flow to the districts that hold or border them. An optimal flow has no cycle, and so at
    most k − 1 splits; with a tolerance, each of those is then tried for removal.
    """
    level, weight, k = mesh.groups[:, -1], mesh.traits[:, WEIGHT], landscape.k
    # The blocks that are in no group are divided freely, so each district's are one client.
    client = renumbered(np.where(level == NOWHERE, -1 - labels, level))
    group = np.empty(client.max() + 1, np.int64)
    group[client] = level
    sizes = np.bincount(client, weight)
    costs = _costs(mesh, labels, landscape, client) * rng.uniform(1, 1.3, (len(sizes), k))
    scale = sizes.sum() / mesh.population.sum()

    def splits_at(costs: Floats) -> tuple[Ints, float]:
        """The flow's splits, the smallest shares first, and its weight out of reach."""
        flow = transport(costs, sizes, landscape.lower * scale, landscape.upper * scale)
        order = np.argsort(flow.amount, kind="stable")
        order = order[(flow.amount[order] > 1e-6 * sizes[flow.client[order]])]
        pairs = np.column_stack([flow.client, flow.centre])[order]
        stranded = flow.amount[costs[flow.client, flow.centre] >= OUT_OF_REACH].sum()
        return _shared(pairs[group[pairs[:, 0]] != NOWHERE]), stranded

    pairs, stranded = splits_at(costs)
    for pair in pairs[: MOST_REMOVALS * landscape.has_slack]:
        trial = costs.copy()
        trial[tuple(pair)] = OUT_OF_REACH
        fewer, now_stranded = splits_at(trial)
        if _count(fewer) < _count(pairs) and now_stranded <= stranded + 0.5:
            costs, pairs = trial, fewer
    return np.column_stack([group[pairs[:, 0]], pairs[:, 1]])


def without_unplanned(mesh: Mesh, labels: Ints, allowed_splits: Ints) -> Ints:
    """The split groups of the last level, left to the districts that may have a part of them.

    Annealing would not get there: a large piece is worth nothing until its last node has gone.
    """
    level = mesh.groups[:, -1]
    is_allowed = are_allowed(level[:, None], labels, allowed_splits)
    goes = np.isin(level, allowed_splits[:, 0]) & ~is_allowed & (mesh.pin == NOWHERE)
    graph, inner = mesh.graph, mesh.alike(level)
    inside = replace(
        mesh, graph=Graph(len(mesh), graph.a[inner], graph.b[inner], graph.length[inner])
    )
    grown = grow(inside, np.where(goes, NOWHERE, labels))
    return np.where(grown == NOWHERE, labels, grown)


def _costs(mesh: Mesh, labels: Ints, landscape: Landscape, client: Ints) -> Floats:
    """[client, district]: little where it has much already, more where it only has a border."""
    count, k, graph = client.max() + 1, landscape.k, mesh.graph
    held = np.bincount(client * k + labels, mesh.traits[:, WEIGHT], count * k).reshape(count, k)
    cut = labels[graph.a] != labels[graph.b]
    here, there = np.append(graph.a[cut], graph.b[cut]), np.append(graph.b[cut], graph.a[cut])
    is_open = np.ones(len(here), bool)
    for above in mesh.groups.T[:-1]:  # no new split of an earlier level
        allowed = np.concatenate([landscape.allowed_splits, _pairs(above, labels)])
        is_open &= np.isin(above[here] * k + labels[there], allowed[:, 0] * k + allowed[:, 1]) | (
            above[here] == NOWHERE
        )
    border = np.bincount(client[here] * k + labels[there], is_open, count * k).reshape(count, k)
    costs = np.where(border > 0, 1 + 2 / np.maximum(border, 1), OUT_OF_REACH)
    # A district within a large group is as much at home there as one that holds a small group.
    share = held / np.minimum(held.sum(axis=1, keepdims=True), held.sum(axis=0) + 1e-9)
    return np.where(held > 0, 0.2 * (1 - share), costs)


def _pairs(level: Ints, labels: Ints) -> Ints:
    known, span = (level != NOWHERE) & (labels != NOWHERE), int(labels.max()) + 2
    return np.column_stack(
        np.divmod(np.unique(level[known].astype(np.int64) * span + labels[known]), span)
    )


def _shared(pairs: Ints) -> Ints:
    """The rows whose group is in more than one."""
    return pairs[np.bincount(pairs[:, 0])[pairs[:, 0]] > 1]


def _count(allowed_splits: Ints) -> int:
    return len(allowed_splits) - len(np.unique(allowed_splits[:, 0]))
