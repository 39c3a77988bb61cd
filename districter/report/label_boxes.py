"""Names as turned rectangles, and the choice among them of some that do not overlap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Ints, Shapes, Texts


class Label(NamedTuple):
    """A name and its box, in the map's units with y upward. Without text, a place to keep clear."""

    text: str
    x: float  # of the middle
    y: float
    angle: float  # degrees anticlockwise from east, between -90 and 90
    width: float
    height: float


def boxes_of(labels: Sequence[Label]) -> Floats:
    """A row of x, y, angle, width and height for each."""
    return np.array([label[1:] for label in labels], float).reshape(-1, 5)


def corners_of(boxes: Floats) -> Floats:
    x, y, angle, width, height = boxes.T
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    along, across = np.outer([-1, 1, 1, -1], width / 2), np.outer([-1, -1, 1, 1], height / 2)
    return np.array([x + along * cos - across * sin, y + along * sin + across * cos]).T


def polygons_of(boxes: Floats) -> Shapes:
    return shapely.polygons(corners_of(boxes))


def lie_within(boxes: Floats, bounds: Sequence[float]) -> Bools:
    corners = corners_of(boxes)
    return np.asarray(((corners >= bounds[:2]) & (corners <= bounds[2:])).all(axis=(1, 2)))


def choose(
    texts: Texts, boxes: Floats, taken: Sequence[Label], gap: float, repeat: float
) -> list[Label]:
    """Each candidate in turn, unless it comes within `gap` of a label that is taken or chosen,
    or within `repeat` of one with the same text."""
    if not len(boxes):
        return []
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    order = np.argsort(boxes[:, 0], kind="stable")
    code = np.array([codes[text] for text in texts])[order]
    x, y, angle, width, height = boxes[order].T.copy()
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    long, short = width / 2 + gap, height / 2 + gap
    radius = np.hypot(long, short)
    widest, free = radius.max(), np.ones(len(x), bool)
    by_code = np.argsort(code, kind="stable")
    namesakes: list[Ints] = np.split(by_code, np.flatnonzero(np.diff(code[by_code])) + 1)

    def occupy(label: Label) -> None:
        if label.text in codes:
            same = namesakes[codes[label.text]]
            free[same[np.hypot(x[same] - label.x, y[same] - label.y) < repeat]] = False
        a, b = label.width / 2, label.height / 2
        reach = widest + a + b
        low, high = np.searchsorted(x, (label.x - reach, label.x + reach))
        near = low + np.flatnonzero(free[low:high] & (np.abs(y[low:high] - label.y) < reach))
        c, s = np.cos(np.radians(label.angle)), np.sin(np.radians(label.angle))
        dx, dy, cn, sn = x[near] - label.x, y[near] - label.y, cos[near], sin[near]
        p, q, along, across = long[near], short[near], abs(c * cn + s * sn), abs(c * sn - s * cn)
        # Two rectangles overlap unless a side of one separates them.
        overlaps = (
            (abs(dx * c + dy * s) < a + p * along + q * across)
            & (abs(dy * c - dx * s) < b + p * across + q * along)
            & (abs(dx * cn + dy * sn) < p + a * along + b * across)
            & (abs(dy * cn - dx * sn) < q + a * across + b * along)
        )
        free[near[overlaps]] = False

    for label in taken:
        occupy(label)
    chosen = []
    for candidate, place in enumerate(np.argsort(order).tolist()):
        if free[place]:
            chosen.append(Label(texts[candidate], *boxes[candidate].tolist()))
            occupy(chosen[-1])
    return chosen
