"""`districter draw`."""

import time
from typing import Any

import click

from districter.cli.declared import given, takes
from districter.cli.outputs import json_option, outputs_of, takes_outputs
from districter.cli.plan_flags import takes_plan
from districter.cli.source import Source, takes_source
from districter.declaring import parsed
from districter.drawing.options import DrawOptions
from districter.plan.measures.options import ScoreOptions


@click.command(context_settings={"show_default": True})
@click.option("-k", "k", type=int, metavar="K", help="The number of districts.")
@takes_outputs
@takes(DrawOptions)
@click.option(
    "--from", "origin", metavar="PLAN|COL", help="Change this plan as little as balance allows."
)
@takes_plan("With --from: that file's column of districts.", "With --from: that file's layer.")
@click.option(
    "--lock", multiple=True, metavar="DISTRICT", help="With --from: leave this district as it is."
)
@click.option(
    "--alternatives",
    type=int,
    metavar="N",
    help="Draw N different plans and compare them. OUT.csv becomes OUT_1.csv, OUT_2.csv and so on.",
)
@click.option("--certify", is_flag=True, help="Prove how much more compact any plan could be.")
@takes(ScoreOptions, "demographics")
@json_option
@takes_source
def draw(source: Source, **values: Any) -> int:
    """Draw K contiguous, compact districts of equal population.

    BLOCKS is a shapefile (zipped or not), a GeoPackage, GeoJSON or GeoParquet file, a CSV of
    points, or a GerryChain graph.

    Exit status: 0 done; 2 bad input; 3 the best plan found was written, but it misses the balance
    or the contiguity asked for.
    """
    started = time.perf_counter()
    choices = given(DrawOptions, values)
    parsed(DrawOptions, choices)  # a slip is refused before the engine loads

    from districter.cli.drawing import Request, run

    outputs, scoring = outputs_of(values), given(ScoreOptions, values)
    return run(source, Request(outputs, choices, scoring, **values), started)
