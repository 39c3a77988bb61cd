"""Whatever has been painted, erased, held and locked, a revision ends in a plan or a sentence."""

from functools import cache

import numpy as np
import pytest

import districter
from districter.drawing.finish import BUDGETS, Finisher
from districter.drawing.options import DrawOptions
from districter.drawing.revise.fill import fill_unassigned
from districter.drawing.revise.rebalance import rebalance
from districter.drawing.revise.redraw import redraw_unlocked
from districter.errors import InputError
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from tests.support import grid, uneven_grid

SIDE = 30
Y, X = np.divmod(np.arange(SIDE**2), SIDE)
REVISIONS = [rebalance, rebalance, fill_unassigned, fill_unassigned, redraw_unlocked]


@cache
def drawn(kind):
    blocks = uneven_grid(SIDE, kind, town=X // 10 * 3 + Y // 10)
    return districter.draw(blocks, (kind + 2) ** 2, effort="fast")


def edited(plan, rng):
    labels, held = plan.labels.astype(np.int32), np.zeros(SIDE**2, bool)
    for _ in range(rng.integers(1, 4)):
        radius, (x, y) = rng.choice([0.5, 0.5, 1.5, 4, 9]), rng.integers(SIDE, size=2)
        stroke = np.hypot(X - x, Y - y) < radius
        if rng.random() < 0.2:
            stroke = rng.random(SIDE**2) < 0.05
        labels[stroke] = to = rng.integers(plan.k) if rng.random() < 0.6 else -1
        held[stroke] = to >= 0 and rng.random() < 0.6
    return labels, held


# In the last four a district is squeezed out of its cluster, or a locked one is in pieces.
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", [*range(10, 30), 88, 368, 432, 572])
def test_every_block_gets_a_district_and_locks_hold(seed):
    rng, start = np.random.default_rng(seed), drawn(seed % 4)
    labels, held = edited(start, rng)
    revise, k = rng.choice(REVISIONS), start.k + (rng.random() < 0.15)
    locked = rng.choice(start.k, rng.choice([0, 0, 1, start.k // 2])).tolist()
    tolerance, whole = rng.choice([None, 0.05]), ("town",) * (rng.random() < 0.2)
    options = DrawOptions(k, effort="fast", tolerance=tolerance, keep_whole=whole)
    try:
        plan = revise(
            Plan(start.blocks, labels, numbered(k), held=held), options, locked, Progress()
        )
    except InputError:
        assert locked or held.any()
        return
    assert (plan.labels >= 0).all()
    assert all(np.array_equal(plan.labels == one, labels == one) for one in locked)


def test_the_work_goes_by_what_may_move(monkeypatch):
    asked, finish = [], Finisher.finish
    monkeypatch.setattr(
        Finisher, "finish", lambda *given: asked.append(given[0].budget) or finish(*given)
    )
    labels = np.where(abs(X - 15) < 2, -1, X // 15).astype(np.int32)
    fill_unassigned(Plan(grid(SIDE, SIDE), labels, numbered(2)), DrawOptions(2), (), Progress())
    assert 0 < max(budget.tries for budget in asked) < BUDGETS["normal"].tries / 5
