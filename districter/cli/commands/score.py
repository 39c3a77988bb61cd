"""`districter score`."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from districter.cli.outputs import json_option, output_option, print_json
from districter.cli.source import Source, takes_source
from districter.cluster.registry import EFFORTS
from districter.drawing.options import parse_seats, parse_tolerance
from districter.errors import InputError


@click.command(context_settings={"show_default": True})
@click.option(
    "--plan-column",
    metavar="COL",
    help="The column that holds the districts: in PLAN, or without PLAN in BLOCKS.",
)
@click.option("--plan-layer", metavar="NAME", help="The layer of PLAN, if it has several.")
@click.option(
    "--zero",
    type=click.Choice(["district", "unassigned"]),
    help="What the label 0 means, if it is guessed wrongly.",
)
@output_option(
    "-o",
    "--output",
    "outputs",
    help="The report (.html), or the plan in any format that draw writes. Repeat it for several.",
)
@output_option(
    "--blocks-output",
    "block_outputs",
    help="The blocks with their district (.shp, .zip, .gpkg, .geojson, .parquet).",
)
@click.option("--tolerance", metavar="PERCENT", help="The deviation to allow, such as 5%.")
@click.option("--seats", metavar="N,N,...", help="Each district's seats, in order of name.")
@click.option(
    "--splits",
    multiple=True,
    metavar="COL",
    help="Count the splits of a column's groups, or of county, tract or 'block group'.",
)
@click.option(
    "--total",
    "totals",
    multiple=True,
    metavar="COL[/COL]",
    help="Add up a column, with its share of the population or of another column.",
)
@click.option("--votes", metavar="COL,COL", help="Two parties' votes, for the partisan measures.")
@click.option("--compare", metavar="PLAN|COL", help="Count the people moved from this plan.")
@click.option("--certify", is_flag=True, help="Prove how much more compact any plan could be.")
@click.option(
    "--effort", type=click.Choice(EFFORTS), default="normal", help="How long --certify works."
)
@json_option
@takes_source
@click.argument("plan_file", metavar="[PLAN]", required=False)
def score(
    source: Source,
    plan_file: str | None,
    plan_column: str | None,
    plan_layer: str | None,
    zero: str | None,
    outputs: tuple[Path, ...],
    block_outputs: tuple[Path, ...],
    tolerance: str | None,
    seats: str | None,
    compare: str | None,
    certify: bool,
    effort: str,
    as_json: bool,
    **asked: Any,
) -> None:
    """Measure any plan, and report on it.

    PLAN is a block assignment file, a layer of districts or of blocks, or a GerryChain graph.

    Exit status: 0 scored, whatever the plan's faults; 2 bad input.
    """
    started, share = time.perf_counter(), parse_tolerance(tolerance)
    seat_counts = parse_seats(seats) or None
    if source.sample and source.blocks and not plan_file:  # the one name given is the plan's
        source, plan_file = replace(source, blocks=None), str(source.blocks)
    if not (named := plan_file or plan_column):
        raise InputError("There is no plan to score; give its file after BLOCKS, or --plan-column.")

    from districter.cli.table import print_scorecard
    from districter.cli.terminal import open_terminal
    from districter.formats.output import check_outputs, write_all
    from districter.formats.plans import plan_files, read_plan
    from districter.formats.scores import summarise_score
    from districter.plan import certificate
    from districter.plan.scorecard import score as score_plan

    inputs = [*source.files, *plan_files(named), *plan_files(compare or "")]
    check_outputs(outputs, block_outputs, inputs)
    with open_terminal() as terminal:
        blocks, progress = source.read(terminal), terminal.progress
        plan = read_plan(
            blocks,
            named,
            column=plan_column,
            layer=plan_layer,
            zero=zero,
            tolerance=share,
            seats=seat_counts,
            progress=progress,
        )
        other = read_plan(blocks, compare, zero=zero, progress=progress) if compare else None
        card = score_plan(plan, compare=other, progress=progress, **asked)
        for warning in (*plan.warnings, *card.warnings):
            terminal.say(warning)
        if certify:
            card = replace(
                card, certificate=certificate.certify(plan, effort=effort, progress=progress)
            )
        write_all(card, outputs, block_outputs, progress)
    files = [*outputs, *block_outputs]
    if as_json:
        print_json(summarise_score(card), files, time.perf_counter() - started)
    else:
        print_scorecard(card)
    if files:
        terminal.say(f"Wrote {', '.join(map(str, files))}.")
