"""The cheapest assignment that keeps each group's share of each centre within bounds, by HiGHS.

This is the weighted fair assignment with outliers of Dabas, Gupta and Inamdar (section 6.3), with
capacities added. In every table here, the last centre stands for the outliers.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult, linprog, milp

from districter.arrays import Bools, Floats, Ints
from districter.cluster.instance import Assignment, Fairness

# A program with more variables than this is solved over bundles of clients.
DIRECT = 3000
SHORTLIST = 3
# Bundles are split until the cost is proved to be within this share of the optimum.
GAP = 1e-7
DEAREST = 1e9  # times the mean cost paid


class Limits(NamedTuple):
    """Row r says: the sum of (terms[r, 0] + mix @ terms[r, 1:]) over `centre[r]` ≤ `most[r]`."""

    centre: Ints
    terms: Floats
    most: Floats

    def matrix(self, mix: Floats, centre: Ints) -> sparse.csr_array:
        """A column for each variable: a unit of weight with this mix, sent to this centre."""
        count = max(self.centre.max(initial=0), centre.max(initial=0)) + 1
        at = sparse.eye_array(count, format="csr")
        row, column = (at[self.centre] @ at[centre].T).nonzero()
        values = self.terms[row, 0] + (self.terms[row, 1:] * mix[column]).sum(axis=1)
        return sparse.csr_array((values, (row, column)), (len(self.most), len(centre)))

    def tolls(self, duals: Floats, count: int) -> Floats:
        return np.array([np.bincount(self.centre, duals * term, count) for term in self.terms.T])


def limits_of(lower: Floats, upper: Floats, fairness: Fairness | None) -> Limits:
    """Every bound on loads, shares and outliers that can bind."""
    last, groups = len(lower) - 1, len(fairness.low) if fairness else 0
    load, *members = np.eye(1 + groups)
    rows = [(j, load, upper[j]) for j in range(last + 1) if np.isfinite(upper[j])]
    rows += [(j, -load, -lower[j]) for j in range(last) if lower[j] > 0]
    if fairness:
        for g, member in enumerate(members):
            if fairness.low[g] > 0:
                rows += [(j, fairness.low[g] * load - member, 0.0) for j in range(last)]
            if fairness.high[g] < 1:
                rows += [(j, member - fairness.high[g] * load, 0.0) for j in range(last)]
            if fairness.outliers[g] < upper[last]:
                rows.append((last, member, fairness.outliers[g]))
    return Limits(*map(np.array, zip(*rows, strict=True)))


def once_each(client: Ints, count: int) -> sparse.csr_array:
    """A row per client, which sums that client's variables."""
    ones = np.ones(len(client))
    return sparse.csr_array((ones, (client, np.arange(len(client)))), (count, len(client)))


def fair_flow(
    costs: Floats, weights: Floats, lower: Floats, upper: Floats, fairness: Fairness
) -> Assignment | None:
    """The optimal flow, or None. The groups of a client are split in proportion, if at all."""
    limits = limits_of(lower, upper, fairness)
    found = _by_bundles(costs, weights, fairness.mix, limits) if costs.size > DIRECT else None
    if found is None:
        found = _relaxed(costs, weights, fairness.mix, limits, np.ones(costs.shape, bool))
    if found is None:
        return None
    flow, duals = found
    if fairness.whole_people and np.abs(flow - flow.round()).max() > 1e-9:
        whole = _whole_people(costs, weights, fairness.mix, limits)
        if whole is None:
            return None
        flow = whole
    tolls = limits.tolls(duals, len(lower))
    priced = costs + tolls[0] + np.einsum("ig,gj->ij", fairness.mix, tolls[1:])
    flow, cheapest = (
        np.where(flow > 1e-9 * weights[:, None], flow, 0),
        priced[:, :-1].argmin(axis=1),
    )
    # HiGHS may overlook a client that is lighter than its tolerance.
    lost = np.flatnonzero(np.abs(flow.sum(axis=1) - weights) > 1e-3 * weights)
    flow[lost] = 0
    flow[lost, cheapest[lost]] = weights[lost]
    labels = np.where(weights > 0, flow.argmax(axis=1), cheapest)
    client, centre = np.nonzero(flow)
    cost = float((flow * costs).sum())
    return Assignment(client, centre, flow[client, centre], labels, tolls[0], cost, tolls)


def _at_its_own_scale(
    program: Callable[[Floats], OptimizeResult], costs: Floats
) -> tuple[OptimizeResult, float]:
    """The program's result with the costs in a unit near what its optimum pays, and that unit.

    A few huge costs that nobody pays would otherwise push all others below HiGHS's tolerances.
    """
    scale = costs.mean() or 1.0
    result = program(costs / scale)
    while result.status == 0:
        flow = result.x[: len(costs)]
        paid = np.average(costs, weights=np.where(flow > 1e-12, flow, 0)) if flow.any() else 0.0
        if not 0 < paid < 1e-3 * scale:
            break
        again = program(np.minimum(costs / paid, DEAREST))
        if again.status != 0:
            break
        result, scale = again, paid
    return result, scale


def _relaxed(
    costs: Floats, weights: Floats, mix: Floats, limits: Limits, allowed: Bools
) -> tuple[Floats, Floats] | None:
    """The linear program over the allowed pairs: its flow, and a price for each limit."""
    client, centre = np.nonzero(allowed)
    # HiGHS has absolute tolerances, so it gets numbers near 1.
    unit = weights.mean() or 1.0
    program = partial(
        linprog,
        A_ub=limits.matrix(mix[client], centre),
        b_ub=limits.most / unit,
        A_eq=once_each(client, len(weights)),
        b_eq=weights / unit,
        method="highs-ds",
        options={"presolve": False},
    )
    result, scale = _at_its_own_scale(program, costs[allowed])
    if result.status != 0:
        return None
    flow = np.zeros(costs.shape)
    flow[allowed] = np.maximum(result.x, 0) * unit
    return flow, -result.ineqlin.marginals * scale


def _by_bundles(
    costs: Floats, weights: Floats, mix: Floats, limits: Limits
) -> tuple[Floats, Floats] | None:
    """The same program, solved for bundles of clients that move as one.

    A bundle is split when its clients prefer different centres at the latest prices, and keeps the
    centres that it was using, so the cost never rises. The prices bound the optimum from below.
    """
    count, floor = costs.shape[1], np.maximum(weights, 1e-12 * weights.mean())
    above = mix > (weights[:, None] * mix).sum(axis=0) / weights.sum()
    traits = np.column_stack([costs[:, :-1].argmin(axis=1), above])
    bundle = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
    allowed, priced = np.ones((bundle.max() + 1, count), bool), costs
    while True:
        mass = np.bincount(bundle, floor)
        mean = once_each(bundle, len(mass)) * (floor / mass[bundle])
        best = np.argsort(mean @ priced, axis=1)[:, :SHORTLIST]
        np.put_along_axis(allowed, best, True, axis=1)
        totals = np.bincount(bundle, weights)
        found = _relaxed(mean @ costs, totals, mean @ mix, limits, allowed)
        if found is None:
            return None
        flow, duals = found
        tolls = limits.tolls(duals, count)
        priced = costs + tolls[0] + np.einsum("ig,gj->ij", mix, tolls[1:])
        wish = priced.argmin(axis=1)
        cost = (flow * (mean @ costs)).sum()
        bound = (weights * priced.min(axis=1)).sum() - (duals * limits.most).sum()
        kinds, finer = np.unique(bundle * count + wish, return_inverse=True)
        settled = len(kinds) == len(mass) and allowed[bundle, wish].all()
        if settled or cost - bound <= GAP * cost:
            return flow[bundle] * (weights / np.maximum(totals, 1e-300)[bundle])[:, None], duals
        # Dropping unused centres keeps the program small; keeping them once no bundle splits
        # makes it end.
        allowed = (flow > 0 if len(kinds) > len(mass) else allowed)[kinds // count]
        allowed[finer, wish] = True
        bundle = finer


def _whole_people(costs: Floats, weights: Floats, mix: Floats, limits: Limits) -> Floats | None:
    """The mixed-integer program: only each kind of person's total at each centre is an integer.

    With those totals fixed, what is left is a flow for each kind, whose vertices are whole.
    """
    clients, count = costs.shape
    kinds, kind = np.unique(mix, axis=0, return_inverse=True)
    client, centre = np.divmod(np.arange(costs.size), count)
    size = len(kinds) * count
    demand, totals = once_each(client, clients), once_each(kind[client] * count + centre, size)
    bounded = limits.matrix(np.repeat(kinds, count, axis=0), np.arange(size) % count)
    rows = sparse.block_array([[demand, None], [totals, -sparse.eye_array(size)], [None, bounded]])
    exact = np.append(weights, np.zeros(size))
    least = np.append(exact, np.full(len(limits.most), -np.inf))
    program = partial(
        milp,
        constraints=LinearConstraint(rows, least, np.append(exact, limits.most)),
        integrality=np.arange(costs.size + size) >= costs.size,
        bounds=Bounds(0, np.inf),
        options={"mip_rel_gap": GAP},
    )
    result, scale = _at_its_own_scale(
        lambda c: program(np.append(c, np.zeros(size))), costs.ravel()
    )
    if result.x is None:
        return None
    prices = np.minimum(costs.ravel() / scale, DEAREST)
    fixed = np.append(weights, result.x[costs.size :].round())
    flow = linprog(prices, A_eq=sparse.vstack([demand, totals]), b_eq=fixed, method="highs-ds").x
    return flow.round().reshape(costs.shape)
