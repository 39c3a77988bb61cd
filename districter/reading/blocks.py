"""From files or a GeoDataFrame to Blocks."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.arrays import Ints, Texts
from districter.declaring import declared
from districter.errors import InputError
from districter.geo.blocks import Blocks, build_blocks
from districter.geo.columns.attributes import attributes, column_called
from districter.geo.parts import describe_parts
from districter.geo.shapes.layer import shapes_in, with_shapes
from districter.geo.water import water_of
from districter.heap import release_memory
from districter.progress import Progress
from districter.reading import cleaning, columns
from districter.reading.blanking import note_suspects
from districter.reading.cache import through_cache
from districter.reading.choosing import Notes
from districter.reading.neighbours import find_links, find_pairs, read_pairs
from districter.reading.options import Reading
from districter.reading.rows import read_rows
from districter.reading.tables.join import offered
from districter.reading.tables.matching import Directory

File = str | os.PathLike[str]


def read_blocks(
    source: File | Sequence[File] | gpd.GeoDataFrame,
    *,
    id: str | Sequence[str] | None = None,
    pop: str | None = None,
    crs: str | None = None,
    layer: str | None = None,
    coordinates: str | Sequence[str] | None = None,
    where: str | Sequence[str] = (),
    encoding: str | None = None,
    pop_table: File | Sequence[File] | None = None,
    table_id: str | Sequence[str] | None = None,
    table_layer: str | Sequence[str] | None = None,
    decimal: str | None = None,
    missing: str | float | Sequence[str | float] = (),
    adjacency: File | None = None,
    link: str | Sequence[str | tuple[str, str]] = (),
    snap: float | None = None,
    queen: bool = False,
    water: str | None = None,
    progress: Progress | None = None,
) -> Blocks:
    """Read census blocks, or any other units, and find their neighbours.

    `source` is a file, several files that make one region, or a GeoDataFrame. Each keyword does
    what the command line's flag of that name does. What was repaired or assumed is in the
    result's `warnings`.
    """
    given = {name: value for name, value in locals().items() if name in declared(Reading)}
    table = source if isinstance(source, gpd.GeoDataFrame) else None
    paths = [] if table is not None else source if isinstance(source, list | tuple) else [source]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("read_blocks takes a path, a list of paths or a GeoDataFrame.")
    reading = Reading(tuple(map(str, paths)), **given)
    return load_blocks(reading, progress or Progress(), table)


def preview(
    reading: Reading, notes: Notes | None = None, progress: Progress | None = None
) -> pd.DataFrame:
    """Each row's columns, with those of the tables in place of its own, without the shapes' time.

    The choices are left in `notes`, even if one of them is refused. An open choice of population
    is not refused.
    """
    notes = Notes() if notes is None else notes
    rows = read_rows(reading, None, notes, progress or Progress(), shapes=False)
    table = pd.DataFrame(rows.table[attributes(rows.table)])
    theirs = offered(rows.tables) if rows.tables else table.drop(columns=rows.id_column)
    asked = reading.pop and (
        column_called(theirs, reading.pop) or column_called(table, reading.pop)
    )
    with suppress(InputError):
        source = "the tables" if rows.tables else rows.source
        columns.choose_population(theirs, asked, source, notes, table if rows.tables else None)
    if not rows.tables:
        return table
    replaced = {name.casefold() for name in theirs} - {rows.id_column.casefold()}
    table = table[[name for name in table if name.casefold() not in replaced]]
    theirs = theirs.drop(columns=rows.id_column, errors="ignore").reindex(rows.unit)
    return table.join(theirs.set_axis(table.index))


def load_blocks(
    reading: Reading, progress: Progress, table: gpd.GeoDataFrame | None = None
) -> Blocks:
    """Read the files that `reading` names, or else take `table` as if it had been read."""
    if table is not None:
        return _load(reading, progress, table)
    blocks = through_cache(reading, lambda: _load(reading, progress, None), progress)
    release_memory()
    return blocks


def _load(reading: Reading, progress: Progress, table: gpd.GeoDataFrame | None) -> Blocks:
    notes = Notes(reading.lenient)
    rows = read_rows(reading, table, notes, progress)
    table, pop_column = rows.with_population(reading, notes, progress)
    ids, id_column = rows.ids, rows.id_column
    population = columns.population_from(table[pop_column], ids, reading.decimal, notes)
    note_suspects(table, [id_column, pop_column], notes)
    release_memory()

    shapes = cleaning.usable_shapes(shapes_in(table), ids, progress, notes)
    table = with_shapes(table, cleaning.without_strays(shapes, ids, notes))
    table, ids, population, repeats = cleaning.merge_repeats(table, ids, population, notes)
    if not (kept := cleaning.placed(table, ids, population, notes)).all():
        table, ids, population = table[kept], ids[kept], population[kept]
        if repeats is not None:
            repeats = repeats[kept[repeats.index]]
            repeats = repeats.set_axis(np.cumsum(kept)[repeats.index] - 1)
    if population.sum() <= 0:
        raise InputError(
            f"Nobody lives in these blocks according to '{pop_column}'; "
            "name the population column with --pop."
        )
    table = table.reset_index(drop=True)
    table[pop_column] = population if (population % 1).any() else population.astype(np.int64)

    pairs = _listed_pairs(reading, rows.graph, rows.nodes, ids, notes, progress)
    links = find_links(reading.link, Directory(ids))
    blocks = build_blocks(
        table,
        id_column,
        pop_column,
        ids,
        population,
        progress,
        pairs,
        reading.queen,
        links,
        reading.snap,
    )
    stamps = {path.resolve(): path.stat().st_mtime_ns for path in reading.files}
    blocks = replace(
        blocks,
        water=water_of(table, reading.water, notes),
        sources=tuple(stamps),
        stamps=stamps,
        reading=reading.to_json(),
        repeats=repeats,
    )
    remarks = [*notes, *describe_parts(blocks), *blocks.warnings]
    return replace(blocks, warnings=tuple(dict.fromkeys(remarks)))


def _listed_pairs(
    reading: Reading,
    graph: pd.DataFrame | None,
    nodes: pd.Series | None,
    ids: Texts,
    notes: list[str],
    progress: Progress,
) -> Ints | None:
    if reading.adjacency:
        path, directory = Path(reading.adjacency), Directory(ids)
        pairs = read_pairs(path, directory, reading.encoding, notes, progress)
        # After a filter, pairs that reach outside the region are to be expected.
        return find_pairs(pairs, directory, path.name, [] if reading.where else notes)
    if graph is None or nodes is None:
        return None
    block = pd.Series(pd.Index(ids).get_indexer(nodes), nodes.index)
    block = block[~block.index.duplicated()]
    ends = np.column_stack([block.reindex(graph[end], fill_value=-1) for end in graph])
    return ends[(ends >= 0).all(axis=1)]
