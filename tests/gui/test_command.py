"""`districter gui`."""

import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pytest

from districter.gui.display import explain_failure
from tests.gui.driver import pressing, wait_until

PROJECT = Path(__file__).parent.parent / "project/saved/version_1.districter"
linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
# The real command, which reports what it shows once a plan is up, and then crashes.
CRASHING = """
import os, sys
from PyQt5.QtCore import QTimer
from districter.cli.main import main
from districter.gui import autosave, window

def show(self, show=window.Window.show):
    def look():
        if list(autosave.Path(os.environ["DISTRICTER_HOME"]).glob("recovery/*.districter")):
            editor = self.session.editor
            print(editor.setup.names, editor.tally.population, editor.setup.tolerance, flush=True)
            os._exit(9)
    self.timer = QTimer(timeout=look)
    self.timer.start(10)
    show(self)

autosave.DELAY, window.Window.show = 1, show
main(sys.argv[1:])
"""


@linux
def test_without_a_display_it_says_so(cli, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    outcome = cli("gui")
    assert outcome.status == 2
    assert "no display" in outcome.err


@linux
def test_a_display_that_qt_cannot_open_is_a_message_not_an_abort(cli, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "no-such-platform")
    outcome = cli("gui", "--sample")
    assert outcome.status == 2
    assert "cannot be opened (QT_QPA_PLATFORM=no-such-platform" in outcome.err


def test_a_missing_library_is_named():
    said = "Cannot load library libqxcb.so: (libxcb-icccm.so.4: cannot open shared object file)"
    assert "needs the system library libxcb-icccm.so.4;" in explain_failure(said)


@pytest.mark.parametrize(
    "arguments", [["nothing.shp"], ["--plan", "plan.csv"], [PROJECT, "--pop", "POP"]]
)
def test_bad_arguments_stop_before_any_window(cli, arguments):
    assert cli("gui", *arguments).status == 2


def test_it_opens_a_plan_and_a_crash_leaves_it_recoverable(start, town, tmp_path, monkeypatch):
    monkeypatch.setenv("DISTRICTER_HOME", str(tmp_path / "home"))
    plan = tmp_path / "plan.csv"
    rows = (f"{id},{'AB'[int(id[-1]) > 2]}" for id in gpd.read_file(town)["GEOID"])
    plan.write_text("\n".join(["GEOID,district", *rows]))
    options = ["--plan", plan, "--id", "GEOID", "--pop", "OLD", "--tolerance", "2%"]
    command = [sys.executable, "-c", CRASHING, "gui", town, *options]
    run = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert (run.returncode, run.stdout) == (9, "('A', 'B') [108. 132.] 0.02\n")
    user = start()
    with user.answering(pressing("Recover", "town.gpkg")):
        user.window.opener.offer_recovery()
        wait_until(lambda: user.session.is_open)
    assert list(user.editor.tally.population) == [108, 132]
