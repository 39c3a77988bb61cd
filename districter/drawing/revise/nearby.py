"""Which districts a revision needs: those at fault, those between them, and their neighbours."""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import shortest_path

from districter.arrays import Bools, Floats, Ints
from districter.cluster.assignment.exact import transport
from districter.cluster.instance import Assignment
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh
from districter.drawing.anneal.ways import ways_from
from districter.plan.measures.contiguity import find_pieces


def district_hops(mesh: Mesh, labels: Ints, k: int) -> Floats:
    """[a, b]: how many borders lie between districts a and b."""
    neighbours = mesh.graph.merged(labels, k)
    edges = coo_array((np.ones(len(neighbours.a)), (neighbours.a, neighbours.b)), (k, k))
    return np.minimum(shortest_path(edges.tocsr(), directed=False), k)


def relief(mesh: Mesh, labels: Ints, hops: Floats, lower: Floats, upper: Floats) -> Assignment:
    """The flow between districts that balances them with the fewest crossings of a border."""
    people = np.bincount(labels, mesh.traits[:, WEIGHT], len(hops))
    scale = people.sum() / mesh.population.sum()
    return transport(hops, people, lower * scale, upper * scale)


def districts_needed(mesh: Mesh, labels: Ints, lower: Floats, upper: Floats) -> Bools:
    k = len(lower)
    whole = connect(mesh, labels, k)
    hops, needed = district_hops(mesh, whole, k), np.zeros(k, bool)
    needed[labels[whole != labels]] = needed[whole[whole != labels]] = True
    flow = relief(mesh, whole, hops, lower, upper)
    for a, b in np.column_stack([flow.client, flow.centre])[flow.amount > 0.25]:
        if a != b:
            needed |= hops[a] + hops[b] == hops[a, b]
    return np.count_nonzero(hops[needed] <= 1, axis=0) > 0


def with_detours(mesh: Mesh, labels: Ints, flow: Assignment) -> Ints | None:
    """Labels in which each taker reaches around the pins that close its border with its giver.

    Otherwise all the people would pass through a third district, and so count twice. None if no
    such border is closed.
    """
    graph, is_free, found = mesh.graph, mesh.pin == NOWHERE, None
    here, there = graph.both_ways()
    for giver, taker in np.column_stack([flow.client, flow.centre])[flow.amount > 0.25]:
        can_go = is_free & (labels == giver)
        is_open = can_go[there] & (labels[here] == taker)
        is_closed = ~is_free[there] & (labels[there] == giver) & (labels[here] == taker)
        if not is_closed.any() or mesh.population[there[is_open]].any() or not can_go.any():
            continue
        step = is_free[there] & (labels[there] != taker)
        people = np.abs(mesh.population) + np.abs(mesh.population).mean() / 8
        steps = csr_array((people[there[step]], (here[step], there[step])), (len(mesh),) * 2)
        sources = np.flatnonzero(labels == taker)
        cost, previous, _ = ways_from(sources, steps)
        pieces = find_pieces(graph, np.where(can_go, 0, -1), mesh.population)
        cost[~pieces.is_main[pieces.of_block]] = np.inf
        if np.isfinite(cost[node := int(cost.argmin())]):
            found = labels.copy() if found is None else found
            while labels[node] != taker:
                found[node], node = taker, previous[node]
    return found
