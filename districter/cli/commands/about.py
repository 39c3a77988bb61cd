"""`districter about`."""

import json
from typing import Any, cast

import click

from districter import __version__
from districter.cluster.registry import SITE_SOLVERS, SOLVERS
from districter.declaring import Option, declared
from districter.drawing.options import DRAW_OBJECTIVES, DrawOptions
from districter.export.options import ExportOptions
from districter.plan.measures.options import ScoreOptions
from districter.reading.options import Reading

# These may name a column too. They belong to the commands, so no dataclass declares them.
COLUMNS = {
    "--from": "Existing plan",
    "--plan-column": "District column",
    "--compare": "Baseline",
    "--groups": "Groups",
}


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print it as one JSON object.")
def about(as_json: bool) -> None:
    """Print the version, and the solvers and other choices that it offers."""
    commands = _choices()
    if as_json:
        about = {"version": __version__, "choices": commands, "options": _options()}
        about["commands"] = {name: list(flags) for name, flags in _flags().items()}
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
    groups = (Reading, DrawOptions, ScoreOptions, ExportOptions)
    options = [one for group in groups for one in declared(group).values()]
    options += [Option(flag, label, "", takes_column=True) for flag, label in COLUMNS.items()]
    return {
        one.flag.lstrip("-"): {
            "label": one.label,
            "takes_column": one.takes_column,
            "lasts": one.lasts,
            "words": one.words,
            "used_by": one.used_by,
        }
        for one in options
    }


def _flags() -> dict[str, dict[str, click.Option]]:
    """Each command's options, by flag."""
    group = cast(click.Group, click.get_current_context().find_root().command)
    return {
        name: {p.opts[-1].lstrip("-"): p for p in command.params if isinstance(p, click.Option)}
        for name, command in group.commands.items()
    }


def _choices() -> dict[str, dict[str, dict[str, Any]]]:
    """For each command and option: the default, and each value with its summary."""
    summaries = {
        "solver": {name: solver.summary for name, solver in {**SITE_SOLVERS, **SOLVERS}.items()},
        "objective": DRAW_OBJECTIVES,
    }
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for name, options in _flags().items():
        for flag, option in options.items():
            if isinstance(option.type, click.Choice):
                known = summaries.get(flag, {})
                found.setdefault(name, {})[flag] = {
                    "default": option.default if isinstance(option.default, str) else None,
                    "values": {value: known.get(value, "") for value in option.type.choices},
                }
    return found
