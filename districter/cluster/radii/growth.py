"""What the algorithms for one capacity share: balls open at heavy clusters, then cover the rest.

A cluster is heavy if it has `tau` / k of the capacity, so the light ones together have less than
`tau` of it. docs/radii.md has the proofs.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, ClassVar, TypeAlias

import numpy as np

from districter.arrays import Bools, Floats
from districter.cluster.facilities.balls import SLACK
from districter.cluster.instance import Centres, Instance
from districter.cluster.radii.guesser import Guesser

# For each cluster that has been looked at: its ball, or None if it has none yet.
State: TypeAlias = tuple[Any, ...]
Balls: TypeAlias = tuple[Centres, Floats]


class Growth(ABC):
    """One algorithm, for one guess of the optimal radii. Every client has weight."""

    TAU: ClassVar[float]  # within the capacity

    def __init__(
        self, instance: Instance, radii: Floats, delta: float, overload: float, guess: Guesser
    ) -> None:
        self.instance, self.radii, self.delta, self.guess = instance, radii, delta, guess
        self.overload = overload
        self.heavy = self.least_heavy(instance, overload)
        self.everybody = np.ones(len(instance.weights), bool)

    @classmethod
    def least_heavy(cls, instance: Instance, overload: float) -> float:
        return (overload or cls.TAU) * instance.upper / instance.k

    @staticmethod
    @abstractmethod
    def split(epsilon: float, overload: float) -> tuple[float, float, float]:
        """δ, the factor over the guessed radii, and the factor over the optimum."""

    @abstractmethod
    def opened(self, cluster: int, client: int) -> Hashable:
        """The cluster's first ball, given one of its clients."""

    @abstractmethod
    def inside(self, cluster: int, ball: Any) -> Bools: ...

    def holding(self, cluster: int, ball: Any) -> Bools:
        """Clients among whom the whole cluster is, if the guesses were right."""
        return self.inside(cluster, ball)

    @abstractmethod
    def covering(self, state: State, client: int) -> Sequence[State]:
        """A state for each cluster to which this client, who is in no ball, may belong."""

    @abstractmethod
    def endings(self, state: State) -> Iterator[Balls]:
        """The answers to try once everybody is in a ball."""

    def moves(self, state: State) -> Iterator[State]:
        """What else may be done once everybody is in a ball."""
        return iter(())

    def uncovered(self, state: State) -> Bools:
        left = self.everybody.copy()
        for cluster in with_ball(state):
            left &= ~self.inside(cluster, state[cluster])
        return left

    def is_cover(self, state: State) -> bool:
        return len(state) == len(self.radii) and not self.uncovered(state).any()

    def is_possible(self, state: State) -> bool:
        """Right guesses leave no more people to the other clusters than those can hold."""
        weights, room, k = self.instance.weights, self.instance.upper * SLACK, len(self.radii)
        beyond = [~self.holding(cluster, state[cluster]) for cluster in with_ball(state)]
        if any(weights[one].sum() > (k - 1) * room for one in beyond):
            return False
        return not beyond or weights[np.all(beyond, axis=0)].sum() <= (k - len(beyond)) * room

    def successors(self, state: State) -> Iterator[State]:
        uncovered, cluster = self.uncovered(state), len(state)
        if cluster < len(self.radii):
            for is_light in self.guess.light() if self._one_more_light(state) else [False]:
                if is_light:
                    yield (*state, None)
                else:
                    for client in self.guess.people(cluster, self.everybody, uncovered):
                        yield (*state, self.opened(cluster, client))
        elif uncovered.any():
            yield from self.guess.among(self.covering(state, int(uncovered.argmax())))
        else:
            yield from self.moves(state)

    def _one_more_light(self, state: State) -> bool:
        """Whether the other clusters could then still hold everybody else."""
        light, instance = state.count(None) + 1, self.instance
        room = (len(self.radii) - light) * instance.upper + light * self.heavy
        return room * SLACK >= instance.total_weight


def with_ball(state: State) -> list[int]:
    return [cluster for cluster, ball in enumerate(state) if ball is not None]


def without_ball(state: State) -> list[int]:
    return [cluster for cluster, ball in enumerate(state) if ball is None]


def changed(state: State, cluster: int, ball: Hashable) -> State:
    return (*state[:cluster], ball, *state[cluster + 1 :])
