"""Which district gets which number."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from districter.arrays import Floats, Ints


def reading_order(centres: Floats) -> Ints:
    """The place of each centre when read like a page: rows from the north, each from the west."""
    k = len(centres)
    width, height = np.ptp(centres, axis=0) + 1e-9
    rows = int(np.clip(round(np.sqrt(k * height / width)), 1, k))
    row = np.empty(k, int)
    row[np.argsort(-centres[:, 1], kind="stable")] = np.arange(k) * rows // k
    return np.argsort(np.lexsort((centres[:, 0], row)))


def best_match(new: Ints, old: Ints, weight: Floats, seats: Floats) -> Ints:
    """For each new district, the old one of as many seats that leaves the most weight in place."""
    k, known = len(seats), old >= 0
    overlap = np.bincount(new[known] * k + old[known], weight[known], k * k).reshape(k, k)
    return linear_sum_assignment(np.where(seats[:, None] == seats, -overlap, np.inf))[1]
