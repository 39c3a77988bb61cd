"""From a state's shapefile to neighbours with border lengths, against GeoPandas and GEOS.

Each reader runs in a process of its own, so that the peak memory is its own. Not for Windows.

    python -m benchmarks.reading [TILE]
"""

import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import geopandas as gpd
import shapely

from benchmarks.common import print_table, state_shapefile
from districter.reading.blocks import read_blocks


def with_districter(path: Path) -> int:
    os.environ["DISTRICTER_NO_CACHE"] = "1"
    return len(read_blocks(path).borders.a)


def with_geos(path: Path) -> int:
    shapes = gpd.read_file(path).geometry.to_numpy()
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    return int((shapely.length(shapely.intersection(shapes[a[a < b]], shapes[b[a < b]])) > 0).sum())


def measured(read: Callable[[Path], int], path: Path) -> tuple[int, float, float, float]:
    wall, cpu = time.perf_counter(), time.process_time()
    pairs = read(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak / 2 ** (30 if sys.platform == "darwin" else 20)
    return pairs, time.perf_counter() - wall, time.process_time() - cpu, gigabytes


def main(tile: str = "1x1") -> None:
    path, figures = state_shapefile("CT", tile), {}
    for name, read in (("Districter", with_districter), ("GeoPandas and GEOS", with_geos)):
        with ProcessPoolExecutor(1) as pool:
            figures[name] = pool.submit(measured, read, path).result()
    ours = figures["Districter"][2]
    print_table(
        ["reader", "pairs", "seconds", "CPU seconds", "CPU ratio", "peak GB"],
        (
            [name, f"{pairs:,}", f"{wall:.1f}", f"{cpu:.1f}", f"{cpu / ours:.1f}", f"{peak:.2f}"]
            for name, (pairs, wall, cpu, peak) in figures.items()
        ),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
