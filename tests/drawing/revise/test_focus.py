from dataclasses import replace

import numpy as np

from districter import measure
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.finish import Finisher
from districter.drawing.options import DrawOptions
from districter.drawing.revise.focus import focused
from districter.drawing.revise.nearby import district_hops, relief
from districter.drawing.revise.rebalance import rebalance
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from tests.support import grid

ROW, COLUMN = np.divmod(np.arange(3600), 60)
STROKE = (COLUMN < 33) & (COLUMN >= 30) & (ROW < 20)
LABELS = np.where(STROKE, 0, COLUMN // 30)


def test_rebalance_works_on_few_nodes_and_moves_the_fewest_people(monkeypatch):
    sizes, finish = [], Finisher.finish

    def counting(self, mesh, starts):
        sizes.append(len(mesh))
        return finish(self, mesh, starts)

    monkeypatch.setattr(Finisher, "finish", counting)
    plan = Plan(grid(60, 60), LABELS, numbered(2), held=STROKE)
    after = rebalance(plan, DrawOptions(2), (), Progress())
    assert max(sizes) < 800
    assert (measure(after).range, measure(after).contiguous) == (0, True)
    assert (after.labels[STROKE] == 0).all()
    assert np.count_nonzero(after.labels != LABELS) <= 1.1 * STROKE.sum()


def test_nothing_is_merged_where_pins_close_the_way():
    mesh, even = Mesh.of(grid(60, 60)), np.full(2, 1800.0)
    hops = district_hops(mesh, LABELS, 2)
    flow = relief(mesh, LABELS, hops, even, even)
    assert focused(mesh, LABELS, hops, flow) is not None
    closed = replace(mesh, pin=np.where((LABELS == 0) & (COLUMN > 27), 0, NOWHERE))
    assert focused(closed, LABELS, hops, flow) is None
