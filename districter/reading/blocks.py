"""From files or a GeoDataFrame to Blocks."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.arrays import Ints, Texts
from districter.errors import InputError
from districter.geo.attributes import attributes, column_called, columns_like, find_column
from districter.geo.blocks import Blocks, build_blocks
from districter.geo.water import water_of
from districter.progress import Progress
from districter.reading import cleaning, columns
from districter.reading import region as units
from districter.reading.cache import through_cache
from districter.reading.options import Reading
from districter.reading.tables.files import read_table
from districter.reading.tables.join import join_table
from districter.reading.tables.matching import Directory, refuse_rounded
from districter.reading.vectors.gerrychain import NODE
from districter.reading.vectors.points import find_pairs, read_pairs

File = str | os.PathLike[str]


def read_blocks(
    source: File | Sequence[File] | gpd.GeoDataFrame,
    *,
    id: str | None = None,
    pop: str | None = None,
    crs: str | None = None,
    layer: str | None = None,
    where: str | Sequence[str] = (),
    encoding: str | None = None,
    pop_table: File | None = None,
    table_id: str | None = None,
    decimal: str | None = None,
    adjacency: File | None = None,
    queen: bool = False,
    water: str | None = None,
    progress: Progress | None = None,
) -> Blocks:
    """Read census blocks, or any other units, and find their neighbours.

    `source` is a file, several files that make one region, or a GeoDataFrame. Each keyword does
    what the command line's flag of that name does. What was repaired or assumed is in the
    result's `warnings`.
    """
    table = source if isinstance(source, gpd.GeoDataFrame) else None
    paths = [] if table is not None else source if isinstance(source, list | tuple) else [source]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("read_blocks takes a path, a list of paths or a GeoDataFrame.")
    reading = Reading(
        paths=tuple(map(str, paths)),
        id=id,
        pop=pop,
        crs=None if crs is None else str(crs),
        layer=layer,
        where=(where,) if isinstance(where, str) else tuple(where),
        encoding=encoding,
        pop_table=None if pop_table is None else str(pop_table),
        table_id=table_id,
        decimal=decimal,
        adjacency=None if adjacency is None else str(adjacency),
        queen=queen,
        water=water,
    )
    return load_blocks(reading, progress or Progress(), table)


def preview(reading: Reading) -> pd.DataFrame:
    """The columns from which the id and the population can be chosen; the table's come last."""
    table = units.read_columns(Path(reading.paths[0]), reading)
    if reading.pop_table:
        joined = read_table(Path(reading.pop_table), reading.encoding, [])
        new = [name for name in attributes(joined) if column_called(table, name) is None]
        new = [name for name in new if name not in columns_like(joined, columns.ID_NAMES)]
        table = table.reset_index(drop=True).join(joined[new].reset_index(drop=True))
    return table


def load_blocks(
    reading: Reading, progress: Progress, table: gpd.GeoDataFrame | None = None
) -> Blocks:
    """Read the files that `reading` names, or else take `table` as if it had been read."""
    if table is not None:
        return _load(reading, progress, table)
    return through_cache(reading, lambda: _load(reading, progress, None), progress)


def _load(reading: Reading, progress: Progress, table: gpd.GeoDataFrame | None) -> Blocks:
    notes: list[str] = []
    table, graph = _rows(reading, table, progress, notes)
    table, id_column = _identified(table, reading, notes)
    table = units.filtered(table, reading.where, id_column)
    row_ids = columns.ids_from(table[id_column])
    refuse_rounded(row_ids, f"'{id_column}'")
    ids = row_ids.to_numpy(object)
    nodes = pd.Series(ids, table.pop(NODE).to_numpy()) if NODE in table else None
    if reading.pop_table:
        progress.step("Joining the table")
        table, pop_column = join_table(table, ids, id_column, reading, notes, progress)
    else:
        pop_column = columns.choose_population(
            table.drop(columns=id_column) if not reading.pop else table, reading.pop
        )
    population = columns.population_from(table[pop_column], ids, reading.decimal, notes)

    table = cleaning.with_shapes(table, cleaning.usable_shapes(table, ids, progress, notes))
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
    cleaning.note_parts(table, ids, notes)

    pairs = _listed_pairs(reading, graph, nodes, ids, notes)
    blocks = build_blocks(
        table, id_column, pop_column, ids, population, progress, pairs, reading.queen
    )
    stamps = {path.resolve(): path.stat().st_mtime_ns for path in reading.files}
    return replace(
        blocks,
        water=water_of(table, reading.water, notes),
        sources=tuple(stamps),
        stamps=stamps,
        warnings=tuple(dict.fromkeys([*notes, *blocks.warnings])),
        reading=reading.to_json(),
        repeats=repeats,
    )


def _rows(
    reading: Reading, table: gpd.GeoDataFrame | None, progress: Progress, notes: list[str]
) -> tuple[gpd.GeoDataFrame, pd.DataFrame | None]:
    graph = None
    if table is not None:
        if table.active_geometry_name is None:
            raise InputError("The table has no shapes; give it a geometry column.")
        table = table.reset_index(drop=table.index.name in (None, *table.columns))
        table = table.set_geometry(table.geometry.force_2d()) if table.has_z.any() else table
        table = units.located(table, "The table", reading.crs, notes)
    elif not reading.paths:
        raise InputError("No file of blocks was given; name one.")
    else:
        paths = list(map(Path, reading.paths))
        parts: list[gpd.GeoDataFrame] = []
        for path in paths:
            progress.step("Reading blocks", len(parts) / len(paths))
            part, graph = units.read_units(path, reading, notes, progress)
            if graph is not None and len(paths) > 1:
                raise InputError(
                    f"The graph {path.name} cannot say how it borders other files; read it alone."
                )
            parts.append(part)
        table = units.combined(parts, [path.name for path in paths], notes)
        _require_shared_columns(parts, paths, reading)
    if table.empty:
        raise InputError("The file has no blocks in it; check the filter that it was saved with.")
    return table, graph


def _require_shared_columns(
    parts: list[gpd.GeoDataFrame], paths: list[Path], reading: Reading
) -> None:
    """A population column that one file lacks would make all its blocks look empty."""
    if len(parts) > 1 and not reading.pop_table:
        name = columns.choose_population(parts[0], reading.pop)
        for part, path in zip(parts, paths, strict=True):
            if column_called(part, name) is None:
                raise InputError(
                    f"{path.name} has no column '{name}', as {paths[0].name} has; "
                    "give the population the same name in every file."
                )


def _identified(
    table: gpd.GeoDataFrame, reading: Reading, notes: list[str]
) -> tuple[gpd.GeoDataFrame, str]:
    counts = [] if reading.id else columns_like(table, columns.POPULATION_NAMES)
    if reading.pop and not reading.pop_table and not reading.id:
        counts.append(find_column(table, reading.pop, "--pop"))
    others = table.drop(columns=[*counts, NODE], errors="ignore")
    if (id_column := columns.choose_id(others, reading.id, notes)) is not None:
        return table, id_column
    if reading.pop_table:
        raise InputError("The blocks have no column of ids to join by; name one with --id.")
    notes.append("No column could be an id, so blocks are known by their row number.")
    return table.assign(**{columns.ROW_NUMBER: np.arange(1, len(table) + 1)}), columns.ROW_NUMBER


def _listed_pairs(
    reading: Reading,
    graph: pd.DataFrame | None,
    nodes: pd.Series | None,
    ids: Texts,
    notes: list[str],
) -> Ints | None:
    if reading.adjacency:
        path, directory = Path(reading.adjacency), Directory(ids)
        pairs = read_pairs(path, directory, reading.encoding, notes)
        # After a filter, pairs that reach outside the region are to be expected.
        return find_pairs(pairs, directory, path.name, [] if reading.where else notes)
    if graph is None or nodes is None:
        return None
    block = pd.Series(pd.Index(ids).get_indexer(nodes), nodes.index)
    block = block[~block.index.duplicated()]
    ends = np.column_stack([block.reindex(graph[end], fill_value=-1) for end in graph])
    return ends[(ends >= 0).all(axis=1)]
