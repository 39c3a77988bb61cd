"""The problem that every solver takes, and the answer that every solver gives."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from districter.arrays import Floats, Ints

# Rows of coordinates where centres are free; site numbers where they are chosen among sites.
Centres: TypeAlias = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Instance:
    """Weighted clients to be served by k centres, each with a load from `lower` to `upper`.

    Clients are `points` in the plane, served from anywhere or only from `sites`. Or the instance
    has `distances`, with a row per client and a column per site. All arrays are C-ordered float64.
    """

    weights: Floats
    k: int
    upper: float
    lower: float = 0.0
    objective: str = "means"
    points: Floats | None = None
    sites: Floats | None = None
    distances: Floats | None = None
    seats: Floats | None = None  # centre j's bounds are multiplied by seats[j]

    @property
    def power(self) -> int:
        """A unit of weight costs its distance to this power."""
        return 2 if self.objective == "means" else 1

    @property
    def has_free_centres(self) -> bool:
        return self.sites is None and self.distances is None

    @cached_property
    def total_weight(self) -> float:
        return float(self.weights.sum())

    def bounds(self, centres: Centres) -> tuple[Floats, Floats]:
        """The least and the greatest load of each of these centres."""
        seats = np.ones(len(centres)) if self.seats is None else self.seats
        return self.lower * seats, self.upper * seats

    def positions(self, centres: Centres) -> Floats:
        """Where these centres lie in the plane."""
        return np.ascontiguousarray(centres if self.sites is None else self.sites[centres], float)

    def costs(self, centres: Centres) -> Floats:
        """The cost of a unit of each client (row) at each of these centres (column)."""
        if self.distances is not None:
            return np.ascontiguousarray(self.distances[:, centres] ** self.power)
        assert self.points is not None
        offsets = self.points[:, None] - self.positions(centres)
        return (offsets**2).sum(axis=2) ** (self.power / 2)


@dataclass(frozen=True, eq=False)
class Assignment:
    """`amount[e]` of client `client[e]` goes to centre `centre[e]`.

    The `prices` are the dual solution: a client goes only where cost plus price is least, and a
    price is positive only at a centre's upper bound and negative only at its lower bound.
    """

    client: Ints
    centre: Ints
    amount: Floats
    labels: Ints  # for each client, the centre that takes most of it
    prices: Floats
    cost: float

    @property
    def loads(self) -> Floats:
        return np.bincount(self.centre, self.amount, len(self.prices)).astype(float)


@dataclass(frozen=True)
class Stage:
    """The cost per unit of weight after one stage of a solver, and the time that it took."""

    name: str
    cost: float
    seconds: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Centres, the best assignment to them, and what the solver can say about its search."""

    centres: Centres
    assignment: Assignment
    stages: tuple[Stage, ...] = ()
    search: str = "heuristic"  # or "exhaustive", "pruned", "sampled"
    guarantee: str | None = None  # only when the search that the proof needs was complete
    runners_up: tuple[Centres, ...] = ()  # other good sets of centres, best first

    @property
    def cost(self) -> float:
        return self.assignment.cost
