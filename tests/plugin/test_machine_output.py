"""What the command says to a program that runs it."""

import json
import subprocess
import sys

from districter import __version__
from districter.cluster.registry import EFFORTS, SOLVERS
from districter.drawing.options import DEFAULT_SOLVER


def test_about_lists_the_registry(cli):
    about = cli("about", "--json").json
    draw = about["choices"]["draw"]
    assert about["version"] == __version__
    assert draw["solver"]["default"] == DEFAULT_SOLVER
    assert draw["solver"]["values"]["kmeans"] == SOLVERS["kmeans"].summary
    assert "radii-metric" not in draw["solver"]["values"]  # it keeps no least load
    assert "radii-metric" in about["choices"]["site"]["solver"]["values"]
    assert tuple(draw["effort"]["values"]) == EFFORTS
    assert f"{DEFAULT_SOLVER} (default)" in cli("about").out


def test_about_loads_no_numpy_because_qgis_waits_for_it():
    command = [sys.executable, "-X", "importtime", "-m", "districter", "about"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "click" in imports
    assert "numpy" not in imports


def test_progress_as_json_lines(cli, monkeypatch):
    monkeypatch.setenv("DISTRICTER_PROGRESS", "json")
    outcome = cli("draw", "--sample", "-k", 2, "--effort", "fast", "-o", "Süd.csv", "--json")
    events = [json.loads(line) for line in outcome.err.splitlines()]
    steps = [event for event in events if "stage" in event]
    assert outcome.err.isascii()
    assert len({step["stage"] for step in steps}) > 2
    assert all(0 <= step["fraction"] <= 1 for step in steps)
    assert any("Süd.csv" in event.get("remark", "") for event in events)
    assert outcome.json["k"] == 2
