"""The algorithms from QGIS's own command line."""

import csv
import json
import shutil
import subprocess
from collections import Counter

import geopandas as gpd
import numpy as np

from tests.plugin.harness import SAMPLE

# Debian 12's launcher script hands the program an option that only the desktop knows.
PROGRAM = shutil.which("qgis_process.bin") or "qgis_process"


def qgis_process(qgis, *arguments):
    """In the profile where the zip is installed."""
    command = [PROGRAM, *arguments]
    return subprocess.run(
        command, env=qgis.environment, capture_output=True, text=True, timeout=300
    )


def test_qgis_process_draws_and_scores(qgis):
    folder = qgis.home / "en ligne de commande é"
    folder.mkdir()
    blocks = gpd.read_file(SAMPLE)
    blocks.to_file(folder / "îlots.gpkg")
    run = ("--json", "run")
    given = ("--", f"INPUT={folder}/îlots.gpkg", "TOLERANCE=1")
    outputs = (f"OUTPUT={folder}/Süd.shp", f"ASSIGNMENT={folder}/plan é.csv")
    drawn = qgis_process(qgis, *run, "districter:draw", *given, "K=4", "EFFORT=fast", *outputs)
    assert drawn.returncode == 0, drawn.stdout + drawn.stderr
    results = json.loads(drawn.stdout)["results"]
    with (folder / "plan é.csv").open() as file:
        district_of = {row["GEOID20"]: row["district"] for row in csv.DictReader(file)}
    people = Counter()
    for block in blocks.itertuples():
        people[int(district_of[block.GEOID20])] += block.POP20
    districts = gpd.read_file(folder / "Süd.shp")
    assert dict(zip(districts["district"], districts["population"], strict=True)) == people
    assert results["RANGE"] == max(people.values()) - min(people.values())
    assert (results["BALANCED"], results["CONTIGUOUS"]) == (True, True)

    scored = qgis_process(qgis, *run, "districter:score", *given, "PLAN_FIELD=TOWNSHIP")
    assert json.loads(scored.stdout)["results"]["RANGE"] == np.ptp(
        blocks.groupby("TOWNSHIP").POP20.sum()
    )
    refused = qgis_process(qgis, "run", "districter:score", *given)
    assert refused.returncode
    assert "No plan is given" in refused.stdout + refused.stderr
    assert "Traceback" not in refused.stdout + refused.stderr
