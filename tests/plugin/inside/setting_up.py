"""A profile that has no engine yet. The scenarios run in this order."""

import os
import select
import socket
from pathlib import Path
from unittest import mock

from helpers import (
    ENGINE,
    HOME,
    answering,
    assign,
    checked,
    children,
    county,
    dock,
    draw,
    fill_in,
    grid,
    messages,
    people_shown,
    plan_after,
    press,
    wait,
)
from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QLockFile

PRIVATE = HOME / "local data/districter/qgis/engine"
FORMER = Path(QgsApplication.qgisSettingsDirPath(), "districter/engine")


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
    tab.python.setFilePath(str(script("old python", "echo '[[3, 9], true, \"/old\", []]'")))
    press(tab.set_up_button)
    assert "needs Python 3.11 or later" in messages()
    assert "is Python 3.9" in messages()
    assert not PRIVATE.exists()


def test_two_set_ups_do_not_run_at_once():
    lock = QLockFile(str(PRIVATE.with_name("set-up.lock")))
    assert lock.tryLock(0)
    press(dock().engine_tab.set_up_button)
    lock.unlock()
    assert "Another QGIS is setting the engine up" in messages()


def test_a_download_follows_a_redirection_and_can_be_cancelled():
    from districter_qgis.core.network import download

    runner, got = dock().session.runner, []

    def start(address):
        runner.start("Downloading", lambda watcher: download(address, watcher), got.append)

    for name in ("file", "no file"):
        start(f"{os.environ['DISTRICTER_UV_MIRROR']}/{name}")
        wait(lambda: not runner.busy)
    assert (got, "Not Found" in messages()) == ([b"content"], True)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        start(f"http://127.0.0.1:{silent.getsockname()[1]}/file")
        wait(lambda: select.select([silent], [], [], 0)[0])
        press(dock().cancel_button, seconds=20)
    assert got == [b"content"]


def test_the_proxy_of_qgis_is_passed_on():
    from districter_qgis.engine.environment import clean_environment

    def passed_on(**proxy):
        for name, value in proxy.items():
            QgsSettings().setValue(f"proxy/{name}", value)
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()  # as the Options dialog does
        dock().session.setting.pass_proxy_on()
        variables = clean_environment({"HTTPS_PROXY": "inherited"})
        return {name: value for name, value in variables.items() if "proxy" in name.lower()}

    try:
        login = {"proxyUser": "CITY\\zoë", "proxyPassword": "p@ss/word"}
        place = {"proxyHost": "127.0.0.1", "proxyPort": 3128, "noProxyUrls": ["http://127.0.0.2/a"]}
        address = "CITY%5Czo%C3%AB:p%40ss%2Fword@127.0.0.1:3128"
        assert passed_on(proxyEnabled=True, proxyType="HttpProxy", **login, **place) == {
            "http_proxy": f"http://{address}",
            "https_proxy": f"http://{address}",
            "no_proxy": "localhost,127.0.0.1,127.0.0.2",
        }
        assert passed_on(proxyType="Socks5Proxy")["all_proxy"] == f"socks5h://{address}"
    finally:
        without = passed_on(proxyEnabled=False)
    assert without == {"HTTPS_PROXY": "inherited"}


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
    FORMER.mkdir(parents=True)
    tab.set_up_button.click()
    wait(lambda: "Reading" in dock().stage.text())
    press(dock().cancel_button, seconds=20)
    assert (children(), PRIVATE.exists(), FORMER.exists()) == ([], False, True)

    press(tab.set_up_button, seconds=1500)
    assert "is ready" in messages(), messages()
    assert dock().session.setting.engine.path == PRIVATE / "bin/districter"
    assert "Installing the libraries" in stages
    assert "uv = " in (PRIVATE / "pyvenv.cfg").read_text()
    assert not FORMER.exists()

    compiled = set(PRIVATE.rglob("*.nbc"))
    drawing = fill_in(county(), 7)
    drawing.choices["effort"].setCurrentText("normal")
    plan = plan_after(drawing.draw_button)
    assign(plan, "district = 1 AND $id % 3 = 0", "2")
    checked()
    press(dock().plan_tab.rebalance_button)
    assert sum(people_shown().values()) == 87_694
    draw(grid(), 3)
    assert people_shown() == dict.fromkeys("123", 120)
    late = sorted(path.name for path in set(PRIVATE.rglob("*.nbc")) - compiled)
    assert compiled
    assert not late, late
