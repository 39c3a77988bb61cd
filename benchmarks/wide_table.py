"""Joining a survey table of few rows and many columns, against pandas reading it as text.

python -m benchmarks.wide_table [COLUMNS]
"""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.common import print_table
from districter.reading.blocks import read_blocks

ROWS = 29


def main(columns: str = "6000") -> None:
    west, ids = 1000.0 * np.arange(ROWS), [f"09001{row:06}" for row in range(ROWS)]
    shapes = shapely.box(west, 0, west + 1000, 1000)
    tracts = gpd.GeoDataFrame({"GEOID": ids}, geometry=shapes, crs=26918)
    counts = pd.DataFrame(np.random.default_rng(0).integers(1, 5000, (ROWS, int(columns))), ids)
    read_blocks(tracts.assign(POP=1))  # the first call loads libraries
    with TemporaryDirectory() as folder:
        counts.add_prefix("B").to_csv(path := Path(folder, "survey.csv"), index_label="GEOID")
        start = time.process_time()
        tracts.merge(pd.read_csv(path, dtype=str), on="GEOID")
        middle = time.process_time()
        read_blocks(tracts, pop_table=path, pop="B0")
        seconds = {"pandas, as text": middle - start, "Districter": time.process_time() - middle}
    print_table(
        ["reader", "CPU seconds", "CPU ratio"],
        ([name, f"{cpu:.2f}", f"{cpu / (middle - start):.1f}"] for name, cpu in seconds.items()),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
