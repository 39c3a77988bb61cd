"""A shapefile of a state's size, from a table of its blocks as points.

    python -m benchmarks.state_maker CT.csv.gz ct.shp [--tile 4x4]

The table has GEOID, POP, and longitude X and latitude Y. Each block gets its Voronoi cell for an
outline, so the people and their places are real and the shapes are not.
"""

import argparse
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import Delaunay

NAD83 = 4269
PARTS = 8  # of each side of a cell, for about as many vertices as real blocks have
# In metres.
SHORE, SHORE_STEP = 2000, 1000  # the ring of points that closes the outermost cells
MARGIN = 100  # around each copy in a mosaic
NUDGE = 0.5  # at most; it parts equal points, and those that mirroring puts on one circle


def make_state(table: pd.DataFrame, across: int = 1, up: int = 1) -> gpd.GeoDataFrame:
    """With several copies, each mirrors its neighbours and has its number for a state code."""
    plane = f"+proj=laea +datum=NAD83 +lon_0={table['X'].mean()} +lat_0={table['Y'].mean()}"
    places = shapely.get_coordinates(
        gpd.points_from_xy(table["X"], table["Y"], crs=NAD83).to_crs(plane)
    )
    blocks = pd.DataFrame(
        {"GEOID20": table["GEOID"], "COUNTYFP20": table["GEOID"].str[2:5], "POP20": table["POP"]}
    )
    if (copies := across * up) > 1:
        places = _mirrored(places, across, up)
        blocks = pd.concat([blocks] * copies, ignore_index=True)
        codes = np.repeat([f"{copy:02d}" for copy in range(1, copies + 1)], len(table))
        blocks["GEOID20"] = pd.Series(codes) + blocks["GEOID20"].str[2:]
    places = places + np.random.default_rng(0).uniform(-NUDGE, NUDGE, places.shape)
    return gpd.GeoDataFrame(blocks, geometry=_voronoi_cells(places), crs=plane).to_crs(NAD83)


def _mirrored(places: np.ndarray, across: int, up: int) -> np.ndarray:
    low, high = places.min(axis=0), places.max(axis=0)
    row, column = np.divmod(np.arange(across * up), across)
    copy = np.column_stack([column, row])[:, None]
    about_middle = (places - (low + high) / 2) * (-1) ** copy
    mosaic = (about_middle + copy * (high - low + 2 * MARGIN)).reshape(-1, 2)
    return mosaic - mosaic.mean(axis=0)


def _voronoi_cells(places: np.ndarray) -> np.ndarray:
    """A cell's corners are the circumcentres of the Delaunay triangles at its point."""
    coast = shapely.buffer(shapely.convex_hull(shapely.multipoints(places)), SHORE, quad_segs=16)
    ring = shapely.get_coordinates(shapely.segmentize(coast, SHORE_STEP))[1:]
    points = np.vstack([places, ring]) @ [1, 1j]
    triangles = Delaunay(np.column_stack([points.real, points.imag])).simplices
    triangles = triangles[triangles.min(axis=1) < len(places)]
    a, b, c = points[triangles].T
    b, c = b - a, c - a
    centres = a + (abs(b) ** 2 * c - abs(c) ** 2 * b) / (b.conj() * c - b * c.conj())

    triangle, which = np.nonzero(triangles < len(places))
    cell, corners = triangles[triangle, which], centres[triangle]
    order = np.lexsort((np.angle(corners - points[cell]), cell))
    cell, corners = cell[order], corners[order]
    counts = np.bincount(cell, minlength=len(places))
    following, ends = np.arange(1, len(cell) + 1), counts.cumsum()
    following[ends - 1] = ends - counts
    # The same sum from either end of a side, so that neighbours share their vertices exactly.
    part = np.arange(PARTS)
    vertices = (np.outer(corners, PARTS - part) + np.outer(corners[following], part)) / PARTS
    xy = vertices.reshape(-1, 1).view(float)
    return shapely.polygons(shapely.linearrings(xy, indices=cell.repeat(PARTS)))


def write_state(points: Path, path: Path, tile: str = "1x1") -> None:
    """The .shp comes last, so a run that is cut short leaves none."""
    across, up = map(int, tile.split("x"))
    blocks = make_state(pd.read_csv(points, dtype={"GEOID": str}), across, up)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        blocks.to_file(Path(folder, path.name))
        for part in sorted(Path(folder).iterdir(), key=lambda part: part.name == path.name):
            part.replace(path.with_name(part.name))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Give a state's blocks made-up outlines.")
    parser.add_argument("points", type=Path, help="a CSV file with GEOID, POP, X and Y")
    parser.add_argument("shapefile", type=Path)
    parser.add_argument("--tile", default="1x1", metavar="ACROSSxUP", help="make a mosaic")
    given = parser.parse_args()
    write_state(given.points, given.shapefile, given.tile)
