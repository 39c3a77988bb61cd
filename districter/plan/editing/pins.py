"""Blocks that must lie in a given district, or each in a different one."""

from itertools import chain, compress, repeat
from typing import TypeAlias

import numpy as np

from districter.arrays import Ints

APART = -1
Pins: TypeAlias = tuple[tuple[int, int], ...]  # a block, and its district or APART


def as_rows(pins: Pins) -> Ints:
    return np.fromiter(chain.from_iterable(pins), np.int32, 2 * len(pins)).reshape(-1, 2)


def unmet(rows: Ints, labels: Ints) -> Ints:
    """Those of the pins that a plan breaks. A block that is still unassigned breaks none."""
    block, to = rows.T
    now, is_apart = labels.take(block), to == APART
    is_broken, crowded = now != to, now[is_apart] + 1
    is_broken[is_apart] = np.bincount(crowded)[crowded] > 1
    return rows.compress(is_broken & (now >= 0), axis=0)


def with_pins(pins: Pins, rows: Ints, blocks: Ints, to: int | None) -> Pins:
    """These distinct blocks pinned to a district, kept APART, or with None set free.

    `rows` are the same pins. They come back themselves if nothing changes.
    """
    is_hit = np.isin(rows[:, 0], blocks)
    is_gone = is_hit if to is None else is_hit & (rows[:, 1] != to)
    new = blocks[:0] if to is None else blocks[~np.isin(blocks, rows[~is_gone, 0])]
    kept = tuple(compress(pins, (~is_gone).tolist())) if is_gone.any() else pins
    return kept if to is None or not len(new) else kept + tuple(zip(new.tolist(), repeat(to)))


def without_district(pins: Pins, gone: int) -> Pins:
    return tuple((block, to - (to > gone)) for block, to in pins if to != gone)
