"""`districter site`."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from districter.cli.declared import takes
from districter.cli.outputs import json_option, output_option, print_json
from districter.cli.source import Source, takes_source
from districter.cluster.registry import (
    ALL_OBJECTIVES,
    CENTERS,
    DEFAULT_SITE_SOLVER,
    EFFORTS,
    SITE_SOLVERS,
)
from districter.drawing.options import DrawOptions, parse_tolerance
from districter.errors import InputError
from districter.export.options import ExportOptions
from districter.siting.options import SiteOptions, parse_capacity, parse_share

BROKEN = 3


@click.command(context_settings={"show_default": True})
@click.option("-k", "k", type=int, required=True, metavar="K", help="The most sites to open.")
@output_option(
    "-o",
    "--output",
    help="Catchments (.shp, .zip, .gpkg, .geojson, .parquet), the block assignment (.csv) or a "
    "map (.png, .svg). Repeat it for several.",
)
@output_option("--sites-output", help="The open sites with their loads, as points or .csv.")
@output_option("--unserved-output", help="The unserved blocks, as shapes or .csv.")
@output_option("--blocks-output", help="All blocks with their site, as shapes or .csv.")
@click.option(
    "--candidates",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Where a site may open: points, or a table with lon and lat. Without it, at any block.",
)
@click.option("--site-id", metavar="COL", help="The column that names the candidates.")
@click.option("--site-layer", metavar="NAME", help="Their layer or sheet, if there are several.")
@click.option("--site-coordinates", metavar="X,Y", help="Their columns of coordinates.")
@click.option(
    "--capacity",
    metavar="N|COL",
    help="The most people at a site: a number, or a column of the candidates.",
)
@click.option(
    "--opening-cost",
    metavar="COL",
    help="A column of the candidates: what opening each costs, in the objective's unit "
    "(person-km for median).",
)
@click.option(
    "--outliers", type=float, default=0, metavar="PEOPLE", help="How many may go unserved."
)
@click.option(
    "--fair",
    multiple=True,
    metavar="COL:LOW:HIGH",
    help="Keep a group's share of every site within bounds, as in HISP:20%:40%. A fourth part "
    "limits the group's unserved people. Repeat it for several groups.",
)
@click.option(
    "--tolerance",
    metavar="PERCENT",
    help="Open exactly K sites, each within this much of an even load.",
)
@click.option(
    "--solver",
    type=click.Choice(list(SITE_SOLVERS)),
    default=DEFAULT_SITE_SOLVER,
    help="Chooses the sites.",
)
@click.option(
    "--objective",
    type=click.Choice(list(ALL_OBJECTIVES)),
    default="median",
    help="What is kept small: distances (median), their squares (means), or the sum of each "
    "site's longest distance (radii).",
)
@click.option(
    "--centers",
    type=click.Choice(CENTERS),
    default="units",
    help="Without candidates: sites anywhere, or only at a unit.",
)
@click.option("--effort", type=click.Choice(EFFORTS), default="normal", help="How long to search.")
@takes(DrawOptions, "budget", "epsilon", "coreset")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed, another search.")
@takes(ExportOptions, "output_crs")
@json_option
@takes_source
def site(source: Source, candidates: Path | None, **choices: Any) -> int:
    """Choose at most K sites, such as polling places or schools, and give each its blocks.

    Exit status: 0 done; 2 bad input, too little capacity, or shares that cannot be met; 3 the best
    result found was written, but whole blocks break a capacity or a share.
    """
    started, as_json = time.perf_counter(), choices.pop("as_json")
    paths = [choices.pop(f"{kind}output") for kind in ("", "sites_", "unserved_", "blocks_")]
    crs = choices.pop("output_crs")
    about = {name: choices.pop(f"site_{name}") for name in ("id", "layer", "coordinates")}
    for name in filter(about.get, about if candidates is None else ()):
        raise InputError(f"--site-{name} is about candidates; give those with --candidates.")
    choices["capacity"] = parse_capacity(choices["capacity"])
    choices["fair"] = tuple(map(parse_share, choices["fair"]))
    choices["tolerance"] = parse_tolerance(choices["tolerance"])
    options = SiteOptions(**choices)

    from districter.cli.site_table import print_siting
    from districter.cli.terminal import open_terminal
    from districter.export.sites import SiteOutputs, write_siting
    from districter.reading.files.companions import files_of
    from districter.reading.layers.candidates import read_candidates
    from districter.siting.job import choose_sites
    from districter.writing.site_json import summarise_siting

    outputs = SiteOutputs(*paths)
    outputs.check([*source.files, *(files_of(candidates) if candidates else [])], crs)
    with open_terminal() as terminal:
        blocks = source.read(terminal)
        places = read_candidates(candidates, blocks, **about) if candidates else None
        if places:
            blocks = replace(blocks, warnings=blocks.warnings + places.warnings)
            for remark in places.warnings:
                terminal.say(remark)
        siting = choose_sites(blocks, options, terminal.progress, places)
        write_siting(siting, outputs, terminal.progress, crs)
    seconds, files = time.perf_counter() - started, [path for _, path in outputs]
    if as_json:
        print_json(summarise_siting(siting), files, seconds)
    else:
        print_siting(siting)
    written = ", ".join(map(str, files)) or "nothing (name files with -o)"
    terminal.say(f"Wrote {written} after {seconds:.1f} s.")
    for line in (*siting.plan.warnings, *siting.shortcomings):
        terminal.say(line)
    return BROKEN if siting.broken else 0
