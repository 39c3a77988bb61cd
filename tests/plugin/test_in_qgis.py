"""The scenarios of inside/, each run in the real QGIS with the real engine."""

import subprocess

import pytest

from tests.plugin.harness import INSIDE, scenarios

TOPICS = (
    "drawing",
    "editing",
    "painting",
    "figures",
    "rules",
    "legislatures",
    "handing_on",
    "slips",
    "algorithms",
)


@pytest.mark.parametrize("scenario", scenarios(*TOPICS))
def test_with_an_engine(qgis, scenario):
    qgis.run(scenario)


def test_the_provider_needs_no_window(qgis):
    script = ["/usr/bin/python3", INSIDE / "without_a_window.py", qgis.profile / "python/plugins"]
    ran = subprocess.run(script, env=qgis.environment, capture_output=True, text=True, timeout=60)
    assert ran.stdout.split() == ["draw", "score", "site", "kmeans"], ran.stderr
