"""`districter project`."""

import time
from typing import Any

import click

from districter.cli.declared import given, takes
from districter.cli.outputs import FILE, json_option, print_json
from districter.cli.plan_flags import takes_plan
from districter.cli.source import Source, takes_source
from districter.declaring import declared, parsed
from districter.drawing.options import DrawOptions
from districter.errors import InputError
from districter.export.options import ExportOptions
from districter.plan.measures.options import ScoreOptions

KEPT = (
    *("tolerance", "seats", "hold"),
    *(name for name, one in declared(DrawOptions).items() if one.lasts),
)


@click.command(context_settings={"show_default": True})
@click.option(
    "-o", "--output", "path", type=FILE, required=True, metavar="OUT", help="A .districter file."
)
@takes_plan(
    "The column that holds the districts: in PLAN, or without PLAN in BLOCKS.", "The layer of PLAN."
)
@click.option("--lock", multiple=True, metavar="DISTRICT", help="Lock this district.")
@click.option("--compare", metavar="PLAN|COL", help="The baseline.")
@takes(DrawOptions, *KEPT)
@takes(ScoreOptions, "splits", "totals")
@takes(ExportOptions, "title", "reference")
@json_option
@takes_source
@click.argument("plan_file", metavar="[PLAN]", required=False)
def project(source: Source, as_json: bool, **values: Any) -> None:
    """Save a plan, unchanged, with its locks, holds and rules as a project for the window."""
    started = time.perf_counter()
    choices, scoring = given(DrawOptions, values), given(ScoreOptions, values)
    shown = ExportOptions(**parsed(ExportOptions, given(ExportOptions, values)))
    if not (values["plan_file"] or values["plan_column"]):
        raise InputError("There is no plan to save; give its file after BLOCKS, or --plan-column.")

    from districter.cli.saving import Request, run

    warnings = run(source, Request(choices, scoring, shown, **values))
    if as_json:
        print_json({"warnings": warnings}, [values["path"]], time.perf_counter() - started)
