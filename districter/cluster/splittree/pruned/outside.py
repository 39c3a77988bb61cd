"""The rest of the map as a box sees it through its portals: L's centres and clients nearby.

It serves only to choose and to rank a box's entries. No entry's cost depends on it.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.splittree.parcels import (
    AMOUNT,
    COLUMNS,
    PRICE,
    Metric,
    X,
    Y,
    bring,
    parcels_at,
    unit_cost,
)
from districter.cluster.splittree.portals import Gates, portal_between
from districter.cluster.splittree.pruned.guide import Guide
from districter.cluster.splittree.setting import Part
from districter.jit import kernel, lean_kernel

_NONE = np.empty((0, COLUMNS))


class Outside(NamedTuple):
    centres: Floats  # parcels of the places that the box's clients have there in L
    margins: Floats  # each centre's price is lower by this for those places, and higher for more
    people: Floats  # parcels of clients who enter the box in L, or who live near enough to
    staying: Floats  # what each of them pays if it does not enter


NOWHERE = Outside(_NONE, np.empty(0), _NONE, np.empty(0))


def outside_of(part: Part, guide: Guide, gates: Gates) -> Outside:
    setting, centres, margins = part.setting, guide.centres, guide.margins
    if part.box is setting.tree.root:
        return NOWHERE
    is_out = ~part.holds[guide.points]
    if not is_out.any():  # then the box is compared with one more centre, somewhere beyond it
        beyond = setting.space.at(np.flatnonzero(~part.holds)[:1])
        extra = parcels_at(setting.space.coordinates(beyond), 0, centres[:, PRICE].max())
        centres, margins = np.vstack([centres, extra]), np.append(margins, margins.max())
        is_out = np.append(is_out, True)
    clients = guide.people, part.holds[guide.homes], guide.served_by
    return Outside(*_look_out(guide.metric, gates, *clients, centres, is_out, margins))


@kernel
def _look_out(
    metric: Metric,
    gates: Gates,
    people: Floats,
    is_inside: Bools,
    served_by: Ints,
    centres: Floats,
    is_out: Bools,
    margins: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The fields of `Outside`. A centre is near if a client or a centre of the box, or a client
    who enters it, would choose it first among those outside."""
    k = len(centres)
    is_near, leaving = np.zeros(k, np.bool_), np.zeros(k)
    for client in range(len(people)):
        centre = served_by[client]
        if is_inside[client] and is_out[centre]:
            leaving[centre] += people[client, AMOUNT]
            is_near[centre] = True
        elif is_inside[client] or not is_out[centre]:
            is_near[_cheapest(metric, people, client, centres, is_out, margins, 0.0)[0]] = True
    for centre in range(k):
        if not is_out[centre] or centre == 0:  # so that at least one is near
            is_near[_cheapest(metric, centres, centre, centres, is_out, margins, 0.0)[0]] = True
    # Outside clients of one centre form a parcel at each portal.
    row_of = np.zeros((k, gates.portals), np.int64)
    parcels, enters, count = np.zeros((len(people), COLUMNS)), np.empty(len(people), np.bool_), 0
    for client in range(len(people)):
        centre = served_by[client]
        if is_inside[client] or (is_out[centre] and not is_near[centre]):
            continue
        x, y = people[client, X], people[client, Y]
        if len(gates.net):
            portal = portal_between(metric.distances, gates, x, y, x, y)
        else:
            middle = gates.frame[0, 0] + gates.frame[1, 0], gates.frame[0, 1] + gates.frame[1, 1]
            portal = portal_between(metric.distances, gates, middle[0] / 2, middle[1] / 2, x, y)
        if not row_of[centre, portal]:
            enters[count] = not is_out[centre]
            parcels[count, X] = x
            count += 1
            row_of[centre, portal] = count
        into = parcels[row_of[centre, portal] - 1]
        bring(metric, into, into[X], people[client], people[client, AMOUNT])
    staying = np.empty(count)
    for row in range(count):
        side = 1.0 if enters[row] else -1.0
        staying[row] = _cheapest(metric, parcels, row, centres, is_near, margins, side)[1]
    near, near_margins, found = np.empty((k, COLUMNS)), np.empty(k), 0
    for centre in range(k):
        if is_near[centre]:
            for column in range(COLUMNS):
                near[found, column] = centres[centre, column]
            near[found, AMOUNT], near_margins[found] = leaving[centre], margins[centre]
            found += 1
    return near[:found], near_margins[:found], parcels[:count], staying


@lean_kernel
def _cheapest(
    metric: Metric,
    people: Floats,
    row: int,
    centres: Floats,
    allowed: Bools,
    margins: Floats,
    side: float,
) -> tuple[int, float]:
    """The allowed centre with the least cost plus price, with `side` times its margin."""
    best, least = 0, np.inf
    for centre in range(len(centres)):
        if allowed[centre]:
            price = centres[centre, PRICE] + side * margins[centre]
            paid = unit_cost(metric, people, row, centres, centre) + price
            if paid < least:
                best, least = centre, paid
    return best, least
