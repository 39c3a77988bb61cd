"""One capacity, any metric: 4 + ε within the capacity, and 2 + ε with 1 + ε times it.

These are the factors of Theorems 2 and 7; the algorithms are ours. A ball is the client at its
centre, whose site has the same number. With twice its cluster's radius it contains that cluster.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np

from districter.arrays import Bools, Floats
from districter.cluster.facilities.balls import SLACK
from districter.cluster.radii.growth import Balls, Growth, State, changed, with_ball, without_ball


class Hosts(Growth):
    TAU = 0.5

    @staticmethod
    def split(epsilon: float, overload: float) -> tuple[float, float, float]:
        factor = 2 if overload else 4
        return 0.0, factor, factor + epsilon

    @cached_property
    def _lengths(self) -> Any:
        return lru_cache(1024)(lambda client: self.instance.lengths(np.array([client]))[:, 0])

    def opened(self, cluster: int, client: int) -> int:
        return client

    def inside(self, cluster: int, ball: int) -> Bools:
        return self._lengths(ball) <= 2 * self.radii[cluster] * SLACK

    def covering(self, state: State, client: int) -> list[State]:
        return [changed(state, cluster, client) for cluster in without_ball(state)]

    def endings(self, state: State) -> Iterator[Balls]:
        """Each cluster without a ball is the guest of one that it meets, which widens for it."""
        owners, guests = with_ball(state), without_ball(state)
        centres = np.array([state[owner] for owner in owners])
        for hosts in product(*(self.guess.among(owners) for _ in guests)):
            widest = np.zeros(len(state))
            np.maximum.at(widest, list(hosts), self.radii[guests])
            radii: Floats = 2 * (self.radii + widest)[owners]
            doubled = [] if self.overload else sorted(set(hosts))
            for seconds in product(*(self._seconds(state, host) for host in doubled)):
                more = [pair for pair in zip(seconds, doubled, strict=True) if pair[0] is not None]
                sites, clusters = np.array(more, int).reshape(-1, 2).T
                yield np.append(centres, sites), np.append(radii, 2 * self.radii[clusters])

    def _seconds(self, state: State, host: int) -> list[int | None]:
        """None, or a guest's centre spent on a second ball for a host that is too full."""
        near = self.inside(host, state[host])
        return [*self.guess.among([None, *self.guess.people(host, near, ~self.everybody)])]
