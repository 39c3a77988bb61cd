"""Blocks that must lie in a given district, or each in a different one."""

from typing import TypeAlias

import numpy as np

from districter.arrays import Ints

APART = -1
Pins: TypeAlias = tuple[tuple[int, int], ...]  # a block, and its district or APART


def unmet(pins: Pins, labels: Ints) -> Pins:
    """The pins that a plan breaks. A block that is still unassigned breaks none."""
    block, to = np.array(pins, np.int64).reshape(-1, 2).T
    now = labels[block]
    crowd = np.bincount(now + 1, to == APART)[now + 1]
    broken = (now >= 0) & np.where(to == APART, crowd > 1, now != to)
    return tuple(pins[place] for place in np.flatnonzero(broken))


def with_pins(pins: Pins, blocks: Ints, to: int | None) -> Pins:
    """These blocks pinned to a district, kept APART, or with None set free."""
    changed = set(blocks.tolist())
    kept = tuple(pin for pin in pins if pin[0] not in changed)
    return kept if to is None else (*kept, *((block, to) for block in sorted(changed)))


def without_district(pins: Pins, gone: int) -> Pins:
    return tuple((block, to - (to > gone)) for block, to in pins if to != gone)
