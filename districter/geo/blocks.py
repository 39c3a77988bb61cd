"""The units that districts are made of."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes, Texts
from districter.errors import InputError
from districter.geo.adjacency import rook_graph
from districter.geo.graph import Graph
from districter.geo.islands import link_islands
from districter.geo.outlines import trace_outlines
from districter.geo.projection import Projection
from districter.geo.repair import repair
from districter.progress import Progress


@dataclass(frozen=True, eq=False, repr=False)
class Blocks:
    """Units with their people, places and neighbours. Lengths are in km, in `projection`."""

    table: gpd.GeoDataFrame  # the input's columns and shapes, in the input's coordinates
    id_column: str
    pop_column: str
    ids: Texts
    population: Floats
    projection: Projection
    xy: Floats  # centroids
    area: Floats
    perimeter: Floats
    borders: Graph  # true neighbours
    links: Ints  # pairs of blocks that count as neighbours across water
    sources: tuple[Path, ...] = ()  # the files that were read
    warnings: tuple[str, ...] = ()  # what was repaired or assumed

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<{len(self):,} blocks, {self.population.sum():,.12g} people>"

    @cached_property
    def graph(self) -> Graph:
        """Borders and links together: the graph in which a district must be connected."""
        return self.borders.with_links(self.links)

    @cached_property
    def shapes(self) -> Shapes:
        """The shapes in the input's coordinates."""
        return np.asarray(self.table.geometry.array)

    @cached_property
    def has_polygons(self) -> bool:
        """False for units that are only points, which have no area and no perimeter."""
        return bool(self.area.any())

    @cached_property
    def outer_length(self) -> Floats:
        """How much of each block's outline is the region's edge or a shore."""
        outer = self.perimeter - self.borders.shared_length()
        return np.where(outer > 1e-6 * self.perimeter, outer, 0.0)


def build_blocks(
    table: gpd.GeoDataFrame,
    id_column: str,
    pop_column: str,
    ids: Texts,
    population: Floats,
    progress: Progress,
) -> Blocks:
    """Project a table of polygons, find its neighbours and link its islands."""
    if table.crs is None:
        raise InputError(
            "The blocks have no coordinate system (a shapefile keeps it in its .prj); "
            "name one, for example --crs EPSG:4269."
        )
    shapes, invalid = repair(np.asarray(table.geometry.array), progress)
    unusable = (shapely.get_dimensions(shapes) != 2) | shapely.is_empty(shapes)
    if unusable.any():
        raise InputError(
            f"{unusable.sum():,} blocks have no polygon (the first is {ids[unusable][0]}); "
            "remove them or give them a shape."
        )
    warnings = []
    if invalid.any():
        table = table.set_geometry(gpd.GeoSeries(shapes, table.index, table.crs).array)
        warnings.append(f"Repaired {invalid.sum():,} invalid shapes, such as {ids[invalid][0]}.")
    projection = Projection.around(shapes, table.crs)
    outlines = trace_outlines(shapes, projection, progress)
    borders = rook_graph(shapes, outlines, projection, progress)
    links = link_islands(borders, outlines.loose, lambda some: projection.shapes(shapes[some]))
    if len(links):
        warnings.append(describe_links(ids, links))
    return Blocks(
        table=table,
        id_column=id_column,
        pop_column=pop_column,
        ids=ids,
        population=population,
        projection=projection,
        xy=outlines.xy,
        area=outlines.area,
        perimeter=outlines.perimeter,
        borders=borders,
        links=links,
        warnings=tuple(warnings),
    )


def describe_links(ids: Texts, links: Ints, most: int = 3) -> str:
    named = ", ".join(f"{a} to {b}" for a, b in ids[links[:most]])
    more = f" and {len(links) - most:,} more" if len(links) > most else ""
    islands = "1 island to its" if len(links) == 1 else f"{len(links):,} islands to their"
    return f"Linked {islands} nearest land: {named}{more}."
