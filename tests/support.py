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
