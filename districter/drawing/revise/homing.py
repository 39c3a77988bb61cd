"""Undoing every move that the plan does not need, which annealing leaves for smoother borders."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.coarsen import tie_dependents
from districter.drawing.anneal.draft import Draft, Landscape
from districter.drawing.anneal.flips import Board, can_leave, flip
from districter.drawing.anneal.mesh import NOWHERE, POPULATION, Mesh, leaders
from districter.jit import inlined, lean_kernel, wide
from districter.progress import Progress

MOST_PATCHES = 200


def send_home(mesh: Mesh, labels: Ints, landscape: Landscape, progress: Progress) -> Ints:
    """The labels once no node can go home without harming balance, contiguity or a rule.

    An empty block stays with the moved people or the pins beside it only where that shortens the
    border.
    """
    hanging = tie_dependents(mesh, mesh.population.sum() / landscape.k / 4)
    # A hole goes home with the block around it, if they have the same way to go.
    together = mesh.graph.components(mesh.alike(hanging, labels, mesh.home, *mesh.groups.T))
    for node_of in (together, np.arange(len(mesh))):
        nodes, own = mesh.contract(node_of), labels[leaders(node_of, mesh.population)]
        draft = Draft(nodes, own, landscape, np.random.default_rng(0), progress.quiet())
        marks, queue = np.zeros(len(nodes) + 1, np.int64), np.empty(len(nodes) + 1, np.int32)
        away = np.flatnonzero((nodes.home != NOWHERE) & (nodes.home != own) & (nodes.pin != own))
        _peel(draft.board, away, landscape.lower, landscape.upper, marks, queue)
        labels = draft.labels[node_of]
    return _empty_patches_home(mesh, labels, progress)


@inlined
def _miss(people: float, lower: float, upper: float) -> float:
    return max(lower - people, people - upper, 0.0)


@lean_kernel
def _peel(board: Board, away: Ints, lower: Floats, upper: Floats, marks: Ints, queue: Ints) -> None:
    """Send nodes home one by one until none can go. No district ever gets further from its
    bounds, falls apart or enters a group that it had no part of."""
    labels, totals, changed = board.labels, board.totals, True
    while changed:
        changed = False
        for place in range(len(away)):
            node = wide(away[place])
            a, b, can = labels[node], wide(board.home[node]), False
            if a == b:
                continue
            to_a = to_b = 0.0
            for edge in range(board.start[node], board.start[node + 1]):
                other = labels[board.neighbour[edge]]
                can |= other == b
                to_a += board.length[edge] * (other == a)
                to_b += board.length[edge] * (other == b)
            people = board.traits[node, POPULATION]
            can &= people != 0 or to_b >= to_a
            for level in range(board.groups.shape[1]):
                group = board.groups[node, level]
                can &= group == NOWHERE or board.shares[group, b] > 0 or board.shares[group, a] == 1
            for district, gain in ((wide(a), -people), (b, people)):
                now, low, high = totals[district, POPULATION], lower[district], upper[district]
                can &= _miss(now + gain, low, high) <= _miss(now, low, high) + 1e-9
            if can and can_leave(board, node, marks, queue):
                flip(board, node, b)
                changed = True


def _empty_patches_home(mesh: Mesh, labels: Ints, progress: Progress) -> Ints:
    """Send home each patch of moved blocks in which nobody lives, unless it joins others or
    lies by a pin."""
    away = (mesh.home != NOWHERE) & (mesh.home != labels)
    patch = mesh.graph.components(mesh.alike(labels, mesh.home))
    stays, is_pinned = mesh.population != 0, mesh.pin == labels
    for one, other in ((mesh.graph.a, mesh.graph.b), (mesh.graph.b, mesh.graph.a)):
        stays[one[is_pinned[other] & (labels[one] == labels[other])]] = True
    is_needed = np.bincount(patch, stays | is_pinned) > 0
    candidates = np.unique(patch[away & ~is_needed[patch]])[:MOST_PATCHES]
    pieces = mesh.graph.pieces(labels).max() if len(candidates) else 0
    for number in candidates:
        progress.check()
        trial = np.where(patch == number, mesh.home, labels)
        if mesh.graph.pieces(trial).max() <= pieces and mesh.splits(trial) <= mesh.splits(labels):
            labels = trial
    return labels
