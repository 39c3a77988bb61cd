"""Every way to choose k of some things, as rows of their numbers, if there are not too many."""

import math

import numpy as np

from districter.arrays import Ints

NOTHING = -1  # fills up a row that has fewer than k


def prefix_sets(rank: Ints, k: int, most: int, or_fewer: bool = False) -> Ints | None:
    """The sets in which an item whose rank is not 0 always comes with the item before it.

    So for items that stand class by class, best first, these are the ways to say how many to take
    from each class. None if there are more than `most`.
    """
    count, k = len(rank), min(k, len(rank))
    starts = np.flatnonzero(rank == 0)
    rows = np.empty((1, 0), np.int64)
    found: list[Ints] = []
    for size in range(1, k + 1):
        last = rows[:, -1] if size > 1 else np.array([-1])
        stop = count if or_fewer else count - (k - size)
        first = np.searchsorted(starts, last + 2)
        jumps = np.maximum(np.searchsorted(starts, stop) - first, 0)
        steps = np.flatnonzero(last + 1 < stop)
        if sum(len(some) for some in found) + jumps.sum() + len(steps) > most:
            return None
        parent = np.repeat(np.arange(len(rows)), jumps)
        onward = starts[(first - jumps.cumsum() + jumps)[parent] + np.arange(len(parent))]
        rows = np.column_stack([rows[np.append(steps, parent)], np.append(last[steps] + 1, onward)])
        if or_fewer or size == k:
            found.append(np.pad(rows, ((0, 0), (0, k - size)), constant_values=NOTHING))
    return np.vstack(found)


def subsets(count: int, k: int, most: int, or_fewer: bool = False) -> Ints | None:
    return prefix_sets(np.zeros(count, int), k, most, or_fewer)


def multisets(count: int, k: int, most: int) -> Ints | None:
    """With repeats allowed; each row rises."""
    if math.comb(count + k - 1, k) > most:
        return None
    rows = subsets(count + k - 1, k, most)
    return None if rows is None else rows - np.arange(k)
