"""From rough labels to a lawful plan: connected, smooth and exactly balanced."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.coarsen import tie_dependents
from districter.drawing.connect import connect
from districter.drawing.draft import Aim, Draft
from districter.drawing.mesh import NOWHERE, Mesh, leaders
from districter.drawing.polish import polish
from districter.drawing.smooth import smooth
from districter.parallel import run_all
from districter.plan.contiguity import enclosed_by
from districter.progress import Progress


@dataclass(frozen=True)
class Budget:
    """Work in counts, never in seconds, so that a seed gives one plan on every machine."""

    drafts: int  # smoothed independently
    finalists: int  # of those, made exact and polished
    sweeps: int  # of the borders, to smooth one draft
    tries: int  # moves proposed, to polish one finalist


BUDGETS = {
    "fast": Budget(drafts=2, finalists=2, sweeps=600, tries=2_000_000),
    "normal": Budget(drafts=6, finalists=2, sweeps=2400, tries=16_000_000),
    "thorough": Budget(drafts=16, finalists=4, sweeps=9600, tries=80_000_000),
}
# Above this many nodes there are fewer drafts: each takes longer, and they differ less.
SMALL = 15_000


@dataclass(frozen=True, eq=False)
class Start:
    labels: Ints
    prices: Floats  # a guess at the energy that one more person costs each district


def finish(
    mesh: Mesh,
    starts: Sequence[Start],
    aim_for: Callable[[Mesh, Ints], Aim],
    effort: str,
    seed: int,
    progress: Progress,
) -> Ints:
    """The best plan reached from the starts. The mesh must be connected.

    `aim_for(mesh, labels)` gives the bounds and the energy for a connected rough plan.
    """
    k, budget = len(starts[0].prices), BUDGETS[effort]
    if k == 1:
        return np.zeros(len(mesh), np.int32)
    node_of = tie_dependents(mesh, mesh.population.sum() / k / 4)
    if np.count_nonzero(np.bincount(node_of, mesh.population)) < 2 * k:
        node_of = np.arange(len(mesh))
    leader, mesh = leaders(node_of, mesh.population), mesh.contract(node_of)
    progress = progress.relabelled(lambda labels: labels[node_of])
    count = max(2, 2 * round(budget.drafts / 2 * min(1, SMALL / len(mesh))))
    generators = np.random.default_rng([seed, 1]).spawn(count)
    parts = progress.parts("Smoothing borders", count)

    def smoothed(index: int) -> Draft:
        start = starts[index % len(starts)]
        labels = connect(mesh, start.labels[leader], k)
        draft = Draft(mesh, labels, aim_for(mesh, labels), generators[index], parts[index])
        draft.prices = start.prices
        smooth(draft, budget.sweeps)
        return draft

    drafts = sorted(run_all(smoothed, range(count), progress), key=_promise)[: budget.finalists]
    for draft, part in zip(drafts, progress.parts("Balancing", len(drafts)), strict=True):
        draft.progress = part
    run_all(lambda draft: polish(draft, budget.tries), drafts, progress)
    return min(drafts, key=_standing).labels[node_of]


def _promise(draft: Draft) -> tuple[int, float]:
    """Ranks smoothed drafts, each charged for the imbalance that it has yet to shed."""
    debt = draft.aim.heat * np.abs(draft.excess / draft.grain()).sum() / 2
    return _enclosed(draft), draft.energy() + debt


def _standing(draft: Draft) -> tuple[float, int, float]:
    return draft.miss, _enclosed(draft), draft.energy()


def _enclosed(draft: Draft) -> int:
    mesh = draft.mesh
    return int((enclosed_by(mesh.graph, draft.labels, mesh.on_edge, draft.aim.k) != NOWHERE).sum())
