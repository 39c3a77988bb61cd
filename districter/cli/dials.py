"""The options that set a solver's dials."""

from collections.abc import Callable
from typing import Any

import click

from districter.cluster.registry import DEFAULT_CORESET

OPTIONS = (
    click.option(
        "--budget", type=int, metavar="N", help="The most guesses, for a solver that guesses."
    ),
    click.option("--epsilon", type=float, metavar="E", help="The ε in the solver's guarantee."),
    click.option(
        "--coreset",
        type=int,
        is_flag=False,
        flag_value=DEFAULT_CORESET,
        metavar="[N]",
        help=f"Place the centres for a sample of N blocks ({DEFAULT_CORESET:,} if not given).",
    ),
)


def takes_dials(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add `budget`, `epsilon` and `coreset` to a command."""
    for option in reversed(OPTIONS):
        option(command)
    return command
