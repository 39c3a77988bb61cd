"""A projection interpolated between the points of a lattice, many times faster than PROJ."""

from collections.abc import Callable

import numpy as np

from districter.arrays import Floats
from districter.jit import inlined, lean_kernel

Transform = Callable[[Floats], Floats]

TOLERANCE_KM = 1e-9  # a micrometre
CELLS = (32, 128, 512)  # each way, in the lattices that are tried


def interpolated(exact: Transform, bounds: Floats) -> Transform:
    """`exact` for points within these bounds; itself, if no lattice comes close enough.

    A lattice is tested in the middle of each cell, where a cubic is furthest off.
    """
    low, size = bounds[:2], bounds[2:] - bounds[:2]
    for cells in CELLS if size.all() else ():
        nodes = exact(_points(low, size / cells, np.arange(-1, cells + 2)))
        quick = _within(nodes.reshape(cells + 3, cells + 3, 2), np.append(low, cells / size))
        middles = _points(low, size / cells, np.arange(cells) + 0.5)
        if not np.isfinite(nodes).all():
            break
        if np.abs(quick(middles) - exact(middles)).max() <= TOLERANCE_KM:
            return quick
    return exact


def _points(low: Floats, cell: Floats, steps: Floats) -> Floats:
    return low + cell * np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=2).reshape(-1, 2)


def _within(nodes: Floats, frame: Floats) -> Transform:
    def transform(xy: Floats) -> Floats:
        xy, found = np.ascontiguousarray(xy).view(), np.empty((2, len(xy)))
        xy.flags.writeable = False  # one kind of array, so one kernel
        _interpolate(nodes, frame, xy, found)
        return found.T

    return transform


@lean_kernel
def _interpolate(nodes: Floats, frame: Floats, xy: Floats, found: Floats) -> None:
    """Lagrange's cubic each way, through the sixteen nodes around each point."""
    last = len(nodes) - 4
    for at in range(len(xy)):
        u, v = (xy[at, 0] - frame[0]) * frame[2], (xy[at, 1] - frame[1]) * frame[3]
        column, row = min(max(int(u), 0), last), min(max(int(v), 0), last)
        across, up = _weights(u - column), _weights(v - row)
        x = y = 0.0
        for step in range(4):
            i, j = np.uint64(column + step), np.uint64(row)
            x += across[step] * _along(nodes, i, j, 0, up)
            y += across[step] * _along(nodes, i, j, 1, up)
        found[0, at], found[1, at] = x, y


@inlined
def _along(
    nodes: Floats, i: np.uint64, j: np.uint64, axis: int, weights: tuple[float, ...]
) -> float:
    one = np.uint64(1)
    near = weights[0] * nodes[i, j, axis] + weights[1] * nodes[i, j + one, axis]
    j += one + one
    return near + (weights[2] * nodes[i, j, axis] + weights[3] * nodes[i, j + one, axis])


@inlined
def _weights(t: float) -> tuple[float, float, float, float]:
    """Of the nodes at −1, 0, 1 and 2."""
    inner, outer = t * (t - 1) * (1 / 6), (t + 1) * (t - 2) * 0.5
    return -inner * (t - 2), outer * (t - 1), -outer * t, inner * (t + 1)
