"""A scorecard as the object that `draw --json` and `score --json` print."""

import json
import math
from typing import Any

import pandas as pd

from districter.formats.summary import summarise
from districter.plan.scorecard import Scorecard


def summarise_score(card: Scorecard) -> dict[str, Any]:
    """The plan's summary, and the scorecard's own."""
    measures, election, comparison = card.measures, card.election, card.comparison
    summary: dict[str, Any] = summarise(card.plan, measures) | {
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
                "parts": _records(found.table),
            }
            for name, found in card.splits.items()
        },
        "totals": [
            {
                "column": total.column,
                "of": total.of,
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
    if card.certificate:
        summary |= {"lower_bound": card.certificate.lower_bound, "gap": card.certificate.gap}
    summary["warnings"] += card.warnings
    return _without_nan(summary)


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records"))


def _without_nan(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
