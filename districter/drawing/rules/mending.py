"""Two districts at a time: a new border between them that splits one group of each level, or none.

The groups of the first level move whole until the two are nearly balanced. One group on the border
is opened to make up the difference, its own groups move whole in turn, and so on down to blocks.
A few blocks seldom add up exactly, but a try takes milliseconds, so many are made.
"""

from dataclasses import replace

import numpy as np

from districter.arrays import Bools, Ints
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.equalise import border_richness, settle
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, majority
from districter.drawing.rules.allowed_splits import present_splits
from districter.drawing.rules.pins import obeys_pins
from districter.drawing.rules.region import Region, frozen_around
from districter.drawing.rules.whole_nodes import whole_groups
from districter.progress import Progress

SWEEPS, HOT, COLD = 150, 1.5, 0.1
# Sweeps in search of whole groups that add up exactly. At one person apart those are flukes of any
# shape, so one is taken only if it costs less energy than WORTH.
SEEKING, WORTH = 3000, 0.25
# While two districts split more than one group of a level, they get this many times the tries.
PATIENCE = 4
NO_SPLITS = np.empty((0, 2), np.int64)


def mend(draft: Draft, tries: int) -> None:
    """Each two neighbours that share a group get so many tries at fewer splits or less energy."""
    mesh, labels, k = draft.mesh, draft.labels, draft.landscape.k
    if draft.landscape.has_slack and mesh.groups.shape[1] == 1 and not draft.miss:
        is_large = (
            np.bincount(mesh.groups[:, 0] + 1, mesh.population)[1:] > draft.landscape.upper.max()
        )
        if is_large.any() and mesh.splits(labels)[0] < k:  # as few as one cluster can have
            return
    shared = mesh.groups[mesh.graph.a] == mesh.groups[mesh.graph.b]
    shared = (shared & (mesh.groups[mesh.graph.a] != NOWHERE)).any(axis=1)
    ends = np.sort(labels[np.column_stack([mesh.graph.a, mesh.graph.b])[shared]], axis=1)
    pairs = np.unique(ends[ends[:, 0] != ends[:, 1]], axis=0)
    for place, pair in enumerate(pairs):
        draft.progress.step("", place / len(pairs))
        region = Region.of(mesh, labels, np.isin(labels, pair), pair)
        if region.mesh.graph.components().any():
            continue
        landscape = draft.landscape.of_districts(pair)
        per_node = landscape.heat * np.sqrt(len(mesh) / k)
        two = _Pair(region.mesh, landscape, per_node, draft.rng, draft.progress.quiet())
        labels = region.placed(labels, two.best(region.labels, tries))
    draft.set_labels(labels)


class _Pair:
    def __init__(
        self,
        mesh: Mesh,
        landscape: Landscape,
        heat: float,
        rng: np.random.Generator,
        progress: Progress,
    ) -> None:
        self.mesh, self.landscape, self.rng, self.progress = mesh, landscape, rng, progress
        self.heat = heat  # of a node as large as a district

    def best(self, labels: Ints, tries: int) -> Ints:
        """Tries begin on each level in turn, within the groups that are split above it."""
        best, levels = self._rank(labels), self.mesh.groups.shape[1]
        top = self._whole(self.mesh, labels, 0)
        for turn in range(PATIENCE * tries):
            splits = best[2:-1]
            if (not any(splits) and self.landscape.has_slack) or (
                turn >= tries and max(splits) <= 1
            ):
                break
            if depth := turn % (2 * levels) // 2 * (turn % 2):
                split = present_splits(self.mesh, labels)[:, 0]
                is_open = np.isin(self.mesh.groups[:, depth - 1], split)
                found = self._inside(self.mesh, labels, is_open, depth) if is_open.any() else None
            else:
                found = self._descend(self.mesh, *top, 0)
            if found is not None and (rank := self._rank(found)) < best:
                best, labels = rank, found
        return labels

    def _rank(self, labels: Ints) -> tuple[float, ...]:
        draft = Draft(self.mesh, labels, self.landscape, self.rng, self.progress)
        is_broken = self.mesh.graph.pieces(labels).max() != 1 or not obeys_pins(self.mesh, labels)
        return is_broken, draft.miss, *self.mesh.splits(labels), draft.energies().sum()

    def _whole(self, mesh: Mesh, labels: Ints, depth: int) -> tuple[Draft, Ints]:
        """A draft whose nodes are the groups from this level on, and each node's place in it."""
        below = replace(mesh, groups=mesh.groups[:, depth:])
        node_of = whole_groups(below, NO_SPLITS, self.landscape.upper.min() / 4)
        coarse = replace(mesh, groups=mesh.groups[:, :0]).contract(node_of)
        free = coarse.traits[coarse.pin == NOWHERE, WEIGHT]
        size = free.mean() / self.landscape.upper.mean() if len(free) else 1
        landscape = replace(self.landscape, heat=self.heat * np.sqrt(size))
        own = connect(coarse, majority(node_of, labels, mesh.traits[:, WEIGHT]), 2)
        return Draft(coarse, own, landscape, self.rng, self.progress), node_of

    def _descend(self, mesh: Mesh, draft: Draft, node_of: Ints, depth: int) -> Ints | None:
        """Balanced labels of the mesh, if the draft or a group opened in it gives any."""
        people = np.abs(draft.mesh.population[draft.mesh.pin == NOWHERE])
        if not people.any() or len(np.unique(draft.labels)) < 2:
            return None
        grain, heat = np.full(2, people[people > 0].mean()), draft.landscape.heat
        cold = COLD * heat * self.rng.uniform(1, 4)
        draft.prices = np.zeros(2)
        draft.walk(SWEEPS, HOT * heat, cold, grain * self.rng.uniform(0.3, 1))
        if depth == mesh.groups.shape[1]:
            settle(draft, np.arange(2), border_richness(draft), grain)
            return None if draft.miss else draft.labels[node_of]
        rough, bounds = draft.save(), (draft.landscape.lower, draft.landscape.upper)
        warm, sweeps = HOT * heat * self.rng.uniform(1, 3), SEEKING // (1 + len(people) // 100)
        rise = draft.walk(
            sweeps // (1 + 9 * bool(depth)), warm, warm / 3, grain / 2, settle_in=bounds
        )
        if not draft.miss and (rise < WORTH or draft.landscape.has_slack):
            return draft.labels[node_of]
        draft.restore(rough)
        level, labels = mesh.groups[:, depth], draft.labels[node_of]
        if (group := self._to_open(mesh, labels, level, draft)) is None:
            return None
        return self._inside(mesh, labels, (level == group) | (level == NOWHERE), depth + 1)

    def _inside(self, mesh: Mesh, labels: Ints, is_open: Bools, depth: int) -> Ints | None:
        small, own, node_of = frozen_around(mesh, labels, is_open)
        found = self._descend(small, *self._whole(small, own, depth), depth)
        return None if found is None else found[node_of]

    def _to_open(self, mesh: Mesh, labels: Ints, level: Ints, draft: Draft) -> int | None:
        """A group on the fuller district's side of the border that has enough people to give."""
        giver, cut = draft.excess.argmax(), ~mesh.alike(labels)
        ends = np.append(mesh.graph.a[cut], mesh.graph.b[cut])
        groups = np.unique(level[ends[(labels[ends] == giver) & (level[ends] != NOWHERE)]])
        people = np.bincount(level + 1, mesh.population * (labels == giver))[groups + 1]
        enough = groups[people > np.abs(draft.excess).max()]
        return int(self.rng.choice(enough)) if len(enough) else None
