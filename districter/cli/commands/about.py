"""`districter about`."""

import json
from typing import Any, cast

import click

from districter import __version__
from districter.cluster.registry import SITE_SOLVERS, SOLVERS
from districter.declaring import declared
from districter.drawing.options import DRAW_OBJECTIVES, DrawOptions
from districter.export.options import ExportOptions
from districter.plan.measures.options import ScoreOptions
from districter.reading.options import Reading


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print it as one JSON object.")
def about(as_json: bool) -> None:
    """Print the version, and the solvers and other choices that it offers."""
    commands = _choices()
    if as_json:
        about = {"version": __version__, "choices": commands, "options": _options()}
        click.echo(json.dumps(about, indent=2))
        return
    click.echo(f"Districter {__version__}")
    for command, options in commands.items():
        for option, choice in options.items():
            click.echo(f"\n{command} --{option}")
            for name, summary in choice["values"].items():
                mark = " (default)" if name == choice["default"] else ""
                click.echo(f"  {name + mark:<20}{summary}".rstrip())


def _options() -> dict[str, dict[str, Any]]:
    """What a program that builds command lines must know of each declared option, by flag."""
    return {
        one.flag.lstrip("-"): {
            "label": one.label,
            "takes_column": one.takes_column,
            "lasts": one.lasts,
        }
        for options in (Reading, DrawOptions, ScoreOptions, ExportOptions)
        for one in declared(options).values()
    }


def _choices() -> dict[str, dict[str, dict[str, Any]]]:
    """For each command and option: the default, and each value with its summary."""
    summaries = {
        "solver": {name: solver.summary for name, solver in {**SITE_SOLVERS, **SOLVERS}.items()},
        "objective": DRAW_OBJECTIVES,
    }
    group = cast(click.Group, click.get_current_context().find_root().command)
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for name, command in group.commands.items():
        for option in command.params:
            if isinstance(option.type, click.Choice):
                flag = option.opts[-1].lstrip("-")
                known = summaries.get(flag, {})
                found.setdefault(name, {})[flag] = {
                    "default": option.default if isinstance(option.default, str) else None,
                    "values": {value: known.get(value, "") for value in option.type.choices},
                }
    return found
