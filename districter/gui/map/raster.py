"""Kernels that turn footprints into a grid of block numbers.

A `frame` is (west, north, samples per km). Sample (row, column) stands for the place at its middle.
"""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.jit import inlined, lean_kernel

SEA = -1
MOVED_INK = 0x5B1490
HELD, PINNED, MOVED = 1, 2, 4  # the bits of a block's texture
WET = 1  # the ink of a reference layer's water; 0 is none


@inlined
def _first_from(position: float, size: int) -> int:
    """The first sample whose middle is not before `position`."""
    return int(min(max(np.ceil(position - 0.5), 0.0), size))


@lean_kernel
def fill_shapes(
    vertices: Floats,
    joined: Bools,
    start: Ints,
    boxes: Floats,
    reach: Floats,
    frame: Floats,
    crossed: Bools,
    index: Ints,
) -> None:
    """Write each shape's number where it lies. `crossed` is scratch, a column wider, all false."""
    west, north, scale = frame[0], frame[1], frame[2]
    rows, columns = index.shape
    for shape in range(len(boxes)):
        left = _first_from((boxes[shape, 0] - west) * scale, columns)
        right = _first_from((boxes[shape, 2] - west) * scale, columns)
        top = _first_from((north - boxes[shape, 3]) * scale, rows)
        bottom = _first_from((north - boxes[shape, 1]) * scale, rows)
        if left == right or top == bottom:
            continue
        if reach[shape] > 0:
            for row in range(top, bottom):
                for column in range(left, right):
                    x, y = west + (column + 0.5) / scale, north - (row + 0.5) / scale
                    here, rival = vertices[start[shape]], index[row, column]
                    gap = (here[0] - x) ** 2 + (here[1] - y) ** 2
                    limit = np.float64(reach[shape]) ** 2
                    if rival != SEA and reach[rival] > 0:
                        there = vertices[start[rival]]
                        limit = min(limit, (there[0] - x) ** 2 + (there[1] - y) ** 2)
                    if gap < limit:
                        index[row, column] = shape
            continue
        for vertex in range(start[shape], start[shape + 1]):
            if not joined[vertex]:
                continue
            # Upper end first, so that both blocks beside a segment get the same crossings.
            down = vertices[vertex, 1] > vertices[vertex + 1, 1]
            a, b = vertices[vertex + (not down)], vertices[vertex + down]
            ay, by = (north - a[1]) * scale, (north - b[1]) * scale
            for row in range(_first_from(ay, rows), _first_from(by, rows)):
                ax, bx = (a[0] - west) * scale, (b[0] - west) * scale
                x = ax + (bx - ax) * (row + 0.5 - ay) / (by - ay)
                crossed[row, min(max(_first_from(x, columns), left), right)] ^= True
        for row in range(top, bottom):
            inside = False
            for column in range(left, right):
                inside ^= crossed[row, column]
                crossed[row, column] = False
                if inside:
                    index[row, column] = shape
            crossed[row, right] = False


@inlined
def _close(line: Ints, widest: int) -> None:
    last = -1
    for at in range(len(line)):
        if line[at] != SEA:
            if last >= 0 and 1 < at - last <= widest + 1:
                for gap in range(last + 1, at):
                    line[gap] = line[last] if 2 * gap <= last + at else line[at]
            last = at


@lean_kernel
def close_gaps(index: Ints, widest: int) -> None:
    """Fill slivers of up to `widest` samples, which would otherwise be outlined like lakes."""
    rows, columns = index.shape
    for row in range(rows):
        _close(index[row], widest)
    for row in range(1, rows - 1):  # by rows as well, since memory is slow across them
        for column in range(columns):
            if index[row, column] == SEA and index[row - 1, column] != SEA:
                for below in range(row + 1, min(row + widest + 1, rows)):
                    if index[below, column] != SEA:
                        _close(index[row - 1 : below + 1, column], widest)
                        break
