"""The options that name a command's outputs, and what it says once they are written."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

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
