"""Where to write the names of lines: along them, upright, and clear of each other.

It draws nothing, and so serves paper and screen alike. `Streets` is made once for a layer, and
`place` is called for each view.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Floats, Ints, Shapes, Texts
from districter.report.label_boxes import Label, choose, lie_within, polygons_of

# In heights of a label: the room between two, the way to a name's next use, the step between the
# places that are tried, and how far a line may bend away from its name.
GAP, REPEAT, STEP, BEND = 0.15, 32, 1.5, 0.45
OVERHANG = 1.25  # how much longer than its line a name may be
MOST_TRIES = 40_000


@dataclass(frozen=True)
class Stretches:
    """Parts of lines, each from `start` to `end` on the scale of `Streets.along`."""

    line: Ints
    start: Floats
    end: Floats


class Streets:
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

    def place(
        self,
        bounds: Sequence[float],
        scale: float,
        measure: Callable[[str], float],
        height: float,
        taken: Sequence[Label] = (),
        *,
        border: shapely.Geometry | None = None,
        reach: float = 0.0,
        within: shapely.Geometry | None = None,
        avoid: shapely.Geometry | None = None,
    ) -> list[Label]:
        """The names that fit in `bounds` beside those `taken`, the longest streets' first.

        `scale` is in pixels (or points) to a unit of the map. `measure` gives a name's width in
        pixels, and `height` is its height. Everything else is in the map's units. With `border`,
        only streets that run within `reach` of it are named, beside the place where they do.
        A name's middle lies `within` that area, and no name touches `avoid`.
        """
        height /= scale
        parts = self._in_view(bounds) if border is None else self._following(border, reach)
        long = (self.end - self.start)[parts.line] > height
        line, start, end = parts.line[long], parts.start[long], parts.end[long]
        used, name = np.unique(self.name[line], return_inverse=True)
        width = np.array([measure(text) for text in self.names[used]], float)[name] / scale
        if border is None:
            rank, slack = (self.end - self.start)[line], np.zeros(len(line))
        else:  # a short stretch is named on the street's way to it
            rank, slack = end - start, width / 2 + 2 * height
        fits = np.flatnonzero(width <= OVERHANG * (self.end - self.start)[line])
        fits = fits[np.argsort(-rank[fits], kind="stable")]
        line, width, start, end = (
            line[fits],
            width[fits],
            (start - slack)[fits],
            (end + slack)[fits],
        )
        # Counted from the line's own middle, the places stay put as the view is panned.
        origin = (self.start + self.end)[line] / 2 if border is None else (start + end) / 2
        half = np.minimum(width, (self.end - self.start)[line]) / 2
        low = np.maximum(start, self.start[line] + half)
        high = np.minimum(end, self.end[line] - half)
        part, at = _tries(low, high, origin, STEP * height)
        boxes, bend = self._boxes(at, half[part], width[part], height)
        good = np.flatnonzero(bend < BEND * height)
        off = np.abs(at - (start + end)[part] / 2) + 12 * bend
        good = good[np.lexsort((off[good], part[good]))]
        boxes, texts = boxes[good], self.names[self.name[line[part[good]]]]
        if border is not None:
            boxes, texts = _and_beside(boxes), np.repeat(texts, 3)
        kept = lie_within(boxes, bounds)
        if within is not None:
            shapely.prepare(within)
            kept[kept] = shapely.contains_xy(within, *boxes[kept, :2].T)
        if avoid is not None:
            shapely.prepare(avoid)
            kept[kept] = ~shapely.intersects(avoid, polygons_of(boxes[kept]))
        return choose(texts[kept], boxes[kept], taken, GAP * height, REPEAT * height)

    def followed(self, border: shapely.Geometry, reach: float) -> list[tuple[str, Floats, float]]:
        """The name, middle and length of each stretch of street that runs along `border`."""
        parts = self._following(border, reach)
        names, middles = self.names[self.name[parts.line]], self._at((parts.start + parts.end) / 2)
        return list(zip(names, middles.T, parts.end - parts.start, strict=True))

    def _at(self, along: Floats) -> Floats:
        if not len(self.xy):
            return np.zeros((2, *along.shape))
        return np.array([np.interp(along, self.along, axis) for axis in self.xy.T])

    def _boxes(
        self, at: Floats, half: Floats, width: Floats, height: float
    ) -> tuple[Floats, Floats]:
        """A box on the chord of each place, and how far the line strays from its middle."""
        x, y = self._at(at[:, None] + np.outer(half, np.linspace(-1, 1, 9))).transpose(0, 2, 1)
        angle = (np.arctan2(y[-1] - y[0], x[-1] - x[0]) + np.radians(89)) % np.pi - np.radians(89)
        angle = np.minimum(angle, np.pi / 2)  # near the vertical, all names read upward
        middle = (x[0] + x[-1]) / 2, (y[0] + y[-1]) / 2
        off = (y - middle[1]) * np.cos(angle) - (x - middle[0]) * np.sin(angle)
        shift, bend = (off.max(axis=0) + off.min(axis=0)) / 2, np.ptp(off, axis=0) / 2
        bend[np.hypot(x[-1] - x[0], y[-1] - y[0]) < 1.7 * half] = np.inf  # it doubles back
        x, y = middle[0] - shift * np.sin(angle), middle[1] + shift * np.cos(angle)
        return np.column_stack([x, y, np.degrees(angle), width, np.full(len(x), height)]), bend

    def _in_view(self, bounds: Sequence[float]) -> Stretches:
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

    def _following(self, border: shapely.Geometry, reach: float) -> Stretches:
        """The stretches that run alongside `border`, and do not just cross it."""
        pieces = shapely.get_parts(shapely.segmentize(border, max(reach, border.length / 4000)))
        xy, piece = shapely.get_coordinates(pieces, return_index=True)
        first = np.flatnonzero(piece[:-1] == piece[1:])
        step, points = xy[first + 1] - xy[first], shapely.points((xy[first] + xy[first + 1]) / 2)
        point, line = self._tree.query(points, "dwithin", reach)
        at = self.start[line] + shapely.line_locate_point(self.lines[line], points[point])
        ahead, behind = (
            self._at(np.clip(at + way, self.start[line], self.end[line])) for way in (reach, -reach)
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


def _tries(low: Floats, high: Floats, origin: Floats, step: float) -> tuple[Ints, Floats]:
    """Places a step apart in each range, and the range of each. Among very many, they thin out."""
    span = np.maximum(high - low, 0)
    step *= 2 ** np.ceil(np.log2(max(span.sum() / step / MOST_TRIES, 1)))
    first, last = np.ceil((low - origin) / step - 1e-6), np.floor((high - origin) / step + 1e-6)
    count = np.where(high - low > -1e-6 * step, np.maximum(last - first + 1, 1), 0).astype(int)
    part = np.repeat(np.arange(len(low)), count)
    nth = np.arange(len(part)) - np.repeat(np.cumsum(count) - count, count)
    return part, np.minimum(origin[part] + (first[part] + nth) * step, high[part])


def _and_beside(boxes: Floats) -> Floats:
    """Each box on its line, then above it, then below."""
    boxes = np.repeat(boxes, 3, axis=0)
    shift, angle = np.resize([0, 0.72, -0.72], len(boxes)) * boxes[:, 4], np.radians(boxes[:, 2])
    boxes[:, :2] += (shift * np.array([-np.sin(angle), np.cos(angle)])).T
    return boxes
