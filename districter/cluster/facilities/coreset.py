"""Ring sampling: a few weighted clients that cost about as much as all, at any k centres.

Algorithm 1 of Cohen-Addad and Li, for weighted clients. As in Dabas, Gupta and Inamdar, the rings
lie around a solution without capacities, and each group is sampled on its own.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.facilities.classes import classes_of, geometric_class
from districter.cluster.facilities.copies import at_clients
from districter.cluster.facilities.sites import lifted, spread_out
from districter.cluster.instance import Instance, Solution
from districter.progress import Progress

# Ring centres for each of the k, and the fewest points that a ring should get on average.
BICRITERIA, RING_POINTS = 2, 24
MIX_STEPS = 4


def ring_sample(
    whole: Instance, size: int, rng: np.random.Generator, keep_rows: bool = False
) -> Instance:
    """The instance on at most `size` clients, with the same total weight in every ring.

    With `keep_rows` the other clients stay, without weight, so that a square matrix stays square.
    """
    clients = np.flatnonzero(whole.weights > 0)
    if len(whole.weights) <= size:
        return whole
    instance = whole.with_clients(clients, whole.weights[clients])
    if len(clients) <= size:
        return whole if keep_rows else instance
    ring = rings_of(instance, size, rng)
    counts = np.bincount(ring)
    # The largest r for which r points from each ring, or all of a smaller ring, fit.
    fits = np.minimum(counts, np.arange(1, size + 1)[:, None]).sum(axis=1) <= size
    members = np.split(np.lexsort((_way_round(instance, ring, rng), ring)), counts.cumsum()[:-1])
    samples = [_sample(some, instance.weights, fits.sum(), rng) for some in members]
    chosen, weights = map(np.concatenate, zip(*samples, strict=True))
    coreset = instance.with_clients(chosen, weights * (instance.total_weight / weights.sum()))
    if keep_rows:
        spread = np.bincount(clients[chosen], coreset.weights, len(whole.weights))
        return replace(whole, weights=spread)
    if not instance.fairness:
        return coreset
    # A point takes its ring's mix, so that every group keeps its total.
    people = instance.weights[:, None] * instance.fairness.mix
    totals = np.column_stack([np.bincount(ring, group) for group in people.T])
    mix = totals / np.bincount(ring, instance.weights)[:, None]
    fairness = replace(instance.fairness, mix=mix[ring[chosen]], whole_people=False)
    return replace(coreset, fairness=fairness)


def rings_of(instance: Instance, size: int, rng: np.random.Generator) -> Ints:
    """Each client's ring: its centre, its distance up to a factor of 2, and its kind of mix."""
    sited = at_clients(instance)
    wanted = BICRITERIA * instance.k + int(min(np.ceil(instance.outliers), instance.k))
    centres = spread_out(sited, max(1, min(wanted, sited.site_count, size // RING_POINTS)), rng)
    nearest, reach = np.zeros(len(sited.weights), int), np.full(len(sited.weights), np.inf)
    for centre in centres:
        lengths = sited.lengths(np.array([centre]))[:, 0]
        nearest[lengths < reach], reach = centre, np.minimum(reach, lengths)
    # Within the mean distance, one ring is enough: its error is small against the whole cost.
    inner = float((instance.weights * reach).sum()) / instance.total_weight
    traits = [nearest, geometric_class(reach, 2, inner)]
    if instance.fairness:
        traits += list((instance.fairness.mix.T * MIX_STEPS).astype(int))
    while traits and (ring := classes_of(*traits)).max() >= size:
        traits.pop()
    return ring


def _way_round(instance: Instance, ring: Ints, rng: np.random.Generator) -> Floats:
    """An order within each ring. In the plane it goes round, so a sample misses no side."""
    if instance.points is None or instance.points.shape[1] != 2:
        return rng.random(len(ring))
    x, y = (
        axis - (np.bincount(ring, axis) / np.bincount(ring))[ring] for axis in instance.points.T
    )
    return np.arctan2(y, x)


def _sample(
    members: Ints, weights: Floats, count: int, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """`count` members, by weight and without replacement, that weigh as much as all of them.

    A client as heavy as a sampled point would be is kept as it is.
    """
    weights = weights[members]
    if len(members) <= count:
        return members, weights
    kept = np.zeros(len(members), bool)
    while True:
        step = weights[~kept].sum() / (count - kept.sum())
        heavy = ~kept & (weights > step * (1 + 1e-12))
        if not heavy.any():
            break
        kept |= heavy
    marks = (rng.random() + np.arange(count - kept.sum())) * step
    drawn = members[~kept][np.searchsorted(weights[~kept].cumsum()[:-1], marks)]
    return np.append(members[kept], drawn), np.append(weights[kept], np.full(len(drawn), step))


def through_coreset(
    solve: Callable[[Instance], Solution],
    instance: Instance,
    size: int,
    seed: int,
    progress: Progress,
    keep_rows: bool,
) -> Solution:
    """Solve a coreset, and assign all clients to the centres found.

    The theorem leaves the constant in its sample size open, so no guarantee survives sampling.
    """
    if np.count_nonzero(instance.weights) <= size:
        return solve(instance)
    progress.step("Sampling a coreset")
    solution = solve(ring_sample(instance, size, np.random.default_rng(seed), keep_rows))
    search = "sampled" if solution.search == "exhaustive" else solution.search
    return replace(lifted(instance, solution), search=search, guarantee=None)
