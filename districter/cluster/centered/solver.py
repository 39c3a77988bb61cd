"""7 + ε through ℓ-centred instances (Adamczyk and others, section 4).

Once all travel goes through hubs, it is enough to guess how many sites open at each hub. With equal
capacities they are the nearest ones, which is exact. Otherwise the sites of a hub are put in
buckets by their distance to it, and the largest of each bucket open.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.centered.hubs import Centred, hubs_by_filtering, own_hubs
from districter.cluster.facilities.classes import classes_of, geometric_class, rank_within
from districter.cluster.facilities.copies import at_clients, without_spares
from districter.cluster.facilities.enumeration import prefix_sets
from districter.cluster.facilities.guarantee import among_clients
from districter.cluster.facilities.guessing import Budget, Guesses, best_guess
from districter.cluster.facilities.sites import spread_out
from districter.cluster.instance import Instance, Solution
from districter.cluster.outliers.reduction import by_reduction
from districter.cluster.registry import Search
from districter.progress import Progress

EPSILON = 1.0
MOST_PAIRS = 10_000  # of client and site, in the linear program that places the hubs
SAMPLED_HUBS = 12  # for each of the k, where that program is too large


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    epsilon, sited = search.dials.get("epsilon", EPSILON), at_clients(instance, spares=True)

    def inner(rest: Instance, budget: Budget, progress: Progress) -> Solution:
        return best_guess(rest, lambda one, rng: Buckets(one, epsilon, rng), budget, progress)

    return among_clients(instance, by_reduction(inner, sited, Budget(search), progress), sited)


def buckets_of(
    instance: Instance, hub: Ints, leg: Floats, delta: float, floor: float
) -> tuple[Ints, Ints]:
    """Each site's bucket, and its place in the order in which that bucket's sites open.

    Legs up to `floor` share the innermost bucket.
    """
    traits = [hub, geometric_class(instance.site_costs, 1 + delta)]
    if instance.capacities is not None:
        traits.append(geometric_class(leg, 1 + delta, floor))
    bucket = classes_of(*traits)
    return bucket, rank_within(bucket, -instance.site_capacities, leg)


def configurations(
    instance: Instance, bucket: Ints, rank: Ints, most: int, factor: float | None
) -> Guesses | None:
    """Every way to share k among the buckets."""
    order = np.lexsort((rank, bucket))
    order = order[rank[order] < instance.k]
    rows = prefix_sets(rank[order], instance.k, most, instance.may_open_fewer)
    return None if rows is None else Guesses(order, rows, factor)


@dataclass(frozen=True, eq=False)
class Buckets:
    instance: Instance
    epsilon: float
    rng: np.random.Generator

    @property
    def delta(self) -> float:
        """Solves (3 + 4 (1 + δ)) (1 + δ) + δ = 7 + ε: for the hubs, the buckets, the innermost."""
        return (math.sqrt(9 + self.epsilon) - 3) / 2

    def every(self, most: int) -> Guesses | None:
        instance = self.instance
        is_median = instance.objective == "median"  # squares of legs do not add up
        if (own := own_hubs(instance, most)) is not None:
            is_exact = instance.capacities is None and instance.opening is None
            factor = (1 if is_exact else 1 + self.epsilon) if is_median else None
            buckets = buckets_of(instance, *own, self.epsilon, 0.0)
            if guesses := configurations(instance, *buckets, most, factor):
                return guesses
        if len(instance.weights) * instance.main_sites > MOST_PAIRS:
            return None
        hubs, bound = hubs_by_filtering(without_spares(instance), self.delta)
        centred = Centred.around(instance, hubs)
        # The paper guesses the longest trip only to size the innermost bucket; the bound does that.
        floor = self.delta * bound / instance.total_weight
        buckets = buckets_of(instance, centred.site_hub, centred.site_leg, self.delta, floor)
        return configurations(instance, *buckets, most, 7 + self.epsilon if is_median else None)

    @cached_property
    def _sampled(self) -> tuple[Centred, Ints, Ints]:
        instance = self.instance
        count = min(SAMPLED_HUBS * instance.k, instance.site_count)
        centred = Centred.around(instance, spread_out(instance, count, self.rng))
        return centred, *buckets_of(instance, centred.site_hub, centred.site_leg, self.delta, 0.0)

    def propose(self, sample: Ints, taken: Ints) -> int:
        """A bucket at the hub of a client, or the next hub with a site left, and its best site."""
        centred, bucket, rank = self._sampled
        free = np.setdiff1d(np.arange(len(bucket)), taken)
        apart = centred.apart[centred.client_hub[sample[0]], centred.site_hub[free]]
        one = self.rng.choice(free[apart == apart.min()])
        alike = free[bucket[free] == bucket[one]]
        return int(alike[rank[alike].argmin()])
