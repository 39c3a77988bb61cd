"""Which sites to open and close next, judged by the dual solution of the current assignment."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import coo_array

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import surcharges
from districter.cluster.instance import Instance, Solution
from districter.jit import kernel, lean_kernel, wide

NO_SITE = -1


@lean_kernel
def _best_fill(gains: Floats, weights: Floats, count: int, room: float) -> float:
    """The fractional knapsack over the first `count` items, which are reordered."""
    first, total = 0, 0.0
    while first < count and room > 0:
        pivot = gains[(first + count) // 2]
        split, weight, value, tied = first, 0.0, 0.0, 0.0
        for item in range(first, count):
            if gains[item] >= pivot:
                weight += weights[item]
                value += weights[item] * gains[item]
                tied += weights[item] * (gains[item] == pivot)
                gains[item], gains[split] = gains[split], gains[item]
                weights[item], weights[split] = weights[split], weights[item]
                split += 1
        if weight <= room:
            total, room, first = total + value, room - weight, split
        elif weight - tied <= room:
            return total + value - (weight - room) * pivot
        else:
            count = first
            for item in range(first, split):
                if gains[item] > pivot:
                    gains[count], weights[count] = gains[item], weights[item]
                    count += 1
    return total


@kernel
def _savings(
    by_site: Floats, rooms: Floats, weights: Floats, paid: Floats, order: Ints, starts: Ints
) -> Floats:
    """The most that each site (row) saves its clients when each centre (column), or none, closes.

    A client pays paid[0], or paid[1] without its centre. Centre j has order[starts[j]:starts[j+1]].
    """
    clients, k = len(weights), len(starts) - 1
    savings = np.empty((len(rooms), k + 1))
    drawn, gains, sizes = np.empty(clients, np.int64), np.empty(clients), np.empty(clients)
    for site in range(len(rooms)):
        costs, found = by_site[site], 0
        for place in range(clients):
            if costs[order[place]] < paid[0, order[place]]:
                drawn[found] = place
                found += 1
        for closed in range(k, -1, -1):
            first, stop = (starts[closed], starts[closed + 1]) if closed < k else (0, 0)
            count = wide(0)
            for client in order[first:stop]:
                if costs[client] < paid[1, client]:
                    gains[count], sizes[count] = paid[1, client] - costs[client], weights[client]
                    count += 1
            if count == 0 and closed < k:
                savings[site, closed] = savings[site, k]
                continue
            for place in drawn[:found]:
                if not first <= place < stop:
                    client = order[place]
                    gains[count], sizes[count] = paid[0, client] - costs[client], weights[client]
                    count += 1
            savings[site, closed] = _best_fill(gains, sizes, count, rooms[site])
    return savings


def promising_moves(instance: Instance, by_site: Floats, solution: Solution) -> Ints:
    """Rows (site to close, site to open), either of which may be NO_SITE; likeliest first.

    The prices of the centres that stay, with the best price for the new one, bound the cost after
    a move from below. A move that is not listed therefore cannot gain.
    """
    centres, assignment, weights = solution.centres, solution.assignment, instance.weights
    k, extra = len(centres), surcharges(instance, assignment)
    priced = extra.copy()
    priced[:, :k] += by_site[centres].T
    owner = priced.argmin(axis=1)
    # With one centre only, any finite cost for having none gives a true bound.
    dear = priced.max(axis=1) + by_site.max()
    paid = np.ascontiguousarray(np.partition(np.column_stack([priced, dear]), 1, axis=1)[:, :2].T)
    order = np.argsort(owner, kind="stable")
    starts = np.searchsorted(owner[order], np.arange(k + 1))
    rooms, opening = instance.site_capacities, instance.site_costs
    rooms = rooms if instance.seats is None else rooms * instance.seats.max()
    savings = _savings(by_site, rooms, weights, paid, order, starts)

    collected = assignment.amount * extra[assignment.client, assignment.centre]
    closing = np.bincount(owner, weights * (paid[1] - paid[0]), k)[:k] - opening[centres]
    closing += np.bincount(assignment.centre, collected, k)
    change = np.vstack([opening[:, None] - savings, np.zeros(k + 1)]) + np.append(closing, 0.0)
    spare = rooms[centres].sum() + instance.outliers - instance.total_weight
    if spare < instance.total_weight * k:
        gained = np.append(rooms, 0.0)[:, None] - np.append(rooms[centres], 0.0)
        change[gained + spare < -1e-9 * instance.total_weight] = np.inf
    change[centres] = np.inf
    if k >= instance.k:
        change[:, k] = np.inf
    if not instance.may_open_fewer:
        change[-1] = np.inf
    site, slot = np.nonzero(change < -1e-9 * solution.cost)
    moves = np.column_stack([np.append(centres, NO_SITE)[slot], site])
    moves[site == len(rooms), 1] = NO_SITE
    return moves[np.argsort(change[site, slot], kind="stable")]


def relocated(instance: Instance, by_site: Floats, solution: Solution) -> Ints:
    """The different sites that serve the present clusters best, each with room for its own."""
    assignment = solution.assignment
    shape = (len(solution.centres), len(instance.weights))
    clusters = coo_array((assignment.amount, (assignment.centre, assignment.client)), shape)
    totals = clusters.tocsr() @ by_site.T + instance.site_costs
    if instance.capacities is not None:
        totals[assignment.loads[:, None] > instance.capacities * (1 + 1e-6)] = 2 * totals.sum() + 1
    return linear_sum_assignment(totals)[1]
