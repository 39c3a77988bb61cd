"""The two kinds of space that the program runs in: the plane, and a matrix of distances.

A space has numbered points. A *place* is anywhere that a centre or a portal can be: a row of
coordinates in the plane, a point's number in a matrix.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from districter.arrays import Bools, Floats, Ints
from districter.cluster.assignment.exact import NOTHING, cheapest_centres
from districter.cluster.assignment.shortlists import Costs, cheapest_flow
from districter.cluster.instance import Centres
from districter.cluster.kmeans.lloyd import settle

Places: TypeAlias = Centres


@dataclass(frozen=True, eq=False)
class Transport:
    """Clients at `places`, to be served by some centres and then by the columns of `fixed`."""

    places: Places
    weights: Floats
    power: int
    fixed: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Plane:
    xy: Floats

    def __len__(self) -> int:
        return len(self.xy)

    def at(self, points: Ints) -> Places:
        return self.xy[points]

    def between(self, first: Places, second: Places) -> Floats:
        return cdist(first, second)

    def near(self, points: Ints, others: Ints, radius: float) -> Bools:
        """Which of the `points` have one of the `others` within `radius`."""
        return KDTree(self.xy[others]).query(self.xy[points])[0] <= radius

    def cheapest(
        self, places: Places, centres: Places, power: int, prices: Floats
    ) -> tuple[Ints, Floats]:
        """For each place, the centre with the least cost plus price, and that sum."""
        best = cheapest_centres(places, centres, power, prices)
        return best, np.hypot(*(places - centres[best]).T) ** power + prices[best]

    def serve(
        self, task: Transport, centres: Places, prices: Floats, steps: int, within: Ints
    ) -> tuple[Places, Ints, Floats, float]:
        """Up to `steps` of Lloyd's method; then the centres, choices, flow and cost."""
        source = Costs(task.places, centres.copy(), task.power, task.fixed)
        if steps and len(centres):
            settle(source, task.weights, task.lower, task.upper, prices, steps)
        choices, _, flow, cost = cheapest_flow(source, task.weights, task.lower, task.upper, prices)
        return source.centres, choices, flow, cost


@dataclass(frozen=True, eq=False)
class Matrix:
    distances: Floats

    def __len__(self) -> int:
        return len(self.distances)

    def at(self, points: Ints) -> Places:
        return np.asarray(points, np.int64)

    def between(self, first: Places, second: Places) -> Floats:
        return self.distances[np.ix_(first, second)]

    def near(self, points: Ints, others: Ints, radius: float) -> Bools:
        return self.between(points, others).min(axis=1) <= radius

    def cheapest(
        self, places: Places, centres: Places, power: int, prices: Floats
    ) -> tuple[Ints, Floats]:
        priced = self.between(places, centres) ** power + prices
        return priced.argmin(axis=1), priced.min(axis=1)

    def serve(
        self, task: Transport, centres: Places, prices: Floats, steps: int, within: Ints
    ) -> tuple[Places, Ints, Floats, float]:
        """As in the plane, but each centre moves to the best free one of the points `within`."""
        centres = centres.copy()
        for steps_left in range(steps, -1, -1):
            costs = np.hstack([self.between(task.places, centres) ** task.power, task.fixed])
            source = Costs(NOTHING, NOTHING, 1, np.ascontiguousarray(costs))
            choices, _, flow, cost = cheapest_flow(
                source, task.weights, task.lower, task.upper, prices
            )
            before = centres.copy()
            for centre in range(len(centres) if steps_left else 0):
                amount = (flow * (choices == centre)).sum(axis=1)
                free = np.append(centres[centre], np.setdiff1d(within, centres))
                lengths = self.between(task.places[amount > 0], free) ** task.power
                centres[centre] = free[(amount[amount > 0, None] * lengths).sum(axis=0).argmin()]
            if (centres == before).all():
                break
        return centres, choices, flow, cost


Space: TypeAlias = Plane | Matrix


def net(space: Space, points: Ints, radius: float, most: float = np.inf) -> Ints:
    """Points more than `radius` apart that have every other point within `radius`.

    They are taken farthest first, so the first `most` of them are a net too, for a larger radius.
    """
    places, chosen = space.at(points), [0]
    gap = space.between(places[:1], places)[0]
    while len(chosen) < most and gap[farthest := int(gap.argmax())] > radius:
        chosen.append(farthest)
        gap = np.minimum(gap, space.between(places[[farthest]], places)[0])
    return points[chosen]
