"""Reading a plan: from an assignment file, a column of the blocks, or district polygons."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from districter.drawing.options import MOST_DISTRICTS, parse_tolerance
from districter.errors import InputError
from districter.formats import units
from districter.formats.matching import Directory, Match
from districter.formats.reading import files_of
from districter.formats.tables import read_table
from districter.formats.vector import read_vector
from districter.geo import names
from districter.geo.blocks import Blocks
from districter.geo.grouping import encode
from districter.geo.overlay import largest_overlap
from districter.plan.plan import Plan
from districter.progress import Progress

DISTRICT_NAMES = (
    r"district|assignment",
    r"dist(rict)?_?(id|n|no|num|number|name)?|ward(_?(id|no|num|number|name))?|plan|label",
    r"(cd|sld[ul]?)(\d*fp|st\d*|\d*)",
)
# The Census writes ZZ or ZZZ for water that is in no district.
NO_DISTRICT = ("", "zz", "zzz", "-1", "null", "none", "na", "n/a", "#n/a", "nan", "unassigned")
ZEROS = ("district", "unassigned")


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
    own = names.column_called(blocks.table, source) if isinstance(source, str) else None
    header: list[str] = []
    stated = None
    if own is not None and not os.path.isfile(source):  # noqa: PTH113 (never raises)
        labels = names.as_text(blocks.table[own])
        origin = f"column {own}"
    else:
        path = Path(source)
        if not path.suffix and not os.path.exists(path):  # noqa: PTH110
            raise InputError(
                f"'{source}' is neither a file nor a column of the blocks; give a file, or one of "
                f"{names.listed(names.attributes(blocks.table), 40)}."
            )
        labels, header, stated = _from_file(blocks, path, column, layer, progress, notes)
        origin = path.name
    labels = _without_zero(_tidied(labels, notes), blocks, header, zero, notes)
    district, district_names = encode(labels)
    if not district_names:
        raise InputError(f"No block has a district in {origin}; check the column of districts.")
    if len(district_names) > MOST_DISTRICTS:
        raise InputError(
            f"There are {len(district_names):,} districts in {origin}, above the limit of "
            f"{MOST_DISTRICTS:,}; name the column of districts with --plan-column."
        )
    if seats is None and stated is not None and set(district_names) <= set(stated):
        seats = [stated[name] for name in district_names]
    plan = Plan(blocks, district, district_names, share, _seats(seats, len(district_names)))
    sources = tuple(path.resolve() for path in plan_files(source))
    return replace(plan, warnings=tuple(notes), origin=origin, sources=sources)


def plan_files(source: str | os.PathLike[str]) -> list[Path]:
    """The files that reading this plan opens, and that must not be written."""
    return files_of(Path(source)) if os.path.isfile(source) else []  # noqa: PTH113


def _from_file(
    blocks: Blocks,
    path: Path,
    column: str | None,
    layer: str | None,
    progress: Progress,
    notes: list[str],
) -> tuple[pd.Series, list[str], dict[str, int] | None]:
    """Each block's label, the file's column names, and the seats that it states."""
    encoding, directory = blocks.reading.get("encoding"), Directory(blocks.ids)
    if units.is_graph_file(path) or units.is_table_file(path):
        table = read_table(path, encoding, notes)
        if (
            len(table.columns) == 2
            and directory.find(names.as_text(table.columns.to_series()))[0] >= 0
        ):
            # Without a header, a first row of text was taken for one.
            table = pd.DataFrame([list(table.columns), *table.to_numpy()]).rename(columns=str)
        match = directory.match(table, path.name, blocks.id_column)
        return _by_id(table, match, column, blocks, path.name, notes), list(table.columns), None
    shapes = read_vector(path, layer, encoding, notes)
    if shapes.empty:
        raise InputError(f"{path.name} has no districts in it; export it again.")
    if match_ := _as_block_layer(shapes, column, blocks, directory):
        return _by_id(shapes, match_, column, blocks, path.name, notes), [], None
    if column is None and not names.columns_like(shapes, (*DISTRICT_NAMES, "name", "id")):
        labels = names.as_text(pd.Series(np.arange(1, len(shapes) + 1)))
        notes.append(
            f"Numbered the districts in the order of {path.name}; --plan-column names them."
        )
    else:
        labels = names.as_text(shapes[_district_column(shapes, column, path.name, "name", "id")])
    shapes = (
        units.located(shapes, path.name, None, [])
        if shapes.crs or blocks.table.crs is None
        else shapes
    )
    row = largest_overlap(blocks, shapes, *encode(labels)[:1], path.name, progress, notes)
    stated = None
    if "seats" in shapes and shapes["seats"].dtype.kind in "iu":
        stated = dict(zip(labels, shapes["seats"].tolist(), strict=True))
    found = np.array([*encode(labels)[1], ""], object)[row]
    return names.as_text(pd.Series(found)), [blocks.id_column, "district"], stated


def _as_block_layer(
    table: pd.DataFrame, column: str | None, blocks: Blocks, directory: Directory
) -> Match | None:
    """The match by id, if the shapes are the blocks themselves and not districts."""
    try:
        match = directory.match(table, "", blocks.id_column)
        label = _district_column(table.drop(columns=match.columns), column, "")
    except InputError:
        return None
    # District numbers can pass for ids, but a layer of districts has one row for each.
    is_repeated = table[label].nunique() < len(table) / 2 or len(table) == len(blocks)
    return (
        match
        if is_repeated and len(np.unique(match.block)) > 0.5 * min(len(table), len(blocks))
        else None
    )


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
    given = names.as_text(table[_district_column(others, column, name)]).to_numpy(object)[found]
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
        notes.append(f"{name} has no row for {names.counted(absent, 'block')}, such as {example}.")
    return names.as_text(pd.Series(labels))


def _district_column(table: pd.DataFrame, asked: str | None, name: str, *also: str) -> str:
    if asked is not None:
        return names.find_column(table, asked, "--plan-column")
    candidates = names.columns_like(table, (*DISTRICT_NAMES, *also)) or names.attributes(table)
    if not candidates:
        raise InputError(f"{name} has only ids; give each block's district in a second column.")
    if len(candidates) > 1:
        raise InputError(
            f"The districts in {name} could be in {names.listed(candidates)}; "
            "name the column with --plan-column."
        )
    return candidates[0]


def _tidied(labels: pd.Series, notes: list[str]) -> pd.Series:
    """Blank where there is no district, and one spelling for each district."""
    spelling: dict[str, str] = {}
    tidy = {}
    for label in labels.value_counts(sort=True).index:
        text = re.sub(r"^(-?\d+)[.,]0+$", r"\1", re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", label))
        text = "" if text.lower() in NO_DISTRICT else text
        tidy[label] = spelling.setdefault(re.sub(r"^0+(?=\d+$)", "", text), text)
        if tidy[label] != text:
            notes.append(f"Took '{label}' and '{tidy[label]}' for the same district.")
    return labels.map(tidy)


def _without_zero(
    labels: pd.Series, blocks: Blocks, header: list[str], asked: str | None, notes: list[str]
) -> pd.Series:
    """Districtr counts its districts from 0, whereas DistrictBuilder means "none" by it."""
    is_zero = labels.str.fullmatch("0+").to_numpy(bool)
    if not is_zero.any():
        return labels
    if asked is None:
        totals = pd.Series(blocks.population).groupby(labels.to_numpy(object)).sum()
        others = totals.drop(["", *labels[is_zero].unique()], errors="ignore")
        held = blocks.population[is_zero].sum()
        is_district = others.empty or 0.5 <= held / max(others.median(), 1) <= 1.5
        if header == ["BLOCKID", "DISTRICT"]:
            is_district = False
        elif header == [blocks.id_column, "district"] or (header and header[0].startswith("id-")):
            is_district = True
        asked, other = ZEROS if is_district else ZEROS[::-1]
        notes.append(
            f"Took the label 0, with {names.people(held)}, for "
            f"{'a district' if is_district else 'no district'}; if it is not, give --zero {other}."
        )
    return labels if asked == "district" else labels.mask(is_zero, "")


def _seats(seats: str | Sequence[int] | None, k: int) -> tuple[int, ...] | None:
    if seats is None:
        return None
    given = [
        str(count).strip() for count in (seats.split(",") if isinstance(seats, str) else seats)
    ]
    if len(given) != k or not all(re.fullmatch("[1-9][0-9]{0,3}", count) for count in given):
        raise InputError(
            f"The seats cannot be {','.join(given)}; give a whole number of 1 or more for each of "
            f"the {k:,} districts, such as 2,1,1."
        )
    return tuple(map(int, given))
