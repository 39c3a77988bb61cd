"""The options that say which blocks to read, shared by the commands."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from districter.errors import InputError

if TYPE_CHECKING:
    from districter.cli.terminal import Terminal
    from districter.geo.blocks import Blocks


@dataclass(frozen=True)
class Source:
    blocks: Path | None
    sample: bool
    id: str | None
    pop: str | None
    crs: str | None

    @property
    def path(self) -> Path:
        from districter.formats.sample import sample_path

        if self.sample == (self.blocks is not None):
            raise InputError("Give either a file of blocks or --sample, to try the sample county.")
        return self.blocks or sample_path()

    @property
    def files(self) -> list[Path]:
        """Everything that is read, and so must not be written."""
        from districter.formats.vector import files_of

        return files_of(self.path)

    def read(self, terminal: Terminal) -> Blocks:
        from districter.formats.blocks import read_blocks
        from districter.plan.verdict import people

        blocks = read_blocks(
            self.path, id=self.id, pop=self.pop, crs=self.crs, progress=terminal.progress
        )
        terminal.say(
            f"Read {len(blocks):,} blocks with {people(blocks.population.sum())} "
            f"(id: {blocks.id_column}, population: {blocks.pop_column})."
        )
        for warning in blocks.warnings:
            terminal.say(warning)
        return blocks


OPTIONS = (
    click.argument("blocks", required=False, type=click.Path(path_type=Path, readable=False)),
    click.option("--sample", is_flag=True, help="Use the synthetic sample county as BLOCKS."),
    click.option("--id", metavar="COL", help="The id column, if it is not recognised."),
    click.option("--pop", metavar="COL", help="The population column, if it is not recognised."),
    click.option("--crs", metavar="CRS", help="The coordinate system, if the file states none."),
)


def takes_source(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add these options to a command, which gets them as one argument, `source`."""

    @functools.wraps(command)
    def gathered(**values: Any) -> Any:
        source = Source(**{field.name: values.pop(field.name) for field in fields(Source)})
        return command(source=source, **values)

    for option in reversed(OPTIONS):
        option(gathered)
    return gathered
