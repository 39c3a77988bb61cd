"""Which parts of a map to show again, enlarged."""

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Floats
from districter.report.cartography.marks import Frame

LETTERS = "ABCDEF"
FILLED = 0.8  # the share of an inset's side in which its subjects lie


def crowds(xy: Floats, width: float, height: float, least: int) -> list[Floats]:
    """Groups of at least `least` points that fit a rectangle of this size, from north to south."""
    groups: list[Floats] = []
    while len(xy) >= least and len(groups) < len(LETTERS):
        scaled = xy / (FILLED * width, FILLED * height)
        near = max(KDTree(scaled).query_ball_point(scaled, 0.5, p=np.inf), key=len)
        if len(near) < least:
            break
        groups.append(xy[near])
        xy = np.delete(xy, near, axis=0)
    return sorted(groups, key=lambda group: -group[:, 1].mean())


def inset_on(xy: Floats, width: float, height: float, scale: float) -> Frame:
    """Of this size in points, centred on the points."""
    middle, half = (xy.min(axis=0) + xy.max(axis=0)) / 2, np.array([width, height]) / 2 / scale
    return Frame.around((*(middle - half), *(middle + half)), width, height, 0)
