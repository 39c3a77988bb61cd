"""Cutting one cluster in two, at an edge of a random spanning tree of its counties."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.mesh import POPULATION
from districter.drawing.anneal.walk import uniform
from districter.drawing.clusters.counties import APART, UNITS, Counties
from districter.geo.neighbours.compiled import find_root
from districter.jit import kernel, lean_kernel, wide

OUT, REST, SIDE = range(3)


class Desk(NamedTuple):
    """Arrays that are reused from cut to cut. `side` is OUT between cuts."""

    side: Ints  # [county]
    taken: Ints  # [district]: where it goes
    edges: Ints  # rows of two counties and the place of their border in `length`
    root: Ints
    degree: Ints
    parent: Ints
    peeled: Ints  # children before their parents
    below: Floats  # the people of a subtree
    random: Ints
    work: Ints  # one count, of the counties in all trees so far


def desk_for(counties: Counties, rng: np.random.Generator) -> Desk:
    count = len(counties.sums)
    root, degree, parent, peeled = np.zeros((4, count), np.int64)
    return Desk(
        np.zeros(count, np.int64),
        np.zeros(len(counties.seats), np.int64),
        np.zeros((len(counties.neighbour), 3), np.int64),
        root,
        degree,
        parent,
        peeled,
        np.zeros(count),
        rng.integers(1, 2**63, 1, np.uint64),
        np.zeros(1, np.int64),
    )


@lean_kernel
def _grow_tree(counties: Counties, desk: Desk, own: Ints, edge_count: int) -> None:
    """Kruskal's method in a random order that favours long borders, then peel off the leaves.

    Until a county is peeled, its `parent` is the exclusive or of its remaining neighbours.
    """
    edges, root, degree, parent = desk.edges, desk.root, desk.degree, desk.parent
    for county in own:
        root[county], degree[county], parent[county] = county, 0, 0
        desk.below[county] = counties.sums[county, POPULATION]
    missing = len(own) - 1
    for place in range(edge_count):
        one = place + int(uniform(desk.random) * (edge_count - place))
        other = place + int(uniform(desk.random) * (edge_count - place))
        if counties.length[edges[other, 2]] > counties.length[edges[one, 2]]:
            one = other
        for column in range(3):
            edges[place, column], edges[one, column] = edges[one, column], edges[place, column]
        a, b = edges[place, 0], edges[place, 1]
        root_a, root_b = find_root(root, a), find_root(root, b)
        if root_a != root_b:
            root[root_a], degree[a], degree[b] = root_b, degree[a] + 1, degree[b] + 1
            parent[a], parent[b], missing = parent[a] ^ b, parent[b] ^ a, missing - 1
            if missing == 0:
                break
    done = 0
    for county in own:
        while degree[county] == 1:
            above = parent[county]
            degree[county], degree[above] = 0, degree[above] - 1
            parent[above] ^= county
            desk.below[above] += desk.below[county]
            desk.peeled[done], done, county = county, done + 1, above
    desk.work[0] += len(own)


@kernel
def _is_connected(counties: Counties, side: Ints, which: int) -> bool:
    """Whether the pieces of this side's counties hang together."""
    waiting = side[counties.county_of_piece] == which
    stack = [np.argmax(waiting)]
    waiting[stack[0]] = False
    while stack:
        piece = stack.pop()
        for edge in range(counties.piece_start[piece], counties.piece_start[piece + 1]):
            other = np.int64(counties.piece_neighbour[edge])
            if waiting[other]:
                waiting[other] = False
                stack.append(other)
    return not waiting.any()


@kernel
def _deal(counties: Counties, desk: Desk, own: Ints, districts: Ints, seats: float) -> bool:
    """Give the side districts with this many seats, and say whether both halves are clusters.

    Pinned districts go with their pins. Of the others the side takes those most at home there.
    """
    side, taken, wish = desk.side, desk.taken, np.zeros(len(districts))
    for place, district in enumerate(districts):
        taken[district], wish[place] = OUT, 1e-9 * uniform(desk.random)
        for county in own[: len(counties.homes)]:
            wish[place] += counties.homes[county, district] * (1 if side[county] == SIDE else -1)
    for row in range(len(counties.pins)):
        where, district = side[counties.pins[row, 0]], counties.pins[row, 1]
        if where != OUT and taken[district] != where:
            if taken[district] != OUT:
                return False
            taken[district] = where
            seats -= counties.seats[district] * (where == SIDE)
    spare = np.zeros((3, 4))  # by side: people above the least, below the most, homes, units
    for _ in districts:
        place = int(np.argmax(wish))
        district, wish[place] = districts[place], -np.inf
        if taken[district] == OUT:
            taken[district] = SIDE if counties.seats[district] <= seats else REST
            seats -= counties.seats[district] * (taken[district] == SIDE)
        row = spare[taken[district]]
        row[0], row[1] = row[0] - counties.lower[district], row[1] + counties.upper[district]
        row[2], row[3] = row[2] + 1, row[3] - 1
    for county in own:
        row, sums = spare[side[county]], counties.sums[county]
        row[0], row[1] = row[0] + sums[POPULATION], row[1] - sums[POPULATION]
        row[2], row[3] = row[2] - sums[APART], row[3] + sums[UNITS]
    if seats != 0 or spare.min() < 0:
        return False
    return len(counties.county_of_piece) == len(side) or (
        _is_connected(counties, side, wide(SIDE)) and _is_connected(counties, side, wide(REST))
    )


@lean_kernel
def _to_front(items: Ints, marks: Ints) -> int:
    """Move those marked SIDE to the front, and count them."""
    count = 0
    for place in range(len(items)):
        if marks[items[place]] == SIDE:
            items[count], items[place], count = items[place], items[count], count + 1
    return count


@lean_kernel
def cut(counties: Counties, desk: Desk, own: Ints, districts: Ints, trees: int) -> tuple[int, int]:
    """Try this many trees. On success the first counties and districts, as many as are returned,
    make one cluster and the rest another. A small side is preferred: it leaves more to cut."""
    side, edge_count, people, seats, low, high = desk.side, 0, 0.0, 0.0, np.inf, 0.0
    for county in own:
        side[county], people = REST, people + counties.sums[county, POPULATION]
    for county in own:
        for edge in range(counties.start[county], counties.start[county + 1]):
            if side[counties.neighbour[edge]] != OUT and county < counties.neighbour[edge]:
                row, edge_count = desk.edges[edge_count], edge_count + 1
                row[0], row[1], row[2] = county, counties.neighbour[edge], edge
    for district in districts:
        seats += counties.seats[district]
        low = min(low, counties.lower[district] / counties.seats[district] - 1e-9)
        high = max(high, counties.upper[district] / counties.seats[district] + 1e-9)
    found = (0, 0)
    for _ in range(trees):
        _grow_tree(counties, desk, own, edge_count)
        top, top_seats, least = -1, 0.0, np.inf
        for county in desk.peeled[: len(own) - 1]:
            below = desk.below[county]
            fewest = max(np.ceil(max(below / high, seats - (people - below) / low)), 1.0)
            most = min(np.floor(min(below / low, seats - (people - below) / high)), seats - 1)
            if fewest <= most:
                share = min(max(np.rint(below * seats / people), fewest), most)
                size = min(share, seats - share) * (0.2 + uniform(desk.random))
                if size < least:
                    top, top_seats, least = county, share, size
        if top < 0:
            continue
        for county in own:
            side[county] = REST
        for county in desk.peeled[: len(own) - 1][::-1]:
            side[county] = SIDE if county == top else side[desk.parent[county]]
        if _deal(counties, desk, own, districts, top_seats):
            found = _to_front(own, side), _to_front(districts, desk.taken)
            break
    for county in own:
        side[county] = OUT
    return found
