"""Named homes from a file: a layer of points, or a table with coordinates or with block ids."""

from contextlib import suppress
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.arrays import Ints
from districter.drawing.rules.places import locate
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.names import listed
from districter.plan.measures.residents import Residents
from districter.progress import Progress
from districter.reading.layers.groups import read_features
from districter.reading.layers.row_names import resident_names
from districter.reading.tables.keys import Keys
from districter.reading.vectors.points import LON_LAT, choose_coordinates, with_points


def read_residents(blocks: Blocks, path: Path, notes: list[str], progress: Progress) -> Residents:
    """Those who live outside the blocks are left out, with a remark."""
    is_placed = blocks.projection.local is not None
    table = read_features(blocks, path, notes, progress)
    if isinstance(table, gpd.GeoDataFrame):
        block, used = _under(blocks, table, path.name), list[str]()
    elif used := choose_coordinates(table, path.name, not is_placed, None, None, notes):
        block = _under(blocks, _points(table, path.name, used, is_placed), path.name)
    else:
        block, used = _by_id(blocks, table, path.name, notes)
    names = np.array(resident_names(table.drop(columns=used)), object)
    if (block < 0).all():
        raise InputError(
            f"No place in {path.name} is in a block; "
            "check its coordinates, and that they are not swapped."
        )
    if (block < 0).any():
        lost = listed(list(names[block < 0]), last="and")
        notes.append(f"Left out {lost} of {path.name}, being in no block.")
    return Residents(tuple(names[block >= 0]), block[block >= 0])


def _points(
    table: pd.DataFrame, name: str, columns: list[str], is_placed: bool
) -> gpd.GeoDataFrame:
    try:
        return with_points(table, name, columns, not is_placed)
    except InputError:  # its remedy, --crs, is for the blocks
        raise InputError(
            f"The coordinates in {name} are not longitude and latitude; "
            "check that they are not swapped, or save the points as a layer with its "
            "coordinate system."
        ) from None


def _under(blocks: Blocks, points: gpd.GeoDataFrame, name: str) -> Ints:
    """The block under each point, or −1. Points without a system are in that of the blocks."""
    if blocks.projection.local is not None:
        points = points.set_crs(points.crs or blocks.projection.source).to_crs(LON_LAT)
    shapes = np.asarray(points.geometry.array)
    if (shapely.get_dimensions(shapes) > 0).any():
        raise InputError(f"{name} has lines or polygons; give each home as a point.")
    found = np.full(len(shapes), -1)
    for (x, y), row in zip(*shapely.get_coordinates(shapes, return_index=True), strict=True):
        with suppress(InputError):
            found[row] = locate(blocks, [f"{x},{y}"])[0]
    return found


def _by_id(
    blocks: Blocks, table: pd.DataFrame, name: str, notes: list[str]
) -> tuple[Ints, list[str]]:
    try:
        match = Keys(blocks.columns, blocks.id_column, blocks.ids).match(
            table, name, None, None, notes
        )
    except InputError:
        raise InputError(
            f"{name} does not say where anybody lives; give it the columns lon and lat, "
            f"or one of block ids such as {blocks.ids[0]}."
        ) from None
    return match.block, list(match.columns)
