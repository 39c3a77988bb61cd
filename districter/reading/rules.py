"""The rules of a drawing that are given as files or columns."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from districter.drawing.given import Given
from districter.drawing.options import DrawOptions
from districter.drawing.rules.places import residents_of
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import column_called
from districter.geo.columns.grouping import LEVELS
from districter.plan.measures.contiguity import held_apart
from districter.plan.measures.groupings import LAND, Grouping
from districter.plan.plan import Plan, districts_named
from districter.progress import Progress
from districter.reading.layers.groups import read_grouping
from districter.reading.layers.homes import read_residents
from districter.reading.plans.plan import plan_files, read_other_plan

FILE_RULES = ("pin_file", "hold", "keep_whole", "splits", "within", "apart")


def rule_files(given: Mapping[str, object]) -> list[Path]:
    """What the rules, of a drawing or of a score, read and so must not be written."""
    named = (one for name in FILE_RULES for one in several(given.get(name)))
    return [file for one in named if isinstance(one, str | PathLike) for file in plan_files(one)]


def several(values: object) -> list[Any]:
    """One value, several or none, as a list."""
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def read_named(
    blocks: Blocks, options: DrawOptions, notes: list[str], progress: Progress
) -> DrawOptions:
    """The options with their layers, homes and parent plan read into `given`.

    Files then go by their names alone, since a report is public and a path names its author.
    """
    given = options.given
    layers, homes, parent = dict(given.layers), dict(given.homes), given.parent

    def read(text: str, known: dict[str, Any], reader: Callable[..., Any]) -> str:
        if text in known or not _names_file(blocks, text):
            return text
        path = Path(text)
        name = next(
            n for n in (path.name, f"{path.parent.name}/{path.name}", text) if n not in known
        )
        found = reader(blocks, path, notes, progress)
        known[name] = replace(found, name=name) if isinstance(found, Grouping) else found
        return name

    keep_whole = tuple(
        read(one, layers, read_grouping) for one in dict.fromkeys(options.keep_whole)
    )
    apart = tuple(read(one, homes, read_residents) for one in options.apart)
    if options.within and parent is None:
        parent = read_other_plan(blocks, options.within, None, progress)
        notes += parent.warnings
    files = rule_files({"keep_whole": [*options.keep_whole, *options.apart]})
    sources = (
        *given.sources,
        *(file.resolve() for file in files),
        *(parent.sources if parent else ()),
    )
    return replace(
        options,
        keep_whole=keep_whole,
        apart=apart,
        within=(parent.origin or "another plan").removeprefix("column ") if parent else None,
        given=Given(layers, homes, parent, tuple(dict.fromkeys(sources))),
    )


def scored_rules(blocks: Blocks, options: DrawOptions) -> dict[str, Any]:
    """The keywords with which `score` checks these rules, once they have been read."""
    given = options.given
    return {
        "splits": [given.layers.get(name, name) for name in options.keep_whole],
        "within": given.parent,
        "apart": residents_of(blocks, options.apart, given.homes) if options.apart else None,
    }


def spelt_in_full(blocks: Blocks, text: str) -> str:
    """What a rule names, as a project keeps it: a whole path, a column's own name, or a level."""
    if _names_file(blocks, text):
        return str(Path(text).resolve())
    return column_called(blocks.columns, text) or text.strip().lower()


def _names_file(blocks: Blocks, text: str) -> bool:
    """A column or an id comes before a file of its name. A missing file is left to its reader."""
    if column_called(blocks.columns, text) or text.strip().lower() in (LAND, *LEVELS):
        return False
    looks_so = re.search(r"\.[A-Za-z][A-Za-z0-9]{1,7}$", text)
    return bool(plan_files(text) or looks_so) and text not in blocks.ids


def read_rules(
    blocks: Blocks,
    options: DrawOptions,
    start: Plan | None,
    progress: Progress,
    locked: Collection[int] = (),
) -> tuple[DrawOptions, Plan | None, list[str]]:
    """The options and the plan to start from with those files read in, and remarks on them."""
    remarks: list[str] = []
    options = read_named(blocks, options, remarks, progress)
    if options.pin_file:
        pins = _partial_plan(blocks, options.pin_file, start, remarks, progress).assignment.dropna()
        options = replace(options, pins=(*options.pins, *zip(pins.index, pins, strict=True)))
    if options.hold:
        if start is None:
            raise InputError("Blocks are held in an existing plan; name one with --from.")
        held = _partial_plan(blocks, options.hold, start, remarks, progress)
        to = np.array(districts_named(start, held.names, "hold blocks in"))[held.labels]
        labels = np.where(held.labels < 0, start.labels, to).astype(np.int32)
        is_locked = np.isin(labels, list(locked)) | np.isin(start.labels, list(locked))
        for block in np.flatnonzero(is_locked & (labels != start.labels))[:1]:
            raise InputError(
                f"{held.origin} moves block {blocks.ids[block]} into or out of a locked district; "
                "unlock that, or leave the block out."
            )
        start = replace(start, labels=labels, held=held.labels >= 0)
        if (apart := held_apart(start)).any():
            remarks.append(
                f"Held block {blocks.ids[apart][0]} lies apart from its district, which must reach "
                "it by a corridor; look at the map."
            )
    return options, start, remarks


def _partial_plan(
    blocks: Blocks, source: str, start: Plan | None, remarks: list[str], progress: Progress
) -> Plan:
    """The label 0 is a district only if the plan has one of that name."""
    zero = "district" if start and "0" in start.names else "unassigned"
    plan = read_other_plan(blocks, source, zero, progress)
    remarks.extend(note for note in plan.warnings if "has no row for" not in note)
    return plan
