"""Section 5's two restrictions on the counts at the portals around a box.

Both move a few quanta on to the next portal, so the total never changes. A ring is an array with
the parcel of each portal, in order around the box.
"""

import numpy as np

from districter.arrays import Floats
from districter.cluster.splittree.parcels import AMOUNT, COLUMNS, mix
from districter.jit import inlined, lean_kernel

Counts = dict[int, int]


@inlined
def _pass_on(ring: Floats, portal: int, beside: int, quanta: float) -> None:
    mix(ring[beside], ring[portal], quanta)
    ring[portal, AMOUNT] -= quanta


@lean_kernel
def bound_ratios(ring: Floats, epsilon: float) -> None:
    """Make each portal's count at least ε² times its neighbour's, rounded down."""
    count, moved = len(ring), True
    while moved:
        moved = False
        for portal in range(count):
            for beside in ((portal + 1) % count, (portal + count - 1) % count):
                lack = np.floor(epsilon**2 * ring[portal, AMOUNT]) - ring[beside, AMOUNT]
                if lack > 0:
                    # Giving also lowers the count that the neighbour is measured against.
                    _pass_on(ring, portal, beside, max(1.0, np.floor(lack / (1 + epsilon**2))))
                    moved = True


@lean_kernel
def round_to_powers(ring: Floats, base: float) -> None:
    """Round each count down to a power of `base` (rounded up to a whole number), and pass the rest
    on around the ring. Portal 0 is the paper's p*, which keeps whatever comes back to it."""
    for portal in range(1, len(ring)):
        count = ring[portal, AMOUNT]
        if count * (base - 1) >= 1:  # below that, powers are closer together than whole numbers
            power = np.ceil(base ** np.floor(np.log(count) / np.log(base) + 1e-12) - 1e-9)
            if power < count:
                _pass_on(ring, portal, (portal + 1) % len(ring), count - power)


@lean_kernel
def restrict(ring: Floats, epsilon: float, base: float) -> None:
    bound_ratios(ring, epsilon)
    round_to_powers(ring, base)


def restricted(counts: Counts, portals: int, epsilon: float, base: float) -> Counts:
    """`restrict` for a few counts on a ring with too many portals to list."""
    total = sum(counts.values())
    if total * epsilon**2 < 1 and total * (base - 1) < 1:
        return counts
    # Every portal on a quantum's way keeps one, so none goes farther than this.
    steps = np.arange(-total, total + 1)
    reached = np.unique(np.append(np.add.outer(list(counts), steps) % portals, 0))
    ring = np.zeros((len(reached), COLUMNS))
    ring[np.searchsorted(reached, list(counts)), AMOUNT] = list(counts.values())
    restrict(ring, epsilon, base)
    return dict(zip(reached.tolist(), ring[:, AMOUNT].astype(int).tolist(), strict=True))
