"""Badly cut points, and the instance that is solved in their place (§1.4 and §2)."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.instance import Assignment
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import Space


@dataclass(frozen=True, eq=False)
class Modified:
    """Client c has `weights[c]` at the point `clients[c]`; the `forced` points are open centres."""

    clients: Ints
    weights: Floats
    forced: Ints
    taken: Floats  # the capacity that each forced centre's own clients use up
    moved: int  # how many clients were badly cut

    @property
    def is_unchanged(self) -> bool:
        return not self.moved and not len(self.forced)


def badly_cut(space: Space, root: Box, threshold: float) -> Bools:
    """The points with a ball of radius 2^j that is cut at a level i with 2^i > threshold × 2^j."""
    bad = np.zeros(len(space), bool)
    for box in root.walk():
        if box.children:
            radius = 2.0 ** (np.ceil(box.level - 1 - np.log2(threshold)) - 1)
            one, other = (child.members for child in box.children)
            bad[one] |= space.near(one, other, radius)
            bad[other] |= space.near(other, one, radius)
    return bad


def modify(current: Assignment, centres: Ints, bad: Bools) -> Modified:
    """Force the current solution's badly cut centres open with their clients, who leave the
    instance, and move every other badly cut client to its centre.

    Client c is point c, and the current centres are the points `centres`.
    """
    is_forced = bad[centres]
    stays = ~is_forced[current.centre]
    client, centre = current.client[stays], current.centre[stays]
    weights = np.bincount(np.where(bad[client], centres[centre], client), current.amount[stays])
    clients = np.flatnonzero(weights)
    moved = len(np.unique(client[bad[client]]))
    return Modified(clients, weights[clients], centres[is_forced], current.loads[is_forced], moved)
