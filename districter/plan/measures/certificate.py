"""How far a plan can be from the most compact one, proved after the fact."""

import math
from dataclasses import dataclass

import numpy as np

from districter.arrays import Floats
from districter.cluster.registry import EFFORTS, Search, require_known
from districter.errors import InputError
from districter.plan.measures.balance import DUST
from districter.plan.measures.compactness import centres, cost_per_person
from districter.plan.plan import Plan
from districter.progress import Progress

LLOYD_STEPS = 100


@dataclass(frozen=True)
class Certificate:
    """No plan that is balanced as asked, or as well as this one, costs less than `lower_bound`."""

    lower_bound: float  # km² per person
    cost: float
    # The best clustering found that is as balanced, but may split blocks and ignore contiguity.
    relaxed_cost: float | None = None

    @property
    def gap(self) -> float | None:
        """cost / lower_bound − 1, or None if nothing above zero was proved."""
        if self.lower_bound <= 0:
            return None if self.cost > 1e-12 else 0.0
        return self.cost / self.lower_bound - 1

    @property
    def price(self) -> float | None:
        """The part of the gap that whole, connected, smooth districts cost."""
        if self.gap is None or self.relaxed_cost is None:
            return None
        return (self.cost - self.relaxed_cost) / self.lower_bound if self.lower_bound else 0.0

    @property
    def unproven(self) -> float | None:
        """The rest of the gap: no clustering that cheap is known, and none is ruled out."""
        return None if self.gap is None or self.price is None else self.gap - self.price

    @property
    def statement(self) -> str:
        if self.gap is None:
            return "No lower bound above zero was proved: the units are too few or too heavy."
        # Both figures are rounded in the direction that keeps the sentence true.
        digits = 3 - math.floor(math.log10(self.lower_bound or 1))
        bound = math.floor(self.lower_bound * 10**digits) / 10**digits
        gap = math.ceil(self.gap * 1e4) / 100
        proved = (
            f"No plan of these blocks that is as balanced is more than "
            f"{gap:.2f}% more compact than this one, by inertia: "
            f"none is below {bound:,.{max(digits, 0)}f} km² per person."
        )
        if self.price is None or not gap:
            return proved
        price = round(100 * self.price, 2)
        return (
            f"{proved} Of that gap, {price:.2f} points could be gained by splitting blocks and "
            "ignoring contiguity, smooth borders and every other aim; the other "
            f"{gap - price:.2f} are unproven."
        )


def certify(plan: Plan, *, effort: str = "normal", progress: Progress | None = None) -> Certificate:
    """Prove a lower bound on the k-means cost of all plans with this k, seats and tolerance."""
    from districter.cluster.bound.fill import Size  # numba is slow to import
    from districter.cluster.bound.lagrange import WORK, lower_bound

    require_known("effort", effort, EFFORTS)
    if not isinstance(plan, Plan):
        raise InputError("certify takes what draw or read_plan returns; call one of them first.")
    if (plan.labels < 0).any():
        raise InputError("Only a whole plan can be certified; give every block a district first.")
    weights = np.maximum(plan.blocks.population, 0)
    # A district's positive counts exceed its population by at most all the negative ones.
    negative = weights.sum() - plan.blocks.population.sum()
    low, high = _per_seat(plan)
    sizes = [
        Size(int(count), max(seats * low, 0), min(seats * high + negative, weights.sum()))
        for seats, count in zip(*np.unique(plan.seat_counts, return_counts=True), strict=True)
    ]
    inertia, progress = cost_per_person(plan), progress or Progress()
    relaxed = min(inertia, _relaxed_cost(plan, weights, effort, progress))
    bound = lower_bound(plan.blocks.xy, weights, sizes, relaxed, WORK[effort], progress)
    at_units = plan.method is not None and plan.method.options.get("centers") == "units"
    return Certificate(
        bound, cost_per_person(plan, at_units=True) if at_units else inertia, relaxed
    )


def _relaxed_cost(plan: Plan, weights: Floats, effort: str, progress: Progress) -> float:
    """The better of balanced k-means from nothing and from the plan's own centres."""
    from districter.cluster.instance import Instance
    from districter.cluster.kmeans.lloyd import polish
    from districter.cluster.run import run_solver

    inhabited, seats = weights > 0, plan.seat_counts.astype(float)
    if np.count_nonzero(inhabited) <= 1:
        return 0.0
    low, high = _per_seat(plan)
    high += (weights.sum() - plan.blocks.population.sum()) / seats.sum()
    each = 1.0 if np.ptp(seats) else seats[0]
    instance = Instance(
        weights[inhabited].astype(float),
        plan.k,
        high * each,
        max(low, 0) * each,
        points=plan.blocks.xy[inhabited],
        seats=seats if np.ptp(seats) else None,
    )
    own = centres(plan)
    own = np.where(np.isfinite(own), own, plan.blocks.xy[inhabited][0])
    found = (
        run_solver("kmeans", instance, Search(effort), progress.quiet()),
        polish(instance, own, LLOYD_STEPS, progress),
    )
    return min(one.cost for one in found) / instance.total_weight


def _per_seat(plan: Plan) -> tuple[float, float]:
    """What the tolerance allows, widened to every plan as uneven as this one if it misses."""
    ideal = plan.blocks.population.sum() / plan.seat_counts.sum()
    own: Floats = plan.totals(plan.blocks.population) / plan.seat_counts
    slack = max(1, np.ptp(own))
    if plan.tolerance:
        slack = max(plan.tolerance * ideal, np.abs(own - ideal).max())
    return ideal - slack - DUST, ideal + slack + DUST
