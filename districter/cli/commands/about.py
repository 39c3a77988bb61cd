"""`districter about`."""

import json
from typing import Any

import click

from districter import __version__
from districter.cluster.registry import ALL_OBJECTIVES, SITE_SOLVERS, SOLVERS


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print it as one JSON object.")
def about(as_json: bool) -> None:
    """Print the version, and the solvers and other choices that it offers."""
    commands = _choices()
    if as_json:
        click.echo(json.dumps({"version": __version__, "choices": commands}, indent=2))
        return
    click.echo(f"Districter {__version__}")
    for command, options in commands.items():
        for option, choice in options.items():
            click.echo(f"\n{command} --{option}")
            for name, summary in choice["values"].items():
                mark = " (default)" if name == choice["default"] else ""
                click.echo(f"  {name + mark:<20}{summary}".rstrip())


def _choices() -> dict[str, dict[str, dict[str, Any]]]:
    """For each command and option: the default, and each value with its summary."""
    summaries = {
        "solver": {name: solver.summary for name, solver in {**SITE_SOLVERS, **SOLVERS}.items()},
        "objective": ALL_OBJECTIVES,
    }
    group = click.get_current_context().find_root().command
    assert isinstance(group, click.Group)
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
