"""A plan's figures as the object that `--json` prints."""

import json
from typing import Any

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from districter.plan.colours import district_colours
from districter.plan.compactness import cost_per_person
from districter.plan.measures import Measures
from districter.plan.plan import Plan
from districter.plan.verdict import shortcomings


def summarise(plan: Plan, measures: Measures) -> dict[str, Any]:
    blocks, method = plan.blocks, plan.method
    options = method.options if method else {"k": plan.k, "tolerance": plan.tolerance}
    objective, at_units = str(options.get("objective", "means")), options.get("centers") == "units"
    cost = (
        _radii(plan, at_units)
        if objective == "radii"
        else cost_per_person(plan, objective, at_units)
    )
    districts = measures.districts.assign(colour=district_colours(plan))
    summary = {
        **options,
        "blocks": len(blocks),
        "id_column": blocks.id_column,
        "pop_column": blocks.pop_column,
        "population": _plain(blocks.population.sum()),
        "ideal": measures.ideal,
        "range": _plain(measures.range),
        "worst_deviation_pct": 100 * measures.worst_deviation,
        "balanced": measures.balanced,
        "contiguous": measures.contiguous,
        "cost": cost,
        "inertia_km2": measures.inertia,
        "polsby_popper": measures.polsby_popper if blocks.has_polygons else None,
        "cut_edges": measures.cut_edges,
        "districts": json.loads(districts.reset_index().to_json(orient="records")),
        "links": blocks.ids[blocks.links].tolist(),
        "warnings": [*blocks.warnings, *plan.warnings, *shortcomings(plan, measures)],
    }
    if method:
        summary |= {"stages": method.stages, "search": method.search, "guarantee": method.guarantee}
    return summary


def _radii(plan: Plan, at_units: bool) -> float:
    """The sum over the districts of the km from the centre to the farthest inhabited unit."""
    total = 0.0
    for district in np.unique(plan.labels[plan.blocks.population > 0]):
        own = plan.labels == district
        hull = shapely.multipoints(plan.blocks.xy[own & (plan.blocks.population > 0)]).convex_hull
        if at_units:
            total += cdist(plan.blocks.xy[own], shapely.get_coordinates(hull)).max(axis=1).min()
        else:
            total += shapely.minimum_bounding_radius(hull)
    return float(total)


def _plain(people: float) -> float:
    return int(people) if people == int(people) else round(float(people), 6)
