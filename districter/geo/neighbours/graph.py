"""Which units touch, and along how much border."""

from __future__ import annotations

from dataclasses import dataclass
from types import ModuleType

import numpy as np

from districter.arrays import Bools, Floats, Ints

# Up to here NumPy finds components about as fast as SciPy, which takes a sixth of a second to load.
FEW_EDGES = 12_000
# From this many edges on, compiled code saves more time than it takes to load.
MANY_EDGES = 200_000


@dataclass(frozen=True, eq=False)
class Graph:
    """Edge e joins units `a[e] < b[e]` along `length[e]` km. Each pair occurs once, in order."""

    size: int
    a: Ints
    b: Ints
    length: Floats

    @staticmethod
    def from_pairs(size: int, a: Ints, b: Ints, length: Floats) -> Graph:
        """Pairs may come in either order and more than once; their lengths add up.

        Those of a unit with itself, or with a negative one, are left out.
        """
        if len(a) >= MANY_EDGES:
            return Graph(size, *_compiled().summed_pairs(size, a, b, length))
        low, high = np.minimum(a, b).astype(np.int64), np.maximum(a, b)
        apart = (low != high) & (low >= 0)
        pairs, pair_of = np.unique((low * size + high)[apart], return_inverse=True)
        total = np.bincount(pair_of, length[apart], len(pairs)).astype(float)
        return Graph(size, (pairs // size).astype(np.int32), (pairs % size).astype(np.int32), total)

    def with_links(self, links: Ints) -> Graph:
        """This graph with an edge of no length for each row of `links`."""
        if not len(links):
            return self
        return self.plus(
            Graph.from_pairs(self.size, links[:, 0], links[:, 1], np.zeros(len(links)))
        )

    def both_ways(self) -> tuple[Ints, Ints]:
        """The start and the end of every edge, once in each direction."""
        return np.append(self.a, self.b), np.append(self.b, self.a)

    def having(self, edges: Bools | Ints) -> Graph:
        return Graph(self.size, self.a[edges], self.b[edges], self.length[edges])

    def cut_by(self, labels: Ints) -> Graph:
        """The edges whose ends have different labels."""
        return self.having(np.flatnonzero(~self._within(labels)))

    def _within(self, labels: Ints) -> Bools:
        if len(self.a) >= MANY_EDGES:
            return _compiled().alike(labels, self.a, self.b)
        return labels.take(self.a) == labels.take(self.b)

    def plus(self, other: Graph, combine: np.ufunc = np.add) -> Graph:
        """The edges of both graphs, with the sum of their lengths."""
        at, known = self._places(other._keys())
        length = self.length.copy() if known.any() else self.length
        length[at[known]] = combine(length[at[known]], other.length[known])
        columns = zip((self.a, self.b, length), (other.a, other.b, other.length), strict=True)
        return Graph(self.size, *(np.insert(old, at[~known], new[~known]) for old, new in columns))

    def only(self, pairs: Ints) -> Graph:
        """The graph of these pairs, with the lengths that they have here, or none."""
        chosen = Graph.from_pairs(self.size, pairs[:, 0], pairs[:, 1], np.zeros(len(pairs)))
        _, here, there = np.intersect1d(self._keys(), chosen._keys(), True, return_indices=True)
        chosen.length[there] = self.length[here]
        return chosen

    def or_longer(self, other: Graph) -> Graph:
        """The edges of both graphs, each with the greater of its lengths."""
        return self.plus(other, np.maximum)

    def find(self, a: Ints, b: Ints) -> Ints:
        """The edge between each two units, or −1."""
        if not len(a):
            return np.empty(0, int)
        at, known = self._places(np.minimum(a, b).astype(np.int64) * self.size + np.maximum(a, b))
        return np.where(known, at, -1)

    def _places(self, keys: Ints) -> tuple[Ints, Bools]:
        """Where these edges belong among ours, and which are there already."""
        at = np.searchsorted(mine := self._keys(), keys)
        known = at < len(mine)
        known[known] = mine[at[known]] == keys[known]
        return at, known

    def _keys(self) -> Ints:
        keys = np.multiply(self.a, self.size, dtype=np.int64)
        keys += self.b
        return keys

    def components(self, edges: Bools | None = None) -> Ints:
        """The connected part that each unit is in, over all edges or the chosen ones."""
        if len(self.a) >= MANY_EDGES:
            edges = np.ones(len(self.a), bool) if edges is None else edges
            return _compiled().components(self.size, self.a, self.b, edges)
        a, b = (self.a, self.b) if edges is None else (self.a[edges], self.b[edges])
        if len(a) <= FEW_EDGES:
            return _hooked(self.size, a, b)
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        matrix = coo_array((np.ones(len(a), np.int8), (a, b)), (self.size, self.size))
        return connected_components(matrix, directed=False)[1]

    def pieces(self, labels: Ints) -> Ints:
        """The connected run of equal labels that each unit is in."""
        return self.components(self._within(labels))

    def merged(self, group: Ints, size: int) -> Graph:
        """The graph of groups of units. Units in a negative group are left out."""
        group = group.astype(np.int32, copy=False)
        cut = self.cut_by(group) if size < self.size // 100 else self  # most edges are then inside
        return Graph.from_pairs(size, group[cut.a], group[cut.b], cut.length)

    def shared_length(self) -> Floats:
        """For each unit, the length of its borders with other units."""
        shared = np.zeros(self.size)
        for ends in (self.a, self.b):
            np.add.at(shared, ends, self.length)
        return shared

    def neighbour_lists(self) -> tuple[Ints, Ints, Floats]:
        """`start, neighbour, length`: unit u's edges are those from start[u] to start[u + 1]."""
        if len(self.a) >= MANY_EDGES:
            return _compiled().neighbour_lists(self.size, self.a, self.b, self.length)
        source, target = np.concatenate([self.b, self.a]), np.concatenate([self.a, self.b])
        order = np.argsort(source, kind="stable")
        start = np.concatenate([[0], np.cumsum(np.bincount(source, minlength=self.size))])
        return start, target[order].astype(np.int32), np.tile(self.length, 2)[order]


def _hooked(size: int, a: Ints, b: Ints) -> Ints:
    """Components, numbered by their first unit: each tree hooks onto its lowest neighbour."""
    root = np.arange(size)
    while len(a):
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while ((higher := root[root]) != root).any():
            root = higher
        a, b = root[a], root[b]
        a, b = a[a != b], b[a != b]
    return (np.cumsum(root == np.arange(size), dtype=np.int32) - 1)[root]


def _compiled() -> ModuleType:
    from districter.geo.neighbours import compiled  # late: numba is slow to load

    return compiled
