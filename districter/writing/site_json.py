"""A choice of sites as the object that `--json` prints."""

import json
from typing import Any

import numpy as np

from districter.errors import present
from districter.plan.colours import district_colours
from districter.plan.measures.summary import whole_if_possible
from districter.siting.result import Siting


def summarise_siting(siting: Siting) -> dict[str, Any]:
    plan, blocks, method = siting.plan, siting.plan.blocks, present(siting.plan.method)
    served, travel = siting.loads.sum(), siting.total_cost - siting.opening.sum()
    counts = [served + siting.unserved_people, served, siting.unserved_people, np.ptp(siting.loads)]
    population, served, unserved, spread = whole_if_possible(np.array(counts)).tolist()
    x, y = blocks.projection.back(siting.xy).T
    table = siting.sites.reset_index().assign(x=x, y=y, colour=district_colours(plan))
    return {
        **method.options,
        "blocks": len(blocks),
        "id_column": blocks.id_column,
        "pop_column": blocks.pop_column,
        "population": population,
        "served": served,
        "unserved": unserved,
        "unserved_blocks": int(siting.unserved.sum()),
        "feasible": not siting.broken,
        "range": spread,
        "contiguous": bool((siting.sites["pieces"] <= 1).all()),
        "cost": travel if siting.options.objective == "radii" else travel / (served or 1),
        "total_cost": siting.total_cost,
        "stages": method.stages,
        "search": method.search,
        "guesses": siting.guesses,
        "guarantee": method.guarantee,
        "districts": json.loads(table.to_json(orient="records")),
        "warnings": [*blocks.warnings, *plan.warnings, *siting.shortcomings],
    }
