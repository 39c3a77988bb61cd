"""Sites at the clients, for the solvers that need sites where centres were to be free.

A client of weight w is that many people, each of whom may hold a centre. So it gets several copies
of its site: first those that its own weight fills, and then spare ones.
"""

from dataclasses import replace

import numpy as np

from districter.arrays import Ints
from districter.cluster.facilities.classes import classes_of
from districter.cluster.instance import Instance

MOST_SPARES = 50_000


def at_clients(instance: Instance, spares: bool = False) -> Instance:
    """Only a complete search needs the `spares`. It goes without if there are too many."""
    if not instance.has_free_centres:
        return instance
    filled, allowed = _copies(instance)
    more = allowed - filled
    more = more if spares and more.sum() <= MOST_SPARES else np.zeros_like(more)
    layers = [np.flatnonzero(filled > layer) for layer in range(filled.max())]
    clients = np.concatenate([*layers, np.repeat(np.arange(len(more)), more)])
    return replace(instance, sites=instance.coordinates[clients], spares=int(more.sum()))


def has_every_copy(instance: Instance, sited: Instance) -> bool:
    """Whether `sited` offers every choice of centres at the people of `instance`."""
    return sited.site_count == _copies(instance)[1].sum()


def _copies(instance: Instance) -> tuple[Ints, Ints]:
    """For each client: the centres that it fills alone, and the most that could be of use there."""
    weights, k = instance.weights, instance.k
    room = instance.upper * (1 if instance.seats is None else instance.seats.min())
    filled = np.clip(np.ceil(weights / room), -(-k // len(weights)), k)
    # Centres at one place can pool their loads, unless each must meet a least load or shares.
    is_bound = instance.lower or instance.seats is not None or instance.fairness
    useful = k if is_bound else min(k, np.ceil(instance.total_weight / room))
    if room >= instance.total_weight and not instance.lower:
        useful = 1
    return filled.astype(int), np.maximum(filled, np.minimum(np.ceil(weights), useful)).astype(int)


def without_spares(instance: Instance) -> Instance:
    """The other sites keep their numbers."""
    return instance.with_sites(np.arange(instance.main_sites)) if instance.spares else instance


def twins(instance: Instance) -> Ints:
    """For each site, the first one with the same place, capacity and opening cost."""
    if instance.sites is None:
        return np.arange(instance.site_count)
    kind = classes_of(*instance.sites.T, instance.site_capacities, instance.site_costs)
    return np.unique(kind, return_index=True)[1][kind]
