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
    only_if_open = sparse.block_array(
        [[sparse.eye_array(lengths.size), -once_each(site, count).T], [None, np.ones((1, count))]]
    )
    result = linprog(
        np.append(costs / (costs.mean() or 1.0), np.zeros(count)),
        A_ub=only_if_open,
        b_ub=np.append(np.zeros(lengths.size), instance.k),
        A_eq=sparse.hstack(
            [once_each(client, len(clients)), sparse.coo_array((len(clients), count))]
        ),
        b_eq=np.ones(len(clients)),
    )
    paid = (result.x[: lengths.size].reshape(lengths.shape) * lengths).sum(axis=1)
    near = lengths <= np.maximum((1 + delta) * paid, lengths.min(axis=1))[:, None]
    hubs = []
    while len(near):
        hubs.append(int(near.sum(axis=0).argmax()))
        near = near[~near[:, hubs[-1]]]
    return np.array(hubs), float((weights * paid).sum())


def own_hubs(instance: Instance) -> tuple[Ints, Floats] | None:
    """If the matrix is ℓ-centred already: each site's hub, and its leg up to a constant per hub.

    Two sites hang on one hub exactly when their columns differ by a constant.
    """
    distances = instance.distances
    if distances is None or not distances.any():
        return None
    shapes = np.round((distances - distances[0]) / distances.max() * 2.0**36)
    hub = np.unique(shapes + 0.0, axis=1, return_inverse=True)[1].ravel()
    if hub.max() + 1 == instance.site_count:
        return None
    legs = distances.min(axis=0)
    nearest = np.full(hub.max() + 1, np.inf)
    np.minimum.at(nearest, hub, legs)
    return hub, legs - nearest[hub]
