"""One capacity, Euclidean space: 2 + ε within the capacity, and 1 + ε with 1 + ε times it.

These are the factors of Theorems 3 and 8; the algorithms are ours. A ball's centre is an estimate
of its cluster's, and is pulled into each ball that is known to contain the true one.
"""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np

from districter.arrays import Bools, Floats
from districter.cluster.facilities.balls import SLACK
from districter.cluster.radii.growth import Balls, Growth, State, changed, with_ball, without_ball


class Estimate(NamedTuple):
    place: tuple[float, ...]
    doubt: float  # the true centre is at most this far away


class Pulls(Growth):
    TAU = 1.0

    @staticmethod
    def split(epsilon: float, overload: float) -> tuple[float, float, float]:
        factor = 1 if overload else 2
        delta = math.sqrt(1 + epsilon / factor) - 1
        return delta, factor * (1 + delta), factor + epsilon

    @cached_property
    def _points(self) -> Floats:
        return self.instance.coordinates

    @cached_property
    def _lengths(self) -> Any:
        return lru_cache(1024)(lambda place: self.instance.lengths(np.array([place]))[:, 0])

    @cached_property
    def _widened(self) -> Floats:
        return (1 + self.delta) * self.radii

    def opened(self, cluster: int, client: int) -> Estimate:
        return Estimate(tuple(self._points[client].tolist()), float(self.radii[cluster]))

    def inside(self, cluster: int, ball: Estimate) -> Bools:
        return self._lengths(ball.place) <= self._widened[cluster] * SLACK

    def holding(self, cluster: int, ball: Estimate) -> Bools:
        return self._lengths(ball.place) <= (self.radii[cluster] + ball.doubt) * SLACK

    def covering(self, state: State, client: int) -> list[State]:
        found = [changed(state, one, self.opened(one, client)) for one in without_ball(state)]
        for cluster in with_ball(state):
            found += _pulled(state, cluster, self._points[client], self.radii[cluster])
        return found

    def moves(self, state: State) -> Iterator[State]:
        """Toward a stray of a cluster that has many, or toward a ball that holds one."""
        found = []
        for cluster in with_ball(state):
            ball, radius = state[cluster], self.radii[cluster]
            strays = self.holding(cluster, ball) & ~self.inside(cluster, ball)
            if self.instance.weights[strays].sum() * SLACK >= self.heavy:
                for client in self.guess.people(cluster, strays, ~self.everybody):
                    found += _pulled(state, cluster, self._points[client], radius)
        for cluster, other in () if self.overload else permutations(with_ball(state), 2):
            if not self._meet(state, cluster, other):
                reach = self.radii[cluster] + self._widened[other]
                found += _pulled(state, cluster, np.array(state[other].place), reach)
        return iter(self.guess.among(found))

    def endings(self, state: State) -> Iterator[Balls]:
        """Within the capacity, a cluster without a ball is the guest of a group that it meets."""
        owners, guests = with_ball(state), without_ball(state)
        centres = np.array([state[owner].place for owner in owners])
        if self.overload:
            yield centres, self._widened[owners]
            return
        groups = self._groups(state)
        for hosts in product(*(self.guess.among(range(len(groups))) for _ in guests)):
            radii, places, reaches = 2 * self.radii, [*centres], []
            for host in sorted(set(hosts)):
                radii[groups[host]] = self._widened[groups[host]]
                centre, radius = self._around(state, groups[host])
                places.append(centre)
                reaches.append(radius + 2 * self.radii[guests][np.equal(hosts, host)].max())
            yield np.array(places), np.append(radii[owners], reaches)

    def _meet(self, state: State, one: int, other: int) -> bool:
        apart = math.dist(state[one].place, state[other].place)
        return apart <= (self._widened[one] + self._widened[other]) * SLACK

    def _groups(self, state: State) -> list[list[int]]:
        """The connected groups of balls. Each ball meets one that comes before it."""
        left, groups = with_ball(state), []
        while left:
            group = [left.pop()]
            for member in group:
                group += [other for other in left if self._meet(state, member, other)]
                left = [other for other in left if other not in group]
            groups.append(group)
        return groups

    def _around(self, state: State, group: list[int]) -> tuple[Floats, float]:
        """A ball around a group, with at most the sum of its radii."""
        centre, radius = np.array(state[group[0]].place), self._widened[group[0]]
        for member in group[1:]:
            place, reach = np.array(state[member].place), self._widened[member]
            apart = math.dist(centre, place)
            if apart + radius <= reach:
                centre, radius = place, reach
            elif apart + reach > radius:
                step = (apart + reach - radius) / 2
                centre, radius = centre + (place - centre) * step / apart, radius + step
        return centre, radius


def _pulled(state: State, cluster: int, toward: Floats, reach: float) -> list[State]:
    """The true centre is within `reach` of `toward`: move to the nearest such place.

    The squared doubt falls by the squared step, so a step beyond the doubt shows a wrong guess.
    """
    place, doubt = state[cluster]
    apart = math.dist(place, toward)
    step = apart - reach
    if not 0 < step <= doubt * SLACK:
        return []
    moved = tuple((place + (toward - place) * step / apart).tolist())
    left = math.sqrt(max((doubt * SLACK) ** 2 - step**2, 0))
    return [changed(state, cluster, Estimate(moved, left))]
