"""1 + ε in the plane (Cohen-Addad and Li, section 3): a short list of centres, then every k of it.

The list holds a centre that is nearly as good as the optimal one for any cluster at all, so it does
whatever capacities, lower bounds or shares do to the clusters.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Floats, Ints
from districter.cluster.facilities.classes import classes_of, geometric_class, rank_within
from districter.cluster.facilities.enumeration import multisets, subsets
from districter.cluster.facilities.guessing import Budget, Guesses, Space, best_guess
from districter.cluster.instance import Instance, Solution
from districter.cluster.outliers.reduction import by_reduction
from districter.cluster.registry import Search
from districter.errors import InputError, present
from districter.progress import Progress

EPSILON = 0.5
MOST_LATTICE = 2_000_000
NEAREST = 0.5  # a sampled site is each next one with the rest of this probability


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    require_points(instance)
    epsilon = search.dials.get("epsilon", EPSILON)

    def space_for(one: Instance, rng: np.random.Generator) -> Space:
        return Samples(one, epsilon, rng) if one.has_free_centres else Nets(one, epsilon, rng)

    def inner(rest: Instance, budget: Budget, progress: Progress) -> Solution:
        return best_guess(rest, space_for, budget, progress)

    return by_reduction(inner, instance, Budget(search), progress)


def require_points(instance: Instance) -> None:
    if instance.points is None:
        raise InputError(
            "The fpt-euclidean solver needs points in the plane; for a matrix use fpt."
        )


def inhabited_places(instance: Instance) -> Floats:
    return np.unique(instance.coordinates[instance.weights > 0], axis=0)


def lattice_near(points: Floats, reach: float, side: float, box: Floats) -> Floats | None:
    """The middles of the squares within `reach` of a point that meet the bounds of `box`.

    A best centre lies within the bounds of its clients. None if there would be too many.
    """
    steps, corner = math.ceil(reach / side), box.min(axis=0)
    if len(points) * (2 * steps + 1) ** 2 > MOST_LATTICE:
        return None
    offsets = np.mgrid[-steps : steps + 1, -steps : steps + 1].reshape(2, -1).T
    origin = np.fmod(
        corner, side
    )  # counted from a far corner, near squares would lose their digits
    squares = (np.floor((points - origin) / side)[:, None] + offsets).reshape(-1, 2)
    middles = origin + (squares + 0.5) * side
    middles = middles[((middles >= corner) & (middles - side / 2 <= box.max(axis=0))).all(axis=1)]
    distinct = np.unique(middles[:, 0] + 1j * middles[:, 1])
    return np.column_stack([distinct.real, distinct.imag])


def sample_centre(points: Floats, power: int) -> Floats:
    """The mean of a sample, or some steps of Weiszfeld toward its median."""
    centre = points.mean(axis=0)
    for _ in range(6 if power == 1 and np.ptp(points, axis=0).any() else 0):
        lengths = np.linalg.norm(points - centre, axis=1)
        centre = np.average(points, axis=0, weights=1 / (lengths + 1e-6 * lengths.mean()))
    return centre


@dataclass(frozen=True, eq=False)
class Samples:
    """Free centres (section 3.1), from every small sample of the clients."""

    instance: Instance
    epsilon: float
    rng: np.random.Generator

    def candidates(self, most: int) -> Floats | None:
        points = inhabited_places(self.instance)
        if len(points) > most:
            return None
        if self.instance.power == 1:
            return self._around(points, most)
        # On average, the mean of 1/ε clients drawn from a cluster costs it 1 + ε times its own.
        samples = multisets(len(points), math.ceil(1 / self.epsilon), most)
        if samples is None:
            return None
        first = points[samples[:, :1]]  # so that the mean of one place is exactly that place
        return np.unique(first[:, 0] + (points[samples] - first).mean(axis=1), axis=0)

    def _around(self, points: Floats, most: int) -> Floats | None:
        """For medians, a grid around each sampled client at every scale.

        Any place has a candidate within ε of its distance to the nearest client, or else lies so
        near a client that the client will do.
        """
        found, finder, epsilon = [points], KDTree(points), self.epsilon
        if len(points) == 1:
            return points
        near_enough = finder.query(points, [2])[0][:, 0] * epsilon / (1 + epsilon)
        scale, width = near_enough.min(), float(np.linalg.norm(np.ptp(points, axis=0)))
        while scale < width:
            slack = epsilon * scale  # from a square's middle to its corner
            grid = lattice_near(points[near_enough < 2 * scale], 2 * scale, slack * 2**0.5, points)
            if grid is None or sum(map(len, found)) > most:
                return None
            lengths = finder.query(grid)[0]
            found.append(grid[(lengths + slack > scale) & (lengths - slack <= 2 * scale)])
            scale *= 2
        return np.vstack(found)

    def every(self, most: int) -> Guesses | None:
        k, clients = self.instance.k, len(inhabited_places(self.instance))
        candidates = self.candidates(most) if math.comb(clients + k - 1, k) <= most else None
        rows = None if candidates is None else multisets(len(candidates), k, most)
        if candidates is None or rows is None:
            return None
        return Guesses(candidates, rows, 1 + self.epsilon)

    def propose(self, sample: Ints, taken: Floats) -> Floats:
        return sample_centre(self.instance.coordinates[sample], self.instance.power)


@dataclass(frozen=True, eq=False)
class Nets:
    """Sites (section 3.2): the k largest in each cell of a net on each ring around each client."""

    instance: Instance
    epsilon: float
    rng: np.random.Generator

    @cached_property
    def candidates(self) -> Ints:
        """A site counts only in the rings of its nearest client, which are the finest it is in."""
        instance, points = self.instance, inhabited_places(self.instance)
        sites = present(instance.sites)
        reach, client = KDTree(points).query(sites)
        ring = geometric_class(reach, 2)
        # No client is nearer than the ring's inner radius, of which a cell spans this share.
        share = (1 + self.epsilon) ** (1 / instance.power) - 1
        side = np.where(reach > 0, 2.0 ** np.maximum(ring, -1000), 1.0) * share / 2**0.5
        square = np.floor((sites - points[client]) / side[:, None])
        price = geometric_class(instance.site_costs, 1 + self.epsilon)
        cell = classes_of(client, ring, square[:, 0], square[:, 1], price)
        return np.flatnonzero(rank_within(cell, -instance.site_capacities, reach) < instance.k)

    @cached_property
    def _finder(self) -> KDTree:
        return KDTree(self.instance.positions(self.candidates))

    def every(self, most: int) -> Guesses | None:
        rows = subsets(len(self.candidates), self.instance.k, most, self.instance.may_open_fewer)
        return None if rows is None else Guesses(self.candidates, rows, 1 + self.epsilon)

    def propose(self, sample: Ints, taken: Ints) -> int:
        centre = sample_centre(self.instance.coordinates[sample], self.instance.power)
        place = int(self.rng.geometric(NEAREST))
        count = min(place + len(taken), len(self.candidates))
        near = self.candidates[self._finder.query(centre, range(1, count + 1))[1]]
        return int(near[~np.isin(near, taken)][:place][-1])
