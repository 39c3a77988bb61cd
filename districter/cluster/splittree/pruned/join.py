"""The step of the recurrence: seat the parcels within a box, and send the rest to its portals.

In a parent the parcels are those at its children's portals, and nothing else is known of the
children. In a leaf they are its clients and its centres. Who is seated, and which portals the
others take, is decided by one transport problem, in which the `Outside` bids for both sides.
"""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.shortlists import Costs, cheapest_flow
from districter.cluster.splittree.parcels import (
    AMOUNT,
    COLUMNS,
    ENTERING,
    LEAVING,
    PRICE,
    SPARE,
    Metric,
    X,
    Y,
    bring,
    unit_cost,
)
from districter.cluster.splittree.portals import Gates, portal_between
from districter.cluster.splittree.pruned.outside import Outside
from districter.cluster.splittree.rounding import restrict
from districter.jit import kernel, lean_kernel, wide


@kernel
def join(
    metric: Metric,
    gates: Gates,
    outside: Outside,
    people: Floats,
    places: Floats,
    least: Floats,
    epsilon: float,
    base: float,
) -> tuple[float, float, Floats]:
    """The cost of those who are seated, the rest's cost at L's prices, and the parcels at the
    portals. `least` of each parcel of places must be filled; the costs are infinite if that fails.
    On a quadtree the counts are rounded by `epsilon` and `base`.

    The rows are the box's people, then the outside's. The columns are the box's places, the
    outside's, and one for any more that go outside. Sets the prices of `places`.
    """
    rows = len(people) + len(outside.people)
    columns = len(places) + len(outside.centres) + (len(outside.centres) > 0)
    weights, lower, upper = np.empty(rows), np.zeros(columns), np.empty(columns)
    prices, parcels = np.zeros(columns), np.zeros((3, gates.portals, COLUMNS))
    everyone = room = required = 0.0
    for row in range(rows):
        is_own = row < len(people)
        weights[row] = people[row, AMOUNT] if is_own else outside.people[row - len(people), AMOUNT]
        everyone += weights[row]
    for column in range(columns):
        if column < len(places):
            lower[column], upper[column] = least[column], places[column, AMOUNT]
            prices[column] = places[column, PRICE]
        elif column < columns - 1:
            upper[column] = outside.centres[column - len(places), AMOUNT]
            prices[column] = outside.margins[column - len(places)] if upper[column] else 0.0
        else:
            upper[column] = everyone + 1
        room, required = room + upper[column], required + lower[column]
    if not required <= everyone <= room:
        return np.inf, np.inf, parcels
    if not columns:
        return 0.0, 0.0, parcels
    costs, exits, nothing = np.empty((rows, columns)), np.empty(rows, np.int64), np.empty((0, 2))
    _fill_costs(metric, outside, people, places, costs, exits)
    source = Costs(nothing, nothing, wide(1), costs)
    choices, _, flow, total = cheapest_flow(source, weights, lower, upper, prices)
    for column in range(len(places)):
        places[column, PRICE] = prices[column]
    seated = 0.0
    for row in range(rows):
        for slot in range(flow.shape[1]):
            amount, column = flow[row, slot], wide(choices[row, slot])
            if amount == 0:
                continue
            upper[column] -= amount
            if row < len(people) and column < len(places):
                seated += amount * costs[row, column]
            elif row < len(people):
                to = outside.centres[column - len(places) if column < columns - 1 else exits[row]]
                _send(metric, gates, parcels[LEAVING], people[row], to, amount)
            elif column < len(places):
                to = outside.people[row - len(people)]
                _send(metric, gates, parcels[ENTERING], places[column], to, amount)
    for column in range(len(places)):
        if upper[column] > 0:
            _send(metric, gates, parcels[SPARE], places[column], places[column], upper[column])
    if not len(gates.net):
        restrict(parcels[LEAVING], epsilon, base)
        restrict(parcels[ENTERING], epsilon, base)
    return seated, total - seated, parcels


@lean_kernel
def _fill_costs(
    metric: Metric, outside: Outside, people: Floats, places: Floats, costs: Floats, exits: Ints
) -> None:
    """Also notes for each row the outside centre that the last column stands for."""
    for row in range(len(costs)):
        is_own = row < len(people)
        parcels, index = (people, row) if is_own else (outside.people, row - len(people))
        for column in range(len(places)):
            costs[row, column] = unit_cost(metric, parcels, index, places, column)
        least = np.inf
        for centre in range(len(outside.centres)):
            paid = unit_cost(metric, parcels, index, outside.centres, centre)
            paid += outside.centres[centre, PRICE]
            costs[row, len(places) + centre] = paid - outside.margins[centre]
            if paid + outside.margins[centre] < least:
                exits[row], least = centre, paid + outside.margins[centre]
        if len(outside.centres):
            costs[row, -1] = least if is_own else outside.staying[index]


@lean_kernel
def _send(
    metric: Metric, gates: Gates, ring: Floats, parcel: Floats, toward: Floats, amount: float
) -> None:
    """Add so much of a parcel to the one at the portal on its way."""
    portal = portal_between(metric.distances, gates, parcel[X], parcel[Y], toward[X], toward[Y])
    bring(metric, ring[portal], gates.net[portal, 0] if len(gates.net) else 0.0, parcel, amount)
