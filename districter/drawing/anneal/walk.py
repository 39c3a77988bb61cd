"""The annealing walk along district borders, which can remember its best balanced plan.

Balance is kept by an augmented Lagrangian. A district is pulled toward its bounds by a spring
that lets it stray about `slack` people at any temperature, and by a price that grows for as long
as it strays to one side. Invariant: every district stays connected.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.flips import Board, Energy, can_leave, flip, flip_cost
from districter.drawing.anneal.mesh import NOWHERE, POPULATION
from districter.jit import inlined, lean_kernel, wide

# A node moves only between two open districts, of which one must be in focus. Only those in
# focus have to meet their bounds; the others take up the difference.
CLOSED, OPEN, FOCUS = range(3)
# Columns of `springs`. STIFFNESS and SHIFT are worked out from the others for each sweep.
LOWER, UPPER, SLACK, PRICE, STIFFNESS, SHIFT = range(6)
# How much of a district's excess goes into its price in one sweep.
PRICE_RATE = 0.04
# A node whose move costs more than STEEP times the heat rests for some sweeps, or until a neighbour
# moves. That spares more than half of the proposals, nearly all of which would fail.
STEEP, LONGEST_REST = 3.0, 20


class Scratch(NamedTuple):
    """Arrays with an entry per node, reused from walk to walk."""

    border: Ints  # the nodes that may be able to move
    listed: Ints  # whether a node is among those
    changed: Ints  # the nodes that moved since the best plan
    best: Ints  # for those, their district in it; otherwise NOWHERE
    wakes: Ints  # the sweep until which a node rests
    marks: Ints
    queue: Ints
    random: Ints  # one uint64


@inlined
def uniform(state: Ints) -> float:
    """Uniform in [0, 1), by xorshift64*."""
    bits = state[0]
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    state[0] = bits
    return ((bits * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@inlined
def _excess(springs: Floats, district: int, people: float) -> float:
    return people - min(max(people, springs[district, LOWER]), springs[district, UPPER])


@lean_kernel
def _strain(springs: Floats, district: int, people: float, gain: float) -> tuple[float, float]:
    """How a gain in people changes the spring's energy, and the squared miss of the bounds."""
    shifted = people + springs[district, SHIFT]
    pull = _excess(springs, district, shifted + gain) ** 2
    pull -= _excess(springs, district, shifted) ** 2
    miss = _excess(springs, district, people + gain) ** 2 - _excess(springs, district, people) ** 2
    return springs[district, STIFFNESS] * pull, miss


@lean_kernel
def _tighten(totals: Floats, springs: Floats, roles: Ints, role: int, heat: float) -> float:
    """Set the springs of districts in this role for a temperature. Returns their squared miss."""
    miss = 0.0
    for d in range(len(roles)):
        if roles[d] == role:
            stiffness = heat / (2 * springs[d, SLACK] ** 2)
            shift = springs[d, PRICE] / (2 * stiffness)
            shift += PRICE_RATE * (_excess(springs, d, totals[d, POPULATION] + shift) - shift)
            springs[d, STIFFNESS], springs[d, SHIFT] = stiffness, shift
            springs[d, PRICE] = 2 * stiffness * shift
            miss += _excess(springs, d, totals[d, POPULATION]) ** 2
    return miss


@inlined
def _propose(board: Board, roles: Ints, node: int, luck: float) -> tuple[int, float, float]:
    """A district that the node may join (or NOWHERE), and its borders with its own and that."""
    labels, a = board.labels, board.labels[node]
    first, degree = board.start[node], board.start[node + 1] - board.start[node]
    b, to_a, to_b = NOWHERE, 0.0, 0.0
    edge = first + int(luck * degree)
    for _ in range(degree):
        other = labels[board.neighbour[edge]]
        if other == a:
            to_a += board.length[edge]
        elif other == b or (b == NOWHERE and roles[a] + roles[other] > FOCUS):
            b = other
            to_b += board.length[edge]
        edge = edge + 1 if edge + 1 < first + degree else first
    return b, to_a, to_b


@lean_kernel
def _enlist(board: Board, roles: Ints, scratch: Scratch, node: int, size: int) -> int:
    """Wake the node, and add it to the border if it could move. Returns the border's new size."""
    a, scratch.wakes[node] = board.labels[node], 0
    if scratch.listed[node] or board.pin[node] == a:
        return size
    for edge in range(board.start[node], board.start[node + 1]):
        b = board.labels[board.neighbour[edge]]
        if b != a and roles[a] + roles[b] > FOCUS:
            scratch.border[size], scratch.listed[node] = node, 1
            return size + 1
    return size


@lean_kernel
def walk(
    board: Board,
    energy: Energy,
    springs: Floats,
    roles: Ints,
    scratch: Scratch,
    sweeps: int,
    hot: float,
    cold: float,
    keep_best: bool,
) -> tuple[float, int]:
    """Try each border node `sweeps` times while cooling from `hot` to `cold`.

    With `keep_best` the walk ends on the plan that came closest to the bounds in focus and, among
    those, had the least energy. Returns the change in energy and the size of the border.
    """
    labels, totals = board.labels, board.totals
    size = changed = 0
    for node in range(len(labels)):
        if roles[labels[node]] != CLOSED:
            size = _enlist(board, roles, scratch, node, wide(size))
    best_miss = _tighten(totals, springs, roles, wide(FOCUS), hot)
    _tighten(totals, springs, roles, wide(OPEN), np.sqrt(hot * cold))
    spent = best_spent = score = best_score = 0.0  # the score adds the open districts' springs
    for sweep in range(sweeps):
        heat = hot * (cold / hot) ** (sweep / max(sweeps - 1, 1))
        miss = _tighten(totals, springs, roles, wide(FOCUS), heat)
        for place in range(size):  # in order, which keeps neighbours in the cache
            if place >= size:
                break
            node = wide(scratch.border[place])
            if scratch.wakes[node] > sweep:
                continue
            a = wide(labels[node])
            b, to_a, to_b = _propose(board, roles, node, uniform(scratch.random))
            if b == NOWHERE or board.pin[node] == a:
                size -= 1
                scratch.border[place], scratch.listed[node] = scratch.border[size], 0
                continue
            cost = flip_cost(board, energy, node, a, b, to_a, to_b)
            if not cost < np.inf:
                scratch.wakes[node] = sweep + LONGEST_REST
                continue
            people = board.traits[node, POPULATION]
            pull_a, miss_a = _strain(springs, a, totals[a, POPULATION], -people)
            pull_b, miss_b = _strain(springs, b, totals[b, POPULATION], people)
            new_miss = miss + miss_a * (roles[a] == FOCUS) + miss_b * (roles[b] == FOCUS)
            new_score = score + cost + pull_a * (roles[a] == OPEN) + pull_b * (roles[b] == OPEN)
            is_best = keep_best and (
                new_miss < best_miss - 1e-7
                or (new_miss <= best_miss + 1e-7 and new_score < best_score - 1e-12)
            )
            rise = (cost + pull_a + pull_b) / heat
            # A new best plan is taken at any temperature.
            if not (
                is_best or rise <= 0 or (rise < 16 and uniform(scratch.random) < np.exp(-rise))
            ):
                # The springs change with every move; the prices, and so this, only slowly.
                steep = (cost + people * (springs[b, PRICE] - springs[a, PRICE])) / heat
                scratch.wakes[node] = sweep + min(max(2 * (steep - STEEP), 0), LONGEST_REST)
                continue
            if not can_leave(board, node, scratch.marks, scratch.queue):
                scratch.wakes[node] = sweep + LONGEST_REST
                continue
            if keep_best and scratch.best[node] == NOWHERE:
                scratch.best[node], scratch.changed[changed] = a, node
                changed += 1
            flip(board, node, b)
            for edge in range(board.start[node], board.start[node + 1]):
                size = _enlist(board, roles, scratch, wide(board.neighbour[edge]), size)
            miss, score, spent = new_miss, new_score, spent + cost
            if is_best:
                best_miss, best_score, best_spent = miss, score, spent
                for entry in range(changed):
                    scratch.best[scratch.changed[entry]] = NOWHERE
                changed = 0
    for entry in range(changed):
        node = wide(scratch.changed[entry])
        if labels[node] != scratch.best[node]:
            flip(board, node, wide(scratch.best[node]))
        scratch.best[node] = NOWHERE
    for place in range(size):
        scratch.listed[scratch.border[place]] = 0
    return (best_spent if keep_best else spent), size
