"""The problem that every solver takes, and the answer that every solver gives."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from districter.arrays import Floats, Ints

# Rows of coordinates where centres are free; site numbers where they are chosen among sites.
Centres: TypeAlias = NDArray[Any]
UNSERVED = -1


@dataclass(frozen=True, eq=False)
class Fairness:
    """Group g makes up from `low[g]` to `high[g]` of every centre's load."""

    mix: Floats  # the share of each client (row) that is in each group (column)
    low: Floats
    high: Floats
    outliers: Floats  # how much of each group may go unserved
    names: tuple[str, ...]
    whole_people: bool = False  # every share is 0 or 1, and no unit of weight may be split


@dataclass(frozen=True, eq=False)
class Instance:
    """Weighted clients to be served by k centres, each with a load from `lower` to `upper`.

    Clients are `points` in the plane, served from anywhere or only from `sites`. Or the instance
    has `distances`, with a row per client and a column per site. All arrays are C-ordered float64.
    Fewer than k sites may open, unless there is a lower bound.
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
    capacities: Floats | None = None  # of each site, in place of `upper`
    opening: Floats | None = None  # what each site adds to the cost if it opens
    outliers: float = 0.0  # how much weight may go unserved
    fairness: Fairness | None = None
    spares: int = 0  # so many last sites are copies of others, which only a complete search needs

    @property
    def power(self) -> int:
        """A unit of weight costs its distance to this power."""
        return 2 if self.objective == "means" else 1

    @property
    def coordinates(self) -> Floats:
        """The `points`, for a method that cannot do with distances alone."""
        if self.points is None:
            raise ValueError("This method needs the clients' points, but has only distances.")
        return self.points

    @property
    def has_free_centres(self) -> bool:
        return self.sites is None and self.distances is None

    @property
    def site_count(self) -> int:
        if self.distances is not None:
            return self.distances.shape[1]
        return 0 if self.sites is None else len(self.sites)

    @property
    def main_sites(self) -> int:
        return self.site_count - self.spares

    @property
    def may_open_fewer(self) -> bool:
        """Whether it can pay to open fewer than k sites."""
        return self.opening is not None and self.lower == 0 and self.seats is None

    @cached_property
    def site_capacities(self) -> Floats:
        return np.full(self.site_count, self.upper) if self.capacities is None else self.capacities

    @cached_property
    def site_costs(self) -> Floats:
        return np.zeros(self.site_count) if self.opening is None else self.opening

    @cached_property
    def total_weight(self) -> float:
        return float(self.weights.sum())

    def bounds(self, centres: Centres) -> tuple[Floats, Floats]:
        """The least and the greatest load of each of these centres."""
        seats = np.ones(len(centres)) if self.seats is None else self.seats
        upper = self.upper if self.capacities is None else self.capacities[centres]
        return self.lower * seats, upper * seats

    def opening_cost(self, centres: Centres) -> float:
        return 0.0 if self.opening is None else float(self.opening[centres].sum())

    def positions(self, centres: Centres) -> Floats:
        """Where these centres lie in the plane."""
        return np.ascontiguousarray(centres if self.sites is None else self.sites[centres], float)

    def costs(self, centres: Centres) -> Floats:
        """The cost of a unit of each client (row) at each of these centres (column)."""
        lengths = self.lengths(centres)
        return lengths if self.power == 1 else lengths * lengths

    def lengths(self, centres: Centres, clients: Ints | slice = slice(None)) -> Floats:
        """The distance from each of these clients (row) to each of these centres (column)."""
        if self.distances is not None:
            return self.distances[clients].take(centres, axis=1)
        return cdist(self.coordinates[clients], self.positions(centres))

    def with_clients(self, clients: Ints, weights: Floats) -> Instance:
        """The same problem for some of the clients, with other weights."""
        fairness = self.fairness
        return replace(
            self,
            weights=weights,
            points=None if self.points is None else self.points[clients],
            distances=None if self.distances is None else self.distances[clients],
            fairness=fairness and replace(fairness, mix=fairness.mix[clients]),
        )

    def with_sites(self, sites: Ints) -> Instance:
        """The same problem with only these sites."""
        return replace(
            self,
            sites=None if self.sites is None else self.sites[sites],
            distances=None if self.distances is None else self.lengths(sites),
            capacities=None if self.capacities is None else self.capacities[sites],
            opening=None if self.opening is None else self.opening[sites],
            spares=0,
        )

    def as_matrix(self) -> Instance:
        """The same problem with the distance from every client to every site worked out."""
        distances = self.lengths(np.arange(self.site_count))
        return replace(self, points=None, sites=None, distances=distances)


@dataclass(frozen=True, eq=False)
class Assignment:
    """`amount[e]` of client `client[e]` goes to centre `centre[e]`.

    The `prices` are the dual solution: a client goes only where cost plus price is least, and a
    price is positive only at a centre's upper bound and negative only at its lower bound.
    Outliers have no entry. With outliers or fairness the dual solution is `tolls`: a unit of
    client i pays tolls[0, j] + mix[i] @ tolls[1:, j] at centre j, the last j being for no centre.
    """

    client: Ints
    centre: Ints
    amount: Floats
    labels: Ints  # for each client, the centre that takes most of it, or UNSERVED
    prices: Floats
    cost: float
    tolls: Floats | None = None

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
    opening: float = 0.0  # the opening costs of the centres
    radii: Floats | None = None  # of each centre's ball, when their sum is the objective
    guesses: int = 0  # how many a budgeted search made
    overload: float = 0.0  # the share by which the solver was asked to let loads exceed capacity

    @property
    def cost(self) -> float:
        travel = self.assignment.cost if self.radii is None else float(self.radii.sum())
        return travel + self.opening
