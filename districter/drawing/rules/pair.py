"""Two districts at a time: a new border between them that splits one group of each level, or none.

The groups of the first level move whole until the two are nearly balanced. One group on the border
is opened to make up the difference, its own groups move whole in turn, and so on down to blocks.
A few blocks seldom add up exactly, but a try takes milliseconds, so many are made.
"""

from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from districter.arrays import Bools, Ints
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.equalise import border_richness, settle
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, majority
from districter.drawing.criteria import NEXT_LEVEL
from districter.drawing.rules.allowed_splits import present_splits
from districter.drawing.rules.flukes import WORTH
from districter.drawing.rules.pins import obeys_pins
from districter.drawing.rules.region import frozen_around
from districter.drawing.rules.whole_nodes import whole_groups
from districter.progress import Progress

SWEEPS, HOT, COLD = 150, 1.5, 0.1
# While two districts split several groups of a level they get so many times the tries, and while
# they are uneven, at least INSISTENCE tries.
PATIENCE, INSISTENCE = 4, 64
NO_SPLITS = np.empty((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Pair:
    mesh: Mesh
    landscape: Landscape
    heat: float  # of a node as large as a district
    rng: np.random.Generator
    progress: Progress

    def best(self, labels: Ints, tries: int) -> Ints:
        """Tries begin on each level in turn, within the groups that are split above it."""
        best, levels = self._rank(labels), self.mesh.groups.shape[1]
        most, people = self.landscape.upper.max(), self.mesh.population
        forced = [(np.bincount(one + 1, people)[1:] > most).sum() for one in self.mesh.groups.T]
        if self.landscape.has_slack and best[:-1] <= (False, 0, *forced):
            return labels
        can_balance = self.landscape.lower.sum() <= people.sum() <= self.landscape.upper.sum()
        top = self._whole(self.mesh, labels, 0)
        for turn in count():
            limit = tries * (PATIENCE if max(best[2:-1]) > 1 else 1)
            if best[1]:
                limit = max(limit, INSISTENCE) if can_balance else 2
            if turn >= limit or (self.landscape.has_slack and best[:-1] <= (False, 0, *forced)):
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
        warm = HOT * heat * self.rng.uniform(1, 3)
        rise = draft.walk(SWEEPS, warm, warm / 2, grain / 2, settle_in=bounds)
        if not draft.miss and (rise <= WORTH * NEXT_LEVEL**depth or draft.landscape.has_slack):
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
