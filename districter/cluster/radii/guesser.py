"""How the algorithms for one capacity guess: in every way at once, or in one way at random."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from districter.arrays import Bools, Floats
from districter.cluster.facilities.sites import draw_by

Option = TypeVar("Option")
FAILURE = 1e-6  # the chance that some sample misses the people that it was drawn to find
LIGHT = 0.1  # how often a random run guesses that a cluster is light


class Guesser(Protocol):
    def among(self, options: Sequence[Option]) -> Sequence[Option]:
        """Those to go on with."""

    def light(self) -> Sequence[bool]:
        """Whether the next cluster is light."""

    def people(self, cluster: int, allowed: Bools, uncovered: Bools) -> Sequence[int]:
        """Clients to go on with, of whom one is to be in this cluster."""


@dataclass
class Branching:
    """Every option. Of many clients a sample is enough, so the branches do not grow with them."""

    weights: Floats
    rng: np.random.Generator
    sample: int
    has_sampled: bool = False

    @staticmethod
    def sample_for(share: float, draws: float) -> int:
        """Large enough to hit, each of so many times, a set with this share of the people."""
        return math.ceil(math.log(draws / FAILURE) / min(share, 1))

    def among(self, options: Sequence[Option]) -> Sequence[Option]:
        return options

    def light(self) -> Sequence[bool]:
        return True, False

    def people(self, cluster: int, allowed: Bools, uncovered: Bools) -> Sequence[int]:
        if np.count_nonzero(allowed) <= self.sample:
            return np.flatnonzero(allowed).tolist()
        self.has_sampled = True
        return np.unique(draw_by(self.weights * allowed, self.rng, self.sample)).tolist()


@dataclass(frozen=True, eq=False)
class Drawing:
    """One option. Clients are drawn by weight, from those in no ball while there are any."""

    weights: Floats
    rng: np.random.Generator

    def among(self, options: Sequence[Option]) -> Sequence[Option]:
        return [options[int(self.rng.integers(len(options)))]] if len(options) else []

    def light(self) -> Sequence[bool]:
        return [self.rng.random() < LIGHT]

    def people(self, cluster: int, allowed: Bools, uncovered: Bools) -> Sequence[int]:
        allowed = allowed & uncovered if (allowed & uncovered).any() else allowed
        return draw_by(self.weights * allowed, self.rng, 1).tolist() if allowed.any() else []
