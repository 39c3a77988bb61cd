"""The exact capacitated assignment of weighted clients to given centres."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.fair import fair_flow
from districter.cluster.assignment.flow import EXACT
from districter.cluster.assignment.shortlists import Costs, cheapest_flow, shortlist
from districter.cluster.cells import make_cells
from districter.cluster.instance import UNSERVED, Assignment, Centres, Instance, Solution
from districter.errors import InputError

NOTHING = np.empty((0, 2))
# Prices are first found on a copy of the instance that is this many times smaller.
COARSENING = 10
DWARFS = 1e6


def assign(instance: Instance, centres: Centres, prices: Floats | None = None) -> Assignment:
    """The cheapest way to serve all clients within the centres' bounds. A client may be split.

    Any `prices` give the same cost; those of a similar problem give it sooner.
    """
    lower, upper = instance.bounds(centres)
    if instance.outliers or instance.fairness:
        assignment = assign_at(instance, instance.costs(centres), lower, upper, prices)
        if assignment is None:
            raise InputError(
                "No assignment to these centres keeps every group's share within its bounds; "
                "widen the bounds or raise the capacities."
            )
        return assignment
    if instance.points is None:
        return transport(instance.costs(centres), instance.weights, lower, upper, prices)
    source = Costs(instance.points, instance.positions(centres), instance.power, NOTHING)
    return _solve(source, instance.weights, lower, upper, prices)


def evaluate(instance: Instance, centres: Centres, prices: Floats | None = None) -> Solution | None:
    """These centres with their best assignment and opening costs, or None if there is none."""
    lower, upper = instance.bounds(centres)
    if not has_room(instance, lower, upper):
        return None
    if instance.fairness:
        assignment = assign_at(instance, instance.costs(centres), lower, upper)
    else:
        assignment = assign(instance, centres, prices)
    if assignment is None:
        return None
    return Solution(centres, assignment, opening=instance.opening_cost(centres))


def rounding_slack(weights: Floats, k: int, *bounds: Floats) -> float:
    """By how much a sum of these weights may be off. Whole numbers add up exactly."""
    total = float(weights.sum())
    could_matter = total > 1e10 and total * (k + 2) < EXACT
    if could_matter and all((np.floor(some) == some).all() for some in (*bounds, weights)):
        return 0.0
    return 5e-14 * total


def has_room(instance: Instance, lower: Floats, upper: Floats) -> bool:
    """Whether centres with these bounds can take all who must be served."""
    total = instance.total_weight
    slack = rounding_slack(
        instance.weights, len(upper), lower, upper, np.array([instance.outliers])
    )
    fits = lower.sum() - slack <= total <= upper.sum() + instance.outliers + slack
    return bool(fits and len(upper) and (lower <= upper).all())


def assign_at(
    instance: Instance, costs: Floats, lower: Floats, upper: Floats, prices: Floats | None = None
) -> Assignment | None:
    """The instance's clients, outliers and shares at these costs; None if shares cannot be met.

    The flow with outliers has one more centre, which takes the outliers at no cost.
    """
    if not instance.outliers and not instance.fairness:
        return transport(costs, instance.weights, lower, upper, prices)
    k = len(lower)
    costs = np.column_stack([costs, np.zeros(len(costs))])
    lower, upper = np.append(lower, 0.0), np.append(upper, instance.outliers)
    if instance.fairness:
        full = fair_flow(costs, instance.weights, lower, upper, instance.fairness)
        if full is None:
            return None
    else:
        # At the price of the farthest clients, the extra centre starts with about its load.
        if prices is not None:
            dearest = (costs[:, :k] + prices).min(axis=1)
            order = np.argsort(-dearest)
            last = int(np.searchsorted(instance.weights[order].cumsum(), instance.outliers))
            prices = np.append(prices, max(dearest[order[min(last, len(order) - 1)]], 0.0))
        full = transport(costs, instance.weights, lower, upper, prices)
    served = full.centre < k
    return Assignment(
        full.client[served],
        full.centre[served],
        full.amount[served],
        np.where(full.labels < k, full.labels, UNSERVED),
        full.prices[:k],
        full.cost,
        full.prices[None] if full.tolls is None else full.tolls,
    )


def surcharges(instance: Instance, assignment: Assignment) -> Floats:
    """What the dual solution adds to a unit of each client (row) at each centre (column).

    If there may be outliers, a last column stands for no centre.
    """
    tolls = assignment.prices[None] if assignment.tolls is None else assignment.tolls
    tolls = tolls[:, : len(assignment.prices) + bool(instance.outliers)]
    if instance.fairness:
        return tolls[0] + np.einsum("ig,gj->ij", instance.fairness.mix, tolls[1:])
    return np.broadcast_to(tolls[0], (len(instance.weights), tolls.shape[1]))


def transport(
    costs: Floats, weights: Floats, lower: Floats, upper: Floats, prices: Floats | None = None
) -> Assignment:
    """`assign` for a matrix of finite costs, with a row per client and a column per centre."""
    source = Costs(NOTHING, NOTHING, 1, np.ascontiguousarray(costs, float))
    return _solve(source, weights, lower, upper, prices)


def cheapest_centres(points: Floats, positions: Floats, power: int, prices: Floats) -> Ints:
    """For each point, the centre with the least cost plus price."""
    source = Costs(np.ascontiguousarray(points), np.ascontiguousarray(positions), power, NOTHING)
    choices, costs = np.empty((len(points), 1), np.int32), np.empty((len(points), 1))
    shortlist(source, prices, choices, costs, np.empty(len(prices)))
    return choices[:, 0]


def _solve(
    source: Costs, weights: Floats, lower: Floats, upper: Floats, prices: Floats | None
) -> Assignment:
    weights, lower = np.ascontiguousarray(weights, float), np.ascontiguousarray(lower, float)
    total = weights.sum()
    upper = np.minimum(upper, 2 * total + 1, dtype=float)
    slack = 2 * rounding_slack(weights, len(upper), lower, upper)
    if not lower.sum() - slack <= total <= upper.sum() + slack or (lower > upper).any():
        raise InputError(
            f"The centres take between {lower.sum():,.10g} and {upper.sum():,.10g} in all, but "
            f"there are {total:,.10g} to serve; change the capacities or the number of centres."
        )
    prices = _rough_prices(source, weights, lower, upper) if prices is None else prices.copy()
    highest = np.abs(prices).max()
    choices, _, flow, cost = cheapest_flow(source, weights, lower, upper, prices)
    if highest * total > DWARFS * abs(cost):  # such prices round away the costs that matter
        prices = np.zeros(len(prices))
        choices, _, flow, cost = cheapest_flow(source, weights, lower, upper, prices)
    if not np.isfinite(cost):
        raise InputError("Some costs or weights are not finite numbers; remove or replace them.")
    client, slot = np.nonzero(flow)
    labels = choices[np.arange(len(flow)), flow.argmax(axis=1)]
    return Assignment(client, choices[client, slot], flow[client, slot], labels, prices, cost)


def _rough_prices(source: Costs, weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """The optimal prices of a smaller copy of the problem, itself solved from a smaller one."""
    count = len(weights) // COARSENING
    if count < 4 * len(lower):
        return np.zeros(len(lower))
    if len(source.matrix):
        sample = weights[::COARSENING] + 1e-9 * weights.mean() + 1e-300
        source = source._replace(matrix=np.ascontiguousarray(source.matrix[::COARSENING]))
        weights = sample * (weights.sum() / sample.sum())
    else:
        cells = make_cells(source.points, weights, count)
        source, weights = source._replace(points=cells.points), cells.weights
    prices = _rough_prices(source, weights, lower, upper)
    cheapest_flow(source, weights, lower, upper, prices)
    return prices
