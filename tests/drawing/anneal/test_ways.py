"""The compiled shortest ways, against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from districter.drawing.anneal import ways
from districter.drawing.anneal.mesh import Mesh
from tests.support import grid


@pytest.mark.parametrize("seed", range(12))
def test_they_are_those_of_scipy(monkeypatch, seed):
    rng = np.random.default_rng(seed)
    lengths = np.where(rng.random((60, 60)) < 0.1, np.inf, rng.random((60, 60)) + 0.01)
    lengths = np.where(rng.random((60, 60)) < 0.06, lengths, 0)
    steps = csr_array(lengths if seed % 2 else np.triu(lengths, 1))
    asked = (
        rng.choice(60, 1 + seed % 3, replace=False),
        steps,
        bool(seed % 2),
        (np.inf, 1)[seed > 8],
    )
    expected = ways.ways_from(*asked)
    monkeypatch.setattr(ways, "MANY_NODES", 0)
    monkeypatch.delattr(ways, "dijkstra")
    found = ways.ways_from(*asked)
    np.testing.assert_allclose(found.length, expected.length)
    assert np.array_equal(found.previous, np.maximum(expected.previous, -1))
    assert np.array_equal(found.source, np.maximum(expected.source, -1))


def test_steps_on_a_grid_are_a_kilometre():
    length = ways.ways_from(0, ways.step_lengths(Mesh.of(grid(3, 2)))).length
    assert length == pytest.approx([0, 1, 2, 1, 2, 3], rel=0.01)
