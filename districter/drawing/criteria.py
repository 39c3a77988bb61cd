"""What is asked of a plan, and how those criteria are weighed in the energy of annealing."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.draft import Landscape
from districter.drawing.anneal.flips import Energy
from districter.drawing.anneal.mesh import NOWHERE, WEIGHT, Mesh
from districter.drawing.population_bounds import population_bounds

# The clustering cost is scaled to 1 per district. At this weight on perimeter / √area, a plan
# gives up 1% of that cost for about 4% of Polsby-Popper.
SHAPE = 0.11
# With pins, or for the least change, borders weigh this many times as much; else a tendril would be
# the cheap way to a pin, or to a crowded block.
NO_TENDRILS = 5
# For the least change, a typical block's people away from home cost as much as this many block
# sides of extra border; at the dial's other end a whole district's people cost LOOSEST.
RELUCTANCE, LOOSEST = 16.0, 0.2
# What mending a split is worth on the first level, and on each next one as a share of that.
SPLIT, NEXT_LEVEL = 2.0, 0.25
# Among more units than this, one is always so near to a mean that the difference is nothing.
FEW_UNITS = 3000


@dataclass(frozen=True, eq=False)
class Criteria:
    """What is asked of the districts of one connected region."""

    seats: Floats
    tolerance: float | None
    ideal: float  # per seat, in the whole plan
    objective: str = "means"
    smooth: bool = True  # whether short borders count beside the clustering cost
    change: float = 0.0
    at_units: bool = False

    def bounds(self, mesh: Mesh, labels: Ints | None = None) -> tuple[Floats, Floats]:
        """With `labels`, allowing for each district's heaviest node and its pinned ones."""
        unavoidable = np.zeros(len(self.seats))
        if labels is not None:
            np.maximum.at(unavoidable, labels, mesh.population)
            pinned = np.bincount(mesh.pin + 1, mesh.population, len(self.seats) + 1)[1:]
            unavoidable = np.maximum(unavoidable, pinned)
        return population_bounds(
            mesh.population, self.seats, self.tolerance, self.ideal, unavoidable
        )

    def fractional_bounds(self, total: float) -> tuple[float, float]:
        """Per seat, where clients may be split and weigh `total` in all."""
        even = total / self.seats.sum()
        if not self.tolerance:
            return even, even
        low, high = self.ideal * (1 - self.tolerance), self.ideal * (1 + self.tolerance)
        return min(even, low), max(even, high)

    def spread_weight(self, cost: float) -> float:
        return len(self.seats) / max(cost, 1e-9)

    def landscape(
        self, mesh: Mesh, labels: Ints, cost: float, balls: Floats | None = None
    ) -> Landscape:
        """The landscape for a rough plan whose clustering cost is about `cost`.

        With `balls` (x, y, radius), each district is to stay within its own.
        """
        k = len(self.seats)
        has_lone_pins = 0 < np.count_nonzero(mesh.pin != NOWHERE) <= 3 * k
        is_least_change = (mesh.home != NOWHERE).any() and not mesh.groups.size
        firmness = NO_TENDRILS ** (1 - self.change) if is_least_change else 1
        shape = SHAPE * (NO_TENDRILS if has_lone_pins else firmness)
        side = shape / np.sqrt(len(mesh) / k)  # what one side of a typical node costs as border
        people = mesh.traits[:, WEIGHT].sum()
        inhabited = int(np.count_nonzero(mesh.population)) or 1
        moved = 0.0  # per district's worth of people
        if (mesh.home != NOWHERE).any():
            moved = (RELUCTANCE * side * inhabited / k) ** (1 - self.change) * LOOSEST**self.change
        per_block = moved * k / inhabited
        splits = SPLIT * (1 + moved) * NEXT_LEVEL ** np.arange(mesh.groups.shape[1])
        energy = Energy(
            spread=self.spread_weight(cost),
            shape=shape if self.smooth else 0.0,
            moved=float(moved * k / people),
            splits=splits,
            centres=np.empty((0, 3)) if balls is None else balls,
            sites=np.empty((0, 2), np.int64),
        )
        heat = side + per_block / 4
        by_median = self.objective != "means" and balls is None
        at_units = self.at_units and self.objective == "means" and len(mesh) < FEW_UNITS
        return Landscape(*self.bounds(mesh, labels), energy, heat, by_median, at_units)
