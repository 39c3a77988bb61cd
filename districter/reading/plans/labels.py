"""Each block's label from a plan's file: by id, or by the districts' shapes."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_objects, as_text, column_called, columns_like
from districter.geo.columns.grouping import encode
from districter.geo.names import counted, listed
from districter.geo.overlay import in_same_plane, largest_overlap
from districter.geo.shapes.nearby import covering
from districter.progress import Progress
from districter.reading import region
from districter.reading.blanking import Blanking
from districter.reading.choosing import Choice, Notes, choose, has_flags, refuse_unused
from districter.reading.files.content import read_content
from districter.reading.files.datasets import Wish
from districter.reading.identity import JOINER
from districter.reading.plans.columns import column_by_id, column_of_shapes, seats_in
from districter.reading.plans.district_names import zero_by_header
from districter.reading.plans.legal_description import is_legal_description, read_legal_description
from districter.reading.tables.keys import Keys, Match
from districter.reading.usual_names import DISTRICT_NAMES
from districter.reading.vectors.points import with_written_shapes, written_columns

FLAG, BY_SHAPES = "--plan-id", "shapes"
SAMPLE = 200
SWOLLEN = 1.5  # blocks to a shape, from which the shapes are no blocks


@dataclass(frozen=True, eq=False)
class Labels:
    """Each block's label as a file spells it, and what else the file says."""

    of_block: pd.Series
    zero: str | None = None  # what the file's maker means by 0, if the header gives the maker away
    seats: pd.Series | None = None  # of each block's district
    is_districtr: bool = False
    is_exact: bool = False  # the labels are as we wrote them, and need no tidying

    def seats_for(
        self, labels: pd.Series, names: tuple[str, ...], origin: str, notes: list[str]
    ) -> list[int] | None:
        """Each district's seats, if the file gives one number for each."""
        if self.seats is None:
            return None
        given = self.seats.groupby(labels.to_numpy(object)).agg(["min", "max"]).loc[list(names)]
        column = self.seats.name
        if (given["min"] != given["max"]).any():
            notes.append(
                f"Ignored {column} in {origin}, which is not one number for each district."
            )
            return None
        seats = given["min"].astype(int).tolist()
        if column != "seats" and max(seats) > 1:
            some = listed(list(map(str, seats)), last="and")
            notes.append(f"Took {column} in {origin} for the seats, {some}; --seats gives others.")
        return seats if column == "seats" or max(seats) > 1 else None


def labels_of_column(blocks: Blocks, column: str, notes: list[str]) -> Labels:
    """A unit of several rows has the label of its most populous; the others may say otherwise."""
    labels = as_text(blocks.columns[column])
    if blocks.repeats is not None and column in blocks.repeats:
        unit, others = blocks.repeats.index.to_numpy(), as_text(blocks.repeats[column]).to_numpy()
        if (differs := (others != labels.to_numpy()[unit]) & (others != "")).any():
            first, count = unit[differs][0], len(np.unique(unit[differs]))
            notes.append(
                f"{column} puts {counted(count, 'unit')} in two districts, such as "
                f"{blocks.ids[first]} in '{labels.iloc[first]}' and '{others[differs][0]}'; each "
                "went whole to the district of its most populous row. To keep the rows apart, "
                f"give --id {blocks.id_column.replace(JOINER, ',')},{column}."
            )
    return Labels(labels)


def labels_in(
    path: Path, wish: Wish, blocks: Blocks, column: str | None, key: str | None
) -> Labels:
    keys, name, notes = Keys(blocks.columns, blocks.id_column, blocks.ids), path.name, wish.notes
    if is_legal_description(path):
        for flag, value in ((wish.flag, wish.layer), (FLAG, key), ("--plan-column", column)):
            refuse_unused(flag, value, f"{name} is a legal description, not a table", notes)
        described = read_legal_description(path, blocks, notes)
        seats = described.of_block.map(described.seats).rename("seats") if described.seats else None
        return Labels(described.of_block, "district", seats, is_exact=True)
    table = read_content(path, wish).table
    by_shapes = key is not None and key.lower() == BY_SHAPES and not column_called(table, key)
    has_shapes = isinstance(table, gpd.GeoDataFrame) or written_columns(table, "POLYGON")
    if not has_shapes and by_shapes:
        raise InputError(f"{name} has no shapes to go by; leave out {FLAG}.")
    if not has_shapes or (key and not by_shapes):
        table = keys.ids.with_first_row(table)
        by_id = keys.match(_without(table, column), name, key, FLAG, notes)
        return _by_id(table, by_id, column, blocks, name, notes)
    if not len(table):
        raise InputError(f"{name} has no districts in it; export it again.")
    said = Notes(flags=has_flags(notes))
    match = None if by_shapes else _matching(table, column, keys, name, said)
    if match is None or match.ids.str.len().median() < 8:  # no district's code is so long
        table = with_written_shapes(table, name)
        match = match if match and _is_block_layer(table, match, column, blocks) else None
    elif match.count * SWOLLEN < len(blocks):
        shapes = with_written_shapes(table, name)
        table, match = (shapes, None) if _is_dissolved(shapes, blocks) else (table, match)
    offered = (BY_SHAPES, *(said.choices[0].offered if said.choices else ()))
    if match is None:
        choose(Choice("key", name, FLAG, offered), [[BY_SHAPES]], notes)
        return _by_overlap(table, column, blocks, name, wish)
    notes += said
    choose(Choice("key", name, FLAG, offered), [[match.name]], notes)
    return _by_id(table.drop(columns=written_columns(table)), match, column, blocks, name, notes)


def _without(table: pd.DataFrame, column: str | None) -> pd.DataFrame:
    """The districts' own column is not the key."""
    own = column and table.shape[1] > 1 and column_called(table, column)
    return table.drop(columns=own) if own else table


def _matching(
    table: pd.DataFrame, column: str | None, keys: Keys, name: str, notes: Notes
) -> Match | None:
    """The match by id, if it finds most of the rows or of the blocks."""
    try:
        match = keys.match(_without(table, column), name, None, FLAG, notes)
    except InputError:
        return None
    return match if match.count > min(len(table), len(keys.table)) / 2 else None


def _is_block_layer(
    table: gpd.GeoDataFrame, match: Match, column: str | None, blocks: Blocks
) -> bool:
    """District numbers can pass for ids; but blocks lie where their ids say, and share labels."""
    others = table.drop(columns=match.columns)
    label = column_called(others, column) if column else None
    candidates = [label] if label else columns_like(others, DISTRICT_NAMES)
    if not any(table[name].nunique() < len(table) for name in candidates):
        return False
    rows = np.flatnonzero(match.block >= 0)
    rows = rows[:: max(1, len(rows) // SAMPLE)]
    theirs = in_same_plane(blocks, table.iloc[rows], "", [])
    ours = blocks.shapes_of(match.block[rows])
    if not shapely.intersects(shapely.box(*blocks.packed.total_bounds), theirs).any():
        return True  # the shapes say nothing, being elsewhere or in unknown coordinates
    is_there = shapely.intersects(shapely.envelope(ours), shapely.envelope(theirs))
    area = shapely.area(np.stack([ours, theirs]))
    is_alike = (area.min(axis=0) == 0) | (area.max(axis=0) < 1.5 * area.min(axis=0))
    return bool((is_there & is_alike).mean() > 0.9)


def _is_dissolved(table: gpd.GeoDataFrame, blocks: Blocks) -> bool:
    """Dissolving blocks, as QGIS does it, leaves each district the id of one of its blocks."""
    shapes = in_same_plane(blocks, table.iloc[:: max(1, len(table) // SAMPLE)], "", [])
    inside = covering(shapes, blocks.projection.back(blocks.xy), Progress())[1]
    return len(inside) >= SWOLLEN * len(shapes)


def _blanked(labels: pd.Series, blocks: Blocks, notes: list[str]) -> pd.Series:
    blanking = Blanking(blocks.reading.get("missing", ()))
    labels = as_text(blanking.applied(as_text(labels).to_frame()).iloc[:, 0])
    notes += blanking.remarks(unused=False)
    return labels


def _of_block(seats: pd.Series | None, row: np.ndarray) -> pd.Series | None:
    """`row` is each block's row in the file, or −1."""
    return None if seats is None else pd.Series(np.append(seats, np.nan)[row], name=seats.name)


def _by_overlap(
    shapes: gpd.GeoDataFrame, column: str | None, blocks: Blocks, name: str, wish: Wish
) -> Labels:
    notes, said = wish.notes, Notes(flags=has_flags(wish.notes))
    try:
        taken = column_of_shapes(shapes, column, name, said)
    finally:
        if isinstance(notes, Notes):
            notes.choices += said.choices
    labels = as_text(pd.Series(np.arange(1, len(shapes) + 1)))
    labels = _blanked(shapes[taken], blocks, said) if taken else labels
    if taken and (nameless := int((as_text(shapes[taken]) == "").sum())):
        said.append(f"Left out {counted(nameless, 'shape')} of {name} whose {taken} is blank.")
    if shapes.crs is not None:  # without one, they are taken to be in the blocks' coordinates
        shapes = region.located(shapes, name, None, [])
    of_shape, spellings = encode(labels)
    of_block = largest_overlap(blocks, shapes, of_shape, spellings, name, wish.progress, notes)
    notes += said
    row = np.full(len(spellings) + 1, -1)
    row[of_shape[of_shape >= 0]] = np.flatnonzero(of_shape >= 0)
    labels = as_text(pd.Series(np.array([*spellings, ""], object)[of_block]))
    return Labels(labels, "district", _of_block(seats_in(shapes), row[of_block]))


def _by_id(
    table: pd.DataFrame,
    match: Match,
    column: str | None,
    blocks: Blocks,
    name: str,
    notes: list[str],
) -> Labels:
    others, found = table.drop(columns=match.columns), match.block >= 0
    block = match.block[found]
    taken = column_by_id(others, column, name, notes)
    given = as_objects(_blanked(table[taken], blocks, notes))[found]
    labels, row = np.full(len(blocks), "", object), np.full(len(blocks), -1)
    labels[block], row[block] = given, np.flatnonzero(found)
    if (differs := labels[block] != given).any():
        twice = block[differs][0]
        both = given[differs][0], labels[twice]
        found_in = f"two districts, in both '{both[0]}' and '{both[1]}'"
        if not all(both):
            found_in = f"district '{max(both)}' in one row, and in none in another"
        raise InputError(
            f"{name} puts block {blocks.ids[twice]} in {found_in}; give each block one district."
        )
    notes += match.leftover(name)
    if (absent := row < 0).any():
        example = blocks.ids[absent][0]
        notes.append(f"{name} has no row for {counted(absent.sum(), 'block')}, such as {example}.")
    header = list(map(str, table.columns))
    zero = zero_by_header(header, blocks.id_column)
    if isinstance(table, gpd.GeoDataFrame):
        zero = "district" if "district" in table else None
    seats = _of_block(seats_in(others.drop(columns=taken)), row)
    return Labels(as_text(pd.Series(labels)), zero, seats, header[0].startswith("id-"))
