"""Which named line, if any, each piece of a border follows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes
from districter.reading.layers.references import LINES, Reference

UNNAMED = -1
# With half a piece's length, this keeps every point of a named stretch within 20 m of its line.
REACH_KM = 0.016
# Costs are per km of border. Leaving it unnamed costs 1, and so does a line that runs this far off:
EVEN_KM = 0.012
SHORE = 0.4  # the cost of saying "the shore", so that a road beside the water is not taken for it
ASKEW = 1.5  # the cost of a line that does not run alongside, which can only bridge a kink
PARALLEL = np.cos(np.radians(35))
BEYOND_KM = 0.002  # how far past its end a segment still runs alongside
CHANGE_KM = 0.01  # the cost of a change of name
OVERLAP = 100  # pieces by which a ring is continued at both ends, since it has no start


class Streets:
    """The lines of the reference layers that have names, be they streets, rails or streams."""

    def __init__(self, references: Sequence[Reference]) -> None:
        layers = [(reference, *reference.of_kind(LINES)) for reference in references]
        layers = [layer for layer in layers if (layer[2] != "").any()]
        self.files = list(dict.fromkeys(layer[0].path.name for layer in layers))
        shapes, labels = (
            np.concatenate([np.empty(0, object), *(layer[i] for layer in layers)]) for i in (1, 2)
        )
        of_shape, self.names = pd.factorize(pd.Series(labels).mask(labels == ""), sort=True)
        parts, shape = shapely.get_parts(shapes, return_index=True)
        self._tree, self._name = shapely.STRtree(parts), of_shape[shape]

    def followed(self, xy: Floats, is_shore: Bools) -> Ints:
        """For each piece of a ring, an index into `names` or UNNAMED: the choice of least cost."""
        length = np.hypot(*np.diff(xy, axis=0).T)
        piece, name, cost = self._candidates(xy, length)
        unnamed = np.where(is_shore, SHORE, 1.0)
        # A nameless line that fits better is what the border follows.
        nameless = name == UNNAMED
        unnamed[piece[nameless]] = np.minimum(unnamed[piece[nameless]], cost[nameless] + SHORE)
        options = [{UNNAMED: each} for each in (unnamed * length).tolist()]
        rows = (column[~nameless].tolist() for column in (piece, name, cost * length[piece]))
        for at, which, each in zip(*rows, strict=True):
            options[at][which] = each
        more = min(OVERLAP, len(options))
        return np.array(_cheapest(options[-more:] + options + options[:more])[more:-more])

    def _segments(self, boxes: Shapes) -> tuple[Floats, Ints]:
        """The ends and names of the segments of the lines nearby; a state has too many in all."""
        lines = np.unique(self._tree.query(boxes)[1])
        xy, line = shapely.get_coordinates(self._tree.geometries[lines], return_index=True)
        first = np.flatnonzero((line[:-1] == line[1:]) & np.diff(xy, axis=0).any(axis=1))
        return np.stack([xy[first], xy[first + 1]], axis=1), self._name[lines[line[first]]]

    def _candidates(self, xy: Floats, length: Floats) -> tuple[Ints, Ints, Floats]:
        """Each piece and name within reach of each other, once, with the cost per km."""
        middle, heading = (xy[:-1] + xy[1:]) / 2, np.diff(xy, axis=0) / length[:, None]
        boxes = shapely.box(*(middle - REACH_KM).T, *(middle + REACH_KM).T)
        ends, name = self._segments(boxes)
        piece, segment = shapely.STRtree(shapely.linestrings(ends)).query(boxes)
        run, offset = ends[segment, 1] - ends[segment, 0], middle[piece] - ends[segment, 0]
        size = np.hypot(*run.T)
        along = (offset * run).sum(axis=1) / size
        foot = np.clip(along, 0, size)
        distance = np.hypot(*(offset - run * (foot / size)[:, None]).T)
        alongside = np.abs((run * heading[piece]).sum(axis=1)) >= PARALLEL * size
        alongside &= np.abs(along - foot) <= BEYOND_KM
        cost = np.where(alongside, np.minimum((distance / EVEN_KM) ** 2, ASKEW), ASKEW)
        near = pd.DataFrame({"piece": piece, "name": name[segment], "cost": cost})
        best = near[distance <= REACH_KM].groupby(["piece", "name"], as_index=False).min()
        return best["piece"].to_numpy(), best["name"].to_numpy(), best["cost"].to_numpy()


def _cheapest(options: list[dict[int, float]]) -> list[int]:
    """Viterbi's algorithm, over each piece's costs by name."""
    totals: list[dict[int, float]] = [{UNNAMED: 0.0}]
    for here in options:
        before = totals[-1]
        change = min(before.values()) + CHANGE_KM
        totals.append({n: cost + min(before.get(n, change), change) for n, cost in here.items()})
    path: list[int] = []
    for here in reversed(totals[1:]):
        best = min(here, key=here.__getitem__)
        stays = path and here.get(path[-1], np.inf) <= here[best] + CHANGE_KM
        path.append(path[-1] if stays else best)
    return path[::-1]
