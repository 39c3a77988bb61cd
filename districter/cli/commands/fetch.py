"""`districter fetch`."""

import json
import shutil
from pathlib import Path

import click

from districter.cli.outputs import FILE
from districter.errors import InputError
from districter.writing.safe_write import check_writable, staged


@click.command()
@click.argument("state")
@click.option(
    "--county",
    "counties",
    multiple=True,
    metavar="FIPS",
    help="Keep only this county, such as 007. Repeat it for several.",
)
@click.option("-o", "--output", type=FILE, metavar="OUT.zip", help="Also save a copy here.")
@click.option("--refresh", is_flag=True, help="Download again what is already in the cache.")
@click.option("--base-url", metavar="URL", help="A mirror of the Census's folder of block files.")
@click.option("--json", "as_json", is_flag=True, help="Print the path in a JSON object.")
def fetch(
    state: str,
    counties: tuple[str, ...],
    output: Path | None,
    refresh: bool,
    base_url: str | None,
    as_json: bool,
) -> None:
    """Download a state's 2020 census blocks, and print the file's path.

    STATE is a postal code, a FIPS code or a name. Each state is downloaded once, and kept in the
    user's cache folder or in DISTRICTER_CACHE.
    """
    if output:
        if output.suffix.lower() != ".zip":
            raise InputError(f"The blocks come as a zipped shapefile; end {output.name} in .zip.")
        check_writable(output)

    from districter.census.tiger import fetch_blocks, has_population
    from districter.cli.terminal import open_terminal

    with open_terminal() as terminal:
        path = fetch_blocks(
            state, counties, base_url=base_url, refresh=refresh, progress=terminal.progress
        )
        if not has_population(path):
            terminal.say("This release has no POP20 column; join a table with --pop-table.")
    if output:
        with staged(output) as partial:
            shutil.copyfile(path, partial)
        path = output.resolve()
    click.echo(json.dumps({"path": str(path)}) if as_json else path)
