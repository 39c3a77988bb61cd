"""Kernels that turn a grid of block numbers into colours."""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.gui.map.raster import HELD, MOVED, MOVED_INK, PINNED, SEA, WET
from districter.jit import inlined, kernel, lean_kernel, wide

PAPER, INK, MARK = 0xEDF0F3, 0x26303A, 0xD6006E
WATER, SHORE = 0xC6E0F5, 0x5F8FB0
TINT = 14  # how much of its district's colour water takes, in 256ths
# Neighbours that are compared to find an outline three samples wide, whatever its direction.
AROUND = ((0, -1), (0, 2), (-1, 0), (2, 0), (1, 1), (-1, -1), (1, -1), (-1, 1))
# A unit's outline fades in as the unit grows from the first to the second width, in pixels.
FADE = (3.5, 18.0)
FINE_INK = 110  # in 256ths
LEAST_COVER = 150  # of the base map by a textured block, so that the texture shows on dark ground


@inlined
def mixed(colour: int, other: int, share: int) -> int:
    """With `share` 256ths of the other."""
    red_blue = ((colour & 0xFF00FF) * (256 - share) + (other & 0xFF00FF) * share) >> 8
    green = ((colour & 0xFF00) * (256 - share) + (other & 0xFF00) * share) >> 8
    return (red_blue & 0xFF00FF) | (green & 0xFF00)


@lean_kernel
def textured(colour: int, bits: int, y: int, x: int) -> int:
    """Stripes for a moved block, dots for a held one, a grid for a pinned one; in half pixels."""
    if bits & MOVED and (x - y) % 14 < 4:
        colour = mixed(colour, MOVED_INK, 130)
    if bits & PINNED and (x % 12 < 2 or y % 12 < 2):
        return mixed(colour, INK, 130)
    if bits & HELD and (x + y // 10 * 5) % 10 < 3 and y % 10 < 3:
        return mixed(colour, INK, 215)
    return colour


@lean_kernel
def flat_colours(index: Ints, classes: Ints, table: Ints, water: Bools, pixels: Ints) -> None:
    """Block b gets `table[classes[b] + 1]`."""
    for row in range(index.shape[0]):
        for column in range(index.shape[1]):
            block = index[row, column]
            colour = PAPER
            if block != SEA:
                colour = WATER if water[block] else table[classes[block] + 1]
            pixels[row, column] = 0xFF000000 | colour


@kernel
def find_outlines(index: Ints, labels: Ints, marked: Bools, window: Ints, bold: int) -> Ints:
    """For each sample in `window` (top, bottom, left, right), what differs around it.

    The lowest bit is set on the outline of the marked blocks, and any other on a district's.
    Outlines are `bold` times their usual width.
    """
    top, left, height, width = window[0], window[2], window[1] - window[0], window[3] - window[2]
    key = np.empty((height + 3 * bold, width + 3 * bold), np.int16)
    for row in range(height + 3 * bold):
        source = index[min(max(top + row - bold, 0), index.shape[0] - 1)]
        last, value = SEA, 0
        for column in range(width + 3 * bold):
            block = source[min(max(left + column - bold, 0), len(source) - 1)]
            if block != last:
                last, value = block, 0 if block == SEA else 2 * (labels[block] + 2) + marked[block]
            key[row, column] = value
    differs = np.zeros((height, width), np.int16)
    for row in range(height):
        own, found = key[row + bold, bold:], differs[row]
        for down, right in AROUND:
            other = key[row + bold * (1 + down), bold * (1 + right) :]
            for column in range(width):
                found[column] |= own[column] ^ other[column]
    return differs


@kernel
def full_colours(
    index: Ints,
    inked: Ints,
    inks: Ints,
    ground: Ints,
    cover: int,
    border: int,
    bold: int,
    grain: int,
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
    water: Bools,
    scale: float,
    window: Ints,
    pixels: Ints,
) -> None:
    """Colours, hatching and outlines for the samples in `window`, which holds whole pixels.

    A pixel is the mean of one sample or of four. `scale` is in screen pixels per km. `differed` is
    like `differs` for the baseline, or has no rows. So has `ground` without a base map, of which
    a block hides `cover` 256ths. An ink has its share in 256ths above its colour.
    Borders have the colour `border`, and patterns are `grain` times their usual size.
    """
    over, top, left, width = len(index) // len(pixels), window[0], window[2], window[3] - window[2]
    line = np.empty((over, width), np.uint32)
    for row in range(top, window[1]):
        here, above, out = index[row], index[max(row - 1, 0)], line[row % over]
        last, fill, is_hatched, is_marked, fine, bits = SEA, PAPER, False, False, 0, 0
        is_water, hides = False, 0
        for column in range(left, left + width):
            block = here[column]
            if block != last:
                last, fill, is_hatched, is_marked, fine, bits = block, PAPER, False, False, 0, 0
                is_water, hides = False, 0
                if block != SEA:
                    fill, is_marked = table[classes[block] + 1], marked[block]
                    is_hatched, bits = hatched[labels[block] + 1], int(texture[block])
                    grown = (unit_width[unit[block]] * scale - FADE[0]) / (FADE[1] - FADE[0])
                    fine = int(FINE_INK * min(max(grown, 0.0), 1.0)) * (cover + 256) >> 9
                    is_water = water[block]
                    hides = max(cover, LEAST_COVER) if bits or is_hatched else cover
            ink, outline = inked[row, column], differs[row - top, column - left]
            colour = fill
            if is_water or ink == WET:
                colour = mixed(WATER, fill, TINT)
            if len(ground):
                below = wide(ground[row >> over - 1, column >> over - 1])
                if below:
                    colour = mixed(below, colour, hides)
            if outline:
                if outline & 1:
                    colour = MARK
                elif is_water:
                    colour = mixed(colour, SHORE, 210)
                elif block != SEA or not _is_off_water(index, water, row, column, bold):
                    colour = mixed(colour, border, 236)
            elif len(differed) and differed[row - top, column - left] > 1:
                colour = MOVED_INK if (row // (5 * bold) + column // (5 * bold)) % 3 else 0xFFFFFF
            else:
                if ink > WET:
                    colour = mixed(colour, inks[ink], inks[ink] >> 24)
                elif not ink:
                    beside, upper = here[max(column - 1, 0)], above[column]
                    other = beside if beside != block else upper
                    if other != block and other != SEA:
                        if water[other] != is_water:
                            colour = mixed(colour, SHORE, 230)
                        elif fine and unit[other] != unit[block]:
                            outliner = SHORE if is_water else INK
                            colour = mixed(colour, outliner, fine)
                if is_marked and (row - column) // grain % 12 < 2:
                    colour = mixed(colour, MARK, 150)
                if bits:
                    colour = textured(
                        colour, bits, 2 * row // over // grain, 2 * column // over // grain
                    )
                if is_hatched and (row + column) // grain % 16 < 3:
                    colour = mixed(colour, INK, 56)
            out[column - left] = colour
        if (row + 1) % over == 0:
            _average(line, pixels[row // over, left // over : (left + width) // over])


@lean_kernel
def _is_off_water(index: Ints, water: Bools, row: int, column: int, bold: int) -> bool:
    """Whether the outline here, outside the blocks, is that of water alone."""
    rows, columns = index.shape
    for down, right in AROUND:
        there = index[min(max(row + bold * down, 0), rows - 1)]
        block = there[min(max(column + bold * right, 0), columns - 1)]
        if block != SEA and not water[block]:
            return False
    return True


@lean_kernel
def _average(line: Ints, pixels: Ints) -> None:
    over = len(line)
    for x in range(len(pixels)):
        first, last = over * x, over * x + over - 1
        a, b, c, d = line[0, first], line[0, last], line[over - 1, first], line[over - 1, last]
        red_blue = (a & 0xFF00FF) + (b & 0xFF00FF) + (c & 0xFF00FF) + (d & 0xFF00FF)
        green = (a & 0xFF00) + (b & 0xFF00) + (c & 0xFF00) + (d & 0xFF00)
        pixels[x] = 0xFF000000 | (red_blue >> 2 & 0xFF00FF) | (green >> 2 & 0xFF00)
