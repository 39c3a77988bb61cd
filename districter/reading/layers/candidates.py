"""Reading candidate sites."""

from pathlib import Path
from typing import NoReturn

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from districter.arrays import Bools, Floats, Texts
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import as_text, attributes, ranked
from districter.geo.names import counted, listed
from districter.reading.blanking import Blanking
from districter.reading.choosing import Choice, choose, refuse_unused
from districter.reading.files.companions import files_of
from districter.reading.files.content import read_content
from districter.reading.files.datasets import Wish
from districter.reading.identity import columns_named, names_in, spelled
from districter.reading.region import without_footer
from districter.reading.vectors.keys import COUNTER
from districter.reading.vectors.points import choose_coordinates, is_in_degrees, with_points
from districter.siting.candidates import Candidates

ID_NAMES = ("site_id", "id", "site", "name", "geoid")
# Candidates farther from the blocks than this many times the region's width have a wrong system.
FARTHEST = 20
NOWHERE_KM = 1000  # a candidate at 0, 0 is a failed geocode if no block is this near


def read_candidates(
    source: Path | gpd.GeoDataFrame,
    blocks: Blocks,
    id: str | None = None,
    layer: str | None = None,
    coordinates: str | None = None,
) -> Candidates:
    """Points, or other shapes for their centroids. `id` is the column that names them."""
    notes: list[str] = []
    if isinstance(source, gpd.GeoDataFrame):
        table, name = source, "the candidates"
    else:
        wish = Wish(
            layer, "--site-layer", blocks.reading.get("encoding"), notes, names=names_in(id)
        )
        table, name = _read(source, wish, coordinates, blocks), source.name
    if table.empty:
        raise InputError("The file of candidates has no sites in it; add some, or leave it out.")
    ids = _ids(table, id, name, notes)
    shapeless = (table.geometry.isna() | table.geometry.is_empty).to_numpy()
    if shapeless.any():
        raise InputError(
            f"There is no position for {counted(shapeless.sum(), 'candidate')} (the first is "
            f"{ids[shapeless][0]}, in row {shapeless.argmax() + 1}); remove them or place them."
        )
    shapes = table.geometry
    given = shapely.get_coordinates(shapely.centroid(np.asarray(shapes.array)))
    if table.crs is None and blocks.crs is not None:
        notes.append(f"Took {name} to be in the same coordinates as the blocks.")
    elif table.crs is not None and table.crs != blocks.crs:
        if blocks.projection.local is None:
            raise InputError(
                "The candidates cannot be placed among blocks that have no place on the earth; "
                "name the blocks' coordinate system with --crs."
            )
        shapes = shapes.to_crs(blocks.crs)
    places = shapely.get_coordinates(shapely.centroid(np.asarray(shapes.array)))
    xy = blocks.projection.coordinates(places) if len(places) == len(table) else None
    if xy is None or (far := _far(xy, given, blocks)).any():
        _refuse_far(ids, given, np.ones(len(ids), bool) if xy is None else far)
    sources = files_of(source) if isinstance(source, Path) else []
    return Candidates(table, ids, xy, tuple(path.resolve() for path in sources), tuple(notes))


def _far(xy: Floats, given: Floats, blocks: Blocks) -> Bools:
    width, distance = max(np.ptp(blocks.xy, axis=0).max(), 5.0), np.abs(xy - blocks.xy.mean(axis=0))
    is_nowhere = (given == 0).all(axis=1) & (distance.max(axis=1) > width / 2 + NOWHERE_KM)
    return is_nowhere | ~(distance < FARTHEST * width).all(axis=1)


def _refuse_far(ids: Texts, given: Floats, far: Bools) -> NoReturn:
    rows = zip(ids[far], given[far[: len(given)]], strict=False)
    named = listed([f"{name} at {x:.10g},{y:.10g}" for name, (x, y) in rows], 4, "and")
    if far.all():
        raise InputError(
            f"The candidates lie nowhere near the blocks ({named}); check their coordinates, and "
            "that the file states its coordinate system."
        )
    raise InputError(
        f"{'Candidate' if far.sum() == 1 else 'Candidates'} {named} "
        f"{'lies' if far.sum() == 1 else 'lie'} nowhere near the blocks, as after a failed "
        "geocode; correct the coordinates, or remove the row."
    )


def _read(path: Path, wish: Wish, coordinates: str | None, blocks: Blocks) -> gpd.GeoDataFrame:
    """A table is in longitude and latitude if it fits them, and otherwise in the blocks' system."""
    blanking, name = Blanking(blocks.reading.get("missing", ())), path.name
    table = blanking.applied(read_content(path, wish).table)
    wish.notes.extend(blanking.remarks(unused=False))
    if isinstance(table, gpd.GeoDataFrame):
        refuse_unused("--site-coordinates", coordinates, f"{name} has shapes of its own", [])
        return table
    table = without_footer(table, name, wish.notes)
    columns = choose_coordinates(table, name, False, coordinates, "--site-coordinates", wish.notes)
    crs = blocks.crs
    may_be_plane = bool(columns) and not is_in_degrees(columns) and not (crs and crs.is_geographic)
    table = with_points(table, name, columns, may_be_plane)
    in_degrees = (np.abs(np.nan_to_num(table.total_bounds)) <= (360, 90, 360, 90)).all()
    if len(columns) == 1 and table.crs is not None:
        return table
    is_plane = may_be_plane and (not in_degrees or blocks.projection.local is None)
    return table.set_crs(None if is_plane else 4326, allow_override=True)


def _ids(table: pd.DataFrame, asked: str | None, name: str, notes: list[str]) -> Texts:
    """The column asked for, or a well-named one whose values all differ, or the row numbers."""
    if asked is not None:
        return spelled(table, columns_named(table, asked, "--site-id")).to_numpy(object)

    def is_able(column: str) -> bool:
        text = as_text(table[column])
        return bool((text != "").all() and text.is_unique and column != table.attrs.get(COUNTER))

    ranks = [[n] for rank in ranked(attributes(table), ID_NAMES) for n in rank if is_able(n)]
    if taken := choose(
        Choice("site names", name, "--site-id", tuple(attributes(table))), ranks, notes
    ):
        return as_text(table[taken]).to_numpy(object)
    return np.array([str(row) for row in range(1, len(table) + 1)], object)
