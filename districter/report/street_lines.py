"""Named lines, joined and indexed so as to find their stretches in a view or along a border."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Floats, Ints, Shapes, Texts


@dataclass(frozen=True)
class Stretches:
    """Parts of lines, each from `start` to `end` on the scale of `StreetLines.along`."""

    line: Ints
    start: Floats
    end: Floats


class StreetLines:
    """Lines with their names, where "" is none. Those of one name that meet are joined."""

    def __init__(self, shapes: Shapes, names: Texts) -> None:
        parts, owner = shapely.get_parts(shapes, return_index=True)
        kept = (shapely.get_dimensions(parts) == 1) & (shapely.length(parts) > 0)
        kept &= names[owner] != ""
        code, self.names = pd.factorize(np.asarray(names, object)[owner[kept]])
        order = np.argsort(code, kind="stable")
        whole = (
            shapely.multilinestrings(parts[kept][order], indices=code[order]) if len(code) else []
        )
        self.lines, self.name = shapely.get_parts(shapely.line_merge(whole), return_index=True)
        self.xy, owner = shapely.get_coordinates(self.lines, return_index=True)
        # All lines lie end to end on one scale, so that one interpolation serves them all.
        self.along = np.cumsum(np.hypot(*np.diff(self.xy, axis=0, prepend=self.xy[:1]).T))
        self.start = self.along[np.diff(owner, prepend=-1) != 0]
        self.end = self.along[np.diff(owner, append=-1) != 0]
        self._first = np.flatnonzero(owner[:-1] == owner[1:])  # of each segment
        self._line = owner[self._first]
        ends = self.xy[self._first], self.xy[self._first + 1]
        self._low, self._high = np.minimum(*ends).T.copy(), np.maximum(*ends).T.copy()
        self._tree = shapely.STRtree(self.lines)

    def followed(self, border: shapely.Geometry, reach: float) -> list[tuple[str, Floats, float]]:
        """The name, middle and length of each stretch of street that runs along `border`."""
        parts = self.following(border, reach)
        names, middles = (
            self.names[self.name[parts.line]],
            self.points_at((parts.start + parts.end) / 2),
        )
        return list(zip(names, middles.T, parts.end - parts.start, strict=True))

    def points_at(self, along: Floats) -> Floats:
        if not len(self.xy):
            return np.zeros((2, *along.shape))
        return np.array([np.interp(along, self.along, axis) for axis in self.xy.T])

    def in_view(self, bounds: Sequence[float]) -> Stretches:
        west, south, east, north = bounds
        low, high = self._low, self._high
        seen = (high[0] >= west) & (low[0] <= east) & (high[1] >= south) & (low[1] <= north)
        first, line = self._first[seen], self._line[seen]
        start, step = self.xy[first], self.xy[first + 1] - self.xy[first]
        step[step == 0] = 1e-30
        sides = (np.array([[[west, south]], [[east, north]]]) - start) / step
        shares = np.clip([sides.min(axis=0).max(axis=1), sides.max(axis=0).min(axis=1)], 0, 1)
        enters, leaves = self.along[first] + shares * (self.along[first + 1] - self.along[first])
        opens, closes = np.diff(first, prepend=-2) != 1, np.diff(first, append=-2) != 1
        return Stretches(line[opens], enters[opens], leaves[closes])

    def following(self, border: shapely.Geometry, reach: float) -> Stretches:
        """The stretches that run alongside `border`, and do not just cross it."""
        pieces = shapely.get_parts(shapely.segmentize(border, max(reach, border.length / 4000)))
        xy, piece = shapely.get_coordinates(pieces, return_index=True)
        first = np.flatnonzero(piece[:-1] == piece[1:])
        step, points = xy[first + 1] - xy[first], shapely.points((xy[first] + xy[first + 1]) / 2)
        point, line = self._tree.query(points, "dwithin", reach)
        at = self.start[line] + shapely.line_locate_point(self.lines[line], points[point])
        ahead, behind = (
            self.points_at(np.clip(at + way, self.start[line], self.end[line]))
            for way in (reach, -reach)
        )
        heading, length = (ahead - behind).T, np.hypot(*step[point].T)
        alongside = abs((heading * step[point]).sum(axis=1)) > 0.9 * np.hypot(*heading.T) * length
        # Of two streets side by side, the border follows the nearer.
        away = shapely.distance(self.lines[line], points[point])
        nearest = np.full(len(points), np.inf)
        np.minimum.at(nearest, point[alongside], away[alongside])
        order = np.flatnonzero(alongside & (away <= nearest[point] + reach / 10))
        order = order[np.argsort(at[order], kind="stable")]
        line, at, length = line[order], at[order], length[order]
        opens = (np.diff(line, prepend=-1) != 0) | (
            np.diff(at, prepend=0) > 3 * length.max(initial=0)
        )
        start, end = at[opens], at[np.roll(opens, -1)]
        real = end - start > reach
        return Stretches(line[opens][real], start[real], end[real])
