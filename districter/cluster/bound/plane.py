"""The least cost of filling a district around any centre in the plane, by branch and bound.

Within a square of half-diagonal r, that cost is at least the least of its values at the four
corners, less upper × r². Squares whose bound is too low are quartered.
"""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats
from districter.cluster.bound.fill import People, Size, fill_costs
from districter.progress import Progress

CORNERS = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
# Corners lie on a lattice with this many steps to the side.
STEPS = 2**24
FIRST_SQUARES = 16


@dataclass(frozen=True, eq=False)
class Least:
    bound: float  # no centre anywhere is cheaper
    centres: Floats  # all that were tried
    costs: Floats


def least_fill(
    people: People, size: Size, precision: float, most_centres: int, progress: Progress
) -> Least:
    """A bound within `precision` of the least cost, or the best that `most_centres` tries give.

    Only the people's bounding square is searched: a district's best centre is its mean.
    """
    origin = np.array([people.x.min(), people.y.min()])
    unit = max(np.ptp(people.x), np.ptp(people.y)) * (1 + 1e-12) / STEPS
    side = STEPS // FIRST_SQUARES
    squares = side * np.column_stack(np.divmod(np.arange(FIRST_SQUARES**2), FIRST_SQUARES))
    keys, costs, bound = np.empty(0, np.int64), np.empty(0), np.inf

    def places(keys: np.ndarray) -> Floats:
        return origin + unit * np.column_stack(np.divmod(keys, STEPS + 1))

    while len(squares):
        corners = squares[:, None] + side * CORNERS
        wanted = corners[..., 0] * (STEPS + 1) + corners[..., 1]
        new = np.setdiff1d(wanted, keys)
        keys = np.append(keys, new)
        costs = np.append(costs, fill_costs(people, size, places(new), progress)[0])
        order = np.argsort(keys)
        keys, costs = keys[order], costs[order]
        least = (
            costs[np.searchsorted(keys, wanted)].min(axis=1) - size.upper * (side * unit) ** 2 / 2
        )
        # Half of what is left is kept for the finer squares. One that is quartered adds 3 or so.
        room = max(most_centres - len(keys), 0) // 6 if side > 1 else 0
        lowest = np.argsort(least, kind="stable")
        count = min(room, np.count_nonzero(least < min(costs.min() - precision, bound)))
        bound = min(bound, least[lowest[count:]].min(initial=np.inf))
        side //= 2
        squares = (squares[lowest[:count], None] + side * CORNERS).reshape(-1, 2)
    return Least(float(bound), places(keys), costs)
