"""The exact program for capacitated k-median on a tree.

The paper's D(t, k', b) is the least cost of k' sites in subtree t when b clients come down its
edge. Tables here are indexed by what the subtree's sites serve, which is b plus its own clients.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.centered.tree_embedding import Tree
from districter.jit import lean_kernel


@dataclass(frozen=True, eq=False)
class Table:
    """costs[sites open, clients served]: for one `site`, or joined from two `parts`."""

    costs: Floats
    site: int | None = None
    parts: tuple[Table, Table] | None = None

    def opened(self, count: int, served: int) -> list[int]:
        """The sites behind an entry."""
        sites, waiting = [], [(self, count, served)]
        while waiting:
            table, count, served = waiting.pop()
            if count and table.site is not None:
                sites.append(table.site)
            elif count and table.parts:
                left, right = table.parts
                counts, loads = np.nonzero(np.isfinite(left.costs[: count + 1, : served + 1]))
                fits = (count - counts < len(right.costs)) & (served - loads < right.costs.shape[1])
                counts, loads = counts[fits], loads[fits]
                best = (
                    left.costs[counts, loads] + right.costs[count - counts, served - loads]
                ).argmin()
                waiting.append((left, counts[best], loads[best]))
                waiting.append((right, count - counts[best], served - loads[best]))
        return sites


EMPTY = Table(np.zeros((1, 1)))


def leaf(site: int, leg: float, opening: float, least: int, most: int) -> Table:
    """A site at the end of an edge of length `leg`."""
    costs = np.full((2, most + 1), np.inf)
    costs[0, 0], costs[1, least:] = 0.0, opening + leg * np.arange(least, most + 1)
    return Table(costs, site)


@lean_kernel
def _min_plus(left: Floats, right: Floats, spans: Ints, joined: Floats) -> None:
    """Row r of `right` is finite only from spans[r, 0] to before spans[r, 1]."""
    for count in range(len(left)):
        for served in range(left.shape[1]):
            cost = left[count, served]
            if cost == np.inf:
                continue
            for more in range(min(len(right), len(joined) - count)):
                first, stop = spans[more, 0], min(spans[more, 1], joined.shape[1] - served)
                source, target = right[more, first:stop], joined[count + more, served + first :]
                for load in range(stop - first):
                    total = cost + source[load]
                    target[load] = total if total < target[load] else target[load]


def join(left: Table, right: Table, k: int, total: int) -> Table:
    """Two subtrees under one node. Joining one child at a time makes the tree binary."""
    shape = np.minimum(np.add(left.costs.shape, right.costs.shape) - 1, (k + 1, total + 1))
    finite, joined = np.isfinite(right.costs), np.full(shape, np.inf)
    stops = (finite.shape[1] - finite[:, ::-1].argmax(axis=1)) * finite.any(axis=1)
    _min_plus(left.costs, right.costs, np.column_stack([finite.argmax(axis=1), stops]), joined)
    return Table(joined, parts=(left, right))


def best_sites(
    tree: Tree,
    clients: Ints,
    tables: Sequence[Table],
    k: int,
    exactly: bool = False,
    check: Callable[[], None] = lambda: None,
) -> tuple[list[int], float]:
    """The optimal sites and their cost, with clients[p] clients and tables[p] at each point p."""
    total = int(clients.sum())
    inside = np.bincount(tree.node_of, clients, len(tree.parent))
    at_node = [EMPTY] * len(tree.parent)
    for node, table in zip(tree.node_of, tables, strict=True):
        at_node[node] = join(at_node[node], table, k, total)
    for node in range(len(tree.parent) - 1, 0, -1):
        check()
        table, parent = at_node[node], tree.parent[node]
        crossing = np.abs(np.arange(table.costs.shape[1]) - inside[node])
        table = Table(table.costs + tree.length[node] * crossing, table.site, table.parts)
        at_node[parent] = join(at_node[parent], table, k, total)
        inside[parent] += inside[node]
    root = at_node[0].costs
    fewest = k if exactly else 1
    if root.shape[1] <= total or not np.isfinite(root[fewest:, total]).any():
        return [], np.inf
    count = len(root) - 1 - int(root[fewest:, total][::-1].argmin())
    return at_node[0].opened(count, total), float(root[count, total])
