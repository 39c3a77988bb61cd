"""The four solvers for the sum of radii with one capacity (the factors of Theorems 2, 3, 7, 8)."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Floats, Ints
from districter.cluster.facilities.balls import within
from districter.cluster.facilities.guarantee import promise
from districter.cluster.facilities.guessing import Budget
from districter.cluster.instance import Instance, Solution
from districter.cluster.radii.growth import Growth
from districter.cluster.radii.guesser import FAILURE
from districter.cluster.radii.hosts import Hosts
from districter.cluster.radii.pulls import Pulls
from districter.cluster.radii.trials import Trials
from districter.cluster.registry import DEFAULT_OVERLOAD, Search
from districter.errors import InputError, present
from districter.progress import Progress

EPSILON = 1.0
RUNS = {"fast": 30, "normal": 300, "thorough": 2400}  # up to 20 centres and 2,000 clients


def obstacle(instance: Instance, kind: type[Growth]) -> str | None:
    """Why the algorithm does not apply, with a remedy."""
    if instance.outliers or instance.opening is not None or instance.capacities is not None:
        return "takes one capacity for all, and no outliers or opening costs; choose local"
    if instance.lower or instance.seats is not None:
        return "keeps no least load, so it suits neither draw nor a tolerance; choose local or fpt"
    if kind is Pulls and not instance.has_free_centres:
        return "needs free centres; give points without sites, or --centers free"
    if not instance.has_free_centres and _own_sites(instance) is None:
        return "needs a site at every client; leave out the candidates, or choose fpt"
    return None


def _own_sites(instance: Instance) -> Ints | None:
    """For each client with weight, a site in its place."""
    clients = np.flatnonzero(instance.weights)
    if instance.distances is not None:
        lengths = instance.distances[clients]
        apart, sites = lengths.min(axis=1), lengths.argmin(axis=1)
    else:
        apart, sites = KDTree(instance.sites).query(instance.coordinates[clients])
    return None if apart.any() else sites


def _solve(
    kind: type[Growth], may_overload: bool, instance: Instance, search: Search, progress: Progress
) -> Solution:
    if reason := obstacle(instance, kind):
        raise InputError(f"This solver {reason}.")
    epsilon = search.dials.get("epsilon", DEFAULT_OVERLOAD if may_overload else EPSILON)
    overload, budget = epsilon * may_overload, Budget(search)
    clients, k = (
        np.flatnonzero(instance.weights),
        min(instance.k, instance.site_count or instance.k),
    )
    people = instance.with_clients(clients, instance.weights[clients])
    people = inner = replace(people, k=k, upper=min(instance.upper, np.ceil(instance.total_weight)))
    own = None if instance.has_free_centres else _own_sites(instance)
    if own is not None:
        inner = people.with_sites(own)
    elif kind is Hosts:
        inner = replace(people, sites=people.points)
    trials = Trials(
        inner,
        kind,
        epsilon,
        overload,
        progress,
        None if own is None else (people, own),
        _is_one_person_a_site(people, own),
    )

    rng, least = np.random.default_rng(search.seed), _least_sum(inner)
    runs = RUNS[search.effort] * min(1, 20 / k) ** 2 * min(1, 2000 / len(clients)) ** 0.5
    most = budget.for_all(inner)
    trials.run_at_random(max(1, min(int(runs), most // 2)), least, rng)
    guess = trials.branch(most, least, rng)

    best = present(trials.best)
    centres = inner.positions(best.centres) if instance.has_free_centres else best.centres
    found = present(within(trials.loosened(instance), centres, present(best.radii)))
    found = replace(found, search="sampled", guesses=trials.spent, overload=overload)
    if guess is None:
        return found
    caveat = f"with probability {1 - FAILURE:g}, " if guess.has_sampled else ""
    claim = promise(instance, trials.factor if best.cost <= trials.doubt else None, caveat)
    if claim and overload:
        claim += f" within the capacity, for loads of up to {1 + overload:.10g} times the capacity"
    return replace(found, search="exhaustive", guarantee=claim)


def _is_one_person_a_site(people: Instance, own: Ints | None) -> bool:
    """Then the right guesses never want a site twice."""
    is_whole = (people.weights == 1).all() and people.upper == np.floor(people.upper)
    return bool(is_whole and own is not None and len(set(own)) == len(own))


def _least_sum(instance: Instance) -> float:
    """The optimum is 0 or at least this: of k + 1 places far apart, two share a ball."""
    places = np.arange(instance.site_count) if instance.site_count else instance.coordinates

    def from_client(client: int) -> Floats:
        return instance.lengths(places[[client]])[:, 0]

    lengths, apart = from_client(0), 0.0
    for _ in range(instance.k):
        if not lengths.any():  # no more places than centres, and the last two were the nearest
            break
        apart = float(lengths.max())
        lengths = np.minimum(lengths, from_client(int(lengths.argmax())))
    return apart / 2 or 1.0


metric = partial(_solve, Hosts, False)
metric_overload = partial(_solve, Hosts, True)
euclidean = partial(_solve, Pulls, False)
euclidean_overload = partial(_solve, Pulls, True)
