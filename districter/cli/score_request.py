"""What `districter score` was asked for."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from districter.cli.terminal import Terminal
from districter.export.plans import Outputs
from districter.plan.plan import Plan
from districter.reading.layers.references import Reference
from districter.reading.plans.plan import plan_files, read_other_plan
from districter.reading.rules import rule_files

Scored = tuple[Plan, dict[str, Any], list[Reference]]  # with the keywords of `score`


@dataclass(frozen=True)
class Request:
    outputs: Outputs
    scoring: dict[str, Any]  # what was given for the fields of ScoreOptions
    plan_file: str | None
    plan_column: str | None
    plan_layer: str | None
    plan_id: str | None
    zero: str | None
    tolerance: float | None  # None if it was not given, and 0 for one person apart
    seats: tuple[int, ...] | None
    compare: str | None
    certify: bool
    effort: str
    as_json: bool

    def check_outputs(self, inputs: list[Path], is_project: bool = True) -> None:
        plans = (self.plan_file or self.plan_column or "", self.compare or "")
        inputs = [*inputs, *(file for plan in plans for file in plan_files(plan))]
        inputs += rule_files(self.scoring)
        self.outputs.check(inputs, is_project or bool(self.compare))


def other_plan(plan: Plan, request: Request, terminal: Terminal) -> Plan | None:
    if not request.compare:
        return None
    return read_other_plan(plan.blocks, request.compare, request.zero, terminal.progress)
