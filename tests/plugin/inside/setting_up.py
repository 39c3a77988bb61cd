"""A profile that has no engine yet. The scenarios run in this order."""

import os
from pathlib import Path
from unittest import mock

from helpers import (
    ENGINE,
    HOME,
    answering,
    children,
    dock,
    draw,
    fill_in,
    grid,
    messages,
    people_shown,
    press,
    wait,
)
from qgis.core import QgsApplication

PRIVATE = Path(QgsApplication.qgisSettingsDirPath(), "districter/engine")


def script(name, body):
    path = HOME / name
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def browse_to(path):
    with answering("getOpenFileName", path, ""):
        press(dock().engine_tab.browse_button)


def solver_parameter():
    draw = QgsApplication.processingRegistry().algorithmById("districter:draw")
    return draw.parameterDefinition("SOLVER")


def test_a_missing_engine_is_explained():
    assert dock().tabs.currentWidget() is dock().engine_tab
    assert "None has been found" in dock().engine_tab.status.text()
    press(fill_in(grid(2), 2).draw_button)
    assert "engine was not found; set it up" in messages()
    press(dock().engine_tab.find_button)
    assert "No districter program was found" in messages()
    assert solver_parameter().type() == "string"


def test_an_old_python_is_explained():
    tab = dock().engine_tab
    tab.python.setFilePath(str(script("old python", "echo 3 9")))
    press(tab.set_up_button)
    assert "needs Python 3.11 or later" in messages()
    assert "is Python 3.9" in messages()
    assert not PRIVATE.exists()


def test_another_program_is_refused():
    browse_to(script("something else", "echo '<i>usage</i>' >&2; exit 1"))
    assert "is not a working Districter engine (<i>usage</i>)" in messages()
    assert dock().session.setting.engine is None


def test_an_engine_that_dies_is_reported():
    about = f'[ "$1" = about ] && exec "{ENGINE}" "$@"'
    browse_to(script("dying engine", f"{about}; echo 'ImportError: no numpy' >&2; exit 1"))
    assert "kmeans" in solver_parameter().options()
    assert dock().tabs.currentWidget() is dock().draw_tab
    press(fill_in(grid(2), 2).draw_button)
    assert "stopped unexpectedly (status 1: ImportError: no numpy)" in messages()


def test_the_chosen_engine_is_remembered_and_missed():
    chosen = dock().session.setting.engine.path
    assert chosen == HOME / "dying engine"
    chosen.unlink()
    press(fill_in(grid(2), 2).draw_button)
    assert "cannot be started" in messages()


def test_the_engine_does_not_see_the_libraries_of_qgis():
    assert "There is no engine at" in dock().engine_tab.status.text()
    spoilt = dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "GDAL_DATA"), str(HOME))
    with mock.patch.dict(os.environ, spoilt):
        browse_to(ENGINE)
        draw(grid(2), 2)
    assert people_shown() == {"1": 20, "2": 20}


def set_up_for_real():
    tab, stages = dock().engine_tab, []
    dock().session.runner.stepped.connect(lambda stage, fraction: stages.append(stage))
    tab.set_up_button.click()
    wait(lambda: "Reading" in dock().stage.text())
    press(dock().cancel_button, seconds=20)
    assert (children(), PRIVATE.exists()) == ([], False)

    press(tab.set_up_button, seconds=1500)
    assert "is ready" in messages(), messages()
    assert dock().session.setting.engine.path == PRIVATE / "bin/districter"
    assert "Downloading numpy" in stages
    draw(grid(), 3)
    assert people_shown() == dict.fromkeys("123", 120)
