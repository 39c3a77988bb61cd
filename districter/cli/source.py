"""The options that say which blocks to read, shared by the commands."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from districter.cli.declared import given, takes
from districter.declaring import declared
from districter.errors import InputError
from districter.reading.options import Reading
from districter.reading.sample import sample_path

if TYPE_CHECKING:
    from districter.cli.terminal import Terminal
    from districter.geo.blocks import Blocks

NAMING = "FILE|COL|PLAN|NAME|CRS|X,Y"  # in a flag's metavar


@dataclass(frozen=True)
class Source:
    blocks: Path | None
    sample: bool
    choices: Reading  # its paths are the files beyond BLOCKS

    @property
    def path(self) -> Path:
        if self.sample == (self.blocks is not None):
            raise InputError("Give either a file of blocks or --sample, to try the sample county.")
        return self.blocks or sample_path()

    @property
    def is_project(self) -> bool:
        return self.blocks is not None and self.blocks.suffix.lower() == ".districter"

    def require_no_choices(self) -> None:
        if self.choices.to_json():
            raise InputError(
                "A project knows how to read its blocks; leave out the reading options."
            )

    @property
    def reading(self) -> Reading:
        return replace(self.choices, paths=(str(self.path), *self.choices.paths))

    @property
    def files(self) -> list[Path]:
        """Everything that is read, and so must not be written."""
        return self.reading.files

    def read(self, terminal: Terminal) -> Blocks:
        from districter.reading.blocks import load_blocks

        return introduced(load_blocks(self.reading, terminal.progress), terminal)


def introduced(blocks: Blocks, terminal: Terminal) -> Blocks:
    """Say what was read, and what was assumed."""
    from districter.geo.names import counted, people

    terminal.say(
        f"Read {counted(len(blocks), 'block')} with {people(blocks.population.sum())} "
        f"(id: {blocks.id_column}, population: {blocks.pop_column})."
    )
    for warning in blocks.warnings:
        terminal.say(warning)
    return blocks


def once(context: click.Context, flag: click.Parameter, values: tuple[Any, ...]) -> Any:
    """The value of a flag that takes one. Click would drop all but the last without a word."""
    if len(set(values)) > 1:
        raise InputError(
            f"{flag.opts[0]} is given as both {values[0]} and {values[-1]}; give it once."
        )
    return values[0] if values else None


def refuse_second_values(command: click.Command) -> None:
    """Apply `once` to every flag that names one file, column, layer or coordinate system."""
    for flag in command.params:
        is_plain = isinstance(flag, click.Option) and not (flag.multiple or flag.callback)
        has_default = flag.to_info_dict()["default"] is not None
        if is_plain and not has_default and re.search(NAMING, flag.metavar or ""):
            flag.multiple, flag.callback = True, once


def takes_source(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add these options to a command, which gets them as one argument, `source`."""

    @functools.wraps(command)
    def gathered(**values: Any) -> Any:
        choices = Reading(**given(Reading, values))
        source = Source(values.pop("blocks"), values.pop("sample"), choices)
        return command(source=source, **values)

    takes(Reading)(gathered)
    for flag in gathered.__click_params__:  # type: ignore[attr-defined]
        if flag.name in declared(Reading) and not (flag.multiple or flag.is_flag):
            flag.multiple, flag.callback = True, once
    sample = "Use the synthetic sample county as BLOCKS."
    click.option("--sample", is_flag=True, help=sample)(gathered)
    return click.argument("blocks", required=False, type=click.Path(path_type=Path))(gathered)
