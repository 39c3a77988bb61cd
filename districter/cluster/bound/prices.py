"""Prices on the people that make the bound high. Nothing here needs to be right for it to hold."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import Delaunay

from districter.arrays import Floats
from districter.cluster.bound.candidates import Candidates
from districter.cluster.bound.descent import descend
from districter.cluster.bound.fill import Fills, People, Size, coverage, fill_costs
from districter.cluster.cells import make_cells
from districter.progress import Progress


class Surface:
    """Prices that vary linearly between knots, which lie densest where the inertia is."""

    def __init__(self, points: Floats, weights: Floats, count: int) -> None:
        low, high = points.min(axis=0), points.max(axis=0)
        margin = 0.02 * (high - low).max()
        around = np.linspace(low - margin, high + margin, 5)
        edge = [(i, j) for i in range(5) for j in range(5) if {i, j} & {0, 4}]
        frame = np.array([(around[i, 0], around[j, 1]) for i, j in edge])
        knots = np.unique(make_cells(points, weights, count).points, axis=0)
        self.knots = np.concatenate([knots, frame])
        self._mesh = Delaunay(self.knots)

    def at(self, points: Floats) -> csr_array:
        """The matrix that turns the prices at the knots into those at `points`."""
        triangle = self._mesh.find_simplex(points)
        transform = self._mesh.transform[triangle]
        first = np.einsum("nij,nj->ni", transform[:, :2], points - transform[:, 2])
        shares = np.nan_to_num(np.column_stack([first, 1 - first.sum(axis=1)]))
        shares = np.clip(shares, 0, 1) * (triangle >= 0)[:, None]
        columns, rows = self._mesh.simplices[triangle], 3 * np.arange(len(points) + 1)
        return csr_array((shares.ravel(), columns.ravel(), rows), (len(points), len(self.knots)))


def raise_prices(
    people: People,
    surface: csr_array,
    sizes: Sequence[Size],
    centres: Sequence[Candidates],
    softness: float,
    steps: int,
    progress: Progress,
) -> tuple[Floats, list[Candidates]]:
    """A change to the prices that raises the bound over these centres, by L-BFGS.

    Each column of `surface` is one way to change the people's prices, and gets one number.
    The least cost over the centres is softened by `softness`, a cost per person. Also returns
    the centres with their new shares.
    """
    weights = people.weights
    total = weights.sum()
    # In these units a step of 1 changes the bound by about the softness, in any direction.
    scale = softness / np.sqrt(
        np.maximum(surface.T @ weights, 1e-4 * total / surface.shape[1]) / total
    )

    def priced_by(step: Floats) -> People:
        return People(people.x, people.y, weights, people.prices + surface @ (scale * step))

    def softened(priced: People, size: Size, some: Candidates) -> tuple[float, Fills, Floats]:
        fills, heat = fill_costs(priced, size, some.centres, progress), softness * size.upper
        odds = some.shares * np.exp((fills.costs.min() - fills.costs) / heat)
        return fills.costs.min() - heat * np.log(odds.sum()), fills, odds / odds.sum()

    def loss(step: Floats) -> tuple[float, Floats]:
        priced = priced_by(step)
        value, taken = (weights * priced.prices).sum(), np.zeros(len(weights))
        for size, some in zip(sizes, centres, strict=True):
            least, fills, shares = softened(priced, size, some)
            shares = size.count * np.where(shares > 1e-3 / len(shares), shares, 0)
            value += size.count * least
            taken += coverage(priced, size, some.centres, fills, shares, progress)
        slope = scale * (surface.T @ (weights * (1 - taken)))
        return -value / (total * softness), -slope / (total * softness)

    step = descend(loss, len(scale), steps)
    return scale * step, [
        some._replace(shares=softened(priced_by(step), size, some)[2])
        for size, some in zip(sizes, centres, strict=True)
    ]
