"""For a large graph: what `Graph` does with NumPy, to the last bit, without sorting or copies."""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.jit import inlined, lean_kernel


def summed_pairs(size: int, a: Ints, b: Ints, length: Floats) -> tuple[Ints, Ints, Floats]:
    a, b, length = _int32(a), _int32(b), np.ascontiguousarray(length, float)
    end, order = np.zeros(size + 1, np.int32), np.empty(len(a), np.int32)
    kept = _by_lower_end(a, b, end, order)
    low, high, total = np.empty(kept, np.int32), np.empty(kept, np.int32), np.empty(kept)
    count = _add_up(a, b, length, end, order, np.full(size, -1, np.int32), low, high, total)
    for column in (low, high, total):
        column.resize(count, refcheck=False)
    return low, high, total


def components(size: int, a: Ints, b: Ints, chosen: Bools) -> Ints:
    part = np.arange(size, dtype=np.int32)
    _unite(_int32(a), _int32(b), chosen, part)
    return part


def alike(labels: Ints, a: Ints, b: Ints) -> Bools:
    _compare(_int32(labels), _int32(a), _int32(b), found := np.empty(len(a), bool))
    return found


def neighbour_lists(size: int, a: Ints, b: Ints, length: Floats) -> tuple[Ints, Ints, Floats]:
    start, neighbour = np.zeros(size + 2, np.int64), np.empty(2 * len(a), np.int32)
    _list(_int32(a), _int32(b), length, start, neighbour, lengths := np.empty(2 * len(a)))
    return start[:-1], neighbour, lengths


def _int32(units: Ints) -> Ints:
    return np.ascontiguousarray(units, np.int32)


@lean_kernel
def _compare(labels: Ints, a: Ints, b: Ints, found: Bools) -> None:
    for edge in range(len(a)):
        found[edge] = labels[a[edge]] == labels[b[edge]]


@lean_kernel
def _by_lower_end(a: Ints, b: Ints, end: Ints, order: Ints) -> int:
    """A counting sort, after which unit u's pairs stop at `order[end[u]]`."""
    for pair in range(len(a)):
        low = min(a[pair], b[pair])
        if a[pair] != b[pair] and low >= 0:
            end[low + 1] += 1
    for unit in range(1, len(end)):
        end[unit] += end[unit - 1]
    for pair in range(len(a)):
        low = min(a[pair], b[pair])
        if a[pair] != b[pair] and low >= 0:
            order[end[low]] = pair
            end[low] += 1
    return end[-1]


@lean_kernel
def _add_up(
    a: Ints,
    b: Ints,
    length: Floats,
    end: Ints,
    order: Ints,
    edge_to: Ints,
    low: Ints,
    high: Ints,
    total: Floats,
) -> int:
    count = place = 0
    for unit in range(len(edge_to)):
        first = count
        while place < end[unit]:
            pair = order[place]
            other = max(a[pair], b[pair])
            if edge_to[other] < first:
                edge_to[other], low[count], high[count], total[count] = count, unit, other, 0.0
                count += 1
            total[edge_to[other]] += length[pair]
            place += 1
        for edge in range(first + 1, count):  # a unit has few edges: sort them by insertion
            while edge > first and high[edge - 1] > high[edge]:
                high[edge - 1], high[edge] = high[edge], high[edge - 1]
                total[edge - 1], total[edge] = total[edge], total[edge - 1]
                edge -= 1
    return count


@inlined
def find_root(parent: Ints, unit: int) -> int:
    """Of the unit's tree in a union-find forest, halving the way there."""
    while parent[unit] != unit:
        parent[unit] = parent[parent[unit]]
        unit = parent[unit]
    return unit


@lean_kernel
def _unite(a: Ints, b: Ints, chosen: Bools, part: Ints) -> None:
    """Union and find with the lowest unit for a root; the parts are numbered in that order."""
    for edge in range(len(a)):
        if chosen[edge]:
            one, other = find_root(part, a[edge]), find_root(part, b[edge])
            part[max(one, other)] = min(one, other)
    count = 0
    for unit in range(len(part)):
        is_root = part[unit] == unit
        part[unit] = count if is_root else part[part[unit]]
        count += is_root


@lean_kernel
def _list(a: Ints, b: Ints, length: Floats, start: Ints, neighbour: Ints, lengths: Floats) -> None:
    for edge in range(len(a)):
        start[a[edge] + 2] += 1
        start[b[edge] + 2] += 1
    for unit in range(2, len(start)):
        start[unit] += start[unit - 1]
    for source, target in ((b, a), (a, b)):
        for edge in range(len(a)):
            at = start[source[edge] + 1]
            neighbour[at], lengths[at] = target[edge], length[edge]
            start[source[edge] + 1] += 1
