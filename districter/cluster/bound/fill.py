"""The cheapest way to fill one district around a centre, when each person comes with a price."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from districter.arrays import Floats
from districter.jit import lean_kernel
from districter.parallel import run_all
from districter.progress import Progress

# Pairs of a point and a centre in one task. Tasks never depend on the number of cores.
TASK = 1_000_000


@dataclass(frozen=True, eq=False)
class People:
    """A unit of weight at (x, y) costs its squared distance to the centre, less its price."""

    x: Floats
    y: Floats
    weights: Floats
    prices: Floats


@dataclass(frozen=True)
class Size:
    """`count` districts hold from `lower` to `upper` each."""

    count: int
    lower: float
    upper: float


def fill_costs(
    people: People, size: Size, centres: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """For each centre, a lower bound on the cost of any filling, and the last cost taken.

    The bound is the dual value at that threshold, so it holds whatever the threshold is.
    """
    found = np.empty((len(centres), 2))

    def work(part: slice) -> None:
        scratch = np.empty((3, len(people.x) + 1))
        arrays = (people.x, people.y, people.weights, people.prices)
        _fill(*arrays, float(size.lower), float(size.upper), centres[part], scratch, found[part])

    _in_parts(work, len(centres), len(people.x), progress)
    return found[:, 0], found[:, 1]


def coverage(
    people: People, centres: Floats, thresholds: Floats, shares: Floats, progress: Progress
) -> Floats:
    """For each point, the sum of the `shares` of the centres whose filling takes it."""

    def work(part: slice) -> Floats:
        total = np.zeros(len(people.x))
        rows = np.column_stack([centres[part], thresholds[part], shares[part]])
        _cover(people.x, people.y, people.prices, rows, total)
        return total

    return np.sum(_in_parts(work, len(centres), len(people.x), progress), axis=0)


def _in_parts(
    work: Callable[[slice], Any], centres: int, points: int, progress: Progress
) -> list[Any]:
    step = max(1, TASK // points)
    parts = [slice(first, first + step) for first in range(0, centres, step)]
    return run_all(work, parts, progress, parallel=len(parts) > 1)


@lean_kernel
def _quantile(costs: Floats, weights: Floats, count: int, wanted: float) -> float:
    """The cost at which the cheapest of the first `count` items reach the `wanted` weight."""
    first, pivot = 0, 0.0
    while first < count:
        pivot = costs[(first + count) // 2]
        low, high, at, below, level = first, count, first, 0.0, 0.0
        while at < high:  # cheaper items go before `low`, dearer ones from `high` on
            cost, weight = costs[at], weights[at]
            if cost < pivot:
                costs[at], weights[at] = costs[low], weights[low]
                costs[low], weights[low] = cost, weight
                low, at, below = low + 1, at + 1, below + weight
            elif cost > pivot:
                high -= 1
                costs[at], weights[at] = costs[high], weights[high]
                costs[high], weights[high] = cost, weight
            else:
                at, level = at + 1, level + weight
        if wanted <= below and low > first:
            count = low
        elif wanted <= below + level:
            break
        else:
            first, wanted = high, wanted - below - level
    return pivot


@lean_kernel
def _fill(
    x: Floats,
    y: Floats,
    weights: Floats,
    prices: Floats,
    lower: float,
    upper: float,
    centres: Floats,
    scratch: Floats,
    found: Floats,
) -> None:
    costs, near_costs, near_weights = scratch[0], scratch[1], scratch[2]
    cutoff = np.inf  # the centre before is close by, so a dearer point is seldom taken
    for centre in range(len(centres)):
        cx, cy = centres[centre, 0], centres[centre, 1]
        for point in range(len(x)):
            costs[point] = (x[point] - cx) ** 2 + (y[point] - cy) ** 2 - prices[point]
        while True:
            count, held, gaining = 0, 0.0, 0.0
            for point in range(len(x)):
                if costs[point] < cutoff:
                    near_costs[count], near_weights[count] = costs[point], weights[point]
                    count, held = count + 1, held + weights[point]
                    gaining += weights[point] * (costs[point] < 0)
            if held >= upper or cutoff == np.inf:
                break
            cutoff = np.inf
        threshold = 0.0  # whoever pays to be taken is taken, as far as the bounds allow
        if not lower <= gaining < upper:
            threshold = _quantile(near_costs, near_weights, count, min(max(gaining, lower), upper))
        value, cheapest, dearest = min(threshold * lower, threshold * upper), threshold, threshold
        for item in range(count):
            value += near_weights[item] * min(near_costs[item] - threshold, 0.0)
            cheapest = min(cheapest, near_costs[item])
        if upper > 1.01 * lower:
            dearest = _quantile(near_costs, near_weights, count, upper)
        found[centre, 0], found[centre, 1] = value, threshold
        cutoff = dearest + 0.35 * (dearest - cheapest)


@lean_kernel
def _cover(x: Floats, y: Floats, prices: Floats, rows: Floats, total: Floats) -> None:
    for row in range(len(rows)):
        cx, cy, threshold, share = rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3]
        for point in range(len(x)):
            cost = (x[point] - cx) ** 2 + (y[point] - cy) ** 2 - prices[point]
            total[point] += share * (0.5 * (cost < threshold) + 0.5 * (cost <= threshold))
