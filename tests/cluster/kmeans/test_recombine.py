"""Recombination on a map where each of two runs is the better one in one half."""

import numpy as np
import pytest

from districter.cluster.instance import Instance
from districter.cluster.kmeans.lloyd import polish
from districter.cluster.kmeans.recombine import recombine
from districter.cluster.registry import Search
from districter.progress import Progress


def test_the_better_part_of_each_run_is_kept():
    # Each far-flung town is an oblong, which Lloyd's method leaves cut the long way or the short.
    towns = 100.0 * np.column_stack([np.arange(12), np.zeros(12)])[:, None]
    points = (towns + np.array([[-2, -1], [-2, 1], [2, -1], [2, 1]])).reshape(-1, 2)
    instance = Instance(np.ones(48), 24, 2, 2, points=points)
    good, poor = towns + np.array([[-2, 0], [2, 0]]), towns + np.array([[0, -1], [0, 1]])
    runs = [np.concatenate([a[:6], b[6:]]).reshape(-1, 2) for a, b in ((good, poor), (poor, good))]
    assert [polish(instance, run, 20, Progress()).cost for run in runs] == [24 * 1 + 24 * 4] * 2
    assert recombine(instance, runs, 15, Search(), Progress()).cost == pytest.approx(48)
