"""The rows of the blocks with their ids, and the tables that go with them."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from districter.arrays import Ints, Texts
from districter.errors import InputError
from districter.geo.columns.attributes import as_objects, column_called, columns_like
from districter.geo.names import listed
from districter.progress import Progress
from districter.reading import columns, region
from districter.reading.blanking import Blanking
from districter.reading.choosing import Notes, refuse_unused
from districter.reading.identity import JOINER, choose_id, ids_from, unique_pair
from districter.reading.options import Reading
from districter.reading.repeats import FILE
from districter.reading.tables.join import Joined, join_tables, match_tables
from districter.reading.tables.keys import Keys
from districter.reading.tables.matching import refuse_rounded, written_out
from districter.reading.usual_names import ID_NAMES, POPULATION_NAMES, ROW_NUMBER
from districter.reading.vectors.gerrychain import NODE
from districter.reading.vectors.keys import COUNTER, KEY


@dataclass(frozen=True, eq=False)
class Rows:
    """Several rows may share an id, and then make one unit."""

    table: pd.DataFrame
    source: str
    id_column: str
    ids: Texts
    unit: Ints
    keys: Keys | None
    tables: list[Joined]
    graph: pd.DataFrame | None  # the keys of a graph's adjacent nodes
    nodes: pd.Series | None  # the id of each such key

    def with_population(
        self, reading: Reading, notes: list[str], progress: Progress
    ) -> tuple[pd.DataFrame, str]:
        """The rows with the tables' columns, and the name of the population column."""
        if self.keys is not None:
            return join_tables(
                self.table, self.unit, self.keys, self.tables, reading, notes, progress
            )
        others = self.table if reading.pop else self.table.drop(columns=self.id_column)
        return self.table, columns.choose_population(others, reading.pop, self.source, notes)


def read_rows(
    reading: Reading,
    given: gpd.GeoDataFrame | None,
    notes: Notes,
    progress: Progress,
    shapes: bool = True,
) -> Rows:
    """From the files that `reading` names, or else from the table that is given."""
    blanking, graph = Blanking(reading.missing), None
    if given is None:
        table, graph = _from_files(reading, blanking, notes, progress, shapes)
    else:
        table = _from_python(given, reading, blanking, notes)
    source = listed([Path(path).name for path in reading.paths], 2, "and") or "the table"
    if not len(table):
        raise InputError("The file has no blocks in it; check the filter that it was saved with.")
    table, id_columns = _identified(table, reading, source, notes)
    id_column, row_ids = JOINER.join(id_columns), ids_from(table, id_columns)
    refuse_rounded(row_ids, f"'{id_column}'")
    if not (plain := written_out(row_ids)).equals(row_ids):
        example = (plain != row_ids).argmax()
        notes.append(f"Read ids such as {row_ids.iloc[example]} as {plain.iloc[example]}.")
    if len(id_columns) > 1 or not plain.equals(row_ids):
        table = table.assign(**{id_column: plain})
    if len(reading.paths) > 1 and FILE not in id_columns:
        table = table.drop(columns=FILE)
    ids = as_objects(plain)
    nodes = pd.Series(ids, table.pop(NODE).to_numpy()) if NODE in table else None
    unit, distinct = pd.factorize(ids)
    keys, tables = None, []
    if reading.pop_table:
        keys = Keys(table[~pd.Index(unit).duplicated()], id_column, distinct)
        tables = match_tables(keys, reading, blanking, notes, progress)
    notes += blanking.remarks()
    return Rows(table, source, id_column, ids, unit, keys, tables, graph, nodes)


def _from_python(
    table: gpd.GeoDataFrame, reading: Reading, blanking: Blanking, notes: Notes
) -> pd.DataFrame:
    if table.active_geometry_name is None:
        raise InputError("The table has no shapes; give it a geometry column.")
    for flag, value in (("--layer", reading.layer), ("--coordinates", reading.coordinates)):
        refuse_unused(flag, value, "A GeoDataFrame is one layer, with shapes of its own", notes)
    table = table.reset_index(drop=table.index.name in (None, *table.columns))
    table = table.set_geometry(table.geometry.force_2d()) if table.has_z.any() else table
    if reading.missing:
        table = table.astype({n: "str" for n, kind in table.dtypes.items() if kind == "object"})
        table = blanking.applied(table, [reading.id or "", *columns_like(table, ID_NAMES)])
    return region.packed_and_located(table, "The table", reading.crs, notes)


def _from_files(
    reading: Reading, blanking: Blanking, notes: Notes, progress: Progress, shapes: bool
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    if not reading.paths:
        raise InputError("No file of blocks was given; name one.")
    paths, parts = list(map(Path, reading.paths)), list[pd.DataFrame]()
    for path in paths:
        progress.step("Reading blocks", len(parts) / len(paths))
        part, graph = region.read_units(path, reading, blanking, notes, progress, shapes)
        if graph is not None and len(paths) > 1:
            raise InputError(
                f"The graph {path.name} cannot say how it borders other files; read it alone."
            )
        parts.append(part)
    table = region.combined(parts, [path.name for path in paths], notes)
    # A population column that one file lacks would make all its blocks look empty.
    if len(parts) > 1 and not reading.pop_table and shapes:
        name = columns.choose_population(parts[0], reading.pop, paths[0].name, Notes(notes.lenient))
        for part, path in zip(parts, paths, strict=True):
            if column_called(part, name) is None:
                raise InputError(
                    f"{path.name} has no column '{name}', as {paths[0].name} has; "
                    "give the population the same name in every file."
                )
    table.attrs = parts[0].attrs
    return table, graph


def _identified(
    table: pd.DataFrame, reading: Reading, source: str, notes: Notes
) -> tuple[pd.DataFrame, list[str]]:
    """The rows that pass the filters, and the columns of their id."""
    key = table.attrs.get(COUNTER), table.attrs.get(KEY)
    table.attrs = {}
    passed = [NODE, *columns_like(table, POPULATION_NAMES), *filter(None, key[: 1 + notes.lenient])]
    if reading.pop and not reading.pop_table:
        passed.append(column_called(table, reading.pop) or "")
    kept = table
    if reading.where:
        likely = choose_id(table, table, reading.id, passed, source, Notes(lenient=True))
        kept = region.filtered(table, reading.where, likely[0] if len(likely) == 1 else None)
    if chosen := choose_id(table, kept, reading.id, passed, source, notes):
        return kept, chosen
    if key[0] and not notes.lenient:
        return kept, [key[0]]
    if reading.pop_table:
        if pair := unique_pair(kept):
            return kept, choose_id(table, kept, JOINER.join(pair), passed, source, notes)
        raise InputError("The blocks have no column of ids to join by; name one with --id.")
    notes.append("No column could be an id, so blocks are known by their row number.")
    numbers = pd.Series(np.arange(1, len(table) + 1), table.index)
    return kept.assign(**{ROW_NUMBER: numbers}), [ROW_NUMBER]
