"""Score plan."""

from __future__ import annotations

from typing import Any

from ..core.request import PLAN, Summary
from ..engine.watcher import Problem
from .parameters import (
    Option,
    field,
    layer_rule_options,
    plan_options,
    report_options,
    seats_option,
    tolerance_option,
    with_layer_rules,
    with_named_districts,
)
from .plan_results import OUTPUTS_HELP, PlanAlgorithm

HELP = (
    "<p>Measures the balance, contiguity and compactness of an existing plan.</p>"
    "<p>Give the plan in one of three ways: a field of the blocks; a block assignment file from "
    "the Census Bureau, Dave's Redistricting, Maptitude or Districtr; or a layer of districts "
    "with the field that names them, where each block goes to the district that it overlaps "
    "most. Blocks without a district are reported, and never counted as one.</p>"
    "<p>Splits, totals, partisan measures and the comparison are summed up in the log, and "
    "given in full in the report.</p>"
)


class ScoreAlgorithm(PlanAlgorithm):
    command = "score"

    def displayName(self) -> str:
        return "Score plan"

    def shortHelpString(self) -> str:
        return HELP + OUTPUTS_HELP

    def tags(self) -> list[str]:
        return ["redistricting", "compactness", "deviation", "assignment", "import", "report"]

    def options(self) -> list[Option]:
        return [
            *plan_options("plan-column", PLAN),
            tolerance_option(),
            seats_option(),
            Option("splits", field("SPLITS", "Count the splits of", several=True)),
            Option("total", field("TOTALS", "Add up", several=True), "Each with its share."),
            Option(
                "votes",
                field("VOTES", "Votes of two parties", several=True),
                "Gives the seats, the efficiency gap and the mean-median difference.",
            ),
            Option(
                "compare",
                field("COMPARE", "Compare with the plan in"),
                "Counts the people moved, after matching the districts.",
            ),
            *layer_rule_options("SPLITS_LAYER", "Count the splits of the polygons of"),
            *report_options(self.setting.choice("score", "paper")),
        ]

    def describe(self, summary: Summary) -> list[str]:
        lines = super().describe(summary)
        for total in summary["totals"]:
            share = "" if total["share"] is None else f", {total['share']:.1%} of {total['of']}"
            lines.append(f"{total['name']}: {total['total']:,.10g} in all{share}.")
        if election := summary["election"]:
            seats = ", ".join(f"{party} {won}" for party, won in election["seats"].items())
            lines.append(f"Seats: {seats}.")
        return lines

    def completed(self, options: dict[str, Any]) -> dict[str, Any]:
        if PLAN not in options and "plan-column" not in options:
            raise Problem("No plan is given; choose a plan field, an assignment file or a layer.")
        if PLAN in options and "plan-column" in options:
            raise Problem("A field and a file or layer both give the plan; keep one of them.")
        if "votes" in options:
            if len(options["votes"]) != 2:
                raise Problem("The partisan measures need two fields of votes; choose two.")
            options["votes"] = ",".join(options["votes"])
        return with_named_districts(with_layer_rules(options, "splits"), PLAN)
