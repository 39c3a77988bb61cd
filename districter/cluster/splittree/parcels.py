"""What passes one portal in one direction: a parcel of people, or of places at centres.

A parcel is a row of numbers. In the plane it keeps the mean (X, Y) and the variance (SPREAD) of
its members, since squared legs between portals would not add up to the squared distance. In a
matrix it stands at the point number X, and SPREAD is the length of its members' way there.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats
from districter.jit import inlined, lean_kernel

# AMOUNT is in quanta. PRICE is a first guess at the dual price of a parcel of places.
AMOUNT, X, Y, SPREAD, PRICE = range(5)
COLUMNS = 5
# The kinds: people who leave a box; places in it for people who enter; places that may stay empty.
LEAVING, ENTERING, SPARE = range(3)


class Metric(NamedTuple):
    distances: Floats  # without rows in the plane
    power: int


def parcels_at(coordinates: Floats, amounts: Floats | float, prices: Floats | float = 0) -> Floats:
    parcels = np.zeros((len(coordinates), COLUMNS))
    parcels[:, AMOUNT], parcels[:, X : Y + 1], parcels[:, PRICE] = amounts, coordinates, prices
    return parcels


@inlined
def unit_cost(metric: Metric, people: Floats, row: int, places: Floats, column: int) -> float:
    """The mean cost of seating one parcel in another, each member in equal parts everywhere.

    It is exact for means in the plane, and otherwise never too low.
    """
    spread = people[row, SPREAD] + places[column, SPREAD]
    if len(metric.distances):
        length = spread + metric.distances[int(people[row, X]), int(places[column, X])]
        return length if metric.power == 1 else length * length
    dx, dy = people[row, X] - places[column, X], people[row, Y] - places[column, Y]
    square = spread + dx * dx + dy * dy
    return np.sqrt(square) if metric.power == 1 else square


@lean_kernel
def mix(into: Floats, parcel: Floats, amount: float) -> None:
    """Add so much of a parcel in the plane to another."""
    into[AMOUNT] += amount
    share, dx, dy = amount / into[AMOUNT], parcel[X] - into[X], parcel[Y] - into[Y]
    into[X] += share * dx
    into[Y] += share * dy
    into[SPREAD] += share * (parcel[SPREAD] - into[SPREAD] + (1 - share) * (dx * dx + dy * dy))
    into[PRICE] += share * (parcel[PRICE] - into[PRICE])


@lean_kernel
def bring(metric: Metric, into: Floats, portal: float, parcel: Floats, amount: float) -> None:
    """Add so much of a parcel to another, which in a matrix stands at the point `portal`."""
    if not len(metric.distances):
        mix(into, parcel, amount)
        return
    into[AMOUNT] += amount
    share = amount / into[AMOUNT]
    way = parcel[SPREAD] + metric.distances[int(parcel[X]), int(portal)]
    if metric.power == 1:
        into[SPREAD] += share * (way - into[SPREAD])
    else:
        into[SPREAD] = np.sqrt((1 - share) * into[SPREAD] ** 2 + share * way**2)
    into[X] = portal
    into[PRICE] += share * (parcel[PRICE] - into[PRICE])
