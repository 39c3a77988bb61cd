"""Which district gets which number."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from districter.arrays import Bools, Floats, Ints


def reading_order(centres: Floats) -> Ints:
    """The place of each centre when read like a page: rows from the north, each from the west."""
    k = len(centres)
    width, height = np.ptp(centres, axis=0) + 1e-9
    rows = int(np.clip(round(np.sqrt(k * height / width)), 1, k))
    row = np.empty(k, int)
    row[np.argsort(-centres[:, 1], kind="stable")] = np.arange(k) * rows // k
    return np.argsort(np.lexsort((centres[:, 0], row)))


def renumbering(centres: Floats, seats: Floats, is_named: Bools, parent: Ints) -> Ints:
    """A new number for each district, in reading order among those with as many seats.

    A district that a pin names keeps its number, and those of one parent follow each other.
    """
    place, number = parent * len(centres) + reading_order(centres), np.arange(len(centres))
    for count in np.unique(seats):
        some = np.flatnonzero((seats == count) & ~is_named)
        number[some[np.argsort(place[some])]] = some
    return number


def best_match(new: Ints, old: Ints, weight: Floats, kinds: Floats) -> Ints:
    """For each new district, the old one of its kind that leaves the most weight in place."""
    k, known = len(kinds), old >= 0
    overlap = np.bincount(new[known] * k + old[known], weight[known], k * k).reshape(k, k)
    return linear_sum_assignment(np.where(kinds[:, None] == kinds, -overlap, np.inf))[1]
