"""`districter draw`."""

import time
from typing import Any

import click
from click.core import ParameterSource

from districter.cli.dials import takes_dials
from districter.cli.outputs import json_option, output_option
from districter.cli.source import Source, takes_source
from districter.cluster.registry import ALL_OBJECTIVES, CENTERS, EFFORTS, SOLVERS
from districter.drawing.options import (
    DEFAULT_SOLVER,
    default_solver,
    parse_pin,
    parse_seats,
    parse_tolerance,
)


@click.command(context_settings={"show_default": True})
@click.option("-k", "k", type=int, metavar="K", help="The number of districts.")
@output_option(
    "-o",
    "--output",
    "outputs",
    help="Districts (.shp, .zip, .gpkg, .geojson, .parquet), the block assignment (.csv, .xlsx), "
    "a map (.png, .svg), the report (.html) or a GerryChain graph (.json). Repeat it for several.",
)
@output_option(
    "--blocks-output",
    "block_outputs",
    help="The blocks with their district (.shp, .zip, .gpkg, .geojson, .parquet).",
)
@click.option(
    "--tolerance",
    metavar="PERCENT",
    help="How far a district may be from the ideal, such as 0.5%. Without it, districts are at "
    "most one person apart.",
)
@click.option(
    "--solver", type=click.Choice(list(SOLVERS)), default=DEFAULT_SOLVER, help="Places the centres."
)
@click.option(
    "--objective",
    type=click.Choice(list(ALL_OBJECTIVES)),
    default="means",
    help="What is kept small: squared distances to the centre (means), distances (median), "
    "or the sum of the districts' radii.",
)
@click.option(
    "--centers", type=click.Choice(CENTERS), default="free", help="Anywhere, or only at a unit."
)
@click.option("--effort", type=click.Choice(EFFORTS), default="normal", help="How long to search.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another plan.")
@click.option(
    "--keep-whole",
    multiple=True,
    metavar="COL",
    help="Split few of a column's groups, or of county, tract or 'block group'. Repeat it in "
    "order of priority.",
)
@click.option("--seats", metavar="N,N,...", help="Each district's seats; balance is per seat.")
@click.option(
    "--pin",
    "pins",
    multiple=True,
    metavar="PLACE=DISTRICT",
    help="Put a place (a block's id, or LON,LAT) in this district. Repeat it for several.",
)
@click.option(
    "--apart",
    multiple=True,
    metavar="PLACE",
    help="Repeat it for places of which no two may share a district.",
)
@click.option(
    "--from", "origin", metavar="PLAN|COL", help="Change this plan as little as balance allows."
)
@click.option("--plan-column", metavar="COL", help="With --from: that file's column of districts.")
@click.option("--plan-layer", metavar="NAME", help="With --from: that file's layer.")
@click.option(
    "--zero",
    type=click.Choice(["district", "unassigned"]),
    help="With --from: what the label 0 means, if it is guessed wrongly.",
)
@click.option(
    "--change",
    type=float,
    default=0.0,
    metavar="0..1",
    help="With --from: 0 moves the fewest people, 1 goes for compactness.",
)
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
@takes_dials
@json_option
@takes_source
def draw(
    source: Source, tolerance: str | None, seats: str | None, pins: tuple[str, ...], **rest: Any
) -> int:
    """Draw K contiguous, compact districts of equal population.

    BLOCKS is a shapefile (zipped or not), a GeoPackage, GeoJSON or GeoParquet file, a CSV of
    points, or a GerryChain graph.

    Exit status: 0 done; 2 bad input; 3 the best plan found was written, but it misses the balance
    or the contiguity asked for.
    """
    started = time.perf_counter()
    if click.get_current_context().get_parameter_source("solver") is ParameterSource.DEFAULT:
        rest["solver"] = default_solver(rest["objective"])
    rest |= {"tolerance": parse_tolerance(tolerance), "seats": parse_seats(seats)}
    rest["pins"] = tuple(map(parse_pin, pins))

    from districter.cli.drawing import Request, run

    return run(source, Request.of(rest), started)
