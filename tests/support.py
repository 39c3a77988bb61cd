"""Things that many tests need."""

import os
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely

from districter import read_blocks

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("DISTRICTER_DATA", ROOT.parent / "shared/data")).resolve()
# Metres around a point, so that a drawn square kilometre measures as one.
PLANE = "+proj=laea +lat_0=40 +lon_0=-100 +datum=NAD83"


def missing(reason):
    """Skip for lack of something, except in CI, which must have everything."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def table_of(shapes, population=1, **columns):
    ids = [f"{number:05d}" for number in range(len(shapes))]
    columns = {"GEOID": ids, "POP": np.broadcast_to(population, len(shapes)).copy(), **columns}
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=PLANE)


def grid_table(columns, rows, population=1, **more):
    """Squares of 1 km, row by row from the south-west."""
    y, x = 1000 * np.array(np.divmod(np.arange(columns * rows), columns))
    return table_of(shapely.box(x, y, x + 1000, y + 1000), population, **more)


def grid(columns, rows, population=1, **more):
    return read_blocks(grid_table(columns, rows, population, **more))


def uneven_grid(side, seed, **more):
    """A town in the countryside, with a fifth of the blocks empty."""
    rng = np.random.default_rng(seed)
    y, x = np.divmod(np.arange(side**2), side)
    town = np.exp(-((x - rng.uniform(0, side)) ** 2 + (y - rng.uniform(0, side)) ** 2) / side / 2)
    people = rng.poisson((8 + 40 * town) * rng.lognormal(0, 0.6, side**2))
    return grid(side, side, people * (rng.random(side**2) > 0.2), **more)


def populations(plan):
    return np.bincount(plan.labels, plan.blocks.population, plan.k)


def is_contiguous(plan):
    """By GEOS: each district dissolves into one polygon."""
    districts = (plan.blocks.shapes[plan.labels == district] for district in range(plan.k))
    return all(shapely.union_all(shapes).geom_type == "Polygon" for shapes in districts)


def awkward_town():
    """In no order, with holes, parts, a bow tie, a sliver, an overlap, a repeat and a blank."""
    x, y = np.divmod(np.arange(144), 12)
    cells = list(shapely.box(x, y, x + 1, y + 1))
    core, sliver = shapely.box(1.2, 1.2, 1.7, 1.7), shapely.box(5, 5, 5.0001, 6)
    cells[13], cells[65], cells[40] = cells[13] - core, cells[65] - sliver, cells[40] | cells[100]
    cells[100], cells[70] = None, shapely.Polygon([(5, 10), (6, 11), (6, 10), (5, 11)])
    cells += [core, sliver, shapely.box(8.5, 8.5, 9.5, 9.5), *shapely.box([14, 15], 0, [15, 16], 1)]
    shapes = shapely.transform(np.array(cells), lambda xy: xy / 500 + (-72, 41))
    ids = [f"b{min(number, len(cells) - 2)}" for number in range(len(cells))]
    columns = {"GEOID": ids, "POP": np.arange(len(cells)), "SIDE": ["é", "w", "w"] * 49 + ["w"] * 2}
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=4269).sample(frac=1, random_state=0)
