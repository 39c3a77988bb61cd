"""The options that say how to read a plan's file, shared by `draw` and `score`."""

from collections.abc import Callable
from typing import Any

import click


def takes_plan(column: str, layer: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Add them to a command, with this help for the first two."""
    ids = "The plan's column of block ids, COL=COL with the blocks' column second, or 'shapes'."
    zero = "What the plan's label 0 means, if it is guessed wrongly."
    options = (
        click.option("--plan-column", metavar="COL", help=column),
        click.option("--plan-layer", metavar="NAME", help=layer),
        click.option("--plan-id", metavar="COL", help=ids),
        click.option("--zero", type=click.Choice(["district", "unassigned"]), help=zero),
    )

    def add(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            option(command)
        return command

    return add
