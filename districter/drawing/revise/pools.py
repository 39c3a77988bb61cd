"""Which districts can be made even among themselves, where a gap goes only to those beside it."""

from collections.abc import Iterator

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.assignment.exact import transport
from districter.drawing.anneal.mesh import NOWHERE, Mesh, renumbered
from districter.drawing.criteria import Criteria
from districter.drawing.population_bounds import population_bounds
from districter.geo.neighbours.graph import Graph
from districter.plan.measures.balance import DUST


def pools_of(mesh: Mesh, criteria: Criteria) -> tuple[Ints, Ints]:
    """The pool of each node, and of each district.

    Nodes are shared out in lots: first each district's pinned nodes, and then the gaps.
    """
    k, is_open = len(criteria.seats), mesh.pin == NOWHERE
    lot = mesh.pin.copy()
    lot[is_open] = k + renumbered(mesh.graph.pieces(mesh.pin)[is_open])
    count = max(int(lot.max()) + 1, k)
    people = np.maximum(np.bincount(lot, mesh.population, count), 0)
    may_take, touching = np.eye(count, k, dtype=bool), mesh.graph.merged(lot, count)
    may_take[touching.b[touching.b >= k], touching.a[touching.b >= k]] = True
    is_blank = np.bincount(lot, minlength=k)[:k] == 0
    if is_blank.any():
        room = np.bincount(lot[is_open], minlength=count)
        _place_blank(may_take, people, room, is_blank, criteria.seats)
    pool_of, pool = np.empty(count, np.int32), np.empty(k, np.int32)
    for number, (lots, districts) in enumerate(even_pools(may_take, people, criteria)):
        pool_of[lots] = pool[districts] = number
    return pool_of[lot], pool


def _place_blank(
    may_take: Bools, people: Floats, room: Ints, is_blank: Bools, seats: Floats
) -> None:
    """Give each district without a block to the gap that its neighbours have the least use for."""
    wanted = seats * people.sum() / seats.sum()
    costs = np.where(may_take, 0.0, 3.0)
    costs[len(seats) :, is_blank] = 1
    flow = transport(costs, people, wanted, wanted)
    spare = np.bincount(flow.client, flow.amount * ~may_take[flow.client, flow.centre], len(people))
    for district in sorted(np.flatnonzero(is_blank), key=lambda one: -seats[one]):
        if room.any():
            gap = np.lexsort((people, spare, room > 0))[-1]
            may_take[gap, district] = True
            spare[gap], room[gap] = spare[gap] - wanted[district], room[gap] - 1


def even_pools(may_take: Bools, people: Floats, criteria: Criteria) -> Iterator[tuple[Ints, Ints]]:
    """Lots, with the districts that share them in the most even way, if lots could be divided.

    `may_take[lot, district]`. Where a flow cannot make a set of districts even, it shows which of
    them must have more, and those keep only the lots that no other can take.
    """
    waiting = [(np.arange(len(people)), np.arange(may_take.shape[1]))]
    while waiting:
        lots, districts = waiting.pop()
        allowed = may_take[np.ix_(lots, districts)]
        is_apart = _crowded(allowed, people[lots], criteria.of_districts(districts))
        if is_apart.all() or not is_apart.any():
            yield lots, districts
            continue
        is_theirs = ~allowed[:, ~is_apart].any(axis=1)
        waiting += [
            (lots[is_theirs], districts[is_apart]),
            (lots[~is_theirs], districts[~is_apart]),
        ]


def _crowded(allowed: Bools, people: Floats, criteria: Criteria) -> Bools:
    """Districts to set apart from the others: those that share no lot with them, or too many."""
    lot, district = np.nonzero(allowed)
    k = allowed.shape[1]
    shared = Graph.from_pairs(k, district, allowed.argmax(axis=1)[lot], np.zeros(len(lot)))
    if (part := shared.components()).any() or k == 1 or not people.any():
        return part > 0
    bounds = population_bounds(people, criteria.seats, criteria.tolerance, criteria.ideal)
    flow = transport(1.0 - allowed, people, *bounds)
    lot, district = flow.client[flow.amount > DUST], flow.centre[flow.amount > DUST]
    is_left = ~allowed[lot, district]
    crowded = np.count_nonzero(allowed[lot[is_left]], axis=0) > 0
    while (more := allowed[lot[crowded[district] & ~is_left]].any(axis=0) & ~crowded).any():
        crowded |= more
    return crowded
