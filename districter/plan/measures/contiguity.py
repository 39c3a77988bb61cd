"""Whether districts hang together, and whether one lies inside another."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.geo.neighbours.graph import Graph


@dataclass(frozen=True, eq=False)
class Pieces:
    """The connected parts of the districts, and of the unassigned blocks (district −1)."""

    of_block: Ints
    district: Ints
    population: Floats
    is_main: Bools  # the most populous piece of its district

    @property
    def strays(self) -> Ints:
        """The pieces that are cut off from their district's main one."""
        return np.flatnonzero(~self.is_main & (self.district >= 0))

    def count(self, k: int) -> Ints:
        return np.bincount(self.district[self.district >= 0], minlength=k)


def find_pieces(graph: Graph, labels: Ints, population: Floats) -> Pieces:
    piece = graph.pieces(labels)
    district = np.empty(piece.max() + 1, np.int32)
    district[piece] = labels
    people = np.bincount(piece, population).astype(float)
    order = np.lexsort((-np.bincount(piece), -people, district))
    is_main = np.zeros(len(district), bool)
    is_main[order] = np.diff(district[order], prepend=-1) > 0
    return Pieces(piece, district, people, is_main)


def enclosed_by(borders: Graph, labels: Ints, on_edge: Bools, k: int) -> Ints:
    """For each district, the one district that surrounds it, or −1.

    A district is surrounded if every way from it to the region's edge leads through the other.
    """
    outside = k
    neighbours = borders.merged(np.where(labels < 0, outside, labels), k + 1)
    graph = nx.Graph(zip(neighbours.a.tolist(), neighbours.b.tolist(), strict=True))
    graph.add_edges_from((outside, int(d)) for d in np.unique(labels[on_edge]) if d >= 0)
    around = np.full(k, -1)
    if outside in graph:
        for district, gate in nx.immediate_dominators(graph.to_directed(), outside).items():
            if gate != outside:
                around[district] = gate
    return around
