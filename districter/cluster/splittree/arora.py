"""Arora's randomly shifted quadtree, with portals evenly spaced on each box's boundary (§5)."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import NOTHING
from districter.cluster.splittree.boxes import Box, IsLeaf, top_level
from districter.cluster.splittree.metric import Places, Plane, Space
from districter.cluster.splittree.portals import Gates, portals_between
from districter.errors import present

# Portals closer than this share of the boundary cannot be told apart in floating point.
FINEST = 2.0**-48
# Points that this many halvings do not separate count as one.
DEEPEST = 48


class Quadtree:
    """A square is halved from west to east, and each half from south to north."""

    def __init__(
        self, space: Space, is_leaf: IsLeaf, portals: float, rho: float, rng: np.random.Generator
    ) -> None:
        if not isinstance(space, Plane):
            raise TypeError("A quadtree needs points in the plane.")
        self._xy, self._is_leaf = space.xy, is_leaf
        self._ring = int(min(portals, 4 * np.ceil(1 / max(rho, FINEST) / 4)))
        extent = float(np.ptp(space.xy, axis=0).max())
        level = top_level(extent) + 1
        self._lowest = level - DEEPEST
        # Portals far out on empty land would serve nobody, so frames end where the points do.
        margin = 2.0**level / 128
        self._land = space.xy.min(axis=0) - margin, space.xy.max(axis=0) + margin
        corner = space.xy.min(axis=0) - rng.uniform(0, 2.0**level, 2)
        frame = np.array([corner, corner + 2.0 ** (level + 1)])
        self.root = self._box(np.arange(len(space)), frame, level, axis=0)

    def ring(self, box: Box) -> int:
        return self._ring

    def gates(self, box: Box) -> Gates:
        return Gates(self._ring, present(box.frame), NOTHING)

    def portal_of(self, box: Box, inside: Places, outside: Places) -> Ints:
        return portals_between(NOTHING, self.gates(box), inside, outside)

    def portal_places(self, box: Box, portals: Ints) -> Places:
        frame = present(box.frame)
        around, corners = portals / (self._ring / 4), np.arange(5)
        x, y = (np.interp(around, corners, path) for path in ([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
        return frame[0] + np.column_stack([x, y]) * (frame[1] - frame[0])

    def _box(self, members: Ints, frame: Floats, level: int, axis: int) -> Box:
        on_land = np.minimum(np.maximum(frame, self._land[0]), self._land[1])
        if self._is_leaf(members) or level < self._lowest:
            return Box(level, members, frame=on_land)
        middle = (frame[0, axis] + frame[1, axis]) / 2
        is_low = self._xy[members, axis] < middle
        low, high = frame.copy(), frame.copy()
        low[1, axis] = high[0, axis] = middle
        children = tuple(
            self._box(part, half, level - axis, 1 - axis)
            for part, half in ((members[is_low], low), (members[~is_low], high))
            if len(part)
        )
        return children[0] if len(children) == 1 else Box(level, members, children, on_land)
