"""What annealing works toward, and how the parts of its energy are weighed against each other."""

from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.draft import Aim
from districter.drawing.flips import Energy
from districter.drawing.mesh import NOWHERE, UNITS, WEIGHT, Mesh
from districter.drawing.targets import population_bounds

# The clustering cost is scaled to 1 per district. At this weight on perimeter / √area, a plan
# gives up 1% of that cost for about 4% of Polsby-Popper.
SHAPE = 0.11
# Where few people should move, a typical block away from home costs as much as this many
# block sides of extra border.
RELUCTANCE = 2.0


@dataclass(frozen=True, eq=False)
class Wish:
    """What is asked of the districts of one connected region."""

    seats: Floats
    tolerance: float | None
    ideal: float  # per seat, in the whole plan
    objective: str = "means"
    smooth: bool = True  # whether short borders count beside the clustering cost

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

    def spread_weight(self, cost: float) -> float:
        return len(self.seats) / max(cost, 1e-9)

    def aim(self, mesh: Mesh, labels: Ints, cost: float) -> Aim:
        """The aim for a rough plan whose clustering cost is about `cost`."""
        k, units = len(self.seats), mesh.traits[:, UNITS].sum()
        side = SHAPE / np.sqrt(units / k)  # what one side of a typical block costs as border
        moved = RELUCTANCE * side if (mesh.home != NOWHERE).any() else 0.0
        typical = mesh.traits[:, WEIGHT].sum() / max(np.count_nonzero(mesh.population), 1)
        energy = Energy(
            spread=self.spread_weight(cost),
            shape=SHAPE if self.smooth else 0.0,
            moved=float(4 * moved / typical),
            moved_units=float(moved),
            splits=np.empty(0),
            centres=np.empty((0, 2)),
        )
        return Aim(*self.bounds(mesh, labels), energy, side + moved, self.objective == "median")
