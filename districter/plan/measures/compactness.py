"""Measures of compactness that are sums over blocks."""

from dataclasses import replace

import numpy as np
import shapely

from districter.arrays import Floats, Ints
from districter.geo.dissolve import dissolve
from districter.plan.plan import UNASSIGNED, Plan
from districter.progress import Progress


def perimeters(plan: Plan) -> Floats:
    """Each district's outline in km: its blocks' outlines less the borders between them."""
    borders = plan.blocks.borders
    first, second = plan.labels[borders.a], plan.labels[borders.b]
    inner = (first == second) & (first >= 0)
    shared = np.bincount(first[inner], borders.length[inner], plan.k)
    return plan.totals(plan.blocks.perimeter) - 2 * shared


def areas_and_perimeters(plan: Plan) -> tuple[Floats, Floats]:
    """Those of the dissolved districts.

    Sums over blocks give them, except around blocks that overlap: only there are shapes united.
    """
    blocks, borders = plan.blocks, plan.blocks.borders
    area, perimeter = plan.totals(blocks.area), perimeters(plan)
    if blocks.overlapping is None or not len(blocks.overlapping):
        return area, perimeter
    near = np.isin(borders.a, blocks.overlapping) | np.isin(borders.b, blocks.overlapping)
    around = np.union1d(borders.a[near], borders.b[near])
    labels = np.full_like(plan.labels, UNASSIGNED)
    labels[around] = plan.labels[around]
    patches = replace(plan, labels=labels)
    united = blocks.projection.shapes(dissolve(blocks.packed, labels, plan.k, Progress()))
    return (
        area + shapely.area(united) - patches.totals(blocks.area),
        perimeter + shapely.length(united) - perimeters(patches),
    )


def polsby_popper(area: Floats, perimeter: Floats) -> Floats:
    """4πA/P² (Polsby and Popper, 1991): 1 for a circle, π/4 for a square, NaN for no shape."""
    unknown = np.full(np.shape(area), np.nan)
    return np.divide(4 * np.pi * area, perimeter**2, out=unknown, where=perimeter > 0)


def schwartzberg(area: Floats, perimeter: Floats) -> Floats:
    """P / (2√(πA)), the perimeter over that of a circle of equal area: 2/√π for a square."""
    return 1 / np.sqrt(polsby_popper(area, perimeter))


def centres(plan: Plan) -> Floats:
    """Each district's centre of population; that of its blocks if nobody lives there."""
    weight = np.maximum(plan.blocks.population, 1e-12)
    sums = np.column_stack([plan.totals(weight * axis) for axis in plan.blocks.xy.T])
    with np.errstate(invalid="ignore"):
        return sums / plan.totals(weight)[:, None]


def inertias(plan: Plan) -> Floats:
    """For each district, Σ people × (km to its centre of population)² (Weaver and Hess, 1963).

    Two people 2 km apart have an inertia of 2. A negative count weighs nothing.
    """
    squared = ((plan.blocks.xy - centres(plan)[plan.labels]) ** 2).sum(axis=1)
    return plan.totals(np.maximum(plan.blocks.population, 0) * squared)


def cost_per_person(plan: Plan, objective: str = "means", at_units: bool = False) -> float:
    """The clustering cost with each district's best centre: km² for means, km for median.

    `at_units` puts each centre at one of the district's own units.
    """
    blocks, assigned = plan.blocks, plan.labels >= 0
    xy, labels = blocks.xy[assigned], plan.labels[assigned]
    weight = np.maximum(blocks.population[assigned], 1e-12)
    power = 2 if objective == "means" else 1
    best = centres(plan) if power == 2 else geometric_medians(xy, weight, labels, centres(plan), 60)

    def costs(at: Floats) -> Floats:
        return np.bincount(labels, weight * np.hypot(*(xy - at[labels]).T) ** power, plan.k)

    if not at_units:
        return float(costs(best).sum() / weight.sum())
    # The unit nearest to the mean is the best for means; for medians the nearest few are tried.
    order = np.lexsort((np.hypot(*(xy - best[labels]).T), labels))
    edges = np.searchsorted(labels[order], np.arange(plan.k + 1))
    ranks = range(1 if power == 2 else 32)
    tried = [costs(xy[order[np.minimum(edges[:-1] + rank, edges[1:] - 1)]]) for rank in ranks]
    return float(np.min(tried, axis=0).sum() / weight.sum())


def geometric_medians(
    xy: Floats, weight: Floats, labels: Ints, start: Floats, steps: int
) -> Floats:
    """For each label, the point with the least weighted distance, by Weiszfeld's method."""
    medians = start
    for _ in range(steps):
        pull = weight / np.maximum(np.hypot(*(xy - medians[labels]).T), 1e-6)
        sums = np.column_stack([np.bincount(labels, pull * axis, len(start)) for axis in xy.T])
        medians = sums / np.maximum(np.bincount(labels, pull, len(start)), 1e-300)[:, None]
    return medians


def cut_edges(plan: Plan) -> int:
    """The pairs of neighbouring blocks that lie in different districts."""
    first, second = plan.labels[plan.blocks.neighbours.a], plan.labels[plan.blocks.neighbours.b]
    return int(((first != second) & (first >= 0) & (second >= 0)).sum())
