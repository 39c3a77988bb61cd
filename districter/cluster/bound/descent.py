"""L-BFGS without BLAS, whose threads add long vectors in an order that depends on the cores."""

from collections import deque
from collections.abc import Callable

import numpy as np

from districter.arrays import Floats

MEMORY = 12


def _dot(one: Floats, other: Floats) -> float:
    return float(np.einsum("i,i", one, other))


def descend(loss: Callable[[Floats], tuple[float, Floats]], size: int, calls: int) -> Floats:
    """From 0, with so many calls of a convex `loss`, which gives its value and its slope."""
    at = np.zeros(size)
    value, slope = loss(at)
    pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=MEMORY)
    scale = 1 / max(_dot(slope, slope) ** 0.5, 1.0)
    for _ in range(calls - 1):
        way, shares = -slope, []
        for step, turn, curve in reversed(pairs):
            shares.append(_dot(step, way) / curve)
            way -= shares[-1] * turn
        way *= scale
        for (step, turn, curve), share in zip(pairs, reversed(shares), strict=True):
            way += (share - _dot(turn, way) / curve) * step
        if not _dot(way, slope) < -1e-14:
            break
        new_value, new_slope = loss(at + way)
        turn = new_slope - slope
        # A step that went too far still shows the curvature, so the next one is shorter.
        if (curve := _dot(way, turn)) > 1e-6 * -_dot(way, slope):
            pairs.append((way, turn, curve))
            scale = curve / _dot(turn, turn)
        else:
            scale *= 4
        if new_value < value:
            at, value, slope = at + way, new_value, new_slope
    return at
