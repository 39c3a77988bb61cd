"""For each pair of centres, the client that is cheapest to move from the first to the second.

Each pair has a pairing heap of offers. Invariant: the offer at the top of a heap belongs to a
client that still has weight at the first centre; offers further down may be stale.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.jit import inlined, kernel, lean_kernel

EMPTY, UNSEEN = -1, -2
CLIENT, SOURCE, TARGET, CHILD, SIBLING = range(5)


class Exchanges(NamedTuple):
    top: Ints  # [a, b]: the cheapest offer from a to b
    partners: Ints  # [a, :degree[a]]: the centres that a has had an offer to
    degree: Ints
    extra: Floats  # per offer: what a unit costs more at the target
    offers: Ints  # per offer: the client, two slots of its shortlist, and the heap's links
    used: Ints  # [0]: the number of offers made


@kernel
def make_exchanges(k: int, room: int) -> Exchanges:
    top = np.empty((k, k), np.int64)
    degree = np.empty(k, np.int64)
    used = np.empty(1, np.int64)
    used[0] = 0
    for a in range(k):
        degree[a] = 0
        for b in range(k):
            top[a, b] = UNSEEN
    partners, offers = np.empty((k, k), np.int64), np.empty((room, 5), np.int64)
    return Exchanges(top, partners, degree, np.empty(room), offers, used)


@inlined
def _meld(extra: Floats, offers: Ints, first: int, second: int) -> int:
    if first < 0:
        return second
    if second < 0:
        return first
    if extra[second] < extra[first]:
        first, second = second, first
    offers[second, SIBLING] = offers[first, CHILD]
    offers[first, CHILD] = second
    return first


@lean_kernel
def _pop(extra: Floats, offers: Ints, top: int) -> int:
    """The heap without its top: meld the children in pairs, then the pairs in reverse."""
    child, pairs = offers[top, CHILD], EMPTY
    while child >= 0:
        other = offers[child, SIBLING]
        following = offers[other, SIBLING] if other >= 0 else EMPTY
        pair = _meld(extra, offers, child, other)
        offers[pair, SIBLING] = pairs
        pairs, child = pair, following
    heap = EMPTY
    while pairs >= 0:
        following = offers[pairs, SIBLING]
        heap = _meld(extra, offers, heap, pairs)
        pairs = following
    return heap


@lean_kernel
def arrive(exchanges: Exchanges, choices: Ints, costs: Floats, client: int, slot: int) -> None:
    """The client now has weight at the centre in `slot`: offer it to its other choices."""
    top, partners, degree, extra, offers, used = exchanges
    a = choices[client, slot]
    for target in range(choices.shape[1]):
        if target == slot:
            continue
        b, offer = choices[client, target], used[0]
        used[0] += 1
        extra[offer] = costs[client, target] - costs[client, slot]
        offers[offer, CLIENT], offers[offer, SOURCE], offers[offer, TARGET] = client, slot, target
        offers[offer, CHILD] = EMPTY
        if top[a, b] == UNSEEN:
            partners[a, degree[a]] = b
            degree[a] += 1
        top[a, b] = _meld(extra, offers, top[a, b], offer)


@lean_kernel
def leave(exchanges: Exchanges, choices: Ints, flow: Floats, client: int, slot: int) -> None:
    """The client has no weight left at the centre in `slot`: drop its offers from the tops."""
    top, _, _, extra, offers, _ = exchanges
    a = choices[client, slot]
    for b in choices[client]:
        while top[a, b] >= 0 and flow[offers[top[a, b], CLIENT], offers[top[a, b], SOURCE]] == 0:
            top[a, b] = _pop(extra, offers, top[a, b])
