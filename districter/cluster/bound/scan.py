"""The loops over the points that fill a district. They skip the runs that are too dear."""

import numpy as np

from districter.arrays import Floats
from districter.jit import inlined, lean_kernel, wide

RUN = 32  # points that share a bounding box
BINS = 64
WEST, EAST, SOUTH, NORTH, PRICE = range(5)


@inlined
def _floors(runs: Floats, cx: float, cy: float, floors: Floats) -> None:
    """No point of a run costs less than its floor."""
    west, east, south, north, price = runs[WEST], runs[EAST], runs[SOUTH], runs[NORTH], runs[PRICE]
    for run in range(len(west)):
        dx = max(west[run] - cx, 0.0) + max(cx - east[run], 0.0)
        dy = max(south[run] - cy, 0.0) + max(cy - north[run], 0.0)
        floors[run] = dx * dx + dy * dy - price[run]


@lean_kernel
def _quantile(
    costs: Floats, weights: Floats, count: int, wanted: float, low: float, high: float, bins: Floats
) -> tuple[float, float]:
    """The cost at which the cheapest of `count` items reach the `wanted` weight, and the share
    of the items at that cost that it takes. Costs run from `low` to `high`; items are reordered."""
    level = 0.0
    while high - low > 1e-300:
        scale, least = (BINS - 0.5) / (high - low), low
        for slot in range(BINS):
            bins[slot] = 0.0
        for item in range(count):
            bins[np.uint32((costs[item] - least) * scale)] += weights[item]
        slot = 0
        while slot < BINS - 1 and bins[slot] < wanted:
            wanted, slot = wanted - bins[slot], slot + 1
        kept, low, high = 0, np.inf, -np.inf
        for item in range(count):
            cost, weight = costs[item], weights[item]
            if np.uint32((cost - least) * scale) == slot:
                costs[item], weights[item] = costs[kept], weights[kept]
                costs[kept], weights[kept] = cost, weight
                kept, low, high = kept + 1, min(low, cost), max(high, cost)
        count = kept
    for item in range(count):
        level += weights[item]
    return low, min(wanted / level, 1.0)


@lean_kernel
def fill(
    x: Floats,
    y: Floats,
    weights: Floats,
    prices: Floats,
    runs: Floats,
    lower: float,
    upper: float,
    centres: Floats,
    scratch: Floats,
    found: Floats,
) -> None:
    """Each centre's row of `Fills`. Invariant: the near points are all that cost less than the
    cutoff, and they outweigh a district, so none beyond them is taken."""
    near_costs, near_weights, floors, bins = scratch[0], scratch[1], scratch[2], scratch[3]
    cutoff, margin = np.inf, 0.0  # the centre before is close by, so its cutoff mostly does
    for centre in range(len(centres)):
        cx, cy = centres[centre, 0], centres[centre, 1]
        _floors(runs, cx, cy, floors)
        for attempt in range(10):
            count = np.uint64(0)
            for run in range(runs.shape[1]):
                if floors[run] < cutoff:
                    for point in range(
                        np.uint64(run * RUN), np.uint64(min(run * RUN + RUN, len(x)))
                    ):
                        cost = (x[point] - cx) ** 2 + (y[point] - cy) ** 2 - prices[point]
                        near_costs[count], near_weights[count] = cost, weights[point]
                        count += np.uint64(cost < cutoff)
            near, held, gaining, low, high = wide(count), 0.0, 0.0, np.inf, -np.inf
            for item in range(near):
                held += near_weights[item]
                gaining += near_weights[item] * (near_costs[item] < 0)
                low, high = min(low, near_costs[item]), max(high, near_costs[item])
            if held >= upper or cutoff == np.inf:
                break
            margin *= 3
            cutoff = cutoff + margin if attempt < 8 else np.inf
        threshold, part = 0.0, 0.0  # whoever pays to be taken is taken, as far as the bounds allow
        if not lower <= gaining < upper:
            wanted = min(max(gaining, lower), upper)
            threshold, part = _quantile(near_costs, near_weights, near, wanted, low, high, bins)
        value, dearest = min(threshold * lower, threshold * upper), threshold
        for item in range(near):
            value += near_weights[item] * min(near_costs[item] - threshold, 0.0)
        if upper > 1.01 * lower:
            dearest = _quantile(near_costs, near_weights, near, upper, low, high, bins)[0]
        found[centre, 0], found[centre, 1], found[centre, 2] = value, threshold, part
        margin = 0.2 * (dearest - low)
        cutoff = dearest + margin


@lean_kernel
def cover(
    x: Floats, y: Floats, prices: Floats, runs: Floats, rows: Floats, floors: Floats, total: Floats
) -> None:
    """Each row has a centre, its threshold, the part taken at the threshold, and its share."""
    for row in range(len(rows)):
        cx, cy, threshold = rows[row, 0], rows[row, 1], rows[row, 2]
        part, share = rows[row, 3], rows[row, 4]
        _floors(runs, cx, cy, floors)
        for run in range(runs.shape[1]):
            if floors[run] <= threshold:
                for point in range(np.uint64(run * RUN), np.uint64(min(run * RUN + RUN, len(x)))):
                    cost = (x[point] - cx) ** 2 + (y[point] - cy) ** 2 - prices[point]
                    total[point] += share * ((cost < threshold) + part * (cost == threshold))
