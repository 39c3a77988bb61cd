"""Fakcharoenphol, Rao and Talwar's random tree over a finite metric."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Tree:
    """Node 0 is the root, and every other node comes after its parent."""

    parent: Ints
    length: Floats  # of the edge up to the parent
    node_of: Ints  # where each point of the metric lies

    def distances(self) -> Floats:
        """Between the points, along the tree."""
        above = np.zeros((len(self.parent), len(self.parent)), bool)
        for node in range(1, len(above)):
            above[node] = above[self.parent[node]]
            above[node, node] = True
        edges = above[self.node_of]
        return (edges[:, None] != edges) @ self.length


def random_tree(apart: Floats, rng: np.random.Generator) -> Tree:
    """No distance shrinks, and on average none grows more than 12 (ln n + 1) times.

    At each level the radius halves, and a point joins the first point, in one random order, that is
    within the radius. Points that part were within twice the last radius, and get edges that long.
    """
    count = len(apart)
    parent, length, node_of = [0], [0.0], np.zeros(count, np.int64)
    in_order, radius = apart[:, rng.permutation(count)], apart.max() * 2 ** rng.random()
    while (apart[node_of[:, None] == node_of] > 0).any():
        leader = (in_order <= radius / 2).argmax(axis=1)
        unsettled = ((node_of[:, None] == node_of) & (apart > 0)).any(axis=1)
        parts, part = np.unique((node_of * count + leader)[unsettled], return_inverse=True)
        node_of[unsettled] = len(parent) + part
        parent += (parts // count).tolist()
        length += [radius] * len(parts)
        radius /= 2
    return Tree(np.array(parent), np.array(length), node_of)
