"""The part of the plugin that starts programs. It needs no QGIS."""

import json
import os
import sys
import time

import pytest

from plugin.districter_qgis.engine import command, process
from plugin.districter_qgis.engine.environment import clean_environment
from plugin.districter_qgis.engine.watcher import Cancelled, Problem, Watcher

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses shell scripts and /proc")


def test_the_environment_loses_qgis_and_keeps_the_rest():
    of_qgis = dict.fromkeys(
        ["PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "QT_PLUGIN_PATH"], "/q"
    )
    own = {"HTTPS_PROXY": "proxy", "DISPLAY": ":0", "OSGEO4W_ROOT": "/q"}
    cleaned = clean_environment({**of_qgis, **own, "PATH": "/q/bin:/quite/other:/bin"})
    assert not cleaned.keys() & of_qgis.keys()
    assert own.items() <= cleaned.items()
    assert cleaned["PATH"] == "/quite/other:/bin"


@pytest.mark.parametrize("home", ["/OSGeo4W", "/Applications/QGIS.app"])
def test_the_certificates_of_qgis_go_and_those_of_the_office_stay(home, monkeypatch):
    monkeypatch.setattr(sys, "executable", f"{home}/bin/qgis")
    root = {} if home.endswith(".app") else {"OSGEO4W_ROOT": home}
    given = {"SSL_CERT_FILE": f"{home}/bin/ca.crt", "REQUESTS_CA_BUNDLE": "/office/ca.crt"}
    assert clean_environment(root | given).keys() & given.keys() == {"REQUESTS_CA_BUNDLE"}


def test_cancel_ends_a_deaf_child_and_its_children(script):
    class OnFirstLine(Watcher):
        def is_cancelled(self):
            return bool(pids)

    pids = []
    deaf = script("deaf", "trap '' INT; sleep 100 & echo $$ $!; wait")
    with pytest.raises(Cancelled):
        process.run([str(deaf)], OnFirstLine(), lambda line: pids.extend(line.split()))

    def is_running(pid):
        return os.path.exists(f"/proc/{pid}/cwd")  # noqa: PTH110 (never raises)

    deadline = time.monotonic() + 10
    while any(map(is_running, pids)) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert [is_running(pid) for pid in pids] == [False, False]


def test_a_silent_program_is_given_up(script):
    with pytest.raises(Problem, match="gave no answer"):
        process.run([str(script("silent", "sleep 100"))], Watcher(), patience=0.1)


def test_much_output_on_both_streams_does_not_block(script):
    answer = process.run([str(script("loud", "seq 50000 >&2; seq 50000; exit 4"))], Watcher())
    assert (answer.status, len(answer.out.split()), len(answer.err.split())) == (4, 50000, 50000)


@pytest.mark.parametrize(
    ("version", "accepted"), [("0.9.9", False), ("0.10.0", True), ("1.0", True)]
)
def test_the_engine_must_be_as_new_as_the_plugin(script, monkeypatch, version, accepted):
    monkeypatch.setattr(command, "plugin_version", lambda: "0.10.0")
    about = {"version": version, "choices": {}, "options": {}, "commands": {}}
    engine = script("districter", f"echo '{json.dumps(about)}'")
    if accepted:
        assert command.Engine.at(engine).version == version
    else:
        with pytest.raises(Problem, match=r"version 0\.9\.9, but the plugin needs 0\.10\.0"):
            command.Engine.at(engine)


def test_an_engine_that_cannot_say_which_rules_last_is_refused(script):
    engine = script("districter", f"echo '{json.dumps({'version': '0.1.0', 'choices': {}})}'")
    with pytest.raises(Problem, match="older than the plugin"):
        command.Engine.at(engine)
