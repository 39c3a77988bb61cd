"""Grouping nodes, so that annealing can move what it could not move one node at a time."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, PERIMETER, Mesh
from districter.jit import kernel

MANY_PAIRS = 150_000


def tie_dependents(mesh: Mesh, most: float) -> Ints:
    """Group each part that hangs on a single node, such as a hole or an island, with that node.

    A part with fewer people than a district must be in that node's district anyway, and would
    stop the node from ever moving alone. Parts with more than `most` people stay apart.
    """
    start, neighbour, _ = mesh.graph.neighbour_lists()  # not kept: a large mesh is walked in bands
    size = np.where(mesh.pin == NOWHERE, np.abs(mesh.population), np.inf)
    root = int(np.argmax(np.diff(start)))
    return _numbered(_anchors(start, neighbour, size, root, most))


@kernel
def _anchors(start: Ints, neighbour: Ints, size: Floats, root: int, most: float) -> Ints:
    """The node that each node hangs on, or itself, by Hopcroft and Tarjan's depth-first search.

    `size` becomes the size of each node's subtree.
    """
    count = len(size)
    table = np.empty((6, count), np.int64)
    rank, low, parent, edge, order, anchor = (
        table[0],
        table[1],
        table[2],
        table[3],
        table[4],
        table[5],
    )
    for node in range(count):
        rank[node], edge[node], anchor[node] = -1, start[node], node
    node, visited = root, 1
    rank[root], low[root], parent[root], order[0] = 0, 0, -1, root
    while node >= 0:
        if edge[node] < start[node + 1]:
            other = neighbour[edge[node]]
            edge[node] += 1
            if rank[other] < 0:
                rank[other], low[other], parent[other], order[visited] = (
                    visited,
                    visited,
                    node,
                    other,
                )
                visited += 1
                node = other
            else:
                low[node] = min(low[node], rank[other])
            continue
        above = parent[node]
        if above >= 0:
            low[above] = min(low[above], low[node])
            size[above] += size[node]
        node = above
    for place in range(1, visited):
        node = order[place]
        above = parent[node]
        if anchor[above] != above or (low[node] >= rank[above] and size[node] <= most):
            anchor[node] = anchor[above]
    return anchor


def pair_up(mesh: Mesh, labels: Ints, most: float, rng: np.random.Generator) -> Ints:
    """Group neighbours of one district in twos, first those that share most of their outlines."""
    graph = mesh.graph
    alike = mesh.alike(labels, mesh.home, mesh.pin, *mesh.groups.T)
    alike &= mesh.population[graph.a] + mesh.population[graph.b] <= most
    a, b = graph.a[alike], graph.b[alike]
    around = mesh.traits[:, PERIMETER]
    fit = graph.length[alike] / (around[a] + around[b]) * rng.uniform(0.5, 1, len(a))
    if len(a) < MANY_PAIRS:
        order = np.argsort(-fit)
    else:  # sixteen bits are sorted by counting, and say enough
        order = np.argsort(~(np.minimum(fit, 0.5) * 131_070).astype(np.uint16), kind="stable")
    return _numbered(_match(a[order], b[order], np.arange(len(mesh))))


def _numbered(head: Ints) -> Ints:
    """From the node that heads each node's group to the group's number."""
    return (np.cumsum(head == np.arange(len(head)), dtype=np.int32) - 1)[head]


@kernel
def _match(a: Ints, b: Ints, mate: Ints) -> Ints:
    """Greedy matching in the order given. Both nodes of a pair get the lower one's number."""
    for edge in range(len(a)):
        if mate[a[edge]] == a[edge] and mate[b[edge]] == b[edge]:
            mate[a[edge]], mate[b[edge]] = b[edge], a[edge]
    for node in range(len(mate)):
        mate[node] = min(node, mate[node])
    return mate
