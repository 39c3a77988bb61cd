"""What `districter inspect` does once its options are parsed."""

import json
from typing import Any

import click
import numpy as np

from districter.cli.source import Source
from districter.cli.table import print_table
from districter.cli.terminal import open_terminal
from districter.drawing.options import DrawOptions
from districter.geo.blocks import Blocks
from districter.geo.names import number
from districter.plan.measures.demographics import demographics
from districter.plan.measures.groupings import grouping_of
from districter.progress import Progress
from districter.reading.rules import read_named


def run(source: Source, groups: str | None, as_json: bool) -> None:
    notes: list[str] = []
    with open_terminal() as terminal:
        blocks = source.read(terminal)
        members = _members(blocks, groups, notes, terminal.progress) if groups else {}
        for note in notes:
            terminal.say(note)
    shares = demographics(blocks)
    if as_json:
        found: dict[str, Any] = {
            "id_column": blocks.id_column,
            "pop_column": blocks.pop_column,
            "shares": [{"column": s.column, "of": s.of, "name": s.name} for s in shares],
            "groups": {name: blocks.ids[own].tolist() for name, own in members.items()},
            "warnings": [*blocks.warnings, *notes],
        }
        click.echo(json.dumps(found))
    elif groups:
        print_table(
            {
                "Group": list(members),
                "Blocks": [f"{len(own):,}" for own in members.values()],
                "People": [number(blocks.population[own].sum()) for own in members.values()],
            }
        )
    elif shares:
        print_table({"Count": [s.title for s in shares], "A share of": [s.whole for s in shares]})
    else:
        click.echo("No column of race or age was recognised.")


def _members(
    blocks: Blocks, name: str, notes: list[str], progress: Progress
) -> dict[str, np.ndarray]:
    """Each group's blocks, as --keep-whole and --splits find them."""
    rules = read_named(blocks, DrawOptions(1, keep_whole=(name,)), notes, progress)
    (name,) = rules.keep_whole
    grouping = grouping_of(blocks, rules.given.layers.get(name, name), "--groups")
    notes += grouping.remarks
    rows = grouping.members(len(blocks))
    return dict(zip(grouping.names, np.split(rows.indices, rows.indptr[1:-1]), strict=False))
