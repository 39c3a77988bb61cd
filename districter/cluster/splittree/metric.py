"""The two kinds of space that the program runs in: the plane, and a matrix of distances.

A space has numbered points. A *place* is anywhere that a centre or a portal can be: a row of
coordinates in the plane, a point's number in a matrix. Kernels take either as two `coordinates`.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from districter.arrays import Bools, Floats, Ints
from districter.cluster.assignment.exact import NOTHING
from districter.cluster.assignment.shortlists import Costs
from districter.cluster.instance import Centres
from districter.jit import inlined, kernel

Places: TypeAlias = Centres
# With more pairs of points than this, a k-d tree is quicker than trying them all.
FEW_PAIRS = 50_000


@dataclass(frozen=True, eq=False)
class Plane:
    xy: Floats
    distances = NOTHING

    def __len__(self) -> int:
        return len(self.xy)

    def at(self, points: Ints) -> Places:
        return self.xy[points]

    def coordinates(self, places: Places) -> Floats:
        return places

    def between(self, first: Places, second: Places) -> Floats:
        return cdist(first, second)

    def costs(self, clients: Ints, centres: Ints, power: int) -> Costs:
        return Costs(self.xy[clients], self.xy[centres], power, NOTHING)

    def near(self, points: Ints, others: Ints, radius: float) -> Bools:
        """Which of the `points` have one of the `others` within `radius`."""
        here, there = self.xy[points], self.xy[others]
        if len(here) * len(there) <= FEW_PAIRS:
            return cdist(here, there).min(axis=1) <= radius
        finder = KDTree(there, balanced_tree=False)
        return finder.query(here, distance_upper_bound=2 * radius)[0] <= radius


@dataclass(frozen=True, eq=False)
class Matrix:
    distances: Floats

    def __len__(self) -> int:
        return len(self.distances)

    def at(self, points: Ints) -> Places:
        return np.asarray(points, np.int64)

    def coordinates(self, places: Places) -> Floats:
        return np.column_stack([places, np.zeros(len(places))])

    def between(self, first: Places, second: Places) -> Floats:
        return self.distances[np.ix_(first, second)]

    def costs(self, clients: Ints, centres: Ints, power: int) -> Costs:
        costs = np.ascontiguousarray(self.between(clients, centres) ** power)
        return Costs(NOTHING, NOTHING, 1, costs)

    def near(self, points: Ints, others: Ints, radius: float) -> Bools:
        return self.between(points, others).min(axis=1) <= radius


Space: TypeAlias = Plane | Matrix


@inlined
def squared_length(distances: Floats, x: float, y: float, to_x: float, to_y: float) -> float:
    if len(distances):
        return distances[int(x), int(to_x)] ** 2
    return (x - to_x) ** 2 + (y - to_y) ** 2


def net(space: Space, points: Ints, radius: float, most: float = np.inf) -> Ints:
    """Points more than `radius` apart that have every other point within `radius`.

    They are taken farthest first, so the first `most` of them are a net too, for a larger radius.
    """
    xy, count = space.coordinates(space.at(points)), int(min(most, len(points)))
    return points[_farthest_first(space.distances, xy, float(radius), count)]


@kernel
def _farthest_first(distances: Floats, xy: Floats, radius: float, most: int) -> Ints:
    chosen, gap = np.empty(most, np.int64), np.empty(len(xy))
    farthest = 0
    for count in range(most):
        chosen[count], x, y = farthest, xy[farthest, 0], xy[farthest, 1]
        widest = -1.0
        for point in range(len(xy)):
            square = squared_length(distances, x, y, xy[point, 0], xy[point, 1])
            gap[point] = min(gap[point], square) if count else square
            if gap[point] > widest:
                farthest, widest = point, gap[point]
        if np.sqrt(widest) <= radius:
            return chosen[: count + 1]
    return chosen
