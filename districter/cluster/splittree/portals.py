"""Which portal of a box lies on the way between a place inside and one outside."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.splittree.metric import squared_length
from districter.jit import inlined, kernel, lean_kernel


class Gates(NamedTuple):
    """A box's portals: evenly spaced around a `frame`, or else the points of a `net`."""

    portals: int
    frame: Floats
    net: Floats


@inlined
def _reach(start: float, step: float) -> float:
    """How many steps lead from `start` to 0 or to 1."""
    return 1e30 if step == 0 else ((1.0 if step > 0 else 0.0) - start) / step


@lean_kernel
def portal_between(
    distances: Floats, gates: Gates, x: float, y: float, to_x: float, to_y: float
) -> int:
    """In a net, the portal nearest to the inside place (§4); on a frame, the one nearest to where
    the straight line leaves it (§5)."""
    if len(gates.net):
        nearest, least = 0, np.inf
        for portal in range(gates.portals):
            square = squared_length(distances, x, y, gates.net[portal, 0], gates.net[portal, 1])
            if square < least:
                nearest, least = portal, square
        return nearest
    west, south = gates.frame[0, 0], gates.frame[0, 1]
    width, height = max(gates.frame[1, 0] - west, 1e-200), max(gates.frame[1, 1] - south, 1e-200)
    x, y = min(max((x - west) / width, 0.0), 1.0), min(max((y - south) / height, 0.0), 1.0)
    dx, dy = (to_x - west) / width - x, (to_y - south) / height - y
    reach = min(_reach(x, dx), _reach(y, dy))
    x, y = x + reach * dx, y + reach * dy
    around = x + y if x >= y else 4 - x - y  # anticlockwise from the south-west corner
    return int(around * gates.portals / 4 + 0.5) % gates.portals


@kernel
def portals_between(distances: Floats, gates: Gates, inside: Floats, outside: Floats) -> Ints:
    portals = np.empty(len(inside), np.int64)
    for row in range(len(inside)):
        x, y, to_x, to_y = inside[row, 0], inside[row, 1], outside[row, 0], outside[row, 1]
        portals[row] = portal_between(distances, gates, x, y, to_x, to_y)
    return portals
