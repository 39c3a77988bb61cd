"""1 + ε for the sum of radii, with free centres and one capacity in the plane (Theorem 4).

For a guess of the optimum, moving each centre to a fine grid adds at most ε of it to the radii. Few
grid points lie near enough to the clients to matter, so every k of their balls can be tried.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist, pdist

from districter.arrays import Floats, Ints
from districter.cluster.coreset_fpt.euclidean import (
    EPSILON,
    inhabited_places,
    lattice_near,
    require_points,
)
from districter.cluster.facilities.balls import enclosing_centre, holds, within
from districter.cluster.facilities.enumeration import multisets
from districter.cluster.facilities.guarantee import promise
from districter.cluster.facilities.guessing import STAGE, Budget, best_sampled
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.radii.general import require_plain
from districter.cluster.registry import Search
from districter.progress import Progress

MOST_PLACES = 62  # a ball's clients are the bits of one integer
# Most sets of balls fail to cover, which is far quicker to see than an assignment.
CHEAPER = 10


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    require_points(instance)
    require_plain(instance)
    epsilon, budget = search.dials.get("epsilon", EPSILON), Budget(search)
    most = budget.of(CHEAPER * budget.affordable(instance))
    found = _complete(instance, epsilon, most, progress) if instance.has_free_centres else None
    return found or best_sampled(
        instance, lambda one, rng: GridPoints(one, epsilon, rng), budget.part(0.5), progress
    )


def least_radius(places: Floats, k: int) -> float:
    """A lower bound on the largest radius: of k + 1 places far apart, two share a ball."""
    lengths = np.linalg.norm(places - places[0], axis=1)
    for _ in range(k - 1):
        lengths = np.minimum(lengths, np.linalg.norm(places - places[lengths.argmax()], axis=1))
    return float(lengths.max() / 2)


def grid_balls(places: Floats, centres: Floats, limit: float) -> tuple[Floats, Floats, Ints]:
    """For each set of places that a ball up to `limit` holds: the smallest one's centre, radius."""
    lengths = cdist(centres, places)
    order = np.argsort(lengths, axis=1, kind="stable")
    radii, held = np.take_along_axis(lengths, order, 1).ravel(), (1 << order).cumsum(1).ravel()
    by_size = np.flatnonzero(radii <= limit)
    by_size = by_size[np.argsort(radii[by_size], kind="stable")]
    kept = by_size[np.unique(held[by_size], return_index=True)[1]]
    return centres[kept // len(places)], radii[kept], held[kept]


def _complete(instance: Instance, epsilon: float, most: int, progress: Progress) -> Solution | None:
    places, k = inhabited_places(instance), instance.k
    if len(places) > MOST_PLACES:
        return None
    # With no more places than centres, the optimum is 0 or half a distance at least.
    guess = least_radius(places, k) or (pdist(places).min() / 2 if len(places) > 1 else 1.0)
    best, spent = None, 0
    while True:
        grid = lattice_near(places, guess, epsilon * guess / (k * 2**0.5), places)
        if grid is None or len(grid) * len(places) > 5e6:
            return None
        centres, radii, held = grid_balls(places, np.vstack([places, grid]), guess * (1 + epsilon))
        rows = multisets(len(radii), k, most - spent)
        if rows is None:
            return None
        spent += len(rows)
        rows = rows[np.bitwise_or.reduce(held[rows], axis=1) == (1 << len(places)) - 1]
        rows = rows[np.argsort(radii[rows].sum(axis=1), kind="stable")]
        for row in rows[radii[rows].sum(axis=1) < (best.cost if best else np.inf)]:
            progress.step(STAGE, spent / most)
            if holds(found := within(instance, centres[row], radii[row]), radii[row]):
                best = found
                break
        if best and best.cost <= guess:  # so the guess has passed the optimum, by less than twice
            claim = promise(instance, 1 + epsilon)
            return replace(best, search="exhaustive", guarantee=claim, guesses=spent)
        guess *= 2


@dataclass(frozen=True, eq=False)
class GridPoints:
    """Where there are sites, a grid point stands for the nearest one."""

    instance: Instance
    epsilon: float
    rng: np.random.Generator

    @cached_property
    def _side(self) -> float:
        places, k = inhabited_places(self.instance), self.instance.k
        return self.epsilon * least_radius(places, k) / (k * 2**0.5)

    def every(self, most: int) -> None:
        return None

    def propose(self, sample: Ints, taken: Centres) -> Floats | int:
        points, sites = self.instance.coordinates, self.instance.sites
        centre = enclosing_centre(points[sample])
        if self._side:
            centre = np.round(centre / self._side) * self._side
        if sites is None:
            return centre
        lengths = np.linalg.norm(sites - centre, axis=1)
        lengths[taken.astype(int)] = np.inf
        return int(lengths.argmin())
