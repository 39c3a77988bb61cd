"""The graph that borders move on: blocks, or groups of blocks that move as one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.geo.blocks import Blocks
from districter.geo.neighbours.graph import Graph
from districter.jit import lean_kernel

# Columns of `traits`. Each adds up over a group, except that PERIMETER loses inner borders.
# STAKE is what it counts, in people, that a node is away from home.
# Where water is known, the columns from SHORES on hold its people on each land mass.
POPULATION, WEIGHT, MOMENT_X, MOMENT_Y, AREA, PERIMETER, STAKE, SHORES = range(8)
NOWHERE = -1


@dataclass(frozen=True, eq=False)
class Mesh:
    graph: Graph
    traits: Floats
    on_edge: Bools  # of the region
    home: Ints  # the district that a node would rather stay in, or NOWHERE
    pin: Ints  # the district that it must be in, or NOWHERE
    apart: Bools  # no two of these may share a district; they are pinned before borders move
    groups: Ints  # a column per level to keep whole, or NOWHERE; no two levels share a number

    @staticmethod
    def of(blocks: Blocks, as_tiles: bool = False) -> Mesh:
        """With `as_tiles`, a district's perimeter is the number of its cut edges."""
        count, graph = len(blocks), blocks.graph
        area, perimeter = blocks.area, blocks.perimeter
        if as_tiles:  # a link over water is no edge to cut
            land = blocks.neighbours
            graph = replace(land, length=np.ones(len(land.a))).with_links(blocks.links)
            area, perimeter = np.ones(count), np.maximum(graph.shared_length(), 1)
        elif not blocks.has_polygons:  # every unit counts as a tile, and every border as one side
            graph = Graph(count, graph.a, graph.b, np.ones(len(graph.a)))
            area, perimeter = np.ones(count), np.maximum(graph.shared_length(), 1)
        # An empty block weighs next to nothing, which still sends it to the nearer centre.
        weight = np.maximum(blocks.population, 1e-6)
        traits = np.column_stack(
            [
                blocks.population,
                weight,
                weight[:, None] * blocks.xy,
                area,
                perimeter,
                weight + weight.mean() / 64,  # so that empty blocks stay put too
            ]
        )
        nowhere = np.full(count, NOWHERE, np.int32)
        no_groups = np.empty((count, 0), np.int32)
        return Mesh(
            graph,
            traits,
            blocks.outer_length > 0,
            nowhere,
            nowhere,
            np.zeros(count, bool),
            no_groups,
        )

    def __len__(self) -> int:
        return len(self.traits)

    @property
    def population(self) -> Floats:
        return self.traits[:, POPULATION]

    @cached_property
    def xy(self) -> Floats:
        return self.traits[:, MOMENT_X : MOMENT_Y + 1] / self.traits[:, [WEIGHT]]

    @cached_property
    def neighbour_lists(self) -> tuple[Ints, Ints, Floats]:
        return self.graph.neighbour_lists()

    def totals(self, labels: Ints, count: int) -> Floats:
        """The traits of each label's nodes taken together. Negative labels are left out."""
        totals, graph = np.zeros((count, self.traits.shape[1])), self.graph
        labels, inner = labels.astype(np.int32, copy=False), np.zeros(count)
        _add_up(labels, self.traits, graph.a, graph.b, graph.length, totals, inner)
        totals[:, PERIMETER] -= 2 * inner
        return totals

    def contract(self, node_of: Ints) -> Mesh:
        """The mesh whose node `node_of[v]` holds node v. Those with a negative one are left out.

        A new node takes its home and groups from its most populous member.
        """
        count = int(node_of.max()) + 1
        if count == len(self) and (node_of == np.arange(count)).all():
            return self
        leader = leaders(node_of, self.population)
        pin = np.full(count + 1, NOWHERE, np.int32)
        pinned = self.pin != NOWHERE
        pin[node_of[pinned]] = self.pin[pinned]
        graph, traits = self.graph.merged(node_of, count), self.totals(node_of, count)
        apart = np.bincount(node_of + 1, self.apart, count + 1)[1:] > 0
        on_edge = np.bincount(node_of + 1, self.on_edge, count + 1)[1:] > 0
        if (is_out := node_of < 0).any():
            ends = self.graph.having(is_out[self.graph.a] != is_out[self.graph.b])
            on_edge[np.maximum(node_of[ends.a], node_of[ends.b])] = True
        return Mesh(
            graph, traits, on_edge, self.home[leader], pin[:count], apart, self.groups[leader]
        )

    def alike(self, *columns: Ints) -> Bools:
        """For each edge, whether its ends agree in all these."""
        a, b = self.graph.a, self.graph.b
        return np.logical_and.reduce([column[a] == column[b] for column in columns])

    def splits(self, labels: Ints) -> tuple[int, ...]:
        """For each level, the sum over its groups of their districts less one."""
        found = []
        for level in self.groups.T:
            group = level[level != NOWHERE].astype(np.int64)
            parts = np.unique(group * (labels.max() + 1) + labels[level != NOWHERE])
            found.append(len(parts) - len(np.unique(group)))
        return tuple(found)

    def restrict(self, kept: Bools) -> Mesh:
        return self if kept.all() else self.contract(np.where(kept, np.cumsum(kept) - 1, NOWHERE))


@lean_kernel
def _add_up(
    labels: Ints, traits: Floats, a: Ints, b: Ints, length: Floats, totals: Floats, inner: Floats
) -> None:
    for node in range(len(labels)):
        if labels[node] >= 0:
            for trait in range(traits.shape[1]):
                totals[labels[node], trait] += traits[node, trait]
    for edge in range(len(a)):
        if labels[a[edge]] == labels[b[edge]] >= 0:
            inner[labels[a[edge]]] += length[edge]


def leaders(node_of: Ints, population: Floats) -> Ints:
    """The most populous member of each group."""
    most = np.full(node_of.max() + 2, -np.inf)
    np.maximum.at(most, node_of, population)
    leader = np.empty(len(most), np.int64)
    largest = np.flatnonzero(population == most[node_of])
    leader[node_of[largest]] = largest
    return leader[:-1]


def majority(node_of: Ints, labels: Ints, weight: Floats) -> Ints:
    """For each group, the label that holds most of its weight."""
    span = int(labels.max()) + 1
    parts, part_of = np.unique(node_of.astype(np.int64) * span + labels, return_inverse=True)
    return (parts % span)[leaders(parts // span, np.bincount(part_of, weight))]


def are_allowed(groups: Ints, labels: Ints, allowed_splits: Ints) -> Bools:
    """For each node, whether one of its groups and its district make a row of `allowed_splits`."""
    span = int(max(labels.max(), allowed_splits.max(initial=0))) + 1
    pairs = groups.astype(np.int64) * span + labels[:, None]
    return np.isin(pairs, allowed_splits[:, 0] * span + allowed_splits[:, 1]).sum(axis=1) > 0


def renumbered(keys: Ints) -> Ints:
    """The same grouping, numbered from 0 without gaps."""
    return np.unique(keys, return_inverse=True)[1].astype(np.int32)
