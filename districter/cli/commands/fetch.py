"""`districter fetch`."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path

import click

from districter.census.addresses import REFERENCES
from districter.census.wanted import EXTRAS, Wanted
from districter.cli.outputs import FILE
from districter.errors import InputError
from districter.writing.safe_write import check_all_writable, write_together


@click.command()
@click.argument("state")
@click.option(
    "--county",
    "counties",
    multiple=True,
    metavar="NAME|FIPS",
    help="Keep only this county, such as Kent or 003. Repeat it for several.",
)
@click.option(
    "--place",
    metavar="NAME|FIPS",
    help="Keep only this city or town. --county then tells it from its namesakes.",
)
@click.option("--all", "everything", is_flag=True, help="Add the next three, where they exist.")
@click.option("--demographics", is_flag=True, help=f"{EXTRAS['demographics']}.")
@click.option("--roads", is_flag=True, help=f"{EXTRAS['roads']}.")
@click.option("--water", is_flag=True, help=f"{EXTRAS['water']}.")
@click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="OUT.zip",
    help="Also save a copy here, with OUT_roads.zip and OUT_water.zip beside it.",
)
@click.option("--refresh", is_flag=True, help="Download again what is already in the cache.")
@click.option("--base-url", metavar="URL", help="A mirror of the Census's folder of block files.")
@click.option("--json", "as_json", is_flag=True, help="Print the paths in a JSON object.")
def fetch(
    state: str,
    counties: tuple[str, ...],
    place: str | None,
    everything: bool,
    output: Path | None,
    refresh: bool,
    base_url: str | None,
    as_json: bool,
    **extras: bool,
) -> None:
    """Download the 2020 census blocks of a state, county or city, and print the file's path.

    STATE is a postal code, a FIPS code or a name. Each file is downloaded once, and kept in the
    user's cache folder or in DISTRICTER_CACHE.
    """
    wanted = Wanted(state, counties, place, tuple(filter(extras.get, EXTRAS)), everything)
    copies = {}
    if output:
        if output.suffix.lower() != ".zip":
            raise InputError(f"The blocks come as a zipped shapefile; end {output.name} in .zip.")
        kinds = filter(wanted.asks_for, REFERENCES)
        copies = {"path": output} | {k: output.with_stem(f"{output.stem}_{k}") for k in kinds}
        check_all_writable(list(copies.values()), ())

    from districter.census import tiger
    from districter.cli.terminal import open_terminal

    with open_terminal() as terminal:
        progress = terminal.progress
        fetched = tiger.fetch(wanted, base_url=base_url, refresh=refresh, progress=progress)
        paths = {"path": fetched.blocks, **fetched.references}
        if copies:
            write_together({copies[key]: _copier(path) for key, path in paths.items()}, progress)
            paths = {key: copies[key].resolve() for key in paths}
        for note in fetched.notes:
            terminal.say(note)
        if not as_json:
            for kind in fetched.references:
                terminal.say(f"{kind.title()}: {paths[kind]}")
    warnings = {"warnings": fetched.notes} if fetched.notes else {}
    click.echo(json.dumps({**paths, **warnings}, default=str) if as_json else paths["path"])


def _copier(source: Path) -> Callable[[Path], None]:
    def copy(target: Path) -> None:
        shutil.copyfile(source, target)

    return copy
