"""The rules of a drawing that are given as files or columns."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from districter.drawing.options import DrawOptions
from districter.drawing.rules.conflicts import districts_named
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.plans import plan_files, read_plan


def rule_files(given: dict[str, object]) -> list[Path]:
    """What the rules read, and so must not be written."""
    return [
        file for name in ("pin_file", "hold") for file in plan_files(str(given.get(name) or ""))
    ]


def read_rules(
    blocks: Blocks, options: DrawOptions, start: Plan | None, progress: Progress
) -> tuple[DrawOptions, Plan | None, list[str]]:
    """The options and the plan to start from with those files read in, and remarks on them."""
    remarks: list[str] = []
    if options.pin_file:
        pins = _partial_plan(blocks, options.pin_file, start, remarks, progress).assignment.dropna()
        options = replace(options, pins=(*options.pins, *zip(pins.index, pins, strict=True)))
    if options.hold:
        if start is None:
            raise InputError("Blocks are held in an existing plan; name one with --from.")
        held = _partial_plan(blocks, options.hold, start, remarks, progress)
        to = np.array(districts_named(start, held.names, "hold blocks in"))[held.labels]
        labels = np.where(held.labels < 0, start.labels, to).astype(np.int32)
        start = replace(start, labels=labels, held=held.labels >= 0)
    return options, start, remarks


def _partial_plan(
    blocks: Blocks, source: str, start: Plan | None, remarks: list[str], progress: Progress
) -> Plan:
    """The label 0 is a district only if the plan has one of that name."""
    zero = "district" if start and "0" in start.names else "unassigned"
    plan = read_plan(blocks, source, zero=zero, progress=progress)
    remarks.extend(plan.warnings)
    return plan
