"""The bound itself: find good prices on cells, then prove what they give on all the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from districter.arrays import Floats
from districter.cluster.bound.candidates import Candidates, likely_centres
from districter.cluster.bound.fill import People, Size, looked_at, neighbourly
from districter.cluster.bound.plane import least_fill
from districter.cluster.bound.prices import Surface, raise_prices
from districter.cluster.cells import make_cells
from districter.progress import Progress

STAGE = "Proving a lower bound"


@dataclass(frozen=True)
class Work:
    rounds: int  # of improving the prices; each is less soft and has more cells
    steps: int  # of L-BFGS in a round
    pairs: float  # of a point and a centre, in one step
    precision: float  # of the proof, as a share of the cost
    softness: float = 0.002  # in the last round, as a share of the cost
    centres: int = 100  # for each district in one step, at most


WORK = {
    "fast": Work(rounds=10, steps=15, pairs=2e6, precision=0.001),
    "normal": Work(rounds=40, steps=30, pairs=6e6, precision=1e-4, softness=3e-4, centres=300),
    "thorough": Work(rounds=80, steps=40, pairs=12e6, precision=3e-5, softness=1e-4, centres=500),
}
SOFT = 0.05  # the softness in the first round
FINER = 9  # the last round has this many times the cells of the first
PROOF = 400  # the proof may try this many times the centres of one step


def lower_bound(
    points: Floats,
    weights: Floats,
    sizes: Sequence[Size],
    cost: float,
    work: Work,
    progress: Progress,
) -> float:
    """A cost per unit of weight below which no clustering into these sizes lies, even one that
    splits points. `cost`, that of some good clustering, only sets the scale of the search."""
    points, weights = points[weights > 0], weights[weights > 0]
    if cost <= 0 or not np.ptp(points, axis=0).any():
        return 0.0
    order = neighbourly(points)
    points, weights = points[order], weights[order]
    prices = _good_prices(points, weights, sizes, cost, work, progress)
    progress.step(STAGE, 0.8)
    most = PROOF * _centres(work, len(weights), sum(size.count for size in sizes))
    return prove(_people(points, weights, prices), sizes, work.precision * cost, most, progress)


def _centres(work: Work, points: int, k: int) -> int:
    return int(np.clip(work.pairs / looked_at(points, 1 / k), 10 * k, work.centres * k))


def _good_prices(
    points: Floats,
    weights: Floats,
    sizes: Sequence[Size],
    cost: float,
    work: Work,
    progress: Progress,
) -> Floats:
    """A price for each point. A round moves a smooth surface and each cell's own price at once."""
    k = sum(size.count for size in sizes)
    surface = Surface(points, weights, min(max(300, 40 * k), 4000)).at(points)
    prices, tried = (
        np.full(len(weights), 2 * cost),
        [Candidates(np.empty((0, 2)), np.empty(0)) for _ in sizes],
    )
    for number in range(work.rounds):
        progress.step(STAGE, 0.8 * number / work.rounds)
        ripeness = number / max(work.rounds - 1, 1)
        softness = cost * SOFT * (work.softness / SOFT) ** ripeness
        count = int(max(np.sqrt(work.pairs * k) * 0.2 * FINER**ripeness, 30 * k))
        cell = make_cells(points, weights, count).cell_of
        held = np.bincount(cell, weights)
        mean = csr_array((weights / held[cell], (cell, np.arange(len(cell)))))
        order = neighbourly(mean @ points)
        mean, cell = mean[order], np.argsort(order)[cell]
        people = _people(mean @ points, held[order], mean @ prices)
        # The shares of the first rounds, at prices far from the best, would only mislead.
        trust, most = min(1, 2 * ripeness) ** 3, _centres(work, len(held), k)
        tried = [
            likely_centres(people, size, old, trust, softness, most, progress)
            for size, old in zip(sizes, tried, strict=True)
        ]
        ways = hstack([mean @ surface, eye_array(len(held))], format="csr")
        change, tried = raise_prices(people, ways, sizes, tried, softness, work.steps, progress)
        smooth, own = np.split(change, [surface.shape[1]])
        prices = prices + surface @ smooth + own[cell]
    return prices


def prove(
    people: People, sizes: Sequence[Size], precision: float, most_centres: int, progress: Progress
) -> float:
    """The bound that these prices give, per unit of weight. It holds for any prices."""
    paid = people.weights * people.prices
    bound, magnitude = paid.sum(), np.abs(paid).sum()
    for size in sizes:
        least = least_fill(people, size, precision * size.upper, most_centres, progress).bound
        bound, magnitude = bound + size.count * least, magnitude + size.count * abs(least)
    # Far more than the rounding in sums of a few million terms.
    return max(0.0, float((bound - 1e-9 * magnitude) / people.weights.sum()))


def _people(points: Floats, weights: Floats, prices: Floats) -> People:
    return People(points[:, 0].copy(), points[:, 1].copy(), weights, prices)
