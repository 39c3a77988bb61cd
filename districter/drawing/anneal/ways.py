"""Shortest ways along a mesh."""

import heapq
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from districter.arrays import Floats, Ints
from districter.drawing.anneal.mesh import Mesh
from districter.jit import kernel

# SciPy holds Python's lock, and with more nodes than this a window would be seen to wait.
MANY_NODES = 100_000


class Ways(NamedTuple):
    """For each node. Where there is no way the length is infinite, and the others are negative."""

    length: Floats
    previous: Ints
    source: Ints


def step_lengths(mesh: Mesh) -> csr_array:
    """The distance from each node to each of its neighbours."""
    start, neighbour, _ = mesh.neighbour_lists
    here = np.cumsum(np.bincount(start[1:], minlength=len(neighbour) + 1)[:-1])
    offsets = (axis.take(here) - axis.take(neighbour) for axis in mesh.xy.T.copy())
    return csr_array((np.hypot(*offsets) + 1e-9, neighbour, start), (len(mesh), len(mesh)))


def ways_from(
    sources: Ints | int, steps: csr_array, directed: bool = True, limit: float = np.inf
) -> Ways:
    """From the nearest of the sources, as far as `limit`."""
    sources, count = np.atleast_1d(sources), steps.shape[0]
    if count < MANY_NODES:
        return Ways(*dijkstra(steps, directed, sources, True, limit=limit, min_only=True))
    steps = steps if directed else steps + steps.T
    ways = Ways(np.full(count, np.inf), np.full(count, -1, np.int32), np.full(count, -1, np.int32))
    ways.length[sources], ways.source[sources] = 0, sources
    start, ends, first = (one.astype(np.int64) for one in (steps.indptr, steps.indices, sources))
    _search(first, start, ends, steps.data, float(limit), *ways)
    return ways


@kernel
def _search(
    sources: Ints,
    start: Ints,
    neighbour: Ints,
    steps: Floats,
    limit: float,
    length: Floats,
    previous: Ints,
    source: Ints,
) -> None:
    """Dijkstra's: a node leaves the heap with its final length, and any later entry is stale."""
    heap = [(0.0, node) for node in sources]
    heapq.heapify(heap)
    while heap:
        reached, node = heapq.heappop(heap)
        if reached > length[node]:
            continue
        for edge in range(start[node], start[node + 1]):
            other, further = neighbour[edge], reached + steps[edge]
            if further < length[other] and further <= limit:
                length[other], previous[other], source[other] = further, node, source[node]
                heapq.heappush(heap, (further, other))
