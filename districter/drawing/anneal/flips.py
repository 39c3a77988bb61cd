"""Moving one node to another district: what it costs, whether it is allowed, and doing it."""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.mesh import (
    AREA,
    MOMENT_X,
    MOMENT_Y,
    NOWHERE,
    PERIMETER,
    SHORES,
    STAKE,
    WEIGHT,
)
from districter.jit import inlined, lean_kernel

# A district that a node cannot get around within this many steps counts as cut by it.
DETOUR = 48
# Beyond its radius, a km from a centre costs this many km more.
OUTSIDE = 30.0
# What an outline costs: perimeter / √area, less Polsby-Popper, or its length.
RATIO, ROUNDNESS, LENGTH = range(3)
# At a usual score, this makes a km of border cost as much by ROUNDNESS as by RATIO.
ROUND = 7 * 4 * np.pi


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
    # [group, district]: its nodes there, and one more if it is meant to be split with that
    # district. The last row takes the nodes that are in no group.
    shares: Ints


class Energy(NamedTuple):
    """What a plan pays for, apart from imbalance. Each weight may be zero."""

    spread: float  # per person × km² from the district's mean, or × km from its centre
    shape: float  # per unit of what an outline costs
    moved: float  # per unit of STAKE away from home
    splits: Floats  # per unplanned piece of a group, for each level; no move may add one
    centres: Floats  # x, y and radius; with no rows the spread is the inertia about the mean
    # [district]: the nodes near its mean, of which one must be its centre; no rows if it is free.
    sites: Ints
    form: int = RATIO
    # [land mass]: fewer of its people than this are a handful to a district; empty without water.
    handfuls: Floats = np.empty(0)
    wading: float = 0.0  # about twice the most that one handful costs
    may_land: bool = True  # whether a move may make a new handful


@inlined
def _outline(form: int, perimeter: float, area: float) -> float:
    if form == RATIO:
        return perimeter / np.sqrt(area)
    return perimeter if form == LENGTH else -ROUND * area / perimeter**2


@inlined
def _wade(share: float) -> float:
    """What this share of a handful costs: a step at the first person, then a ridge that drives
    the district either off the shore or well onto it."""
    return min(0.25 + share / 2, 1 - share) if 1e-7 < share < 1 - 1e-7 else 0.0


def outlines(form: int, totals: Floats) -> Floats:
    """What each district's outline costs."""
    return _outline.py_func(form, totals[:, PERIMETER], totals[:, AREA])  # type: ignore[attr-defined]


def wading(energy: Energy, totals: Floats) -> Floats:
    """[district, land mass]: what its handful costs, in units of `energy.wading`."""
    shares = totals[:, SHORES : SHORES + len(energy.handfuls)] / energy.handfuls
    return np.vectorize(_wade.py_func, [float])(shares)  # type: ignore[attr-defined]


@inlined
def _reach(centres: Floats, district: int, x: float, y: float) -> float:
    distance = np.sqrt((x - centres[district, 0]) ** 2 + (y - centres[district, 1]) ** 2)
    return distance + OUTSIDE * max(distance - centres[district, 2], 0.0)


@lean_kernel
def _off_centre(board: Board, sites: Ints, district: int, node: int, sign: float) -> float:
    """What a centre at one of its own nodes adds to a district's inertia, after it gains
    (`sign` 1) or loses (−1) the node, less what it adds now."""
    traits, totals = board.traits, board.totals
    weight = totals[district, WEIGHT]
    x, y = totals[district, MOMENT_X], totals[district, MOMENT_Y]
    new_weight = max(weight + sign * traits[node, WEIGHT], 1e-6)
    new_x = (x + sign * traits[node, MOMENT_X]) / new_weight
    new_y = (y + sign * traits[node, MOMENT_Y]) / new_weight
    x, y, before, after = x / weight, y / weight, np.inf, np.inf
    for place in range(sites.shape[1]):
        site = sites[district, place]
        is_own = board.labels[site] == district
        site_x = traits[site, MOMENT_X] / traits[site, WEIGHT]
        site_y = traits[site, MOMENT_Y] / traits[site, WEIGHT]
        if is_own:
            before = min(before, (site_x - x) ** 2 + (site_y - y) ** 2)
        if is_own != (site == node):
            after = min(after, (site_x - new_x) ** 2 + (site_y - new_y) ** 2)
    return new_weight * after - weight * before


@inlined
def flip_cost(
    board: Board, energy: Energy, node: int, a: int, b: int, to_a: float, to_b: float
) -> float:
    """The change in energy if `node` goes from a to b, with which it shares these lengths."""
    traits, totals = board.traits, board.totals
    weight = traits[node, WEIGHT]
    x, y = traits[node, MOMENT_X] / weight, traits[node, MOMENT_Y] / weight
    if len(energy.centres):
        spread = _reach(energy.centres, b, x, y) - _reach(energy.centres, a, x, y)
    else:  # Hartigan's update, which allows for the means moving
        wa, wb = totals[a, WEIGHT], totals[b, WEIGHT]
        far_a = (x * wa - totals[a, MOMENT_X]) ** 2 + (y * wa - totals[a, MOMENT_Y]) ** 2
        far_b = (x * wb - totals[b, MOMENT_X]) ** 2 + (y * wb - totals[b, MOMENT_Y]) ** 2
        spread = far_b / (wb * (wb + weight)) - far_a / (wa * max(wa - weight, 1e-6))
    area, around = traits[node, AREA], traits[node, PERIMETER]
    shape = (
        _outline(energy.form, totals[a, PERIMETER] - around + 2 * to_a, abs(totals[a, AREA] - area))
        + _outline(energy.form, totals[b, PERIMETER] + around - 2 * to_b, totals[b, AREA] + area)
        - _outline(energy.form, totals[a, PERIMETER], totals[a, AREA])
        - _outline(energy.form, totals[b, PERIMETER], totals[b, AREA])
    )
    cost = energy.spread * weight * spread + energy.shape * shape
    if len(energy.sites):
        lost = _off_centre(board, energy.sites, a, node, -1.0)
        cost += energy.spread * (lost + _off_centre(board, energy.sites, b, node, 1.0))
    leaving = (board.home[node] == a) - (board.home[node] == b)
    cost += leaving * energy.moved * traits[node, STAKE]
    for level in range(len(energy.splits)):
        group = board.groups[node, level]
        if group != NOWHERE:
            enters, leaves = board.shares[group, b] == 0, board.shares[group, a] == 1
            cost += np.inf if enters and not leaves else energy.splits[level] * (enters - leaves)
    for mass in range(len(energy.handfuls)):
        if traits[node, SHORES + mass] > 0:
            few = energy.handfuls[mass]
            step = traits[node, SHORES + mass] / few
            at_a, at_b = totals[a, SHORES + mass] / few, totals[b, SHORES + mass] / few
            if not energy.may_land and at_b <= 1e-7 and _wade(step) > 0:
                cost = np.inf
            change = _wade(at_a - step) + _wade(at_b + step) - _wade(at_a) - _wade(at_b)
            cost += energy.wading * change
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
    for trait in range(traits.shape[1]):
        totals[a, trait] -= traits[node, trait]
        totals[b, trait] += traits[node, trait]
    for edge in range(board.start[node], board.start[node + 1]):
        other = board.labels[board.neighbour[edge]]
        if other == a:
            totals[a, PERIMETER] += 2 * board.length[edge]
        elif other == b:
            totals[b, PERIMETER] -= 2 * board.length[edge]
    for level in range(board.groups.shape[1]):
        board.shares[board.groups[node, level], a] -= 1
        board.shares[board.groups[node, level], b] += 1
    board.labels[node] = b
