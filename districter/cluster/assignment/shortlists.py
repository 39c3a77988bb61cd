"""The exact assignment from a few choices per client, so that no n × k table is ever held.

A shortlist has the centres with the least cost plus price. The flow over the shortlists is
optimal overall once no client prefers, at the new prices, a centre that is not on its list.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.flow import balance
from districter.jit import kernel, lean_kernel


class Costs(NamedTuple):
    """A column for each of the `centres`, with its distance from the `points` to the `power`,
    followed by the columns of a ready `matrix`. Either part may have no rows."""

    points: Floats
    centres: Floats
    power: int
    matrix: Floats


@lean_kernel
def _cost_row(source: Costs, client: int, row: Floats) -> None:
    placed = len(source.centres)
    if placed:
        x, y = source.points[client, 0], source.points[client, 1]
        for centre in range(placed):
            dx, dy = x - source.centres[centre, 0], y - source.centres[centre, 1]
            row[centre] = dx * dx + dy * dy
        if source.power == 1:
            for centre in range(placed):
                row[centre] = np.sqrt(row[centre])
    for centre in range(placed, len(row)):
        row[centre] = source.matrix[client, centre - placed]


@lean_kernel
def shortlist(source: Costs, prices: Floats, choices: Ints, costs: Floats, row: Floats) -> None:
    """Fill each client's choices, best first, and their costs."""
    last = choices.shape[1] - 1
    for client in range(len(choices)):
        _cost_row(source, client, row)
        worst = np.inf
        for centre in range(len(row)):
            total = row[centre] + prices[centre]
            if total >= worst:
                continue
            slot = min(centre, last)
            while slot > 0 and total < costs[client, slot - 1]:
                costs[client, slot] = costs[client, slot - 1]
                choices[client, slot] = choices[client, slot - 1]
                slot -= 1
            costs[client, slot], choices[client, slot] = total, centre
            if centre >= last:
                worst = costs[client, last]
        for slot in range(last + 1):
            costs[client, slot] = row[choices[client, slot]]


@lean_kernel
def _is_optimal(
    source: Costs, before: Floats, prices: Floats, choices: Ints, costs: Floats, row: Floats
) -> bool:
    """Whether every client's best centre at `prices` is on the list made at the prices `before`."""
    last, least_rise = choices.shape[1] - 1, np.inf
    for centre in range(len(prices)):
        least_rise = min(least_rise, prices[centre] - before[centre])
    for client in range(len(choices)):
        best = np.inf
        for slot in range(last + 1):
            best = min(best, costs[client, slot] + prices[choices[client, slot]])
        if best <= costs[client, last] + before[choices[client, last]] + least_rise:
            continue  # centres off the list were dearer than the last one on it
        _cost_row(source, client, row)
        for centre in range(len(row)):
            if row[centre] + prices[centre] < best - 1e-13 * abs(best):
                return False
    return True


@kernel
def cheapest_flow(
    source: Costs, weights: Floats, lower: Floats, upper: Floats, prices: Floats
) -> tuple[Ints, Floats, Floats, float]:
    """Each client's choices, their costs, the optimal flow to them, and its total cost.

    `prices` are a first guess, and become the optimal ones. The cost is infinite if the bounds
    cannot be met.
    """
    clients, k = len(weights), len(prices)
    slots = min(k, 3 if clients > 200 * k else 5)
    row, before = np.empty(k), np.empty(k)
    attempt = 0
    while True:
        choices = np.empty((clients, slots), np.int32)
        costs, flow = np.empty((clients, slots)), np.empty((clients, slots))
        shortlist(source, prices, choices, costs, row)
        for client in range(clients):
            for slot in range(slots):
                flow[client, slot] = weights[client] if slot == 0 else 0.0
        for centre in range(k):
            before[centre] = prices[centre]
        feasible = balance(choices, costs, flow, lower, upper, prices)
        if slots == k or (feasible and _is_optimal(source, before, prices, choices, costs, row)):
            break
        attempt += 1
        if attempt > 2 or not feasible:
            slots = min(k, 2 * slots)
        if not feasible:  # prices on the way to a dead end mean nothing
            for centre in range(k):
                prices[centre] = before[centre]
    total = 0.0
    for client in range(clients):
        for slot in range(slots):
            total += flow[client, slot] * costs[client, slot]
    return choices, costs, flow, total if feasible else np.inf
