"""A made-up map that is large enough for pruning, and small enough for a test."""

import numpy as np

from districter.cluster.assignment.exact import assign
from districter.cluster.instance import Instance, Solution


def towns(k, objective="means", clients=900):
    """Nine towns, to be shared equally among k free centres."""
    rng = np.random.default_rng(5)
    points = rng.normal(size=(clients, 2)) + 12 * rng.random((9, 2))[rng.integers(0, 9, clients)]
    weights = rng.integers(1, 50, clients) * 1.0
    return Instance(weights, k, weights.sum() / k, weights.sum() / k, objective, points)


def solution_at(instance, centres):
    return Solution(np.array(centres), assign(instance, np.array(centres)))
