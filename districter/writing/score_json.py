"""A scorecard as the object that `draw --json` and `score --json` print."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd
import scipy  # loads its parts on first use
import shapely

from districter.plan.colours import district_colours
from districter.plan.measures.compactness import cost_per_person
from districter.plan.measures.scorecard import Scorecard
from districter.plan.measures.summary import Measures
from districter.plan.measures.verdict import shortcomings
from districter.plan.plan import Plan


def summarise_score(card: Scorecard) -> dict[str, Any]:
    """The plan's summary, and the scorecard's own."""
    measures, election, comparison = card.measures, card.election, card.comparison
    summary: dict[str, Any] = _basics(card.plan, measures) | {
        "range_pct": 100 * measures.range / measures.ideal,
        "reock": measures.reock,
        "convex_hull": measures.convex_hull,
        "schwartzberg": measures.schwartzberg,
        "unassigned": measures.unassigned,
        "unassigned_pieces": _records(card.unassigned),
        "stray_pieces": _records(card.strays),
        "splits": {
            name: {
                "groups": found.groups,
                "split": found.split,
                "splits": found.splits,
                "lower_bound": found.lower_bound,
                "fewest": found.is_fewest,
                "parts": _records(found.table),
            }
            for name, found in card.splits.items()
        },
        "water_crossings": _records(card.crossings),
        "nesting": card.nesting
        and {
            "within": card.nesting.within,
            "nested": card.nesting.nested,
            "crossing": card.nesting.crossing,
            "parts": _records(card.nesting.parts),
        },
        "incumbents": card.incumbency
        and {
            "homes": _records(card.incumbency.homes),
            "paired": card.incumbency.paired,
            "open_seats": card.incumbency.open_seats,
        },
        "totals": [
            {
                "column": total.column,
                "of": total.of,
                "name": total.about.name,
                "total": total.total,
                "share": total.share,
                "districts": _records(total.districts.reset_index()),
            }
            for total in card.totals
        ],
        "election": election
        and {
            "seats": dict(zip(election.parties, election.seats, strict=True)),
            "tied": election.tied,
            "vote_share": election.vote_share,
            "efficiency_gap": election.efficiency_gap,
            "mean_median": election.mean_median,
            "districts": _records(election.districts.reset_index()),
        },
        "comparison": comparison
        and {
            "people_moved": comparison.moved,
            "share_moved": comparison.share,
            "blocks_moved": comparison.blocks,
            "districts": _records(comparison.matches.reset_index()),
        },
    }
    if proof := card.certificate:
        summary |= {"lower_bound": proof.lower_bound, "gap": proof.gap}
        summary |= {"gap_price": proof.price, "gap_unproven": proof.unproven}
    summary["warnings"] += card.warnings
    return _without_nan(summary)


def _basics(plan: Plan, measures: Measures) -> dict[str, Any]:
    blocks, method = plan.blocks, plan.method
    options = (method.options if method else {"k": plan.k}) | {"tolerance": plan.tolerance}
    objective, at_units = str(options.get("objective", "means")), options.get("centers") == "units"
    cost = {"polsby-popper": 1 - measures.polsby_popper, "cut-edges": measures.cut_edges}.get(
        objective
    )
    if cost is None:
        is_radii = objective == "radii"
        cost = _radii(plan, at_units) if is_radii else cost_per_person(plan, objective, at_units)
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
        "districts": _records(districts.reset_index()),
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
            far = scipy.spatial.distance.cdist(plan.blocks.xy[own], shapely.get_coordinates(hull))
            total += far.max(axis=1).min()
        else:
            total += shapely.minimum_bounding_radius(hull)
    return float(total)


def _plain(people: float) -> float:
    return int(people) if people == int(people) else round(float(people), 6)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records"))


def _without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
