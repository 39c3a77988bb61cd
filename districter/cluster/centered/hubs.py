"""ℓ-centred instances (Adamczyk, Byrka, Marcinkowski, Meesum and Włodarczyk, section 2).

Every client and site hangs on its nearest hub, and all travel goes by way of the two hubs. No
distance shrinks, and the optimum grows to at most 3 times itself plus 4 times the hubs' own cost.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from districter.arrays import Floats, Ints
from districter.cluster.assignment.fair import once_each
from districter.cluster.facilities.sites import between_sites, spread_out
from districter.cluster.instance import Instance

SAME = 1e-12  # of a distance


@dataclass(frozen=True, eq=False)
class Centred:
    apart: Floats  # between hubs
    client_hub: Ints
    client_leg: Floats  # from each client to its hub
    site_hub: Ints
    site_leg: Floats

    @staticmethod
    def around(instance: Instance, hubs: Ints) -> "Centred":
        """The hubs are copies of these sites."""
        clients = instance.lengths(hubs)
        sites = between_sites(instance, hubs, np.arange(instance.site_count))
        apart = np.minimum(sites[:, hubs], sites[:, hubs].T)
        return Centred(
            apart, clients.argmin(axis=1), clients.min(axis=1), sites.argmin(axis=0), sites.min(0)
        )

    def distances(self) -> Floats:
        """From each client to each site."""
        through = self.apart[np.ix_(self.client_hub, self.site_hub)]
        return self.client_leg[:, None] + through + self.site_leg


def hubs_by_swaps(instance: Instance, rng: np.random.Generator) -> Ints:
    """k-median without capacities, until no swap gains: at most 5 times that optimum."""
    costs = instance.weights[:, None] * instance.lengths(np.arange(instance.site_count))
    hubs = spread_out(instance, min(instance.k, instance.site_count), rng)
    while True:
        open_costs = np.column_stack([costs[:, hubs], costs.max(axis=1)])
        first, second = np.partition(open_costs, 1, axis=1)[:, :2].T
        staying = np.minimum(costs, first[:, None])
        members = once_each(open_costs[:, :-1].argmin(axis=1), len(hubs))
        after = staying.sum(axis=0) + members @ (np.minimum(costs, second[:, None]) - staying)
        after[:, hubs] = np.inf
        slot, site = np.unravel_index(after.argmin(), after.shape)
        if not after[slot, site] < first.sum() * (1 - 1e-9):
            return hubs
        hubs[slot] = site


def hubs_by_filtering(instance: Instance, delta: float) -> tuple[Ints, float]:
    """Lin and Vitter: at most (1 + 1/δ) k (ln n + 1) hubs that cost 1 + δ times a lower bound.

    Each client gets a hub within 1 + δ of what it pays in the linear program, by a greedy cover.
    Also returns that bound on the optimum without capacities.
    """
    clients, count = np.flatnonzero(instance.weights), instance.site_count
    lengths, weights = instance.lengths(np.arange(count), clients), instance.weights[clients]
    client, site = np.divmod(np.arange(lengths.size), count)
    costs = (weights[:, None] * lengths).ravel()
    # No optimum has a trip that costs more than a whole solution. Without those, the costs are of
    # one scale, which the absolute tolerances of HiGHS need.
    rough = hubs_by_swaps(instance, np.random.default_rng(0))
    enough = float((weights * lengths[:, rough].min(axis=1)).sum())
    if enough == 0:
        return rough, 0.0
    usable = np.append(costs <= enough, np.ones(count, bool))
    only_if_open = sparse.block_array(
        [[sparse.eye_array(lengths.size), -once_each(site, count).T], [None, np.ones((1, count))]]
    )
    result = linprog(
        np.append(np.minimum(costs, enough) / enough * len(clients), np.zeros(count)),
        A_ub=only_if_open,
        b_ub=np.append(np.zeros(lengths.size), instance.k),
        A_eq=sparse.hstack(
            [once_each(client, len(clients)), sparse.coo_array((len(clients), count))]
        ),
        b_eq=np.ones(len(clients)),
        bounds=np.column_stack([np.zeros(len(usable)), np.where(usable, np.inf, 0)]),
    )
    shares = (np.maximum(result.x, 0) * usable)[: lengths.size].reshape(lengths.shape)
    paid = (shares * lengths).sum(axis=1)
    near = lengths <= np.maximum((1 + delta) * paid, lengths.min(axis=1))[:, None]
    hubs = []
    while len(near):
        hubs.append(int(near.sum(axis=0).argmax()))
        near = near[~near[:, hubs[-1]]]
    return np.array(hubs), float((weights * paid).sum())


def own_hubs(instance: Instance, most: int) -> tuple[Ints, Floats] | None:
    """If the matrix is ℓ-centred already: each site's hub, and its leg up to a constant per hub.

    Two sites hang on one hub exactly when their columns differ by a constant. Each entry is held to
    its own size, so no far site or client hides a difference. None beyond `most` hubs.
    """
    if instance.distances is None:
        return None
    columns = instance.distances.T
    nearest, closest_client = columns.min(axis=1), columns.argmin(axis=1)
    hub, legs = np.full(len(columns), -1), np.zeros(len(columns))
    for first in np.argsort(nearest, kind="stable"):
        if hub[first] >= 0:
            continue
        if hub.max() + 1 >= most:
            return None
        alike = np.flatnonzero(hub < 0)
        leg = np.maximum(nearest - columns[first, closest_client], 0)
        for clients in (slice(4), slice(None)):  # a few clients rule out most sites
            theirs = columns[alike, clients]
            error = np.abs(theirs - leg[alike, None] - columns[first, clients])
            alike = alike[(error <= SAME * theirs).all(axis=1)]
        hub[alike], legs[alike] = hub.max() + 1, leg[alike]
    return None if hub.max() + 1 == len(columns) else (hub, legs)
