"""`districter inspect`."""

import click

from districter.cli.outputs import json_option
from districter.cli.source import Source, takes_source


@click.command()
@click.option(
    "--groups",
    metavar="COL|FILE",
    help="List the groups of a column, of a layer of polygons, or of county, tract, "
    "'block group' or land; with --json, also their blocks.",
)
@json_option
@takes_source
def inspect(source: Source, groups: str | None, as_json: bool) -> None:
    """Say what is recognised in BLOCKS: the id, the population, and counts by race and age."""
    from districter.cli.inspecting import run

    run(source, groups, as_json)
