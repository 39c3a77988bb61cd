"""Arora's randomly shifted quadtree, with portals evenly spaced on each box's boundary (§5)."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.splittree.boxes import Box, IsLeaf, top_level
from districter.cluster.splittree.metric import Places, Plane, Space

# Portals closer than this share of the boundary cannot be told apart in floating point.
FINEST = 2.0**-48
# Points that this many halvings do not separate count as one.
DEEPEST = 48


class Quadtree:
    """A square is halved from west to east, and each half from south to north."""

    def __init__(
        self, space: Space, is_leaf: IsLeaf, portals: float, rho: float, rng: np.random.Generator
    ) -> None:
        assert isinstance(space, Plane)
        self._xy, self._is_leaf = space.xy, is_leaf
        self._per_side = int(np.ceil(min(portals, 1 / max(rho, FINEST)) / 4))
        level = top_level(float(np.ptp(space.xy, axis=0).max())) + 1
        self._lowest = level - DEEPEST
        corner = space.xy.min(axis=0) - rng.uniform(0, 2.0**level, 2)
        frame = np.array([corner, corner + 2.0 ** (level + 1)])
        self.root = self._box(np.arange(len(space)), frame, level, axis=0)

    def ring(self, box: Box) -> int:
        return 4 * self._per_side

    def portal_of(self, box: Box, inside: Places, outside: Places) -> Ints:
        """The portal nearest to where the straight line leaves the box."""
        assert box.frame is not None
        corner, size = box.frame[0], box.frame[1] - box.frame[0]
        start = np.clip((inside - corner) / size, 0, 1)
        step = (outside - corner) / size - start
        room = np.where(step > 0, 1 - start, -start)
        reach = np.divide(room, step, out=np.full(step.shape, 1e30), where=step != 0)
        x, y = np.clip(start + reach.min(axis=1, keepdims=True) * step, 0, 1).T
        around = np.where(x >= y, x + y, 4 - x - y)  # anticlockwise from the south-west corner
        return np.round(around * self._per_side).astype(np.int64) % self.ring(box)

    def portal_places(self, box: Box, portals: Ints) -> Places:
        assert box.frame is not None
        around, corners = portals / self._per_side, np.arange(5)
        x, y = (np.interp(around, corners, path) for path in ([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
        return box.frame[0] + np.column_stack([x, y]) * (box.frame[1] - box.frame[0])

    def _box(self, members: Ints, frame: Floats, level: int, axis: int) -> Box:
        if self._is_leaf(members) or level < self._lowest:
            return Box(level, members, frame=frame)
        middle = frame[:, axis].mean()
        is_low = self._xy[members, axis] < middle
        low, high = frame.copy(), frame.copy()
        low[1, axis] = high[0, axis] = middle
        children = tuple(
            self._box(part, half, level - axis, 1 - axis)
            for part, half in ((members[is_low], low), (members[~is_low], high))
            if len(part)
        )
        return children[0] if len(children) == 1 else Box(level, members, children, frame)
