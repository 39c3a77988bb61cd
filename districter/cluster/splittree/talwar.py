"""Talwar's randomised split tree, for any doubling metric, with nets as portals (§1.4 and §4)."""

import numpy as np

from districter.arrays import Ints
from districter.cluster.assignment.exact import NOTHING
from districter.cluster.splittree.boxes import Box, IsLeaf, top_level
from districter.cluster.splittree.metric import Places, Space, net
from districter.cluster.splittree.portals import Gates, portals_between


class SplitTree:
    """A box's children are carved out of it by balls of one random radius, in random order."""

    def __init__(
        self, space: Space, is_leaf: IsLeaf, portals: float, rho: float, rng: np.random.Generator
    ) -> None:
        self.space, self._is_leaf, self._rng = space, is_leaf, rng
        self._most_portals, self._rho = portals, rho
        self._stretch = rng.uniform(0.5, 1)
        self._portals: dict[Box, Ints] = {}
        self.root = self._box(np.arange(len(space)))

    def portals(self, box: Box) -> Ints:
        if box not in self._portals:
            radius = self._rho * 2.0 ** (box.level + 1)
            self._portals[box] = net(self.space, box.members, radius, self._most_portals)
        return self._portals[box]

    def gates(self, box: Box) -> Gates:
        places = self.space.coordinates(self.space.at(self.portals(box)))
        return Gates(len(places), NOTHING, places)

    def portal_of(self, box: Box, inside: Places, outside: Places) -> Ints:
        ends = (self.space.coordinates(places) for places in (inside, outside))
        return portals_between(self.space.distances, self.gates(box), *ends)

    def portal_places(self, box: Box, portals: Ints) -> Places:
        return self.space.at(self.portals(box)[portals])

    def ring(self, box: Box) -> None:
        return None

    def _box(self, members: Ints, level: int | None = None) -> Box:
        """The box of these points, at the lowest level at which they are still together."""
        reach = self.space.between(self.space.at(members[:1]), self.space.at(members)).max()
        level = top_level(2 * reach) + 1 if level is None else level
        if reach == 0 or self._is_leaf(members):
            return Box(level, members)
        while len(parts := self._carve(members, level - 1)) == 1:
            level -= 1
        return self._paired(parts, level)

    def _carve(self, members: Ints, level: int) -> list[Ints]:
        """Each point joins the first net point within the radius; the net ensures there is one."""
        anchors = self._rng.permutation(net(self.space, members, 2.0 ** (level - 2)))
        distances = self.space.between(self.space.at(members), self.space.at(anchors))
        first = (distances <= self._stretch * 2.0**level).argmax(axis=1)
        return [members[first == anchor] for anchor in np.unique(first)]

    def _paired(self, parts: list[Ints], level: int) -> Box:
        """Sibling boxes as nested pairs of neighbours with about as many points each."""
        if len(parts) == 1:
            return self._box(parts[0], level - 1)
        members = np.concatenate(parts)
        if self._is_leaf(members):
            return Box(level, members)
        places = self.space.at(np.array([part[len(part) // 2] for part in parts]))
        apart, sizes = self.space.between(places, places), np.array([len(part) for part in parts])
        one, other = np.unravel_index((apart**2 * np.outer(sizes, sizes)).argmax(), apart.shape)
        order = np.argsort(apart[one] ** 2 - apart[other] ** 2, kind="stable")
        cut = 1 + int(np.abs(np.cumsum(sizes[order])[:-1] - len(members) / 2).argmin())
        halves = ([parts[i] for i in half] for half in (order[:cut], order[cut:]))
        return Box(level, members, tuple(self._paired(half, level) for half in halves))
