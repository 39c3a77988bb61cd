"""`districter score`."""

import time
from dataclasses import replace
from typing import Any

import click

from districter.cli.declared import given, takes
from districter.cli.outputs import json_option, outputs_of, takes_outputs
from districter.cli.plan_flags import takes_plan
from districter.cli.source import Source, takes_source
from districter.cluster.registry import EFFORTS
from districter.drawing.options import parse_seats, parse_tolerance
from districter.errors import InputError
from districter.plan.measures.options import ScoreOptions


@click.command(context_settings={"show_default": True})
@takes_plan(
    "The column that holds the districts: in PLAN, or without PLAN in BLOCKS.",
    "The layer of PLAN, or the title of a project's plan.",
)
@takes_outputs
@click.option("--tolerance", metavar="PERCENT", help="The deviation to allow, such as 5%.")
@click.option("--seats", metavar="N,N,...", help="Each district's seats, in order of name.")
@takes(ScoreOptions)
@click.option("--compare", metavar="PLAN|COL", help="Count the people moved from this plan.")
@click.option("--certify", is_flag=True, help="Prove how much more compact any plan could be.")
@click.option(
    "--effort", type=click.Choice(EFFORTS), default="normal", help="How long --certify works."
)
@json_option
@takes_source
@click.argument("plan_file", metavar="[PLAN]", required=False)
def score(source: Source, **values: Any) -> None:
    """Measure any plan, and report on it.

    PLAN is a block assignment file, a layer of districts or of blocks, or a GerryChain graph.
    BLOCKS may also be a project that the window has saved: then its current plan is scored as the
    window would score it, and any option given here replaces the project's own.

    Exit status: 0 scored, whatever the plan's faults; 2 bad input.
    """
    started = time.perf_counter()
    values["tolerance"] = values["tolerance"] and (parse_tolerance(values["tolerance"]) or 0.0)
    values["seats"] = parse_seats(values["seats"]) or None
    if source.sample and source.blocks and not values["plan_file"]:  # the name is the plan's
        source, values["plan_file"] = replace(source, blocks=None), str(source.blocks)
    if not (values["plan_file"] or values["plan_column"] or source.is_project):
        raise InputError("There is no plan to score; give its file after BLOCKS, or --plan-column.")

    from districter.cli.score_request import Request
    from districter.cli.scoring import run

    outputs, scoring = outputs_of(values), given(ScoreOptions, values)
    run(source, Request(outputs, scoring, **values), started)
