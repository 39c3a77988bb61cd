"""Whether districts hang together, and whether one lies inside another."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.geo.neighbours.graph import Graph
from districter.plan.plan import Plan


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
    outside, outer = k, np.setdiff1d(labels[on_edge], [-1])
    graph = borders.merged(np.where(labels < 0, outside, labels), k + 1)
    graph = graph.with_links(np.column_stack([outer, np.full(len(outer), outside)]))
    start, neighbour, _ = graph.neighbour_lists()
    order, parent, stack = [], {}, [(outside, outside)]
    while stack:  # depth first
        district, above = stack.pop()
        if district not in parent:
            order.append(district)
            parent[district] = above
            beside = neighbour[start[district] : start[district + 1]]
            stack += [(other, district) for other in beside.tolist()]
    # Hopcroft and Tarjan: a district cuts off a subtree from which no edge leads above it.
    rank = np.zeros(k + 1, int)
    rank[order] = np.arange(len(order))
    low, around = rank.copy(), np.full(k + 1, -1)
    np.minimum.at(low, np.repeat(np.arange(k + 1), np.diff(start)), rank[neighbour])
    for district in order[:0:-1]:
        low[parent[district]] = min(low[parent[district]], low[district])
    for district in order[1:]:
        above = parent[district]
        is_gate = above != outside and low[district] >= rank[above]
        around[district] = above if is_gate else around[above]
    return around[:k]


def held_apart(plan: Plan) -> Bools:
    """The held blocks that are cut off from their district, which only a corridor could reach."""
    pieces = find_pieces(plan.blocks.graph, plan.labels, plan.blocks.population)
    return np.isin(pieces.of_block, pieces.strays) & (plan.held is not None and plan.held)
