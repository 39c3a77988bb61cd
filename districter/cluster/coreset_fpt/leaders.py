"""Leaders, radii and colour coding (Cohen-Addad and Li, section 2.2).

Guess for each optimal centre its nearest client, the leader, and the distance between them. The
largest site in that ring has as much room, and is at most 3 + ε times as far from any client of
the cluster. Random colours keep two rings from taking the same site. With opening costs, the cost
is guessed too (Dabas, Gupta and Inamdar, section 6.1).
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.facilities.classes import classes_of, geometric_class, rank_within
from districter.cluster.facilities.copies import at_clients, twins
from districter.cluster.facilities.enumeration import NOTHING, prefix_sets
from districter.cluster.facilities.guarantee import among_clients
from districter.cluster.facilities.guessing import Budget, Guesses, best_guess
from districter.cluster.facilities.sites import site_lengths
from districter.cluster.instance import Instance, Solution
from districter.cluster.outliers.reduction import by_reduction
from districter.cluster.registry import Search
from districter.progress import Progress

EPSILON = 0.5
FAILURE = 1e-6  # the chance that no colouring gives the optimal sites k different colours
MOST_RINGS, MOST_COLOURED = 3e6, 2e8  # pairs of leader and site; the same times the colourings
NEAREST = 0.35  # a sampled radius reaches each next site with the rest of this probability


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    epsilon, sited = search.dials.get("epsilon", EPSILON), at_clients(instance, spares=True)

    def inner(rest: Instance, budget: Budget, progress: Progress) -> Solution:
        return best_guess(rest, lambda one, rng: Leaders(one, epsilon, rng), budget, progress)

    return among_clients(instance, by_reduction(inner, sited, Budget(search), progress), sited)


@dataclass(frozen=True, eq=False)
class Leaders:
    instance: Instance
    epsilon: float
    rng: np.random.Generator

    @property
    def factor(self) -> float:
        return 3**self.instance.power + self.epsilon

    def ring_of(self, lengths: Floats) -> Ints:
        """In a ring whose radii are 1 + δ apart, a detour is at most 3 + δ times the distance."""
        return geometric_class(lengths, self.factor ** (1 / self.instance.power) - 2)

    @cached_property
    def price_class(self) -> Ints:
        return geometric_class(self.instance.site_costs, 1 + self.epsilon)

    @cached_property
    def rings(self) -> tuple[Ints, Ints]:
        """For each leader, radius and opening cost: its number, and its sites, largest first."""
        instance, count = self.instance, self.instance.site_count
        lengths = instance.lengths(np.arange(count), np.flatnonzero(instance.weights)).ravel()
        leader, site = np.divmod(np.arange(len(lengths)), count)
        ring = classes_of(leader, self.ring_of(lengths), self.price_class[site])
        order = np.lexsort((lengths, -instance.site_capacities[site], ring))
        return ring[order], site[order]

    def picked(self, colour: Ints) -> Bools:
        """Which sites are the largest of their colour in some ring."""
        ring, site = self.rings
        firsts = np.unique(ring * (colour.max() + 1) + colour[site], return_index=True)[1]
        return np.bincount(site[firsts], minlength=len(colour)) > 0

    def every(self, most: int) -> Guesses | None:
        """Guesses that lead to the same sites count once."""
        instance, count = self.instance, self.instance.site_count
        k, sites = min(instance.k, count), np.arange(count)
        if len(instance.weights) * instance.main_sites > MOST_RINGS:
            return None
        first = twins(instance)
        places = np.unique(first)
        distinct = (
            self if len(places) == count else replace(self, instance=instance.with_sites(places))
        )
        always = int(distinct.picked(np.zeros(len(places), int)).sum())
        if always == len(places):  # colours would only deal out these sites in every way
            order = np.argsort(first, kind="stable")
            rows = prefix_sets(rank_within(first)[order], k, most, instance.may_open_fewer)
            return None if rows is None else Guesses(order, rows, self.factor)
        colourful = math.exp(math.lgamma(k + 1) - k * math.log(k))
        pairs = len(instance.weights) * count
        if math.comb(always, k) > most or pairs > min(MOST_RINGS, MOST_COLOURED * colourful / 14):
            return None
        rows = np.empty((0, k), int)
        for _ in range(1 if k == 1 else math.ceil(math.log(FAILURE) / math.log1p(-colourful))):
            colour = self.rng.integers(k, size=count)
            picked = self.picked(colour)
            choices = [sites[picked & (colour == one)] for one in range(k)]
            if instance.may_open_fewer:
                choices = [np.append(choice, NOTHING) for choice in choices]
            if math.prod(map(len, choices)) > most + 1:
                return None
            more = np.stack(np.meshgrid(*choices), axis=-1).reshape(-1, k)
            rows = np.vstack([rows, np.sort(more[more.max(axis=1, initial=NOTHING) >= 0])])
            if len(rows) > 4 * most and len(rows := np.unique(rows, axis=0)) > most:
                return None
        rows = np.unique(rows, axis=0)
        caveat = f"with probability {1 - FAILURE:g}, "
        return Guesses(sites, rows, self.factor, caveat) if 0 < len(rows) <= most else None

    def propose(self, sample: Ints, taken: Ints) -> int:
        """A leader, a ring that has a site of the new centre's colour, and the largest such."""
        instance, rng = self.instance, self.rng
        lengths = site_lengths(instance, sample[0])
        free = np.setdiff1d(np.arange(len(lengths)), taken)
        place = min(int(rng.geometric(NEAREST)), len(free)) - 1
        one = free[np.argpartition(lengths[free], place)[place]]
        ring = self.ring_of(lengths)
        alike = (ring[free] == ring[one]) & (self.price_class[free] == self.price_class[one])
        coloured = np.append(one, free[alike & (rng.random(len(free)) * instance.k < 1)])
        return int(coloured[instance.site_capacities[coloured].argmax()])
