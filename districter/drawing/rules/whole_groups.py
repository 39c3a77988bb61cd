"""Finishing a plan that splits few counties, tracts or other groups.

The levels are taken in order, and a later one never adds a split to an earlier one. A level's
groups move whole until that fails to balance. Then a few splits are planned, and only the groups
that may be split are opened. If even that fails, balance comes first.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh, majority, renumbered
from districter.drawing.anneal.polish import polish
from districter.drawing.anneal.smooth import smooth
from districter.drawing.rules.allowed_splits import (
    forced_splits,
    planned_splits,
    present_splits,
    without_unplanned,
)
from districter.drawing.rules.flukes import fix_flukes
from districter.drawing.rules.levels import UNGROUPED
from districter.drawing.rules.mending import settle_by_pairs
from districter.drawing.rules.whole_nodes import whole_groups
from districter.progress import Progress

# How often a level's splits are planned before they are given up; fewer on later levels.
ATTEMPTS = 3
PAIR_TRIES = 4


@dataclass(frozen=True, eq=False)
class WholeGroups:
    mesh: Mesh
    landscape_for: Callable[[Mesh, Ints], Landscape]
    sweeps: int
    tries: int
    progress: Progress

    def draw(self, labels: Ints, rng: np.random.Generator, from_whole: bool) -> Draft:
        """A finished draft on the whole mesh, from connected `labels`."""
        levels, best = self.mesh.groups.shape[1], None
        for depth, part in enumerate(self.progress.parts("", levels), 1):
            mesh = replace(self.mesh, groups=self.mesh.groups[:, :depth])
            if best is not None and _is_for_pairs(mesh, best):
                break
            level = replace(self, mesh=mesh, progress=part)
            draft = level._last_level(labels, rng, from_whole or depth > 1)
            if best is not None and draft.miss > best.miss:
                break
            best, labels = draft, draft.labels
        return Draft(
            self.mesh, labels, self.landscape_for(self.mesh, labels), rng, self.progress.quiet()
        )

    def _last_level(self, labels: Ints, rng: np.random.Generator, from_whole: bool) -> Draft:
        """Split few groups of the last level, and on earlier levels only those that are split."""
        mesh, landscape = self.mesh, self.landscape_for(self.mesh, labels)
        above = replace(mesh, groups=mesh.groups[:, :-1])
        earlier = present_splits(above, labels)
        drafts, is_new = [], (mesh.home == NOWHERE).all()
        if not landscape.has_slack and mesh.groups.shape[1] == 1:
            if _are_all_small(mesh, landscape) and (from_whole or is_new):
                if (draft := self._by_pairs(labels, landscape, rng)) and not draft.miss:
                    return draft
            elif is_new and len(forced_splits(mesh, labels, landscape.upper.max())):
                from_whole = False  # it would keep every split of the large groups
        for attempt in range(-from_whole, ATTEMPTS // mesh.groups.shape[1] + 1):
            self.progress.step("", 1 - 0.5 ** (attempt + 1))
            allowed_splits = forced_splits(mesh, labels, landscape.upper.max())
            if attempt >= 0:
                planned = planned_splits(
                    mesh, labels, replace(landscape, allowed_splits=earlier), rng
                )
                allowed_splits = np.concatenate(
                    [planned, allowed_splits[~np.isin(allowed_splits[:, 0], planned[:, 0])]]
                )
            allowed_splits = np.unique(np.concatenate([earlier, allowed_splits]), axis=0)
            if is_new:
                labels = without_unplanned(mesh, labels, allowed_splits)
            labels, settled = self._anneal(
                labels, replace(landscape, allowed_splits=allowed_splits), rng
            )
            drafts.append(Draft(mesh, settled, landscape, rng, self.progress.quiet()))
            self.progress.show(settled.copy)
            if not drafts[-1].miss:
                return drafts[-1]
        nearest = min(drafts, key=lambda draft: draft.miss)
        # Blocks stay where they are if they can, so that the last level splits little.
        above = replace(above, home=np.where(above.home == NOWHERE, nearest.labels, above.home))
        landscape = replace(self.landscape_for(above, nearest.labels), allowed_splits=earlier)
        free = Draft(above, nearest.labels, landscape, rng, self.progress.quiet())
        polish(free, self.tries, insist=True)
        return min(nearest, free, key=lambda draft: draft.miss)

    def _by_pairs(
        self, labels: Ints, landscape: Landscape, rng: np.random.Generator
    ) -> Draft | None:
        """At one person apart among small groups: lay them out whole, then settle pair by pair."""
        if (smoothed := self._smoothed(labels, landscape, rng)) is None:
            return None
        rough, node_of = smoothed
        uneven = fix_flukes(rough)
        draft = Draft(self.mesh, rough.labels[node_of], landscape, rng, self.progress.quiet())
        settle_by_pairs(draft, uneven, PAIR_TRIES)
        return draft

    def _anneal(
        self, labels: Ints, landscape: Landscape, rng: np.random.Generator
    ) -> tuple[Ints, Ints]:
        """The labels once smoothed, and once settled too, which bends them to get nearer."""
        if (smoothed := self._smoothed(labels, landscape, rng)) is None:
            return labels, labels
        draft, node_of = smoothed
        labels = draft.labels[node_of]
        polish(draft, self.tries, insist=False)
        return labels, draft.labels[node_of]

    def _smoothed(
        self, labels: Ints, landscape: Landscape, rng: np.random.Generator
    ) -> tuple[Draft, Ints] | None:
        """A draft of the groups that stay whole, and each node's place in it, unless they are
        too few for the districts."""
        node_of = whole_groups(self.mesh, landscape.allowed_splits, landscape.upper.min() / 2)
        mesh = self.mesh.contract(node_of)
        if np.count_nonzero(mesh.population > 0) < landscape.k:
            return None
        labels = connect(mesh, majority(node_of, labels, self.mesh.traits[:, WEIGHT]), landscape.k)
        landscape = replace(landscape, heat=self.landscape_for(mesh, labels).heat)
        draft = Draft(mesh, labels, landscape, rng, self.progress.quiet())
        smooth(draft, self.sweeps)
        return draft, node_of


def _are_all_small(mesh: Mesh, landscape: Landscape) -> bool:
    """Whether the only level's groups hold nearly everybody, and each could lie in one district."""
    people = np.bincount(mesh.groups[:, 0] + 1, mesh.traits[:, WEIGHT])
    is_torn = len(present_splits(mesh, mesh.pin)) > 0
    return (
        not is_torn
        and people.max() < landscape.upper.min()
        and people[0] <= UNGROUPED * people.sum()
    )


def _is_for_pairs(mesh: Mesh, draft: Draft) -> bool:
    """Whether the mending of pairs does the last level better: where there is no slack to pass
    around, few districts share a group, and the level's groups lie within the earlier ones."""
    above, level = mesh.groups[:, -2], renumbered(mesh.groups[:, -1])
    sharing = np.bincount(present_splits(draft.mesh, draft.labels)[:, 0]).max(initial=0)
    outside = above + 1 != majority(level, above + 1, mesh.traits[:, WEIGHT])[level]
    return not draft.landscape.has_slack and sharing <= 3 and outside.mean() < 0.02
