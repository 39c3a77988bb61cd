"""What is asked of a plan, and how those criteria are weighed in the energy of annealing."""

from dataclasses import dataclass, replace

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.draft import Landscape
from districter.drawing.anneal.flips import LENGTH, RATIO, ROUNDNESS, Energy
from districter.drawing.anneal.mesh import AREA, NOWHERE, SHORES, WEIGHT, Mesh
from districter.drawing.options import OUTLINE_OBJECTIVES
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
AROUND_PINS = 0.4  # of that reluctance: a stroke leaves notches, which are worth a few people
# What mending a split is worth on the first level, and on each next one as a share of that.
SPLIT, NEXT_LEVEL = 2.0, 0.25
# Among more units than this, one is always so near to a mean that the difference is nothing.
FEW_UNITS = 3000
# Less than this share of a district is a handful, across water. The margin over the 2% that is
# aimed at lets exact balance take a few.
HANDFUL = 0.03
FORMS = {"polsby-popper": ROUNDNESS, "cut-edges": LENGTH}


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
    share: float = 1.0  # of the work on a whole plan that these districts get

    @property
    def by_outline(self) -> bool:
        """Whether the objective is a measure of the borders, and knows no centres."""
        return self.objective in OUTLINE_OBJECTIVES

    @property
    def clustering(self) -> str:
        """The objective by which centres are placed."""
        return "means" if self.by_outline else self.objective

    def of_districts(self, districts: Ints) -> "Criteria":
        share = self.share * len(districts) / len(self.seats)
        return replace(self, seats=self.seats[districts], share=share)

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
        return 0.0 if self.by_outline else len(self.seats) / max(cost, 1e-9)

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
            firm = RELUCTANCE * (AROUND_PINS if (mesh.pin != NOWHERE).any() else 1)
            moved = (firm * side * inhabited / k) ** (1 - self.change) * LOOSEST**self.change
        per_block = moved * k / inhabited
        splits = SPLIT * (1 + moved) * NEXT_LEVEL ** np.arange(mesh.groups.shape[1])
        heat, form = side + per_block / 4, FORMS.get(self.objective, RATIO)
        if form == LENGTH:
            shape /= np.sqrt(mesh.traits[:, AREA].sum() / k)
        on_shores = mesh.traits[:, SHORES:].sum(axis=0)
        handfuls = np.clip(on_shores, 1e-9, HANDFUL * self.ideal * self.seats.max())
        energy = Energy(
            spread=self.spread_weight(cost),
            shape=float(shape) if self.smooth else 0.0,
            moved=float(moved * k / people),
            splits=splits,
            centres=np.empty((0, 3)) if balls is None else balls,
            sites=np.empty((0, 2), np.int64),
            form=form,
            handfuls=handfuls[: len(handfuls) * (np.count_nonzero(on_shores) > 1)],
            # Steep enough that each node of a handful feels the slope at any heat.
            wading=float(heat * max(0.3 * len(mesh) / k, 30)),
        )
        by_median = self.clustering != "means" and balls is None
        at_units = self.at_units and self.objective == "means" and len(mesh) < FEW_UNITS
        return Landscape(*self.bounds(mesh, labels), energy, heat, by_median, at_units)
