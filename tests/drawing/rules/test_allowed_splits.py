"""Planning which districts may share a group."""

from dataclasses import replace

import numpy as np
import pytest

from districter.drawing.anneal.mesh import Mesh
from districter.drawing.criteria import Criteria
from districter.drawing.rules.allowed_splits import planned_splits, without_unplanned
from tests.support import grid

Y, X = np.divmod(np.arange(48 * 4), 48)
# Two large groups of six stripes each. Two stripes have traded a block across their border.
STRIPES = X // 4
TRADED = np.where((X == 24) & (Y == 0), 5, np.where((X == 23) & (Y == 3), 6, STRIPES))
MESH = replace(Mesh.of(grid(48, 4, 10)), groups=(X // 24)[:, None].astype(np.int32))
WANTED = np.column_stack([np.arange(12) // 6, np.arange(12)])


@pytest.mark.parametrize("seed", range(8))
def test_a_district_is_planned_for_the_large_group_that_holds_most_of_it(seed):
    landscape = Criteria(np.ones(12), None, 160).landscape(MESH, TRADED, 1.0)
    planned = planned_splits(MESH, TRADED, landscape, np.random.default_rng(seed))
    assert sorted(planned.tolist()) == WANTED.tolist()


def test_pieces_that_are_not_planned_go_to_a_neighbour_in_their_group():
    assert (without_unplanned(MESH, TRADED, WANTED) == STRIPES).all()
