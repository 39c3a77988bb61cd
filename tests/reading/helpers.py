"""A town of six blocks, as files."""

import zipfile

import geopandas as gpd
import numpy as np
from shapely import box

from tests.support import PLANE, grid_table

IDS = [f"09001010101100{n}" for n in range(6)]
PEOPLE = [10, 20, 30, 40, 50, 60]


def town(**columns):
    """Three blocks wide and two high."""
    return grid_table(3, 2, np.array(PEOPLE), **{"GEOID": IDS, **columns})


def strips(spans, **columns):
    """Shapes of the town's full height, each from one km to another."""
    shapes = [box(1000 * west, 0, 1000 * east, 2000) for west, east in spans]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=PLANE)


def saved(table, path, **options):
    table.to_file(path, **options)
    return path


def written(path, header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    path.write_text("\n".join([header, *rows]) + "\n", "utf-8")
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in members.items():
            archive.write(file, name)
    return path


def said(result, *texts):
    return any(all(text in warning for text in texts) for warning in result.warnings)


def names_of(plan):
    return [plan.names[label] if label >= 0 else None for label in plan.labels]
