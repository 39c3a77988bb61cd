"""From rough labels to a lawful plan: connected, smooth and exactly balanced."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from districter.arrays import Ints
from districter.cluster.kmeans.solver import sample_clients
from districter.drawing.anneal.band import LARGE, POLISHING_WIDTH, SMOOTHING_WIDTH, near_borders
from districter.drawing.anneal.coarsen import tie_dependents
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft, Landscape, Start
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, leaders
from districter.drawing.anneal.polish import polish
from districter.drawing.anneal.recombine import Finds, has_heavy_units, recombine
from districter.drawing.anneal.smooth import smooth
from districter.drawing.rules.crossings import balance_before_water, with_ample_crossings
from districter.drawing.rules.mending import mend
from districter.drawing.rules.whole_groups import WholeGroups
from districter.parallel import run_all
from districter.plan.measures.contiguity import enclosed_by
from districter.progress import Progress


@dataclass(frozen=True)
class Budget:
    """Work in counts, never in seconds, so that a seed gives one plan on every machine."""

    drafts: int  # smoothed independently
    finalists: int  # of those, made exact and polished
    sweeps: int  # of the borders, to smooth one draft
    tries: int  # moves proposed, to polish one finalist
    lull: int = 0  # turns for each district without a gain that end it sooner; 0 never does

    def shared(self, share: float) -> "Budget":
        """For districts that are this share of a plan."""
        if share == 1:
            return self
        drafts = max(2, 2 * round(self.drafts / 2 * np.sqrt(share)))
        tries = max(int(self.tries * share), min(self.tries, 400_000))
        return replace(self, drafts=drafts, finalists=min(self.finalists, drafts), tries=tries)


BUDGETS = {
    "fast": Budget(drafts=2, finalists=2, sweeps=600, tries=2_000_000),
    "normal": Budget(drafts=6, finalists=2, sweeps=2400, tries=16_000_000, lull=3),
    "thorough": Budget(drafts=16, finalists=4, sweeps=9600, tries=80_000_000),
}
# Above this many nodes there are fewer drafts: each takes longer, and they differ less.
SMALL = 15_000
# With more nodes than this to a district, exact balance costs no shape that polishing could regain.
FINE = 1000
MENDS = 100  # sweeps of a budget for each try at mending a pair of districts


@dataclass(frozen=True, eq=False)
class Finisher:
    """`landscape_for(mesh, labels)` gives the bounds and the energy for a connected rough plan."""

    landscape_for: Callable[[Mesh, Ints], Landscape]
    budget: Budget
    seed: int
    progress: Progress

    def finish(self, mesh: Mesh, starts: Sequence[Start]) -> Ints:
        """The best plan reached from the starts, on a connected mesh."""
        k, budget = len(starts[0].prices), self.budget
        if k == 1:
            return np.zeros(len(mesh), np.int32)
        count = max(2, 2 * round(budget.drafts / 2 * min(1, SMALL / len(mesh))))
        if mesh.groups.size:
            return self._keeping_whole(mesh, starts, max(count, min(budget.drafts, 4)))
        node_of = tie_dependents(mesh, mesh.population.sum() / k / 4)
        at_units = self.landscape_for(mesh, starts[0].labels).at_units
        too_few = np.count_nonzero(np.bincount(node_of, mesh.population) > 0) < 2 * k
        if too_few or at_units:
            node_of = np.arange(len(mesh))
        self.progress.step("Smoothing borders")
        leader, mesh = leaders(node_of, mesh.population), mesh.contract(node_of)
        progress = self.progress.relabelled(lambda labels: labels[node_of])
        is_heavy = has_heavy_units(mesh, self.landscape_for(mesh, starts[0].labels[leader]))
        budget = _fitted(replace(budget, drafts=count), len(mesh), k, is_heavy, at_units)
        count, finalists = budget.drafts, budget.finalists
        generators = np.random.default_rng([self.seed, 1]).spawn(count)
        parts = progress.parts("Smoothing borders", count)

        def smoothed(index: int) -> Draft:
            start, rng = starts[index % len(starts)], generators[index]
            labels, prices = start.labels[leader], start.prices
            if is_scattered := is_heavy and index >= max(count // 4, len(starts)):
                labels, prices = np.full(len(mesh), NOWHERE), np.zeros(k)
                labels[sample_clients(mesh.traits[:, WEIGHT], k, rng)] = np.arange(k)
            labels = connect(mesh, labels, k)
            progress.check()
            draft = Draft(mesh, labels, self.landscape_for(mesh, labels), rng, parts[index])
            draft.prices = prices
            sweeps = budget.sweeps // 10 if is_scattered else budget.sweeps
            near_borders(draft, SMOOTHING_WIDTH, partial(smooth, sweeps=sweeps))
            return draft

        def polished(draft: Draft) -> Finds:
            work = partial(polish, budget=budget.tries, insist=True, lull=budget.lull)
            finds = near_borders(draft, POLISHING_WIDTH, work)
            return work(draft) if draft.miss and len(mesh) > LARGE else finds

        drafts = run_all(smoothed, range(count), progress)
        drafts = sorted(drafts, key=_promise)[:finalists] if count > finalists else drafts
        for draft, part in zip(drafts, progress.parts("Balancing", len(drafts)), strict=True):
            draft.progress = part
        finds = run_all(polished, drafts, progress)
        best = min(drafts, key=_rank)
        if (labels := recombine(finds, best)) is not None:
            best = min(best, Draft(mesh, labels, best.landscape, best.rng, progress), key=_rank)
        best = balance_before_water(best, budget.tries)
        if best.handfuls.any() and (mesh.home == NOWHERE).all():
            best = min(best, with_ample_crossings(best, budget.sweeps, budget.tries), key=_rank)
        return best.labels[node_of]

    def _keeping_whole(self, mesh: Mesh, starts: Sequence[Start], count: int) -> Ints:
        """Half of the drafts begin with the splits of their start, and half with none."""
        k, budget = len(starts[0].prices), self.budget
        generators = np.random.default_rng([self.seed, 1]).spawn(count)
        parts = self.progress.parts("Keeping groups whole", count)

        def drawn(index: int) -> Draft:
            labels = connect(mesh, starts[index // 2 % len(starts)].labels, k)
            level = WholeGroups(
                mesh, self.landscape_for, budget.sweeps, budget.tries // 4, parts[index]
            )
            return level.draw(labels, generators[index], from_whole=index % 2 == 1)

        best = min(run_all(drawn, range(count), self.progress), key=_rank)
        best.progress = self.progress.parts("Mending splits", 1)[0]
        mend(best, budget.sweeps // MENDS)
        return balance_before_water(best, budget.tries).labels


def _fitted(budget: Budget, nodes: int, k: int, is_heavy: bool, at_units: bool) -> Budget:
    """The budget spent where this kind of mesh needs it."""
    tries = int(budget.tries * np.clip(FINE * k / nodes, 0.1, 1))
    if is_heavy:  # such units often balance only far from a fractional plan: look widely
        count = 2 * budget.drafts
        return Budget(count, count, budget.sweeps, max(tries * budget.finalists // count, 200_000))
    # With centres at units each move costs several times as much to weigh.
    return replace(budget, tries=tries // 5 if at_units else tries)


def _promise(draft: Draft) -> tuple[int, int, float]:
    """Ranks smoothed drafts, each charged for the imbalance that it has yet to shed."""
    debt = draft.landscape.heat * np.abs(draft.excess / draft.grain()).sum() / 2
    debt += draft.landscape.energy.moved * np.abs(draft.excess).sum()
    return int(draft.handfuls.sum()), _enclosed(draft), draft.energy() + debt


def _rank(draft: Draft) -> tuple[float, ...]:
    splits = draft.mesh.splits(draft.labels)
    return draft.miss, *splits, draft.handfuls.sum(), _enclosed(draft), draft.energy()


def _enclosed(draft: Draft) -> int:
    mesh = draft.mesh
    if (
        draft.landscape.by_outline
    ):  # the best plan by the measure asked for may have such a district
        return 0
    return int(
        (enclosed_by(mesh.graph, draft.labels, mesh.on_edge, draft.landscape.k) != NOWHERE).sum()
    )
