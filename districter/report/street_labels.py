"""Where to write the names of lines: along them, upright, and clear of each other.

It draws nothing, and so serves paper and screen alike. `Streets` is made once for a layer, and
`place` is called for each view.
"""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from districter.arrays import Floats, Ints
from districter.report.label_boxes import Label, choose, lie_within, polygons_of
from districter.report.street_lines import StreetLines

# In heights of a label: the room between two, the way to a name's next use, the step between the
# places that are tried, and how far a line may bend away from its name.
GAP, REPEAT, STEP, BEND = 0.15, 32, 1.5, 0.45
OVERHANG = 1.25  # how much longer than its line a name may be
MOST_TRIES = 40_000


class Streets(StreetLines):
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
        repeat: float = REPEAT,
    ) -> list[Label]:
        """The names that fit in `bounds` beside those `taken`, the longest streets' first.

        `scale` is in pixels (or points) to a unit of the map. `measure` gives a name's width in
        pixels, and `height` is its height. Everything else is in the map's units. With `border`,
        only streets that run within `reach` of it are named, beside the place where they do.
        A name's middle lies `within` that area, and no name touches `avoid`. A name comes
        again no nearer than `repeat` heights.
        """
        height /= scale
        parts = self.in_view(bounds) if border is None else self.following(border, reach)
        long = (self.end - self.start)[parts.line] > height
        line, start, end = parts.line[long], parts.start[long], parts.end[long]
        used, name = np.unique(self.name[line], return_inverse=True)
        width = np.array([measure(text) for text in self.names[used]], float)[name] / scale
        if border is None:
            rank, slack = (self.end - self.start)[line], np.zeros(len(line))
        else:  # a short stretch is named on the street's way to it
            rank, slack = end - start, width / 2 + 2 * height
        fits = np.flatnonzero(width <= OVERHANG * (self.end - self.start)[line])
        # In whole pixels, so that no rounding error of a projection decides between equals.
        fits = fits[np.argsort(-np.round(rank[fits] * scale), kind="stable")]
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
        off = np.round((np.abs(at - (start + end)[part] / 2) + 12 * bend) * scale, 1)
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
        return choose(texts[kept], boxes[kept], taken, GAP * height, repeat * height)

    def _boxes(
        self, at: Floats, half: Floats, width: Floats, height: float
    ) -> tuple[Floats, Floats]:
        """A box on the chord of each place, and how far the line strays from its middle."""
        x, y = self.points_at(at[:, None] + np.outer(half, np.linspace(-1, 1, 9))).transpose(
            0, 2, 1
        )
        angle = (np.arctan2(y[-1] - y[0], x[-1] - x[0]) + np.radians(89)) % np.pi - np.radians(89)
        angle = np.minimum(angle, np.pi / 2)  # near the vertical, all names read upward
        middle = (x[0] + x[-1]) / 2, (y[0] + y[-1]) / 2
        off = (y - middle[1]) * np.cos(angle) - (x - middle[0]) * np.sin(angle)
        shift, bend = (off.max(axis=0) + off.min(axis=0)) / 2, np.ptp(off, axis=0) / 2
        bend[np.hypot(x[-1] - x[0], y[-1] - y[0]) < 1.7 * half] = np.inf  # it doubles back
        x, y = middle[0] - shift * np.sin(angle), middle[1] + shift * np.cos(angle)
        return np.column_stack([x, y, np.degrees(angle), width, np.full(len(x), height)]), bend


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
