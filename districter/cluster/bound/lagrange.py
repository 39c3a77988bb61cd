"""The bound itself: find good prices on cells, then prove what they give on all the points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats
from districter.cluster.bound.fill import People, Size, fill_costs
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


WORK = {
    "fast": Work(rounds=5, steps=20, pairs=3e6, precision=0.004),
    "normal": Work(rounds=9, steps=40, pairs=8e6, precision=0.0015),
    "thorough": Work(rounds=14, steps=70, pairs=2e7, precision=0.0003),
}
# The softness in the first round and in the last, as a share of the cost per person.
SOFT, HARD = 0.1, 0.002
# The proof may try this many times the pairs of one step.
PROOF = 800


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
    k = sum(size.count for size in sizes)
    surface = Surface(points, weights, min(max(300, 40 * k), 4000))
    at_knots = np.full(len(surface.knots), 2 * cost)
    tried = [np.empty((0, 2)) for _ in sizes]
    for number in range(work.rounds):
        progress.step(STAGE, 0.7 * number / work.rounds)
        ripeness = number / max(work.rounds - 1, 1)
        softness = cost * SOFT * (HARD / SOFT) ** ripeness
        count = int(max(np.sqrt(work.pairs) * 0.4 * 8**ripeness, 30 * k))
        cells = make_cells(points, weights, count)
        spread = surface.at(cells.points)
        people = _people(cells.points, cells.weights, spread @ at_knots)
        most = max(int(work.pairs / len(cells.weights)), 10 * k)
        tried = [
            _likely_centres(people, size, old, softness, most, progress)
            for size, old in zip(sizes, tried, strict=True)
        ]
        at_knots += raise_prices(people, spread, sizes, tried, softness, work.steps, progress)
    progress.step(STAGE, 0.7)
    people = _people(points, weights, surface.at(points) @ at_knots)
    return prove(
        people, sizes, work.precision * cost, int(PROOF * work.pairs / len(weights)), progress
    )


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


def _likely_centres(
    people: People, size: Size, old: Floats, softness: float, most: int, progress: Progress
) -> Floats:
    """The cheapest centre of each of many small patches, wherever cheap ones are."""
    found = least_fill(people, size, softness * size.upper, 12 * most, progress)
    centres = np.concatenate([found.centres, old])
    costs = np.append(found.costs, fill_costs(people, size, old, progress)[0])
    excess = (costs - costs.min()) / (softness * size.upper)
    patch = make_cells(centres, 1 / (3 + excess) ** 2, most).cell_of
    order = np.lexsort((costs, patch))
    best = order[np.diff(patch[order], prepend=-1) > 0]
    return centres[best[np.lexsort(np.floor(centres[best] / np.ptp(centres) * [4096, 24]).T)]]
