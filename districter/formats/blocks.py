"""From a file or a GeoDataFrame to Blocks."""

import os
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
from pyproj import CRS
from pyproj.exceptions import CRSError

from districter.errors import InputError
from districter.formats import columns
from districter.formats.vector import files_of, read_vector
from districter.geo.blocks import Blocks, build_blocks
from districter.progress import Progress


def read_blocks(
    source: str | os.PathLike[str] | gpd.GeoDataFrame,
    *,
    id: str | None = None,
    pop: str | None = None,
    crs: str | None = None,
    progress: Progress | None = None,
) -> Blocks:
    """Read census blocks, or any other units, and find their neighbours.

    `id` and `pop` name the id and population columns where their names do not give them away.
    `crs` is the coordinate system of a file that states none, or the wrong one.
    """
    progress = progress or Progress()
    progress.step("Reading blocks")
    if isinstance(source, gpd.GeoDataFrame):
        table, sources = source.reset_index(drop=source.index.name in (None, *source.columns)), []
    else:
        table, sources = read_vector(Path(source)), files_of(Path(source))
    if table.empty:
        raise InputError("The file has no blocks in it; check the filter that it was saved with.")
    if crs is not None:
        table = table.set_crs(parse_crs(crs), allow_override=True)
    pop_column = columns.choose_population(table, pop)
    population = columns.population_from(table[pop_column])
    id_column = columns.choose_id(table.drop(columns=[] if id else pop_column), id)
    warnings = []
    if id_column is None:
        id_column = columns.ROW_NUMBER
        table = table.assign(**{id_column: np.arange(1, len(table) + 1)})
        warnings.append("No column could be an id, so blocks are known by their row number.")
    ids = columns.ids_from(table[id_column])
    blocks = build_blocks(table, id_column, pop_column, ids, population, progress)
    return replace(
        blocks,
        sources=tuple(path.resolve() for path in sources),
        warnings=(*warnings, *blocks.warnings),
    )


def parse_crs(text: str) -> CRS:
    try:
        return CRS.from_user_input(text)
    except CRSError as error:
        raise InputError(
            f"'{text}' is not a known coordinate system; give an EPSG code, such as EPSG:4269."
        ) from error
