"""A quick proof that a ring is a valid polygon. Whatever it cannot prove is left to GEOS."""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.geo.shapes.rings import Rings
from districter.jit import inlined, lean_kernel, wide

# Every two chains of a ring are compared, so GEOS's index is faster for a ring with more.
MOST_CHAINS = 128
ROUNDING = 1e-14  # well above the error of a cross product, as a share of its terms


def surely_simple(rings: Rings) -> Bools:
    """For each ring, whether it is certain that it neither crosses nor touches itself."""
    found, chains = np.zeros(len(rings.counts), bool), np.empty((MOST_CHAINS, 3), np.int64)
    xy = rings.xy.view()
    xy.flags.writeable = False  # one kind of array, so one kernel
    _prove(xy, np.append(rings.starts, len(xy)), chains, np.empty((MOST_CHAINS, 2)), found)
    return found


@lean_kernel
def _prove(xy: Floats, starts: Ints, chains: Ints, heights: Floats, found: Bools) -> None:
    """Cut each ring into chains that run from west to east, which cannot meet themselves.

    A chain is its first vertex, its last and its step; `heights` has its south and north.
    """
    for ring in range(len(found)):
        first, last = starts[ring], starts[ring + 1] - 1
        count, way, is_sound = 0, 0, True
        for at in range(first, last):
            step = wide(_precedes(xy, at, at + 1)) - wide(_precedes(xy, at + 1, at))
            is_sound = step != 0 and abs(xy[at, 0]) + abs(xy[at, 1]) < 1e100
            if not is_sound or (step != way and count == MOST_CHAINS):
                is_sound = False
                break
            if step != way:
                chains[count, 0] = chains[count, 1] = at
                chains[count, 2] = way = step
                heights[count, 0] = heights[count, 1] = xy[at, 1]
                count += 1
            chains[count - 1, 1 if step > 0 else 0] = at + 1
            heights[count - 1, 0] = min(heights[count - 1, 0], xy[at + 1, 1])
            heights[count - 1, 1] = max(heights[count - 1, 1], xy[at + 1, 1])
        for one in range(count):
            for other in range(one):
                if (
                    is_sound
                    and heights[one, 0] <= heights[other, 1]
                    and heights[other, 0] <= heights[one, 1]
                ):
                    is_sound = _keep_apart(xy, chains, one, other, last - first)
        found[ring] = is_sound


@lean_kernel
def _keep_apart(xy: Floats, chains: Ints, one: int, other: int, sides: int) -> bool:
    """Walk east along two chains together, and compare the segments that are abreast."""
    a, a_end, a_step = chains[one, 0], chains[one, 1], chains[one, 2]
    c, c_end, c_step = chains[other, 0], chains[other, 1], chains[other, 2]
    if _precedes(xy, a_end, c) or _precedes(xy, c_end, a):
        return True
    while a != a_end and c != c_end:
        b, d = a + a_step, c + c_step
        is_apart = (
            max(xy[a, 1], xy[b, 1]) < min(xy[c, 1], xy[d, 1])
            or max(xy[c, 1], xy[d, 1]) < min(xy[a, 1], xy[b, 1])
            or _precedes(xy, b, c)
            or _precedes(xy, d, a)
        )
        if not is_apart:
            sides_of_cd = _side(xy, a, b, c) + _side(xy, a, b, d)
            apart = abs(min(a, b) - min(c, d))
            if apart == 1 or apart == sides - 1:
                # They share a vertex, and must not double back along one line.
                if sides_of_cd == 0 and a_step != c_step:
                    return False
            elif abs(sides_of_cd) < 2 and abs(_side(xy, c, d, a) + _side(xy, c, d, b)) < 2:
                return False
        if _precedes(xy, b, d):
            a = b
        else:
            c = d
    return True


@inlined
def _precedes(xy: Floats, one: int, other: int) -> bool:
    """Whether one vertex is west of the other, or else due south."""
    return xy[one, 0] < xy[other, 0] or (xy[one, 0] == xy[other, 0] and xy[one, 1] < xy[other, 1])


@lean_kernel
def _side(xy: Floats, a: int, b: int, point: int) -> int:
    """1 if the point is surely left of the line from a to b, −1 if surely right, and else 0."""
    left = (xy[b, 0] - xy[a, 0]) * (xy[point, 1] - xy[a, 1])
    right = (xy[b, 1] - xy[a, 1]) * (xy[point, 0] - xy[a, 0])
    doubt = ROUNDING * (abs(left) + abs(right)) + 1e-200
    return wide(left - right > doubt) - wide(right - left > doubt)
