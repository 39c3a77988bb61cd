"""Pins, against a plain dictionary."""

import numpy as np
import pytest

from districter.arrays import distinct
from districter.plan.editing.pins import APART, as_rows, unmet, with_pins


@pytest.mark.parametrize("seed", range(5))
def test_any_run_of_pinning_agrees_with_a_dictionary(seed):
    rng, pins, expected = np.random.default_rng(seed), (), {}
    for _ in range(200):
        given, to = rng.integers(12, size=rng.integers(5)), [None, APART, 0, 1][rng.integers(4)]
        assert distinct(given).tolist() == sorted(set(given.tolist()))
        had, before = dict(expected), pins
        expected |= dict.fromkeys(given.tolist(), to)
        expected = {block: where for block, where in expected.items() if where is not None}
        pins = with_pins(pins, as_rows(pins), distinct(given), to)
        assert sorted(pins) == sorted(expected.items())
        assert (pins is before) == (expected == had)

        labels = rng.integers(-1, 3, 12)
        apart = [labels[block] for block, where in pins if where == APART]
        broken = [
            [block, where]
            for block, where in pins
            if labels[block] >= 0
            and (apart.count(labels[block]) > 1 if where == APART else labels[block] != where)
        ]
        assert unmet(as_rows(pins), labels).tolist() == broken
