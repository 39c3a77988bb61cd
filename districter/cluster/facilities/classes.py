"""Sorting clients or sites into classes, and ranking them within each."""

import numpy as np

from districter.arrays import Floats, Ints


def geometric_class(values: Floats, ratio: float, floor: float = 0.0) -> Ints:
    """Values of one class are within `ratio` of each other, or are all at most `floor`."""
    steps = np.floor(np.log(np.maximum(values, 1e-300)) / np.log(ratio)).astype(np.int64)
    return np.where(values > floor, steps, np.iinfo(np.int32).min)


def classes_of(*traits: Ints) -> Ints:
    """Numbers from 0 that are equal where all the traits are."""
    number = np.zeros(len(traits[0]), np.int64)
    for trait in traits:
        rank = np.unique(trait, return_inverse=True)[1]
        number = np.unique(number * (rank.max() + 1) + rank, return_inverse=True)[1]
    return number


def rank_within(classes: Ints, *keys: Floats) -> Ints:
    """Each item's place in its class, from 0, by the first key and then by the next ones."""
    order = np.lexsort((*reversed(keys), classes))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(classes[order], classes[order])
    return rank
