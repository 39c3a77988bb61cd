"""The chosen sites, as a project file keeps them."""

from dataclasses import asdict
from typing import Any

import numpy as np

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.counts import counts_of
from districter.plan.plan import UNASSIGNED, Method, Plan, numbered
from districter.siting.options import Share, SiteOptions
from districter.siting.result import Siting


def siting_to_json(siting: Siting) -> dict[str, Any]:
    plan = siting.plan
    places = plan.blocks.projection.back(siting.xy).tolist()
    limits = [limit if np.isfinite(limit) else None for limit in siting.capacities.tolist()]
    sites = zip(siting.ids, places, limits, siting.opening.tolist(), strict=True)
    return {
        "options": asdict(siting.options),
        "search": plan.method.search if plan.method else "heuristic",
        "guarantee": plan.method and plan.method.guarantee,
        "guesses": siting.guesses,
        "least": siting.least,
        "sites": [dict(zip(("id", "at", "capacity", "cost"), one, strict=True)) for one in sites],
        "assignment": plan.labels + 1,
    }


def siting_from_json(saved: dict[str, Any], blocks: Blocks) -> Siting | None:
    """Over the very blocks that it was saved with. None if it is damaged."""
    try:
        sites, fair = saved["sites"], tuple(Share(**share) for share in saved["options"]["fair"])
        options = SiteOptions(**{**saved["options"], "fair": fair})
        labels = np.array(saved["assignment"], np.int32).reshape(len(blocks)) - 1
        if labels.min() < UNASSIGNED or labels.max() >= len(sites):
            return None
        method = Method(asdict(options), (), str(saved["search"]), saved["guarantee"])
        groups = [counts_of(blocks, share.column) * (blocks.population > 0) for share in fair]
        return Siting(
            Plan(blocks, labels, numbered(len(sites)), method=method),
            options,
            ids=np.array([str(site["id"]) for site in sites], object),
            xy=blocks.projection.coordinates(np.array([site["at"] for site in sites], float)),
            capacities=np.array([site["capacity"] or np.inf for site in sites], float),
            opening=np.array([site["cost"] for site in sites], float),
            least=float(saved["least"]),
            groups=np.array(groups).reshape(len(fair), len(blocks)).T,
            guesses=int(saved["guesses"]),
            sources=blocks.sources,
        )
    except (InputError, LookupError, TypeError, ValueError, OverflowError):
        return None
