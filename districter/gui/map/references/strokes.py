"""Kernels that ink lines and dots onto a grid of samples. A `frame` is as in `raster`."""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.jit import lean_kernel


@lean_kernel
def _disc(x: float, y: float, radius: float, ink: int, inked: Ints) -> None:
    rows, columns = inked.shape
    if -radius < x < columns + radius and -radius < y < rows + radius:
        for row in range(max(int(y - radius), 0), min(int(y + radius) + 1, rows)):
            for column in range(max(int(x - radius), 0), min(int(x + radius) + 1, columns)):
                if (row + 0.5 - y) ** 2 + (column + 0.5 - x) ** 2 <= radius**2:
                    inked[row, column] = ink


@lean_kernel
def _band(ax: float, ay: float, bx: float, by: float, width: float, ink: int, inked: Ints) -> None:
    """A span across the segment for each step along its longer axis."""
    is_steep = abs(by - ay) > abs(bx - ax)
    breadth, length = inked.shape
    if is_steep:
        ax, ay, bx, by, breadth, length = ay, ax, by, bx, length, breadth
    slope = (by - ay) / (bx - ax + 1e-30)
    half = width / 2 * np.sqrt(1 + slope**2)
    first, last = max(min(ax, bx) + 0.5, 0.0), min(max(ax, bx) + 0.5, length)
    for along in range(int(first), int(last)):
        middle = ay + slope * (along + 0.5 - ax) + 0.5
        for across in range(int(max(middle - half, 0.0)), int(min(middle + half, breadth))):
            if is_steep:
                inked[along, across] = ink
            else:
                inked[across, along] = ink


@lean_kernel
def stroke_shapes(
    vertices: Floats,
    joined: Bools,
    start: Ints,
    shapes: Ints,
    frame: Floats,
    width: float,
    ink: int,
    inked: Ints,
) -> None:
    """Ink these shapes `width` samples wide. A vertex that stands alone becomes a dot."""
    west, north, scale = frame[0], frame[1], frame[2]
    for shape in shapes:
        for vertex in range(start[shape], start[shape + 1]):
            x, y = (vertices[vertex, 0] - west) * scale, (north - vertices[vertex, 1]) * scale
            if width > 2.5:
                _disc(x, y, width / 2, ink, inked)
            if joined[vertex]:
                to = vertices[vertex + 1]
                _band(x, y, (to[0] - west) * scale, (north - to[1]) * scale, width, ink, inked)
