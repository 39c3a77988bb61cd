"""The cheapest way to fill one district around a centre, when each person comes with a price."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Floats, Ints
from districter.cluster.bound.scan import BINS, RUN, cover, fill
from districter.parallel import run_all
from districter.progress import Progress

# Points looked at in one task. Tasks never depend on the number of cores.
TASK = 1_000_000


@dataclass(frozen=True, eq=False)
class People:
    """A unit of weight at (x, y) costs its squared distance to the centre, less its price.

    Any order of the points gives the same results; `neighbourly` gives them soonest.
    """

    x: Floats
    y: Floats
    weights: Floats
    prices: Floats

    @cached_property
    def runs(self) -> Floats:
        """A column for each run of points: its west, east, south, north and highest price."""
        firsts = np.arange(0, len(self.x), RUN)
        sides = [f.reduceat(v, firsts) for v in (self.x, self.y) for f in (np.minimum, np.maximum)]
        return np.array([*sides, np.maximum.reduceat(self.prices, firsts)])


@dataclass(frozen=True)
class Size:
    """`count` districts hold from `lower` to `upper` each."""

    count: int
    lower: float
    upper: float


class Fills(NamedTuple):
    """For each centre. A cost is the dual value at the threshold, so it is a bound at any."""

    costs: Floats
    thresholds: Floats  # what the last person taken costs
    parts: Floats  # how much is taken of a point that costs just that


def neighbourly(points: Floats) -> Ints:
    """An order in which each point is near the one before."""
    return KDTree(points, leafsize=4).indices if len(points) else np.empty(0, int)


def looked_at(points: int, share: float) -> float:
    """About how many of the points it takes to fill a district with this share of the people."""
    return points * min(1.0, 2.5 * share + 1 / RUN)


def fill_costs(people: People, size: Size, centres: Floats, progress: Progress) -> Fills:
    order, found = neighbourly(centres), np.empty((len(centres), 3))
    centres = centres[order]
    arrays = (people.x, people.y, people.weights, people.prices, people.runs)

    def work(part: slice) -> None:
        scratch = np.empty((4, max(len(people.x), BINS) + 1))
        fill(*arrays, float(size.lower), float(size.upper), centres[part], scratch, found[part])

    _in_parts(work, len(centres), people, size, progress)
    return Fills(*found[np.argsort(order)].T)


def coverage(
    people: People, size: Size, centres: Floats, fills: Fills, shares: Floats, progress: Progress
) -> Floats:
    """For each point, the sum of the `shares` of the centres whose filling takes it."""
    rows = np.column_stack([centres, fills.thresholds, fills.parts, shares])[shares > 0]
    runs = people.runs

    def work(part: slice) -> Floats:
        total = np.zeros(len(people.x))
        cover(people.x, people.y, people.prices, runs, rows[part], np.empty(runs.shape[1]), total)
        return total

    return np.sum(_in_parts(work, len(rows), people, size, progress), axis=0)


def _in_parts(
    work: Callable[[slice], Any], centres: int, people: People, size: Size, progress: Progress
) -> list[Any]:
    step = max(16, int(TASK / looked_at(len(people.x), size.upper / people.weights.sum())))
    parts = [slice(first, first + step) for first in range(0, centres, step)]
    return run_all(work, parts, progress, parallel=len(parts) > 1)
