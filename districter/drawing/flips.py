"""Moving one node to another district: what it costs, whether it is allowed, and doing it."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.mesh import AREA, MOMENT_X, MOMENT_Y, PERIMETER, POPULATION, UNITS, WEIGHT
from districter.jit import inlined, lean_kernel

# A district that a node cannot get around within this many steps counts as cut by it.
DETOUR = 48


class Board(NamedTuple):
    """A mesh with a plan on it. Invariant: `totals` and `shares` are those of `labels`."""

    start: Ints
    neighbour: Ints
    length: Floats
    traits: Floats
    home: Ints
    pin: Ints
    groups: Ints
    labels: Ints
    totals: Floats
    shares: Floats  # [group, district]: its size there; the last column is its whole size


class Energy(NamedTuple):
    """What a plan pays for, apart from imbalance. Each weight may be zero."""

    spread: float  # per person × km² from the district's mean, or × km from its centre
    shape: float  # per unit of perimeter / √area
    moved: float  # per person away from home
    moved_units: float  # per block away from home, so that empty ones stay put too
    splits: Floats  # per piece of a group, for each level
    centres: Floats  # no rows: the spread is the inertia about the mean


@inlined
def group_size(traits: Floats, node: int) -> float:
    """Empty blocks count too: one of them across a border is a split."""
    return traits[node, WEIGHT] + traits[node, UNITS]


@inlined
def _piece_cost(size: float, whole: float) -> float:
    """One for being there at all, on a concave slope that drains small pieces."""
    return 0.0 if size < 0.5 else 0.25 + np.sqrt(size / whole)


@inlined
def flip_cost(
    board: Board, energy: Energy, node: int, a: int, b: int, to_a: float, to_b: float
) -> float:
    """The change in energy if `node` goes from a to b, with which it shares these lengths."""
    traits, totals = board.traits, board.totals
    weight = traits[node, WEIGHT]
    x, y = traits[node, MOMENT_X] / weight, traits[node, MOMENT_Y] / weight
    if len(energy.centres):
        spread = np.sqrt((x - energy.centres[b, 0]) ** 2 + (y - energy.centres[b, 1]) ** 2)
        spread -= np.sqrt((x - energy.centres[a, 0]) ** 2 + (y - energy.centres[a, 1]) ** 2)
    else:  # Hartigan's update, which allows for the means moving
        wa, wb = totals[a, WEIGHT], totals[b, WEIGHT]
        far_a = (x * wa - totals[a, MOMENT_X]) ** 2 + (y * wa - totals[a, MOMENT_Y]) ** 2
        far_b = (x * wb - totals[b, MOMENT_X]) ** 2 + (y * wb - totals[b, MOMENT_Y]) ** 2
        spread = far_b / (wb * (wb + weight)) - far_a / (wa * max(wa - weight, 1e-6))
    area, around = traits[node, AREA], traits[node, PERIMETER]
    shape = (
        (totals[a, PERIMETER] - around + 2 * to_a) / np.sqrt(abs(totals[a, AREA] - area))
        + (totals[b, PERIMETER] + around - 2 * to_b) / np.sqrt(totals[b, AREA] + area)
        - totals[a, PERIMETER] / np.sqrt(totals[a, AREA])
        - totals[b, PERIMETER] / np.sqrt(totals[b, AREA])
    )
    cost = energy.spread * weight * spread + energy.shape * shape
    leaving = (board.home[node] == a) - (board.home[node] == b)
    cost += leaving * (energy.moved * weight + energy.moved_units * traits[node, UNITS])
    for level in range(len(energy.splits)):
        group, size = board.groups[node, level], group_size(traits, node)
        in_a, in_b, whole = board.shares[group, a], board.shares[group, b], board.shares[group, -1]
        gain = _piece_cost(in_a - size, whole) + _piece_cost(in_b + size, whole)
        cost += energy.splits[level] * (gain - _piece_cost(in_a, whole) - _piece_cost(in_b, whole))
    return cost


@lean_kernel
def can_leave(board: Board, node: int, marks: Ints, queue: Ints) -> bool:
    """Whether the node's district stays connected, and not empty, without it.

    Searches from one of its neighbours in the district for the others. `marks[-1]` is a counter
    that makes the marks of each search new.
    """
    start, neighbour, labels = board.start, board.neighbour, board.labels
    marks[-1] += 2
    wanted, seen = marks[-1], marks[-1] + 1
    district, missing = labels[node], -1
    for edge in range(start[node], start[node + 1]):
        if labels[neighbour[edge]] == district:
            marks[neighbour[edge]], queue[0] = wanted, neighbour[edge]
            missing += 1
    if missing <= 0:
        return missing == 0
    marks[node] = marks[queue[0]] = seen
    head, tail, limit = 0, 1, DETOUR + 4 * missing
    while head < min(tail, limit):
        here = queue[head]
        head += 1
        for edge in range(start[here], start[here + 1]):
            there = neighbour[edge]
            if labels[there] != district or marks[there] == seen:
                continue
            queue[tail] = there
            if marks[there] == wanted:  # hug the node: look on from here first
                missing -= 1
                if missing == 0:
                    return True
                queue[tail], queue[head] = queue[head], there
            marks[there] = seen
            tail += 1
    return False


@lean_kernel
def flip(board: Board, node: int, b: int) -> None:
    """Put the node into district b, unchecked."""
    traits, totals, a = board.traits, board.totals, board.labels[node]
    for trait in range(POPULATION, UNITS + 1):
        totals[a, trait] -= traits[node, trait]
        totals[b, trait] += traits[node, trait]
    for edge in range(board.start[node], board.start[node + 1]):
        other = board.labels[board.neighbour[edge]]
        if other == a:
            totals[a, PERIMETER] += 2 * board.length[edge]
        elif other == b:
            totals[b, PERIMETER] -= 2 * board.length[edge]
    for level in range(board.groups.shape[1]):
        board.shares[board.groups[node, level], a] -= group_size(traits, node)
        board.shares[board.groups[node, level], b] += group_size(traits, node)
    board.labels[node] = b
