"""The figures by which a plan is judged."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from districter.arrays import Floats
from districter.errors import InputError
from districter.plan.measures import compactness, hulls
from districter.plan.measures.balance import is_balanced, population_range
from districter.plan.measures.contiguity import enclosed_by, find_pieces
from districter.plan.plan import Plan
from districter.progress import Progress


@dataclass(frozen=True, eq=False)
class Measures:
    """A plan's figures. `districts` has a row per district, by name."""

    districts: pd.DataFrame
    ideal: float  # people per seat
    range: float  # largest minus smallest, in people per seat
    worst_deviation: float  # as a share of the ideal
    balanced: bool  # to the plan's tolerance
    contiguous: bool
    unassigned: int
    inertia: float  # km² per person
    polsby_popper: float  # the districts' mean, like the next three
    reock: float
    convex_hull: float
    schwartzberg: float
    cut_edges: int


def measure(plan: Plan, *, progress: Progress | None = None) -> Measures:
    """Measure a plan's balance, contiguity and compactness."""
    if not isinstance(plan, Plan):
        raise InputError("measure takes what draw or read_plan returns; call one of them first.")
    blocks, seats, progress = plan.blocks, plan.seat_counts, progress or Progress()
    population = plan.totals(blocks.population)
    ideal = float(blocks.population.sum() / seats.sum())
    deviation = population / seats - ideal
    pieces = find_pieces(blocks.graph, plan.labels, blocks.population).count(plan.k)
    around = enclosed_by(blocks.borders, plan.labels, blocks.outer_length > 0, plan.k)
    progress.check()
    hull = hulls.convex_hulls(plan)
    progress.check()
    # Points have no outline, so nothing tells where the region ends.
    around = (
        hulls.enclosed_despite_holes(plan, hull, around, progress)
        if blocks.has_polygons
        else np.full(plan.k, -1)
    )
    progress.check()
    area, perimeter = compactness.areas_and_perimeters(plan)
    inertia, people = compactness.inertias(plan), plan.totals(np.maximum(blocks.population, 0))
    districts = pd.DataFrame(
        {
            "population": whole_if_possible(population),
            "deviation": deviation,
            "deviation_pct": 100 * deviation / ideal,
            "blocks": plan.totals(np.ones(len(blocks))).astype(int),
            "pieces": pieces,
            "enclosed_by": np.array([*plan.names, None], object)[around],
            "area_km2": plan.totals(blocks.area),
            "perimeter_km": perimeter,
            "polsby_popper": compactness.polsby_popper(area, perimeter),
            "reock": hulls.reock(area, hull),
            "convex_hull": hulls.convex_hull_ratio(area, hull),
            "schwartzberg": compactness.schwartzberg(area, perimeter),
            "inertia_km2": inertia / np.where(people > 0, people, np.nan),
        },
        pd.Index(plan.names, name="district"),
    )
    if plan.seats is not None:
        districts.insert(0, "seats", plan.seats)
    return Measures(
        districts=districts,
        ideal=ideal,
        range=population_range(population, seats),
        worst_deviation=float(np.abs(deviation).max() / ideal),
        balanced=is_balanced(population, seats, ideal, plan.tolerance),
        contiguous=bool((pieces <= 1).all()),
        unassigned=int((plan.labels < 0).sum()),
        inertia=float(inertia.sum() / max(people.sum(), 1e-300)),
        polsby_popper=float(districts["polsby_popper"].mean()),
        reock=float(districts["reock"].mean()),
        convex_hull=float(districts["convex_hull"].mean()),
        schwartzberg=float(districts["schwartzberg"].mean()),
        cut_edges=compactness.cut_edges(plan),
    )


def whole_if_possible(people: Floats) -> np.ndarray:
    """Counts as integers, so that files and tables show 1200 and not 1200.0."""
    people = people.round(6)
    return people.astype(np.int64) if (people == people.round()).all() else people
