"""The scenarios of inside/, each run in the real QGIS with the real engine."""

import os
import subprocess

import pytest

from tests.plugin.harness import INSIDE, Qgis, scenarios


@pytest.mark.parametrize(
    "scenario", scenarios("drawing", "editing", "rules", "legislatures", "algorithms")
)
def test_with_an_engine(qgis, scenario):
    qgis.run(scenario)


def test_the_provider_needs_no_window(qgis):
    script = ["/usr/bin/python3", INSIDE / "without_a_window.py", qgis.profile / "python/plugins"]
    ran = subprocess.run(script, env=qgis.environment, capture_output=True, text=True, timeout=60)
    assert ran.stdout.split() == ["draw", "score", "site", "kmeans"], ran.stderr


def test_without_an_engine(plugin_zip, tmp_path):
    with Qgis(tmp_path / "sans moteur à trouver", plugin_zip, engine_on_path=False) as qgis:
        for scenario in scenarios("setting_up"):
            qgis.run(scenario)


@pytest.mark.skipif(
    not os.environ.get("DISTRICTER_TEST_SET_UP"),
    reason="downloads all the engine's libraries; set DISTRICTER_TEST_SET_UP=1",
)
def test_the_set_up_button(plugin_zip, tmp_path):
    with Qgis(tmp_path / "première fois", plugin_zip, engine_on_path=False) as qgis:
        qgis.run("setting_up.set_up_for_real", seconds=1800)
