"""The steps that build a valid configuration (section 2, Lemmas 10 to 14).

With the optimal radii guessed, each optimal ball gets an approximate ball, which contains it and
has as much room, or a replacement ball, which takes as many clients off the approximate balls that
it meets. A step returns one configuration for each thing that may be true of the optimum.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.cluster.facilities.balls import SLACK

EXTENSION = 10


class Ball(NamedTuple):
    number: int  # of the optimal ball that it stands for
    site: int
    radius: float


class Configuration(NamedTuple):
    approximate: frozenset[Ball] = frozenset()
    replacements: frozenset[Ball] = frozenset()


@dataclass(frozen=True, eq=False)
class Steps:
    lengths: Floats  # from each site (row) to each client
    apart: Floats  # between sites
    weights: Floats
    capacities: Floats
    radii: Floats  # the guess for each optimal ball

    def inside(self, site: int, radius: float) -> Bools:
        return self.lengths[site] <= radius * SLACK

    def extension(self, ball: Ball) -> float:
        return ball.radius + EXTENSION * self.radii[ball.number]

    def uncovered(self, state: Configuration) -> Ints:
        covered = np.zeros(len(self.weights), bool)
        for ball in state.approximate:
            covered |= self.inside(ball.site, ball.radius)
        return np.flatnonzero(~covered)

    def waiting(self, *kinds: frozenset[Ball]) -> list[int]:
        """The optimal balls that have no ball among these, smallest first."""
        done = {ball.number for kind in kinds for ball in kind}
        return [int(n) for n in np.argsort(self.radii, kind="stable") if n not in done]

    def cover(self, state: Configuration, client: int, number: int) -> list[Configuration]:
        """Lemma 12: a client that no ball covers belongs to optimal ball `number`."""
        return self._largest_within(state, self.lengths[:, client], 0.0, number)

    def beside(self, state: Configuration, ball: Ball, number: int) -> list[Configuration]:
        """Lemma 13: optimal ball `number` meets `ball`, and is at least 5 times its guess."""
        if self.radii[number] < 5 * self.radii[ball.number]:
            return []
        return self._largest_within(state, self.apart[ball.site], ball.radius, number)

    def replace(self, state: Configuration, met: frozenset[Ball]) -> list[Configuration]:
        """Lemma 14: the smallest optimal ball that is left meets just these approximate balls."""
        waiting = self.waiting(*state)
        radius, region = self.radii[waiting[0]], self.region(state, met)
        if any(radius > 5 * self.radii[ball.number] for ball in met) or not region.any():
            return []
        balls = self.lengths <= radius * SLACK
        takes = np.minimum(self.capacities, np.einsum("sc,c->s", balls, self.weights * region))
        for ball in state.replacements:
            takes[balls[:, self.inside(ball.site, ball.radius)].any(axis=1)] = -1
        takes[[ball.site for kind in state for ball in kind]] = -1
        site = int(takes.argmax())
        if takes[site] <= 0:
            return []
        found = [
            Configuration(state.approximate, state.replacements | {Ball(waiting[0], site, radius)})
        ]
        found += self._as_optimal(state, site)
        # Or it meets an optimal ball that is left. The site itself may lack the room for that one.
        for number in waiting:
            found += self._largest_within(state, self.apart[site], radius, number)
        return found

    def region(self, state: Configuration, met: frozenset[Ball]) -> Bools:
        """The clients in the extension of every ball that is met, and in no other ball."""
        region = np.ones(len(self.weights), bool)
        for ball in state.approximate:
            if ball in met:
                region &= self.inside(ball.site, self.extension(ball))
            else:
                region &= ~self.inside(ball.site, ball.radius)
        return region

    def solution(self, state: Configuration) -> tuple[Ints, Floats]:
        """Lemma 10: the approximate balls, extended, and the replacements can serve everybody."""
        balls = [(ball.site, self.extension(ball)) for ball in state.approximate]
        balls += [(ball.site, ball.radius) for ball in state.replacements]
        sites, radii = zip(*sorted(balls), strict=True)
        return np.array(sites), np.array(radii)

    def _largest_within(
        self, state: Configuration, lengths: Floats, gap: float, number: int
    ) -> list[Configuration]:
        """Optimal ball `number` comes within `gap` of the place that has these `lengths` to sites.

        The largest free site that near to the place has its room, and a ball there contains it.
        """
        reach = gap + self.radii[number]
        near = lengths <= reach * SLACK
        near[[ball.site for ball in state.approximate]] = False
        if not near.any():
            return []
        largest = near & (self.capacities == self.capacities[near].max())
        site = int(np.where(largest, lengths, np.inf).argmin())
        ball = Ball(number, site, 2 * reach + self.radii[number])
        return [Configuration(state.approximate | {ball}), *self._as_optimal(state, site)]

    def _as_optimal(self, state: Configuration, site: int) -> list[Configuration]:
        """The site may be an optimal ball's own centre, which no other ball must take."""
        balls = (Ball(n, site, self.radii[n]) for n in self.waiting(state.approximate))
        return [Configuration(state.approximate | {ball}) for ball in balls]
