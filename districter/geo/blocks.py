"""The units that districts are made of."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from pyproj import CRS

from districter.arrays import Bools, Floats, Ints, Shapes, Texts
from districter.errors import InputError
from districter.geo.neighbours.adjacency import corner_pairs, rook_graph
from districter.geo.neighbours.graph import Graph
from districter.geo.neighbours.links import all_links, only_adds
from districter.geo.neighbours.points import triangulate
from districter.geo.outlines import trace_outlines
from districter.geo.parts import Parts, find_parts
from districter.geo.projection import Projection
from districter.geo.shapes.layer import Layer, shapes_in
from districter.geo.shapes.packed import PackedShapes
from districter.progress import Progress

ROOK = "Units that share an edge (rook)"
QUEEN = "Units that share an edge or a corner (queen)"
TRIANGULATED = "A Delaunay triangulation of the points"
LISTED = "The pairs listed in the input"


@dataclass(frozen=True, eq=False, repr=False)
class Blocks:
    """Units with their people, places and neighbours. Lengths are in km, in `projection`."""

    layer: Layer  # the input's columns and shapes, in the input's coordinates
    id_column: str
    pop_column: str
    ids: Texts
    population: Floats
    projection: Projection
    xy: Floats  # centroids
    area: Floats
    perimeter: Floats
    borders: Graph  # shared edges, as measured; of no length between points
    links: Ints  # pairs of blocks that count as neighbours across water
    water: Bools  # the blocks without land, and those marked as water
    sources: tuple[Path, ...] = ()  # the files that were read
    warnings: tuple[str, ...] = ()  # what was repaired or assumed
    contacts: Graph | None = None  # who counts as a neighbour, where that differs from `borders`
    overlapping: Ints | None = None  # the blocks that share area with another
    adjacency: str = ROOK  # where the neighbours come from, in words
    reading: dict[str, Any] = field(default_factory=dict)  # the options that it was read with
    stamps: dict[Path, int] = field(default_factory=dict)  # each source's time of last change
    repeats: pd.DataFrame | None = None  # by block, the counts of further rows with its id

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{len(self):,} blocks, {self.population.sum():,.12g} people>"

    @property
    def table(self) -> gpd.GeoDataFrame:
        """It makes a GEOS object of every block: `columns` and `packed` cost nothing."""
        return self.layer.table()

    @property
    def columns(self) -> pd.DataFrame:
        """The input's table, for its attributes."""
        return self.layer.columns

    @property
    def packed(self) -> PackedShapes:
        return self.layer.packed

    @property
    def crs(self) -> CRS | None:
        return self.packed.crs

    @property
    def neighbours(self) -> Graph:
        return self.contacts or self.borders

    @cached_property
    def graph(self) -> Graph:
        """Neighbours and links together: the graph in which a district must be connected."""
        return self.neighbours.with_links(self.links)

    @property
    def shapes(self) -> Shapes:
        """All the shapes, in the input's coordinates. For a few, `shapes_of` is far quicker."""
        return np.asarray(self.table.geometry.array)

    def shapes_of(self, which: Ints) -> Shapes:
        return self.packed[which].unpacked()

    @cached_property
    def parts(self) -> Parts:
        return find_parts(self)

    @cached_property
    def has_polygons(self) -> bool:
        """False for units that are only points, which have no area and no perimeter."""
        return bool(self.area.any())

    @cached_property
    def shared_length(self) -> Floats:
        return self.borders.shared_length()

    @cached_property
    def outer_length(self) -> Floats:
        """How much of each block's outline is the region's edge or a shore."""
        outer = self.perimeter - self.shared_length
        return np.where(outer > 1e-6 * self.perimeter, outer, 0.0)


def build_blocks(
    table: pd.DataFrame,
    id_column: str,
    pop_column: str,
    ids: Texts,
    population: Floats,
    progress: Progress,
    pairs: Ints | None = None,
    queen: bool = False,
    given_links: Ints | None = None,
    snap: float | None = None,
) -> Blocks:
    """Project a table of valid polygons or of points, find its neighbours and link its islands.

    `pairs` lists the neighbours, where they are not to be found from the shapes. `given_links`
    are further ones, and `snap` is the widest gap between neighbours, in metres.
    """
    shapes, count = shapes_in(table), len(table)
    projection = Projection.around(shapes)
    warnings, contacts, overlapping = [], None, None
    given = np.empty((0, 2), np.int32) if given_links is None else given_links
    adjacency = LISTED if pairs is not None else QUEEN if queen else ROOK
    if shapes.dimensions[0] == 0:
        xy = projection.coordinates(shapes.bounds[:, :2])
        area, perimeter, coastal = np.zeros(count), np.zeros(count), np.ones(count, bool)
        if queen:
            warnings.append("Points have no corners, so --queen makes no difference.")
        if snap:
            raise InputError("Points have no borders with gaps between them; leave out --snap.")
        if pairs is None:
            progress.step("Finding neighbours")
            borders, adjacency = triangulate(xy), TRIANGULATED
            warnings.append(
                "The units are points, so neighbours come from a triangulation and contiguity is "
                "approximate; give the true ones with --adjacency."
            )
        else:
            borders = Graph.from_pairs(count, pairs[:, 0], pairs[:, 1], np.zeros(len(pairs)))
    else:
        outlines = trace_outlines(shapes, projection, progress)
        xy, area, perimeter, coastal = (
            outlines.xy,
            outlines.area,
            outlines.perimeter,
            outlines.loose,
        )
        gap = snap and snap / 1000
        borders, overlapping = rook_graph(shapes, outlines, projection, progress, warnings, gap)
        del outlines  # with a graph as large as the borders
        if pairs is not None and only_adds(pairs, borders, ids, warnings):
            given, pairs, adjacency = np.vstack([given, pairs]), None, ROOK
        if pairs is not None:
            contacts, coastal = borders.only(pairs), np.ones(count, bool)
        elif queen:
            contacts = borders.with_links(corner_pairs(shapes, progress))
        if snap:
            adjacency += f", across gaps of up to {snap:g} m"
    links = all_links(
        contacts or borders,
        given,
        coastal,
        lambda some: projection.shapes(shapes[some].unpacked()),
        ids,
        warnings,
    )
    return Blocks(
        layer=Layer(table),
        id_column=id_column,
        pop_column=pop_column,
        ids=ids,
        population=population,
        projection=projection,
        xy=xy,
        area=area,
        perimeter=perimeter,
        borders=borders,
        links=links,
        water=np.zeros(count, bool),
        warnings=tuple(warnings),
        contacts=contacts,
        overlapping=overlapping,
        adjacency=adjacency,
    )
