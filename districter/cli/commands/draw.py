"""`districter draw`."""

import json
import time
from pathlib import Path
from typing import Any

import click

from districter.cli.source import Source, takes_source
from districter.cluster.registry import CENTERS, EFFORTS, OBJECTIVES, SOLVERS
from districter.drawing.options import DEFAULT_SOLVER, Options, parse_tolerance

MISSED = 3
OUTPUT = click.Path(path_type=Path, readable=False)


@click.command(context_settings={"show_default": True})
@click.option("-k", "k", type=int, required=True, metavar="K", help="The number of districts.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=OUTPUT,
    metavar="OUT",
    help="Districts (.shp, .zip, .gpkg, .geojson), the block assignment (.csv) or a map "
    "(.png, .svg). Repeat it for several.",
)
@click.option(
    "--blocks-output",
    "block_outputs",
    multiple=True,
    type=OUTPUT,
    metavar="OUT",
    help="The blocks with their district (.shp, .zip, .gpkg, .geojson).",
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
    type=click.Choice(list(OBJECTIVES)),
    default="means",
    help="What is kept small: squared distances to the centre (means), or distances (median).",
)
@click.option(
    "--centers", type=click.Choice(CENTERS), default="free", help="Anywhere, or only at a unit."
)
@click.option("--effort", type=click.Choice(EFFORTS), default="normal", help="How long to search.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another plan.")
@click.option("--json", "as_json", is_flag=True, help="Print the figures as one JSON object.")
@takes_source
def draw(
    source: Source,
    outputs: tuple[Path, ...],
    block_outputs: tuple[Path, ...],
    tolerance: str | None,
    as_json: bool,
    **choices: Any,
) -> int:
    """Draw K contiguous, compact districts of equal population.

    BLOCKS is a shapefile, a zipped shapefile, a GeoPackage or a GeoJSON file.

    Exit status: 0 done; 2 bad input; 3 the best plan found was written, but it misses the balance
    or the contiguity asked for.
    """
    started = time.perf_counter()
    options = Options(tolerance=parse_tolerance(tolerance), **choices)

    from districter.cli.table import print_measures
    from districter.cli.terminal import open_terminal
    from districter.drawing.pipeline import draw_plan
    from districter.formats.output import check_outputs, write_all
    from districter.formats.summary import summarise
    from districter.plan.measures import measure
    from districter.plan.verdict import shortcomings

    check_outputs(outputs, block_outputs, source.files)
    with open_terminal() as terminal:
        plan = draw_plan(source.read(terminal), options, terminal.progress)
        write_all(plan, outputs, block_outputs, terminal.progress)
        measures = measure(plan)
    seconds = time.perf_counter() - started
    if as_json:
        click.echo(json.dumps({**summarise(plan, measures), "seconds": seconds}, indent=2))
    else:
        print_measures(plan, measures)
    written = ", ".join(map(str, (*outputs, *block_outputs))) or "nothing (name files with -o)"
    terminal.say(f"Wrote {written} after {seconds:.1f} s.")
    missed = shortcomings(plan, measures)
    for line in (*plan.warnings, *missed):
        terminal.say(line)
    return MISSED if missed else 0
