"""The options that say which blocks to read, shared by the commands."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from districter.cli.outputs import FILE
from districter.errors import InputError
from districter.reading.options import DECIMALS, Reading
from districter.reading.sample import sample_path

if TYPE_CHECKING:
    from districter.cli.terminal import Terminal
    from districter.geo.blocks import Blocks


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


OPTIONS = (
    click.argument("blocks", required=False, type=FILE),
    click.option("--sample", is_flag=True, help="Use the synthetic sample county as BLOCKS."),
    click.option("--id", metavar="COL", help="The id column, if it is not recognised."),
    click.option("--pop", metavar="COL", help="The population column, if it is not recognised."),
    click.option("--crs", metavar="CRS", help="The coordinate system, if the file states none."),
    click.option("--layer", metavar="NAME", help="The layer, if the file has several."),
    click.option(
        "--also",
        "paths",
        multiple=True,
        metavar="FILE",
        help="More blocks of the same region. Repeat it for several.",
    ),
    click.option(
        "--where",
        multiple=True,
        metavar="COL=VALUE",
        help="Keep only these blocks, such as county=001,003.",
    ),
    click.option(
        "--pop-table",
        metavar="FILE",
        help="A table of populations to join by id (CSV, .xlsx, .dbf, Census API JSON).",
    ),
    click.option("--table-id", metavar="COL", help="That table's id column, if it is not found."),
    click.option("--adjacency", metavar="EDGES.csv", help="The neighbours, two ids to a row."),
    click.option("--queen", is_flag=True, help="Count units that share a corner as neighbours."),
    click.option("--water", metavar="COL", help="The column that marks water, or COL=VALUE."),
    click.option("--encoding", metavar="NAME", help="The text encoding, if it is guessed wrongly."),
    click.option(
        "--decimal", type=click.Choice(DECIMALS), help="The decimal mark, if 1.234 is ambiguous."
    ),
)


def takes_source(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add these options to a command, which gets them as one argument, `source`."""

    @functools.wraps(command)
    def gathered(**values: Any) -> Any:
        choices = Reading(**{field.name: values.pop(field.name) for field in fields(Reading)})
        source = Source(values.pop("blocks"), values.pop("sample"), choices)
        return command(source=source, **values)

    for option in reversed(OPTIONS):
        option(gathered)
    return gathered
