"""Whatever a release offered is still offered. If one of these fails, mend the code."""

import shutil

import pytest

from tests.released import facts
from tests.released.survey import SURVEYS


def assert_kept(name, today):
    assert facts.RELEASES
    for release in facts.RELEASES:
        released = facts.read(release / f"{name}.txt")
        assert released
        if lost := facts.broken(released, today):
            pytest.fail("\n".join([f"Since {release.name}:", *lost]), pytrace=False)


@pytest.mark.parametrize("name", SURVEYS)
def test_the_engine_keeps_its_promises(name, tmp_path):
    assert_kept(name, set(SURVEYS[name](tmp_path)))


def test_the_processing_algorithms_keep_their_promises(qgis):
    qgis.run("released.describe_the_algorithms")
    assert_kept("processing", facts.read(qgis.home / "processing.txt"))


@pytest.mark.parametrize("release", facts.RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize("scenario", ["reopen_the_project", "rebalance_by_the_saved_rules"])
def test_a_plan_that_a_released_plugin_saved_opens_whole(qgis, release, scenario):
    shutil.rmtree(qgis.home / "saved", ignore_errors=True)
    shutil.copytree(release, qgis.home / "saved")
    qgis.run(f"released.{scenario}")
