"""Blocks that must lie in a given district, or each in a different one."""

from collections import Counter
from typing import TypeAlias

from districter.arrays import Ints

APART = -1
Pins: TypeAlias = tuple[tuple[int, int], ...]  # a block, and its district or APART


def unmet(pins: Pins, labels: Ints) -> Pins:
    """The pins that a plan breaks. A block that is still unassigned breaks none."""
    placed = [(block, to, int(labels[block])) for block, to in pins if labels[block] >= 0]
    crowd = Counter(now for _, to, now in placed if to == APART)
    return tuple(
        (block, to) for block, to, now in placed if (crowd[now] > 1 if to == APART else now != to)
    )


def without_district(pins: Pins, gone: int) -> Pins:
    return tuple((block, to - (to > gone)) for block, to in pins if to != gone)
