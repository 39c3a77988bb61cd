"""The verdict on a finished plan, in words."""

import numpy as np

from districter.geo.names import counted, number, people
from districter.plan.measures.balance import is_balanced
from districter.plan.measures.contiguity import find_pieces
from districter.plan.measures.summary import Measures, measure
from districter.plan.plan import Plan
from districter.progress import Progress


def headline(plan: Plan, measures: Measures) -> str:
    """For example "11 contiguous districts, 1 person apart"."""
    kind = "contiguous " if measures.contiguous else ""
    if plan.k == 1:
        return f"1 {kind}district"
    if plan.tolerance:
        return f"{plan.k} {kind}districts, within {measures.worst_deviation:.2%} of the ideal"
    apart = f"{people(measures.range)} apart" if measures.range else "exactly equal"
    return f"{plan.k} {kind}districts, {apart}{' per seat' if plan.seats else ''}"


def shortcomings(plan: Plan, measures: Measures, balance: bool = True) -> list[str]:
    """Each way in which the plan misses what was asked for: by how much, and why."""
    found = []
    if measures.unassigned:
        found.append(f"Left unassigned: {counted(measures.unassigned, 'block')}.")
    if not measures.contiguous:
        broken = measures.districts.index[measures.districts["pieces"] > 1]
        found.append(f"These districts are in several pieces: {', '.join(broken)}.")
    if balance and not measures.balanced:
        miss = (
            f"The worst district is {measures.worst_deviation:.3%} from the ideal, "
            f"not within {100 * plan.tolerance:g}%"
            if plan.tolerance
            else f"The largest and smallest districts are {people(measures.range)} apart, not 1"
        )
        found.append(f"{miss}{_reason(plan, measures) if plan.method else ''}.")
    return found


def shortcomings_of(plan: Plan, progress: Progress) -> list[str]:
    """The same, without measuring the shapes of a plan that has none."""
    blocks, seats = plan.blocks, plan.seat_counts
    ideal = float(blocks.population.sum() / seats.sum())
    if (
        (plan.labels >= 0).all()
        and is_balanced(plan.totals(blocks.population), seats, ideal, plan.tolerance)
        and (find_pieces(blocks.graph, plan.labels, blocks.population).count(plan.k) <= 1).all()
    ):
        return []
    return shortcomings(plan, measure(plan, progress=progress))


def _reason(plan: Plan, measures: Measures) -> str:
    population = plan.blocks.population
    heaviest = int(population.argmax())
    room = measures.ideal * plan.seat_counts.max() * (1 + (plan.tolerance or 0))
    if population[heaviest] > np.ceil(room):
        return (
            f": unit {plan.blocks.ids[heaviest]} alone holds {people(population[heaviest])}, more "
            f"than a district's {number(room)}; use smaller units or fewer districts"
        )
    populated, within = (
        population[population > 0],
        plan.method and plan.method.options.get("within"),
    )
    remedy = f"more effort, a {'wider ' * bool(plan.tolerance)}tolerance or smaller units"
    if within:  # a parent at the edge of the tolerance leaves its districts no slack
        remedy = f"districts closer to the ideal in {within}, {remedy}"
    return (
        f": no closer {'nested ' * bool(within)}plan was found with about "
        f"{len(populated) / plan.k:,.0f} populated units to a district and "
        f"{people(np.median(populated))} in a typical one; try {remedy}"
    )
