"""Command-line options from their declarations."""

from collections.abc import Callable
from typing import Any

import click

from districter.declaring import Option, declared, default_of

Command = Callable[..., Any]


def takes(options: type, *names: str) -> Callable[[Command], Command]:
    """Add these options of a dataclass to a command, or all of them."""

    def add(command: Command) -> Command:
        for name, one in reversed(declared(options).items()):
            if name in names or not names:
                click.option(one.flag, name, **_settings(one, default_of(options, name)))(command)
        return command

    return add


def given(options: type, values: dict[str, Any]) -> dict[str, Any]:
    """Take these options out of a command's values, and return those that the user typed."""
    source = click.get_current_context().get_parameter_source
    own = {name: values.pop(name) for name in declared(options) if name in values}
    return {n: v for n, v in own.items() if source(n) is not click.core.ParameterSource.DEFAULT}


def _settings(one: Option, default: Any) -> dict[str, Any]:
    if one.kind is bool:
        return {"is_flag": True, "help": one.help}
    settings: dict[str, Any] = {
        "type": click.Choice(one.choices) if one.choices else one.kind,
        "metavar": one.metavar,
        "multiple": one.repeats,
        "help": one.help,
    }
    if one.bare is not None:
        settings |= {"is_flag": False, "flag_value": one.bare}
    return settings if default in (None, ()) else settings | {"default": default}
