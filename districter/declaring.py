"""Declaring an option once, as a field of a dataclass.

The command line, Python's keywords, a project's settings and the plugin's requests all follow
from these declarations.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True)
class Option:
    flag: str
    label: str  # what the window and the QGIS panel call it
    help: str
    metavar: str | None = None
    # To the field's value, from what is typed, passed in Python or saved as JSON.
    parse: Callable[[Any], Any] | None = None
    kind: type = str  # of one value on the command line; bool makes a switch
    choices: tuple[str, ...] = ()
    repeats: bool = False
    bare: object = None  # the value of the flag when nothing follows it
    takes_column: bool = False  # its value may name a column of the blocks
    words: tuple[str, ...] = ()  # the values that it takes beside columns and files
    used_by: tuple[str, ...] = ()  # the suffixes of the outputs that it bears on, if not all
    in_python: bool = True
    is_rule: bool = False  # a project keeps it among its rules
    lasts: bool = False  # it goes on applying to a plan after that is drawn


def option(default: Any, flag: str, label: str, help: str, **more: Any) -> Any:
    """A dataclass field that is an option."""
    return field(default=default, metadata={"option": Option(flag, label, help, **more)})


def declared(options: type) -> dict[str, Option]:
    """The options of a dataclass, by the names of their fields."""
    return {f.name: f.metadata["option"] for f in fields(options) if "option" in f.metadata}


def default_of(options: type, name: str) -> Any:
    return next(f.default for f in fields(options) if f.name == name)


def parsed(options: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the fields, from what was given for them."""
    known = declared(options)
    return {
        name: parse(value) if (parse := known[name].parse) else value
        for name, value in given.items()
    }


def spell_out(function: Callable[..., Any], options: type, **defaults: object) -> None:
    """Give a function's signature a keyword for each option, in place of its `**options`."""
    signature, keyword = inspect.signature(function), inspect.Parameter.KEYWORD_ONLY
    *own, _ = signature.parameters.values()
    own += [
        inspect.Parameter(name, keyword, default=defaults.get(name, default_of(options, name)))
        for name, one in declared(options).items()
        if one.in_python
    ]
    function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]


def texts(values: object) -> tuple[str, ...]:
    """One value or several, each as text."""
    if values is None:
        return ()
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(map(str, values)) if several else (str(values),)  # type: ignore[call-overload]


def path_text(value: object) -> str | None:
    return None if value is None else str(value)
