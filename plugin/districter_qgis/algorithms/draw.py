"""Draw districts."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..core.figures import figures_of, in_words
from ..core.files import copy_whole, unused_path
from ..core.request import Request, Summary, scratch_folder
from ..engine.watcher import Problem, Watcher
from .base import Result
from .parameters import (
    Option,
    choice,
    field,
    layer_rule_options,
    number,
    plan_options,
    report_options,
    seats_option,
    seed_option,
    text,
    tolerance_option,
    with_layer_rules,
    with_named_districts,
)
from .plan_results import OUTPUTS_HELP, PlanAlgorithm

HELP = (
    "<p>Divides a layer of census blocks, or other polygons or points with a population, into "
    "contiguous, compact districts of equal population.</p>"
    "<p>With a tolerance of 0 the largest and the smallest district are at most one person "
    "apart. With a tolerance, every district is within that share of the ideal, and the slack "
    "buys compactness. If the aim cannot be met, the best plan found is given with a warning, "
    "and the output BALANCED or CONTIGUOUS is false.</p>"
    "<p>Rules can keep counties or precincts whole, nest districts within another plan, give them "
    "several seats, keep incumbents apart, and pin blocks. Given an existing plan, the algorithm "
    "keeps its districts' names and restores balance and contiguity while moving few people. With "
    "seats or an existing plan, leave the number of districts empty.</p>"
)


class DrawAlgorithm(PlanAlgorithm):
    command = "draw"
    results = (*PlanAlgorithm.results, Result("FOLDER", "Folder for the alternatives", "folder"))

    def displayName(self) -> str:
        return "Draw districts"

    def shortHelpString(self) -> str:
        return HELP + OUTPUTS_HELP

    def tags(self) -> list[str]:
        return ["redistricting", "wards", "census", "balance", "territories"]

    def options(self) -> list[Option]:
        lists = {"objective": "Objective", "solver": "Solver", "effort": "Effort"}
        return [
            Option("k", number("K", "Number of districts", None, 1, 2000)),
            tolerance_option(),
            *(choice(f, label, self.setting.choice("draw", f)) for f, label in lists.items()),
            seed_option(),
            Option(
                "keep-whole",
                field("KEEP_WHOLE", "Keep whole, in order of priority", several=True),
                "Splits as few of these fields' groups as the balance allows.",
            ),
            Option(
                "levels",
                text("KEEP_WHOLE_LEVELS", "Before those, levels inside the GEOID"),
                "Any of county, tract, block group and land, with commas between them.",
                advanced=True,
            ),
            *(replace(option, advanced=True) for option in plan_options("from", "from")),
            Option(
                "change",
                number("CHANGE", "Change to the existing plan", None, 0.0, 1),
                "From 0, which moves the fewest people, to 1, which is the most compact.",
                advanced=True,
            ),
            Option(
                "lock",
                text("LOCKED", "Locked districts", lines=True),
                "Districts of the existing plan that must not change, one to a line.",
                advanced=True,
            ),
            Option(
                "hold",
                field("HOLD_FIELD", "Held blocks: a field"),
                "With an existing plan: blocks that have a district here stay in it if they can.",
                advanced=True,
            ),
            seats_option(),
            Option(
                "pins",
                field("PINS_FIELD", "Pins: a field"),
                "Blocks that have a district here must be in it.",
                advanced=True,
            ),
            Option(
                "pin",
                text("PINS", "Pins", lines=True),
                "One to a line: a block's id or longitude,latitude, then = and its district.",
                advanced=True,
            ),
            Option(
                "apart",
                text("APART", "Keep apart", lines=True),
                "One to a line: a block's id or longitude,latitude. Each gets another district.",
                advanced=True,
            ),
            *layer_rule_options("KEEP_WHOLE_LAYER", "Then keep whole the polygons of"),
            Option(
                "alternatives",
                number("ALTERNATIVES", "Alternatives", None, 2, 50),
                "Draws this many different plans. Each goes into the folder for the alternatives, "
                "as districts and as an assignment file; the other outputs hold the first.",
                advanced=True,
            ),
            *report_options(self.setting.choice("draw", "paper")),
        ]

    def compute(self, request: Request, files: dict[str, list[Path]], watcher: Watcher) -> Summary:
        folder = next(iter(files.pop("folder", [])), None)
        if "alternatives" not in request.options:
            return super().compute(request, files, watcher)
        if folder is None:
            raise Problem("The alternatives have nowhere to go; choose a folder for them.")
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder() as scratch:
            # The engine adds each plan's number to every name, so it cannot write in place.
            wanted = [(flag, path) for flag, paths in files.items() for path in paths]
            staged = {"output": [scratch / "alternative.gpkg", scratch / "alternative.csv"]}
            for index, (flag, path) in enumerate(wanted):
                staged.setdefault(flag, []).append(scratch / f"result{index}{path.suffix}")
            summary = super().compute(request, staged, watcher)
            for index, (_, path) in enumerate(wanted):
                copy_whole(scratch / f"result{index}_1{path.suffix}", path)
            for path in scratch.glob("alternative_*"):
                copy_whole(path, unused_path(folder, path.stem, path.suffix))
        return summary

    def describe(self, summary: Summary) -> list[str]:
        each = enumerate(summary.get("alternatives", []), 1)
        table = [f"Alternative {number}. {in_words(figures_of(plan))}" for number, plan in each]
        return [*super().describe(summary), *table]

    def completed(self, options: dict[str, Any]) -> dict[str, Any]:
        levels = [level.strip() for level in options.pop("levels", "").split(",")]
        options["keep-whole"] = [*levels, *options.get("keep-whole", [])]
        if not options.keys() & {"k", "from", "seats"}:
            raise Problem("Give the number of districts, their seats, or a plan to start from.")
        return with_named_districts(with_layer_rules(options, "keep-whole"), "from")
