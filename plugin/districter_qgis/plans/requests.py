"""What the engine is asked about a plan. Each request has the plan as it is now, saved or not."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..core.geopackage import DISTRICT
from ..core.layer_copy import LayerCopy
from ..core.request import Request, percent
from ..engine.command import Engine
from .layer_rules import recalled
from .marks import BASELINE, HELD, MARKS, PINNED
from .plan import Plan

# By these the engine knows water, counties and tracts without being told.
TELLING_FIELDS = r"aland|arealand|geo_?id|block_?id|geocode|gisjoin"


def check_request(plan: Plan, engine: Engine) -> Request:
    """It follows every pause in the editing, so it copies only the fields that it needs."""
    return _request(plan, engine, "score", _scoring(plan) | _comparing(plan))


def export_request(plan: Plan, engine: Engine, with_baseline: bool) -> Request:
    options = _scoring(plan) | _totals(plan) | (_comparing(plan) if with_baseline else {})
    return _request(plan, engine, "score", options, all_fields=True)


def rebalance_request(plan: Plan, engine: Engine, search: Mapping[str, Any]) -> Request:
    options = {**search, **_terms(plan), **_restraints(plan), "from": DISTRICT}
    return _request(plan, engine, "draw", options, all_fields=True)


def project_request(plan: Plan, engine: Engine) -> Request:
    """For the desktop application."""
    record = plan.record
    options = _terms(plan) | _restraints(plan) | _comparing(plan) | _totals(plan)
    options |= {"plan-column": DISTRICT, "splits": recalled(record.splits, insist=False)}
    options["title"] = record.printing.get("title") or record.title
    options["reference"] = recalled(record.printing.get("reference"), insist=False)
    return _request(plan, engine, "project", options, all_fields=True)


def inspect_request(plan: Plan, engine: Engine, groups: Any = None) -> Request:
    """Finds those groups' blocks, or without any the counts by race and age."""
    options = {"groups": recalled(groups, insist=True)}
    return _request(plan, engine, "inspect", options, all_fields=groups is None)


def baseline_request(plan: Plan, engine: Engine, source: Mapping[str, Any]) -> Request:
    """Reads another plan over these blocks. `source` has the options that name it."""
    reading = _request(plan, engine, "inspect", source)
    return replace(reading, command="score")


def counted_groupings(plan: Plan) -> list[Any]:
    """Those whose splits are counted, as the plan remembers them."""
    whole = plan.record.options.get("keep-whole", [])
    return [*whole, *(one for one in plan.record.splits if one not in whole)]


def _request(
    plan: Plan, engine: Engine, command: str, own: Mapping[str, Any], all_fields: bool = False
) -> Request:
    """A rule whose layer has gone stops a change of the plan, but not its scoring."""
    record, fields = plan.record, plan.blocks.fields().names()
    options = {
        flag: recalled(value, insist=command != "score")
        for flag, value in record.options.items()
        if engine.accepts(command, flag)
    }
    options |= {**own, "id": record.id_field, "pop": record.pop_field}
    values = (one for v in options.values() for one in (v if isinstance(v, list) else [v]))
    kept = {value for value in values if isinstance(value, str)}
    if all_fields:
        kept |= set(fields) - {"fid", *MARKS}
    kept |= {name for name in fields if re.match(TELLING_FIELDS, name, re.IGNORECASE)}
    units = LayerCopy.of_layer(plan.blocks, only=kept)
    # Reports call a plan by its field.
    units = replace(units, aliases={BASELINE: f"{record.baseline} (baseline)"})
    return Request(command, units, options)


def _terms(plan: Plan) -> dict[str, Any]:
    record, names = plan.record, plan.tally.names()
    seats = ",".join(str(record.seats.get(name, 1)) for name in names) if record.seats else None
    return {"tolerance": percent(record.tolerance), "seats": seats, "zero": "district"}


def _scoring(plan: Plan) -> dict[str, Any]:
    splits = recalled(counted_groupings(plan), insist=False)
    return {**_terms(plan), "plan-column": DISTRICT, "splits": splits}


def _restraints(plan: Plan) -> dict[str, Any]:
    marks = {flag: f for flag, f in (("hold", HELD), ("pins", PINNED)) if plan.marked(f)}
    return {"lock": plan.locked(), **marks}


def _comparing(plan: Plan) -> dict[str, Any]:
    return {"compare": BASELINE} if plan.record.baseline and plan.marked(BASELINE) else {}


def _totals(plan: Plan) -> dict[str, Any]:
    known = set(plan.tally.columns)
    pairs = ((share["column"], share["of"]) for share in plan.record.shares)
    return {"total": ["/".join(pair) for pair in pairs if known.issuperset(pair)]}
