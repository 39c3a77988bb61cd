"""The options that name a command's outputs, and what it says once they are written."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from districter.cli.declared import given, takes
from districter.declaring import parsed
from districter.export.options import ExportOptions

if TYPE_CHECKING:
    from districter.export.plans import Outputs

FILE = click.Path(path_type=Path, readable=False)  # our own checks give the remedy as well
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print the figures as one JSON object."
)


def output_option(*names: str, help: str) -> Callable[..., Any]:
    return click.option(*names, multiple=True, type=FILE, metavar="OUT", help=help)


def print_json(summary: dict[str, Any], files: Iterable[Path], seconds: float) -> None:
    click.echo(
        json.dumps({**summary, "files": list(map(str, files)), "seconds": seconds}, indent=2)
    )


def takes_outputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options for a plan's files, which `outputs_of` gathers."""
    for add in (
        takes(ExportOptions),
        output_option(
            "--moved-output", "moved", help="The blocks that changed district, as a .csv."
        ),
        output_option(
            "--blocks-output",
            "block_outputs",
            help="The blocks with their district (.shp, .zip, .gpkg, .geojson, .parquet).",
        ),
        output_option(
            "-o",
            "--output",
            "outputs",
            help="Districts (.shp, .zip, .gpkg, .geojson, .parquet), the block assignment (.csv, "
            ".xlsx), a map (.png, .svg), the report (.html), the map book (.pdf), the legal "
            "description (.txt) or a GerryChain graph (.json). Repeat it for several.",
        ),
    ):
        add(command)
    return command


def outputs_of(values: dict[str, Any]) -> Outputs:
    """Take the options of `takes_outputs` out of a command's values."""
    from districter.export.plans import Outputs

    options = ExportOptions(**parsed(ExportOptions, given(ExportOptions, values)))
    return Outputs(values.pop("outputs"), values.pop("block_outputs"), values.pop("moved"), options)
