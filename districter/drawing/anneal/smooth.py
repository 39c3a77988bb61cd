"""Annealing all borders at once: from rough and unbalanced to smooth and nearly balanced."""

from dataclasses import replace

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.coarsen import pair_up
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import Mesh, are_allowed, leaders

HOT, COLD = 1.5, 0.03
# How far a district strays from its bounds at the start and at the end, in typical nodes.
LOOSE, TIGHT = 2.5, 0.4
ROUNDS = 12
# Beyond these many cut edges there are fewer sweeps, and beyond these many nodes fewer rounds.
LONG_BORDER, LARGE_MESH = 4000, 30_000
# The first rounds also move groups of up to 2**LEVELS nodes, and of this share of a district.
LEVELS, LARGEST_GROUP = 5, 0.02
# Beyond this many nodes there are twice the levels, and their sweeps grow by this power of the
# size of their groups. That straightens long borders at next to no cost.
HUGE_MESH, LINGERING = 80_000, 0.3


def smooth(draft: Draft, sweeps: int) -> None:
    """Cool in rounds. The hotter a round, the larger the groups of nodes that it starts with."""
    graph, labels = draft.mesh.graph, draft.labels
    border = int(np.count_nonzero(labels[graph.a] != labels[graph.b]))
    share = np.clip(LONG_BORDER / max(border, 1), 0.2, 1)
    sweeps = int(sweeps * share)
    rounds = int(np.clip(ROUNDS * LARGE_MESH // len(draft.mesh), 4, ROUNDS))
    # Fewer sweeps could not cool a border that had been melted as far.
    heat = draft.landscape.heat * np.geomspace(HOT * np.sqrt(share), COLD, rounds + 1)
    slack = np.geomspace(LOOSE, TIGHT, rounds)
    grain, each = draft.grain(), sweeps // rounds
    deepest = LEVELS * (1 + (len(draft.mesh) > HUGE_MESH))
    for round_ in range(rounds):
        draft.progress.step("", round_ / rounds)
        hot, cold = heat[round_ : round_ + 2]
        levels = round(deepest * (1 - round_ / (rounds * 5 / 6)))
        _walk_in_groups(draft, levels, each // 2, hot, cold, grain, slack[round_])
        draft.walk(each, hot, cold, grain * slack[round_])
        draft.recentre()
        draft.progress.show(draft.labels.copy)
    draft.progress.step("", 1)


def _walk_in_groups(
    draft: Draft, levels: int, sweeps: int, hot: float, cold: float, grain: Floats, slack: float
) -> None:
    """Pair up nodes again and again, then anneal on each of those meshes, the coarsest first."""
    ladder: list[tuple[Mesh, Ints]] = []
    mesh, labels = draft.mesh, draft.labels
    for _ in range(levels):
        draft.progress.check()
        node_of = pair_up(mesh, labels, LARGEST_GROUP * draft.landscape.upper.mean(), draft.rng)
        if node_of.max() > 0.9 * len(mesh):
            break
        labels, mesh = labels[leaders(node_of, mesh.population)], mesh.contract(node_of)
        ladder.append((mesh, node_of))
    if levels and mesh.groups.size:
        # What a district holds of a county or a tract moves as one, which can mend a split.
        node_of = mesh.graph.components(mesh.alike(labels, mesh.pin, *mesh.groups.T))
        labels, mesh = labels[leaders(node_of, mesh.population)], mesh.contract(node_of)
        if len(draft.landscape.energy.handfuls):  # a shore that is given up is seldom regained
            is_meant = are_allowed(mesh.groups, labels, draft.landscape.allowed_splits)
            mesh = replace(mesh, pin=np.where(is_meant, labels, mesh.pin))
        ladder.append((mesh, node_of))
    for mesh, node_of in reversed(ladder):
        coarse = Draft(mesh, labels, draft.landscape, draft.rng, draft.progress)
        coarse.prices = draft.prices
        longer = (len(draft.mesh) / len(mesh)) ** (LINGERING * (len(draft.mesh) > HUGE_MESH))
        coarse.walk(int(sweeps * longer), hot, cold, slack * np.sqrt(grain * coarse.grain()))
        labels, draft.prices = coarse.labels[node_of], coarse.prices
    if ladder:
        draft.set_labels(labels)
