"""A coarse copy of weighted points: keep halving the cell of greatest inertia."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.jit import kernel, lean_kernel, wide

MEAN_X, MEAN_Y, AXIS_X, AXIS_Y, INERTIA = range(5)


@dataclass(frozen=True, eq=False)
class Cells:
    points: Floats  # each cell's centre of mass
    weights: Floats
    cell_of: Ints  # for each original point


def make_cells(points: Floats, weights: Floats, count: int) -> Cells:
    """At most `count` cells; the points themselves if there are no more than that."""
    if len(points) <= count:
        return Cells(points, weights, np.arange(len(points)))
    cell_of = _halve(np.column_stack([points, weights, np.arange(len(points))]), count)
    floor = np.maximum(weights, 1e-300)  # a cell without weight still has a position
    sums = np.column_stack([np.bincount(cell_of, floor * axis) for axis in points.T])
    means = sums / np.bincount(cell_of, floor)[:, None]
    return Cells(means, np.bincount(cell_of, weights).astype(float), cell_of)


@lean_kernel
def _describe(rows: Floats, first: int, stop: int, cell: Floats) -> None:
    """The mean, the long axis and the inertia of rows (x, y, weight, ...) from first to stop."""
    weight = sx = sy = xx = xy = yy = 0.0
    for row in range(first, stop):
        x, y, w = rows[row, 0] - rows[first, 0], rows[row, 1] - rows[first, 1], rows[row, 2]
        weight += w
        sx, sy, xx, xy, yy = sx + w * x, sy + w * y, xx + w * x * x, xy + w * x * y, yy + w * y * y
    weight = max(weight, 1e-300)
    xx, xy, yy = xx - sx * sx / weight, xy - sx * sy / weight, yy - sy * sy / weight
    angle = 0.5 * np.arctan2(2 * xy, xx - yy)
    cell[MEAN_X], cell[MEAN_Y] = rows[first, 0] + sx / weight, rows[first, 1] + sy / weight
    cell[AXIS_X], cell[AXIS_Y], cell[INERTIA] = np.cos(angle), np.sin(angle), xx + yy


@lean_kernel
def _cut(rows: Floats, first: int, stop: int, cell: Floats) -> int:
    """Put the rows on one side of the cell's mean first, and return where the others start."""
    for row in range(first, stop):
        dx, dy = rows[row, 0] - cell[MEAN_X], rows[row, 1] - cell[MEAN_Y]
        if dx * cell[AXIS_X] + dy * cell[AXIS_Y] < 0:
            for column in range(4):
                rows[row, column], rows[first, column] = rows[first, column], rows[row, column]
            first += 1
    return first


@lean_kernel
def _rank(winner: Ints, cells: Floats, cell: int) -> None:
    """Replay a tournament, in which winner[1] is the cell of greatest inertia."""
    match = (len(cells) + cell) // 2
    while match:
        left, right = winner[2 * match], winner[2 * match + 1]
        winner[match] = left if cells[left, INERTIA] >= cells[right, INERTIA] else right
        match //= 2


@kernel
def _halve(rows: Floats, count: int) -> Ints:
    """The cell of each row (x, y, weight, number). The rows are reordered."""
    cells, span = np.empty((count, 5)), np.empty((count, 2), np.int64)
    winner = np.empty(2 * count, np.int64)
    for cell in range(count):
        cells[cell, INERTIA], winner[cell], winner[count + cell] = 0.0, 0, cell
    span[0, 0], span[0, 1], made = 0, len(rows), 1
    _describe(rows, span[0, 0], span[0, 1], cells[0])
    while made < count and cells[winner[1], INERTIA] > 0:
        cell = winner[1]
        middle = _cut(rows, span[cell, 0], span[cell, 1], cells[cell])
        cells[cell, INERTIA] = 0.0
        if span[cell, 0] < middle < span[cell, 1]:
            span[made, 0], span[made, 1], span[cell, 1] = middle, span[cell, 1], middle
            _describe(rows, span[cell, 0], span[cell, 1], cells[cell])
            _describe(rows, span[made, 0], span[made, 1], cells[made])
            _rank(winner, cells, wide(made))
            made += 1
        _rank(winner, cells, cell)
    cell_of = np.empty(len(rows), np.int64)
    for cell in range(made):
        for row in range(span[cell, 0], span[cell, 1]):
            cell_of[int(rows[row, 3])] = cell
    return cell_of
