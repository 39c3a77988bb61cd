"""Min-cost flow from many clients to few centres, by successive shortest paths.

The paths run over the centres alone: the arc from a to b stands for the client that is cheapest
to move there. Node k is a sink, which takes from each centre a quota between its bounds.
Invariant: each client's weight lies only on those of its choices with the least cost plus price.
"""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exchanges import (
    CLIENT,
    SOURCE,
    TARGET,
    Exchanges,
    arrive,
    leave,
    make_exchanges,
)
from districter.jit import inlined, kernel, lean_kernel

EXACT = 2.0**52  # whole numbers up to twice this add up without rounding
BALANCED, STUCK, FULL = range(3)
# Rows of the two tables that have a column per node.
LOWER, UPPER, QUOTA, EXCESS, PRICE, DISTANCE = range(6)
PREVIOUS, REACHED = range(2)


@inlined
def _relax(nodes: Floats, tree: Ints, reached: int, a: int, b: int, extra: float) -> int:
    distance = nodes[DISTANCE, a] + max(0.0, extra + nodes[PRICE, b] - nodes[PRICE, a])
    if distance < nodes[DISTANCE, b]:
        if nodes[DISTANCE, b] == np.inf:
            tree[REACHED, reached] = b
            reached += 1
        nodes[DISTANCE, b], tree[PREVIOUS, b] = distance, a
    return reached


@lean_kernel
def _shortest_path(exchanges: Exchanges, nodes: Floats, tree: Ints, start: int, dust: float) -> int:
    """Dijkstra from `start` to the nearest node that lacks weight, which is returned (or -1).

    Prices rise so that every arc of the path has a reduced cost of zero.
    """
    sink = nodes.shape[1] - 1
    nodes[DISTANCE, start], tree[REACHED, 0] = 0.0, start
    settled, reached, end = 0, 1, -1
    while settled < reached:
        nearest = settled
        for place in range(settled + 1, reached):
            if nodes[DISTANCE, tree[REACHED, place]] < nodes[DISTANCE, tree[REACHED, nearest]]:
                nearest = place
        a = tree[REACHED, nearest]
        tree[REACHED, nearest], tree[REACHED, settled] = tree[REACHED, settled], a
        settled += 1
        if nodes[EXCESS, a] < -dust:
            end = a
            break
        if a == sink:
            for b in range(sink):
                if nodes[QUOTA, b] > nodes[LOWER, b]:
                    reached = _relax(nodes, tree, reached, a, b, 0.0)
            continue
        if nodes[QUOTA, a] < nodes[UPPER, a]:
            reached = _relax(nodes, tree, reached, a, sink, 0.0)
        for place in range(exchanges.degree[a]):
            b = exchanges.partners[a, place]
            if exchanges.top[a, b] >= 0:
                reached = _relax(nodes, tree, reached, a, b, exchanges.extra[exchanges.top[a, b]])
    length = nodes[DISTANCE, tree[REACHED, settled - 1]]
    for place in range(reached):
        a = tree[REACHED, place]
        nodes[PRICE, a] += max(0.0, length - nodes[DISTANCE, a])
        nodes[DISTANCE, a] = np.inf
    return end


@lean_kernel
def _step_into(
    exchanges: Exchanges, tree: Ints, start: int, sink: int, b: int
) -> tuple[int, int, int, int]:
    """The path's move into centre b: from which centre, of which client, between which slots.

    A client that the path moves twice running goes directly, or the crumb of it that lies at the
    centre in between would limit this path and every one after it.
    """
    top, offers = exchanges.top, exchanges.offers
    a = tree[PREVIOUS, b]
    offer = top[a, b]
    client, source, target = offers[offer, CLIENT], offers[offer, SOURCE], offers[offer, TARGET]
    while a != start and tree[PREVIOUS, a] != sink:
        offer = top[tree[PREVIOUS, a], a]
        if offers[offer, CLIENT] != client:
            break
        a, source = tree[PREVIOUS, a], offers[offer, SOURCE]
    return a, client, source, target


@lean_kernel
def _push(
    exchanges: Exchanges,
    choices: Ints,
    costs: Floats,
    flow: Floats,
    nodes: Floats,
    tree: Ints,
    start: int,
    end: int,
) -> None:
    """Move as much weight as the path from `start` to `end` carries."""
    sink = nodes.shape[1] - 1
    amount = min(nodes[EXCESS, start], -nodes[EXCESS, end])
    b = end
    while b != start:
        a = tree[PREVIOUS, b]
        if a == sink:
            amount = min(amount, nodes[QUOTA, b] - nodes[LOWER, b])
        elif b == sink:
            amount = min(amount, nodes[UPPER, a] - nodes[QUOTA, a])
        else:
            a, client, source, _ = _step_into(exchanges, tree, start, sink, b)
            amount = min(amount, flow[client, source])
        b = a
    nodes[EXCESS, start] -= amount
    nodes[EXCESS, end] += amount
    # Backwards, so that a step never changes the heaps of the steps still to come.
    b = end
    while b != start:
        a = tree[PREVIOUS, b]
        if a == sink:
            nodes[QUOTA, b] = max(nodes[QUOTA, b] - amount, nodes[LOWER, b])
        elif b == sink:
            nodes[QUOTA, a] = min(nodes[QUOTA, a] + amount, nodes[UPPER, a])
        else:
            a, client, source, target = _step_into(exchanges, tree, start, sink, b)
            is_new = flow[client, target] == 0
            flow[client, target] += amount
            flow[client, source] -= amount
            if is_new:
                arrive(exchanges, choices, costs, client, target)
            if flow[client, source] == 0:
                leave(exchanges, choices, flow, client, source)
        b = a


@lean_kernel
def _drain(
    exchanges: Exchanges,
    choices: Ints,
    costs: Floats,
    flow: Floats,
    nodes: Floats,
    tree: Ints,
    dust: float,
) -> int:
    """Push until no node has an excess, none can be moved, or the offers have no more room."""
    for client in range(flow.shape[0]):
        for slot in range(flow.shape[1]):
            if flow[client, slot] > 0:
                arrive(exchanges, choices, costs, client, slot)
    count = nodes.shape[1]
    for start in range(count):
        # An excess above this cannot be made up of shortfalls too small to count.
        while nodes[EXCESS, start] > 2 * count * dust:
            if exchanges.used[0] + count * flow.shape[1] > len(exchanges.extra):
                return FULL
            end = _shortest_path(exchanges, nodes, tree, start, dust)
            if end < 0:
                return STUCK
            _push(exchanges, choices, costs, flow, nodes, tree, start, end)
    return BALANCED


@kernel
def balance(
    choices: Ints, costs: Floats, flow: Floats, lower: Floats, upper: Floats, prices: Floats
) -> bool:
    """Move `flow` among each client's `choices`, at least cost, until all loads are in bounds.

    `flow` and `prices` must satisfy the invariant, and are changed in place. False means that no
    flow over these choices meets the bounds.
    """
    k, (clients, slots) = len(prices), flow.shape
    nodes, tree = np.empty((6, k + 1)), np.empty((2, k + 1), np.int64)
    for a in range(k + 1):
        nodes[EXCESS, a], nodes[PRICE, a], nodes[DISTANCE, a] = 0.0, 0.0, np.inf
    total, is_whole = 0.0, True
    for client in range(clients):
        for slot in range(slots):
            nodes[EXCESS, choices[client, slot]] += flow[client, slot]
            total += flow[client, slot]
            is_whole &= flow[client, slot] == np.floor(flow[client, slot])
    for a in range(k):
        is_whole &= lower[a] == np.floor(lower[a]) and upper[a] == np.floor(upper[a])
        quota = min(max(nodes[EXCESS, a], lower[a]), upper[a])
        if prices[a] != 0:
            quota = upper[a] if prices[a] > 0 else lower[a]
        nodes[LOWER, a], nodes[UPPER, a], nodes[QUOTA, a] = lower[a], upper[a], quota
        nodes[PRICE, a] = prices[a]
        nodes[EXCESS, a] -= quota
        nodes[EXCESS, k] -= nodes[EXCESS, a]
    dust = 0.0 if is_whole and total * (k + 1) < EXACT else 1e-13 * total / (k + 1)
    state = FULL
    while state == FULL:  # starting afresh sheds the stale offers
        parts = 0
        for client in range(clients):
            for slot in range(slots):
                parts += flow[client, slot] > 0
        exchanges = make_exchanges(k, (parts + min(parts, 50_000) + 8 * k + 64) * slots)
        state = _drain(exchanges, choices, costs, flow, nodes, tree, dust)
    for a in range(k):
        prices[a] = nodes[PRICE, a] - nodes[PRICE, k]
    return state == BALANCED
