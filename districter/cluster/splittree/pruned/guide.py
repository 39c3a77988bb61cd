"""The current solution L on the modified instance, in whole quanta. Its prices guide the beam."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.shortlists import cheapest_flow
from districter.cluster.splittree.parcels import Metric, parcels_at
from districter.cluster.splittree.quanta import share_out
from districter.cluster.splittree.setting import Setting

# L's prices hold for small changes only. So each quantum by which a flow to or from one of its
# centres differs from L's is charged this many times the mean cost at that centre.
STIFFNESS = 2.0


@dataclass(frozen=True, eq=False)
class Guide:
    """A client that L splits appears once for each part."""

    metric: Metric
    quantum: float  # in weight
    people: Floats  # a parcel for each client
    homes: Ints  # each client's point
    served_by: Ints  # each client's row in `centres`
    centres: Floats  # a parcel for each of L's centres that has places left, with its price
    points: Ints  # of those centres
    least: Floats  # how many of each one's places must be filled
    margins: Floats  # each one's charge for a flow that differs from L's
    bounds: tuple[float, float]  # the least and greatest load of a new centre


def make_guide(setting: Setting, rng: np.random.Generator) -> Guide | None:
    """None if the forced centres leave nobody to seat."""
    instance, space, modified = setting.instance, setting.space, setting.modified
    per_centre = max(1, round(1 / (setting.dials.quantum or 1e-3)))
    quantum, everyone = instance.total_weight / instance.k / per_centre, per_centre * instance.k
    upper = min(max(np.round(instance.upper / quantum), per_centre), everyone)
    lower = min(np.round(instance.lower / quantum), per_centre)
    lower = max(lower, everyone - (instance.k - 1) * upper)  # what the others cannot take
    chosen = setting.current[~np.isin(setting.current, modified.forced)]
    taken = np.append(np.zeros(len(chosen)), np.round(modified.taken / quantum))
    points = np.append(chosen, modified.forced)[taken < upper]
    least, most = np.maximum(lower - taken, 0)[taken < upper], (upper - taken)[taken < upper]
    total = np.clip(np.round(modified.weights.sum() / quantum), least.sum(), most.sum())
    if not total or not len(chosen) or not len(modified.clients):
        return None
    # In the order of the leaves, so that rounding changes no box's weight by a whole quantum.
    weights = np.bincount(modified.clients, modified.weights, len(space))
    order = np.concatenate([box.members for box in setting.tree.root.walk() if not box.children])
    quanta = share_out(weights[order], total, rng)
    clients, quanta = order[quanta > 0], quanta[quanta > 0]
    prices = np.zeros(len(space))
    prices[setting.current] = setting.assignment.prices
    prices, source = prices[points], space.costs(clients, points, instance.power)
    choices, costs, flow, _ = cheapest_flow(source, quanta, least, most, prices)
    client, slot = np.nonzero(flow)
    homes, amounts, centre = clients[client], flow[client, slot], choices[client, slot]
    spent = np.bincount(centre, amounts * costs[client, slot], len(points))
    return Guide(
        Metric(space.distances, instance.power),
        quantum,
        parcels_at(space.coordinates(space.at(homes)), amounts),
        homes,
        centre.astype(np.int64),
        parcels_at(space.coordinates(space.at(points)), most, prices),
        points,
        least,
        STIFFNESS * spent / np.maximum(np.bincount(centre, amounts, len(points)), 1),
        (float(lower), float(upper)),
    )
