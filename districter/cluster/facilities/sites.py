"""What the solvers that choose among sites share."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import evaluate
from districter.cluster.facilities.balls import fitted
from districter.cluster.instance import Centres, Instance, Solution
from districter.errors import InputError


def draw_by(weights: Floats, rng: np.random.Generator, count: int) -> Ints:
    """Indices drawn in proportion to the weights, or evenly if all are zero."""
    running = np.cumsum(weights)
    if running[-1] <= 0:
        return rng.integers(len(weights), size=count)
    return np.searchsorted(running, rng.random(count) * running[-1], side="right")


def site_lengths(instance: Instance, client: int) -> Floats:
    """The distance from one client to every site."""
    return instance.lengths(np.arange(instance.site_count), slice(client, client + 1))[0]


def nearest_site(instance: Instance, client: int, taken: Collection[int] = ()) -> int:
    lengths = site_lengths(instance, client)
    lengths[list(taken)] = np.inf
    return int(lengths.argmin())


def spread_out(
    instance: Instance,
    count: int,
    rng: np.random.Generator,
    centre_for: Callable[[int, list], object] | None = None,
) -> Centres:
    """Centres for clients drawn by weight times cost at the centres so far, as in k-means++."""
    centres: list = []
    costs = np.full(len(instance.weights), np.inf)
    for _ in range(count):
        client = int(draw_by(instance.weights * (costs if centres else 1), rng, 1)[0])
        centres.append(
            centre_for(client, centres) if centre_for else nearest_site(instance, client, centres)
        )
        costs = np.minimum(costs, instance.costs(np.array(centres[-1:]))[:, 0])
    return np.array(centres)


def between_sites(instance: Instance, first: Ints, second: Ints) -> Floats:
    """Distances between sites. A matrix gives only the shortest way through a client."""
    if instance.sites is not None:
        return cdist(instance.sites[first], instance.sites[second])
    others = instance.lengths(second)
    lengths = np.array([(one[:, None] + others).min(axis=0) for one in instance.lengths(first).T])
    return np.where(first[:, None] == second, 0.0, lengths)


def is_metric(instance: Instance) -> bool:
    """Whether the distances obey the triangle inequality, on which every guarantee rests."""
    lengths = instance.distances
    if lengths is None:
        return True
    sites = np.arange(instance.site_count)
    apart = between_sites(instance, sites, sites)
    return all((lengths <= (lengths[:, [site]] + apart[site]) * (1 + 1e-9)).all() for site in sites)


def lifted(instance: Instance, solution: Solution) -> Solution:
    """The centres of a solution for a smaller copy, with their assignment on the instance."""
    if solution.overload:
        instance = replace(instance, upper=instance.upper * (1 + solution.overload))
    if solution.radii is not None:
        found = fitted(instance, solution.centres, solution.radii)
    else:
        found = evaluate(instance, solution.centres, solution.assignment.prices)
    if found is None:
        raise no_solution()
    return replace(solution, assignment=found.assignment, opening=found.opening, radii=found.radii)


def no_solution() -> InputError:
    return InputError(
        "No centres that were tried can serve everybody within the capacities and shares; "
        "widen the bounds, or search longer."
    )
