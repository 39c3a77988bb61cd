"""The algorithms from QGIS's own command line."""

import csv
import json
import shutil
import subprocess
from collections import Counter

import geopandas as gpd

# Debian 12's launcher script hands the program an option that only the desktop knows.
PROGRAM = shutil.which("qgis_process.bin") or "qgis_process"


def qgis_process(qgis, *arguments):
    """In the profile where the zip is installed."""
    command = [PROGRAM, *arguments]
    return subprocess.run(
        command, env=qgis.environment, capture_output=True, text=True, timeout=300
    )


def test_qgis_process_draws_and_scores(qgis, data):
    blocks, folder = data / "blocks/iowa_counties.zip", qgis.home / "en ligne de commande é"
    folder.mkdir()
    counties = gpd.read_file(blocks)
    counties.to_file(folder / "comtés.gpkg")
    run = ("--json", "run")
    given = ("--", f"INPUT={folder}/comtés.gpkg", "TOLERANCE=1")
    outputs = (f"OUTPUT={folder}/Süd.shp", f"ASSIGNMENT={folder}/plan é.csv")
    drawn = qgis_process(qgis, *run, "districter:draw", *given, "K=4", "EFFORT=fast", *outputs)
    assert drawn.returncode == 0, drawn.stdout + drawn.stderr
    results = json.loads(drawn.stdout)["results"]
    with (folder / "plan é.csv").open() as file:
        district_of = {row["GEOID20"]: row["district"] for row in csv.DictReader(file)}
    people = Counter()
    for county in counties.itertuples():
        people[int(district_of[county.GEOID20])] += county.TOTPOP20
    districts = gpd.read_file(folder / "Süd.shp")
    assert dict(zip(districts["district"], districts["population"], strict=True)) == people
    assert results["RANGE"] == max(people.values()) - min(people.values())
    assert (results["BALANCED"], results["CONTIGUOUS"]) == (True, True)

    scored = qgis_process(qgis, *run, "districter:score", *given, "PLAN_FIELD=DISTRICT")
    assert json.loads(scored.stdout)["results"]["RANGE"] == 94
    refused = qgis_process(qgis, "run", "districter:score", *given)
    assert refused.returncode
    assert "No plan is given" in refused.stdout + refused.stderr
    assert "Traceback" not in refused.stdout + refused.stderr
