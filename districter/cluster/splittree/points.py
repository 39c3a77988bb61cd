"""The points that a round's tree divides: the clients, and every place where a centre may open."""

from collections.abc import Sequence

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.splittree.metric import Matrix, Plane, Space
from districter.errors import present

# A leaf's net is too coarse for the last few percent, so it gets finer toward L's centres:
# free ones have rings of points around them, at up to these shares of their clients' distance.
RINGS = np.array([0.6, 0.3, 0.12])
PER_RING = 6


def lay_out(
    instance: Instance,
    current: Solution,
    pool: Sequence[Centres],
    refined: bool,
    rng: np.random.Generator,
) -> tuple[Space, Ints, Ints, Ints]:
    """The space, with the clients first. Then, as its points: the sites, L's centres, and the
    sites that are near those or in the pool. Only a `refined` space gets rings."""
    clients = len(instance.weights)
    if instance.has_free_centres:
        rings = _rings(instance, current, rng) if refined else np.empty((0, 2))
        plane = Plane(np.concatenate([instance.coordinates, current.centres, rings, *pool]))
        sites = np.arange(len(plane))
        return plane, sites, sites[clients : clients + instance.k], sites[clients + instance.k :]
    if instance.distances is not None:
        space: Space = Matrix(instance.distances)
        sites = np.arange(clients)
    else:
        space = Plane(np.concatenate([instance.coordinates, present(instance.sites)]))
        sites = np.arange(clients, len(space))
    centres = sites[current.centres]
    lengths = space.between(space.at(centres), space.at(sites))
    near = np.argsort(lengths, kind="stable")[:, : len(RINGS) * PER_RING]
    return space, sites, centres, sites[np.unique(np.concatenate([near.ravel(), *pool]))]


def _rings(instance: Instance, current: Solution, rng: np.random.Generator) -> Floats:
    flow, k = current.assignment, instance.k
    lengths = np.hypot(*(instance.coordinates[flow.client] - current.centres[flow.centre]).T)
    reach = np.bincount(flow.centre, flow.amount * lengths, k) / np.maximum(flow.loads, 1e-300)
    radii = reach[:, None, None] * RINGS[:, None] * rng.uniform(0.5, 1, (k, len(RINGS), 1))
    angles = (np.arange(PER_RING) + rng.random((k, len(RINGS), 1))) * 2 * np.pi / PER_RING
    offsets = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)
    return (current.centres[:, None, None] + offsets).reshape(-1, 2)
