"""Kernels that turn footprints into a grid of block numbers, and that grid into colours.

A `frame` is (west, north, samples per km). Sample (row, column) stands for the place at its middle.
"""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.jit import inlined, kernel, lean_kernel

SEA = -1
PAPER, INK, MARK, REFERENCE = 0xEDF0F3, 0x26303A, 0xD6006E, 0x6B2E00
MOVED_INK = 0x5B1490
HELD, PINNED, MOVED = 1, 2, 4  # the bits of a block's texture
# Neighbours that are compared to find an outline three samples wide, whatever its direction.
AROUND = ((0, -1), (0, 2), (-1, 0), (2, 0), (1, 1), (-1, -1), (1, -1), (-1, 1))
# A unit's outline fades in as the unit grows from the first to the second width, in pixels.
FADE = (3.5, 18.0)
FINE_INK = 110  # in 256ths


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


@lean_kernel
def close_gaps(index: Ints) -> None:
    """Fill slivers one sample wide, which would otherwise be outlined like lakes."""
    for row in range(1, index.shape[0] - 1):
        for column in range(1, index.shape[1] - 1):
            if index[row, column] == SEA:
                if index[row, column - 1] != SEA and index[row, column + 1] != SEA:
                    index[row, column] = index[row, column - 1]
                elif index[row - 1, column] != SEA and index[row + 1, column] != SEA:
                    index[row, column] = index[row - 1, column]


@lean_kernel
def stroke_shapes(vertices: Floats, joined: Bools, frame: Floats, inked: Bools) -> None:
    """Mark the samples along every segment, and a dot for every vertex that stands alone."""
    west, north, scale = frame[0], frame[1], frame[2]
    rows, columns = inked.shape
    for vertex in range(len(vertices)):
        ax, ay = (vertices[vertex, 0] - west) * scale, (north - vertices[vertex, 1]) * scale
        if joined[vertex]:
            dx = (vertices[vertex + 1, 0] - west) * scale - ax
            dy = (north - vertices[vertex + 1, 1]) * scale - ay
            enter, leave = 0.0, 1.0
            for at, run, size in ((ax, dx, columns), (ay, dy, rows)):
                one, other = -at / (run + 1e-12), (size - at) / (run + 1e-12)
                enter, leave = max(enter, min(one, other)), min(leave, max(one, other))
            if enter <= leave:
                steps = int((leave - enter) * max(abs(dx), abs(dy))) + 1
                for step in range(steps + 1):
                    along = enter + (leave - enter) * step / steps
                    row, column = int(ay + along * dy), int(ax + along * dx)
                    inked[max(row - 1, 0) : row + 1, max(column - 1, 0) : column + 1] = True
        elif (vertex == 0 or not joined[vertex - 1]) and 0 <= ax < columns and 0 <= ay < rows:
            for row in range(max(int(ay) - 6, 0), min(int(ay) + 7, rows)):
                for column in range(max(int(ax) - 6, 0), min(int(ax) + 7, columns)):
                    inked[row, column] |= (row - ay) ** 2 + (column - ax) ** 2 < 30


@inlined
def _mixed(colour: int, other: int, share: int) -> int:
    """With `share` 256ths of the other."""
    red_blue = ((colour & 0xFF00FF) * (256 - share) + (other & 0xFF00FF) * share) >> 8
    green = ((colour & 0xFF00) * (256 - share) + (other & 0xFF00) * share) >> 8
    return (red_blue & 0xFF00FF) | (green & 0xFF00)


@lean_kernel
def textured(colour: int, bits: int, y: int, x: int) -> int:
    """Stripes for a moved block, dots for a held one, a grid for a pinned one; in half pixels."""
    if bits & MOVED and (x - y) % 14 < 4:
        colour = _mixed(colour, MOVED_INK, 130)
    if bits & PINNED and (x % 12 < 2 or y % 12 < 2):
        return _mixed(colour, INK, 130)
    if bits & HELD and (x + y // 10 * 5) % 10 < 3 and y % 10 < 3:
        return _mixed(colour, INK, 215)
    return colour


@lean_kernel
def flat_colours(index: Ints, classes: Ints, table: Ints, pixels: Ints) -> None:
    """Block b gets `table[classes[b] + 1]`."""
    for row in range(index.shape[0]):
        for column in range(index.shape[1]):
            block = index[row, column]
            pixels[row, column] = 0xFF000000 | (
                PAPER if block == SEA else table[classes[block] + 1]
            )


@kernel
def find_outlines(index: Ints, labels: Ints, marked: Bools, window: Ints) -> Ints:
    """For each sample in `window` (top, bottom, left, right), what differs around it.

    The lowest bit is set on the outline of the marked blocks, and any other on a district's.
    """
    top, left, height, width = window[0], window[2], window[1] - window[0], window[3] - window[2]
    key = np.empty((height + 3, width + 3), np.int16)
    for row in range(height + 3):
        source = index[min(max(top + row - 1, 0), index.shape[0] - 1)]
        last, value = SEA, 0
        for column in range(width + 3):
            block = source[min(max(left + column - 1, 0), len(source) - 1)]
            if block != last:
                last, value = block, 0 if block == SEA else 2 * (labels[block] + 2) + marked[block]
            key[row, column] = value
    differs = np.zeros((height, width), np.int16)
    for row in range(height):
        own, found = key[row + 1, 1:], differs[row]
        for down, right in AROUND:
            other = key[row + 1 + down, 1 + right :]
            for column in range(width):
                found[column] |= own[column] ^ other[column]
    return differs


@kernel
def full_colours(
    index: Ints,
    inked: Bools,
    differs: Ints,
    differed: Ints,
    texture: Ints,
    classes: Ints,
    table: Ints,
    labels: Ints,
    hatched: Bools,
    marked: Bools,
    unit: Ints,
    unit_width: Floats,
    scale: float,
    window: Ints,
    pixels: Ints,
) -> None:
    """Colours, hatching and outlines for the samples in `window`, which holds whole pixels.

    A pixel is the mean of one sample or of four. `scale` is in screen pixels per km. `differed` is
    like `differs` for the baseline, or has no rows.
    """
    over, top, left, width = len(index) // len(pixels), window[0], window[2], window[3] - window[2]
    line = np.empty((over, width), np.uint32)
    for row in range(top, window[1]):
        here, above, out = index[row], index[max(row - 1, 0)], line[row % over]
        last, fill, is_hatched, is_marked, fine, bits = SEA, PAPER, False, False, 0, 0
        for column in range(left, left + width):
            block = here[column]
            if block != last:
                last, fill, is_hatched, is_marked, fine, bits = block, PAPER, False, False, 0, 0
                if block != SEA:
                    fill, is_marked = table[classes[block] + 1], marked[block]
                    is_hatched, bits = hatched[labels[block] + 1], int(texture[block])
                    grown = (unit_width[unit[block]] * scale - FADE[0]) / (FADE[1] - FADE[0])
                    fine = int(FINE_INK * min(max(grown, 0.0), 1.0))
            colour, outline = fill, differs[row - top, column - left]
            if outline:
                colour = MARK if outline & 1 else _mixed(colour, INK, 236)
            elif len(differed) and differed[row - top, column - left] > 1:
                colour = MOVED_INK if (row // 5 + column // 5) % 3 else 0xFFFFFF
            elif inked[row, column]:
                colour = _mixed(colour, REFERENCE, 190)
            elif is_marked and (row - column) % 12 < 2:
                colour = _mixed(colour, MARK, 150)
            else:
                if bits:
                    colour = textured(colour, bits, 2 * row // over, 2 * column // over)
                if is_hatched and (row + column) % 16 < 3:
                    colour = _mixed(colour, INK, 56)
                beside, upper = here[max(column - 1, 0)], above[column]
                other = beside if beside != block else upper
                if fine and other != block and unit[other] != unit[block]:
                    colour = _mixed(colour, INK, fine)
            out[column - left] = colour
        if (row + 1) % over == 0:
            _average(line, pixels[row // over, left // over : (left + width) // over])


@lean_kernel
def _average(line: Ints, pixels: Ints) -> None:
    over = len(line)
    for x in range(len(pixels)):
        first, last = over * x, over * x + over - 1
        a, b, c, d = line[0, first], line[0, last], line[over - 1, first], line[over - 1, last]
        red_blue = (a & 0xFF00FF) + (b & 0xFF00FF) + (c & 0xFF00FF) + (d & 0xFF00FF)
        green = (a & 0xFF00) + (b & 0xFF00) + (c & 0xFF00) + (d & 0xFF00)
        pixels[x] = 0xFF000000 | (red_blue >> 2 & 0xFF00FF) | (green >> 2 & 0xFF00)
