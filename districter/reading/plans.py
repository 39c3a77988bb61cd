"""Reading a plan: from an assignment file, a column of the blocks, or district polygons."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.drawing.options import MOST_DISTRICTS, parse_seats, parse_tolerance
from districter.errors import InputError
from districter.geo.attributes import as_text, attributes, column_called, columns_like, find_column
from districter.geo.blocks import Blocks
from districter.geo.grouping import encode
from districter.geo.names import counted, listed
from districter.geo.overlay import largest_overlap
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading import region as units
from districter.reading.district_names import ZEROS, tidied, without_zero, zero_by_header
from districter.reading.options import files_of
from districter.reading.tables.files import read_table
from districter.reading.tables.matching import Directory, Match
from districter.reading.vectors.files import read_vector

DISTRICT_NAMES = (
    r"district|assignment",
    r"dist(rict)?_?(id|n|no|num|number|name)?|ward(_?(id|no|num|number|name))?|plan|label",
    r"(cd|sld[ul]?)(\d*fp|st\d*|\d*)",
)
SHAPE_NAMES = (*DISTRICT_NAMES, "name", "id")


@dataclass(frozen=True, eq=False)
class Labels:
    """Each block's label as a file spells it, and what else the file says."""

    of_block: pd.Series
    zero: str | None = None  # what the file's maker means by 0, if the header gives the maker away
    seats: dict[str, int] | None = None


def read_plan(
    blocks: Blocks,
    source: str | os.PathLike[str],
    *,
    column: str | None = None,
    layer: str | None = None,
    zero: str | None = None,
    tolerance: str | float | None = None,
    seats: str | Sequence[int] | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Read a plan from a file, or from the column of the blocks that `source` names.

    `column` and `layer` say where in a file the districts are. `zero` says whether the label 0
    is a "district" or means "unassigned". `seats` gives each district's seats, in the order of
    their names. What was assumed is in the result's `warnings`.
    """
    if not isinstance(blocks, Blocks):
        raise InputError("read_plan takes what read_blocks returns; call read_blocks first.")
    if zero not in (None, *ZEROS):
        raise InputError(f"The label 0 cannot mean '{zero}'; choose district or unassigned.")
    progress, share = progress or Progress(), parse_tolerance(tolerance)
    progress.step("Reading the plan")
    notes: list[str] = []
    own = column_called(blocks.table, source) if isinstance(source, str) else None
    if own is not None and not plan_files(source):
        found, origin = Labels(as_text(blocks.table[own])), f"column {own}"
    else:
        path = Path(source)
        if not path.suffix and not plan_files(path):
            raise InputError(
                f"'{source}' is neither a file nor a column of the blocks; give a file, or one of "
                f"{listed(attributes(blocks.table), 40)}."
            )
        found, origin = _from_file(blocks, path, column, layer, progress, notes), path.name
    labels = tidied(found.of_block, notes)
    labels = without_zero(labels, blocks.population, zero, found.zero, notes)
    district, district_names = encode(labels)
    if not district_names:
        raise InputError(f"No block has a district in {origin}; check the column of districts.")
    if len(district_names) > MOST_DISTRICTS:
        raise InputError(
            f"There are {len(district_names):,} districts in {origin}, above the limit of "
            f"{MOST_DISTRICTS:,}; name the column of districts with --plan-column."
        )
    if seats is None and found.seats and set(district_names) <= set(found.seats):
        seats = [found.seats[name] for name in district_names]
    return Plan(
        blocks,
        district,
        district_names,
        tolerance=share,
        seats=_seats(parse_seats(seats), len(district_names)),
        warnings=tuple(notes),
        origin=origin,
        sources=tuple(path.resolve() for path in plan_files(source)),
    )


def plan_files(source: str | os.PathLike[str]) -> list[Path]:
    """The files that reading this plan opens, and that must not be written."""
    # Unlike Path.is_file, this takes any column's name without raising.
    return files_of(Path(source)) if os.path.isfile(source) else []  # noqa: PTH113


def _from_file(
    blocks: Blocks,
    path: Path,
    column: str | None,
    layer: str | None,
    progress: Progress,
    notes: list[str],
) -> Labels:
    encoding, directory = blocks.reading.get("encoding"), Directory(blocks.ids)
    if units.is_graph_file(path) or units.is_table_file(path):
        table = directory.with_first_row(read_table(path, encoding, notes, progress))
        match = directory.match(table, path.name, blocks.id_column)
        labels = _by_id(table, match, column, blocks, path.name, notes)
        return Labels(labels, zero_by_header(list(table.columns), blocks.id_column))
    shapes = read_vector(path, layer, encoding, notes, progress)
    if shapes.empty:
        raise InputError(f"{path.name} has no districts in it; export it again.")
    if by_id := _as_block_layer(shapes, column, blocks, directory):
        labels = _by_id(shapes, by_id, column, blocks, path.name, notes)
        return Labels(labels, "district" if "district" in shapes else None)
    return _by_overlap(shapes, column, blocks, path.name, progress, notes)


def _by_overlap(
    shapes: gpd.GeoDataFrame,
    column: str | None,
    blocks: Blocks,
    name: str,
    progress: Progress,
    notes: list[str],
) -> Labels:
    if column is None and not columns_like(shapes, SHAPE_NAMES):
        labels = as_text(pd.Series(np.arange(1, len(shapes) + 1)))
        notes.append(f"Numbered the districts in the order of {name}; --plan-column names them.")
    else:
        labels = as_text(shapes[_district_column(shapes, column, name, SHAPE_NAMES)])
    if shapes.crs is not None:  # without one, they are taken to be in the blocks' coordinates
        shapes = units.located(shapes, name, None, [])
    of_shape, spellings = encode(labels)
    of_block = largest_overlap(blocks, shapes, of_shape, name, progress, notes)
    seats = None
    if "seats" in shapes and shapes["seats"].dtype.kind in "iu":
        seats = dict(zip(labels, shapes["seats"].tolist(), strict=True))
    return Labels(pd.Series(np.array([*spellings, ""], object)[of_block]), "district", seats)


def _as_block_layer(
    table: pd.DataFrame, column: str | None, blocks: Blocks, directory: Directory
) -> Match | None:
    """The match by id, if the shapes are the blocks themselves and not districts."""
    try:
        match = directory.match(table, "", blocks.id_column)
    except InputError:
        return None
    if len(np.unique(match.block[match.block >= 0])) <= min(len(table), len(blocks)) / 2:
        return None
    if match.ids.str.len().median() >= 8:  # no district's code is so long
        return match
    # District numbers can pass for short ids, but a layer of districts has one row for each.
    others = table.drop(columns=match.columns)
    label = column_called(others, column) if column else None
    candidates = [label] if label else columns_like(others, DISTRICT_NAMES)
    return match if any(table[name].nunique() < len(table) for name in candidates) else None


def _by_id(
    table: pd.DataFrame,
    match: Match,
    column: str | None,
    blocks: Blocks,
    name: str,
    notes: list[str],
) -> pd.Series:
    others = table.drop(columns=match.columns)
    found = match.block >= 0
    block = match.block[found]
    given = as_text(table[_district_column(others, column, name)]).to_numpy(object)[found]
    labels = np.full(len(blocks), "", object)
    labels[block] = given
    if (differs := labels[block] != given).any():
        twice = block[differs][0]
        raise InputError(
            f"{name} puts block {blocks.ids[twice]} in both '{given[differs][0]}' and "
            f"'{labels[twice]}'; keep one row for each block."
        )
    notes += match.leftover(name)
    if absent := len(blocks) - len(np.unique(block)):
        example = blocks.ids[np.setdiff1d(np.arange(len(blocks)), block)[0]]
        notes.append(f"{name} has no row for {counted(absent, 'block')}, such as {example}.")
    return as_text(pd.Series(labels))


def _district_column(
    table: pd.DataFrame, asked: str | None, name: str, patterns: tuple[str, ...] = DISTRICT_NAMES
) -> str:
    if asked is not None:
        return find_column(table, asked, "--plan-column")
    candidates = columns_like(table, patterns) or attributes(table)
    if not candidates:
        raise InputError(f"{name} has only ids; give each block's district in a second column.")
    if len(candidates) > 1:
        raise InputError(
            f"The districts in {name} could be in {listed(candidates)}; "
            "name the column with --plan-column."
        )
    return candidates[0]


def _seats(seats: tuple[int, ...], k: int) -> tuple[int, ...] | None:
    if seats and len(seats) != k:
        raise InputError(
            f"The seats cannot be {','.join(map(str, seats))}; "
            f"give one number for each of the plan's {k:,} districts."
        )
    return seats or None
