"""Which named line, if any, each piece of a border follows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Ints
from districter.reading.references import LINES, Reference

UNNAMED = -1
# With half a piece's length, this keeps every point of a named stretch within 20 m of its line.
REACH_KM = 0.016
# Costs are per km of border. Leaving it unnamed costs 1, and so does a line that runs this far off:
EVEN_KM = 0.012
SHORE = 0.4  # the cost of saying "the shore", so that a road beside the water is not taken for it
ASKEW = 1.5  # the cost of a line that does not run alongside, which can only bridge a kink
PARALLEL = np.cos(np.radians(35))
CHANGE_KM = 0.01  # the cost of a change of name
OVERLAP = 100  # pieces by which a ring is continued at both ends, since it has no start


class Streets:
    """The straight segments of the reference layers' lines, be they streets, rails or streams."""

    def __init__(self, references: Sequence[Reference]) -> None:
        layers = [(reference, *reference.of_kind(LINES)) for reference in references]
        layers = [layer for layer in layers if (layer[2] != "").any()]
        self.files = list(dict.fromkeys(layer[0].path.name for layer in layers))
        shapes, labels = (
            np.concatenate([np.empty(0, object), *(layer[i] for layer in layers)]) for i in (1, 2)
        )
        of_shape, self.names = pd.factorize(pd.Series(labels).mask(labels == ""), sort=True)
        parts, shape = shapely.get_parts(shapes, return_index=True)
        xy, part = shapely.get_coordinates(parts, return_index=True)
        first = np.flatnonzero((part[:-1] == part[1:]) & np.diff(xy, axis=0).any(axis=1))
        self._start, self._run = xy[first], xy[first + 1] - xy[first]
        self._name = of_shape[shape[part[first]]]
        self._tree = shapely.STRtree(shapely.linestrings(np.stack([xy[first], xy[first + 1]], 1)))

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

    def _candidates(self, xy: Floats, length: Floats) -> tuple[Ints, Ints, Floats]:
        """Each piece and name within reach of each other, once, with the cost per km."""
        middle, heading = (xy[:-1] + xy[1:]) / 2, np.diff(xy, axis=0) / length[:, None]
        piece, segment = self._tree.query(
            shapely.box(*(middle - REACH_KM).T, *(middle + REACH_KM).T)
        )
        run, offset = self._run[segment], middle[piece] - self._start[segment]
        size = np.hypot(*run.T)
        along = (offset * run).sum(axis=1) / size
        foot = np.clip(along, 0, size)
        distance = np.hypot(*(offset - run * (foot / size)[:, None]).T)
        alongside = np.abs((run * heading[piece]).sum(axis=1)) >= PARALLEL * size
        alongside &= np.abs(along - foot) <= EVEN_KM / 4  # and not beyond its end
        cost = np.where(alongside, np.minimum((distance / EVEN_KM) ** 2, ASKEW), ASKEW)
        near = pd.DataFrame({"piece": piece, "name": self._name[segment], "cost": cost})
        best = near[distance <= REACH_KM].groupby(["piece", "name"], as_index=False).min()
        return best["piece"].to_numpy(), best["name"].to_numpy(), best["cost"].to_numpy()


def _cheapest(options: list[dict[int, float]]) -> list[int]:
    """Viterbi's algorithm. Each piece's options become the least costs of arriving at them."""
    before: dict[int, float] = {}
    for here in options:
        change = min(before.values(), default=0.0) + CHANGE_KM
        for name in here:
            here[name] += min(before.get(name, change), change)
        before = here
    path: list[int] = []
    for here in reversed(options):
        best = min(here, key=here.__getitem__)
        stays = path and here.get(path[-1], np.inf) <= here[best] + CHANGE_KM
        path.append(path[-1] if stays else best)
    return path[::-1]
