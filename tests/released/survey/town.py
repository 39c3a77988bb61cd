"""A made-up town that brings out every optional key and field, and a way to run the command."""

import contextlib
import io
import json
import os
from unittest import mock

import geopandas as gpd
import numpy as np
import shapely

from districter.cli.main import main

SIDE = 8


def town():
    """WARD has a stray piece and an unassigned block; the last block is an island."""
    y, x = np.divmod(np.arange(SIDE**2), SIDE)
    west, south = 500_000 + 1000 * x, 4_400_000 + 1000 * y
    west[-1] += 500
    south[-1] += 500
    wards = np.where(x < SIDE // 2, "A", "B")
    wards[0], wards[SIDE - 1] = "B", ""
    columns = {
        "GEOID": [f"b{number:02d}" for number in range(SIDE**2)],
        "POP": 10,
        "DEM": 2 + x // 2,
        "REP": 3,
        "TOWN": np.where(y < 3, "South", "North"),
        "WARD": wards,
        "OLD": np.where(y < 5, "A", "B"),
    }
    shapes = shapely.box(west, south, west + 1000, south + 1000)
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=32614)


def write_town(folder):
    blocks = town()
    blocks.to_file(folder / "town.gpkg")
    schools = blocks.iloc[[9, 14, 49, 54]]
    columns = {"NAME": list("wxyz"), "ROOM": 320, "RENT": 1.5}
    gpd.GeoDataFrame(columns, geometry=list(schools.centroid), crs=blocks.crs).to_file(
        folder / "schools.gpkg"
    )


def run(folder, line, **environment):
    """The exit status, standard output and standard error of a command line."""
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.chdir(folder),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch.dict(os.environ, environment),
    ):
        try:
            main(line.split())
        except SystemExit as stop:
            return stop.code or 0, out.getvalue(), err.getvalue()
    raise AssertionError("the command did not exit")


def answer(folder, line, **environment):
    status, out, err = run(folder, f"{line} --json", **environment)
    assert status in (0, 3), f"{line}: {err}"
    return json.loads(out)


DRAW = "draw town.gpkg --effort fast"
SCORE = "score town.gpkg --plan-column WARD"
SITE = "site town.gpkg -k 2 --effort fast"
SITE_IN_FULL = (
    f"{SITE} --candidates schools.gpkg --site-id NAME --capacity ROOM --opening-cost RENT "
    "--outliers 20 --fair DEM:10%:60%"
)
