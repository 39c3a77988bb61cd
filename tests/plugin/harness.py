"""Drives the real QGIS application, which has its own Python and no pytest.

The scenarios are the functions named test_* in inside/. QGIS runs inside/serve.py, which reads
their names from a pipe, calls them, and answers with a traceback or nothing.

`python -m tests.plugin.harness FILE.py` runs the scenarios of any file, such as one that takes
screenshots with `iface.mainWindow().grab().save(path)`.
"""

import ast
import json
import os
import select
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from plugin.build_zip import build
from tests.support import ROOT, missing

INSIDE = Path(__file__).parent / "inside"
SAMPLE = ROOT / "sample_data/sample_county.zip"
# Nothing at start-up may wait for a person or reach for the network. Nor may QGIS add a message
# of its own when a busy machine makes a task last.
SETTINGS = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[qgis]
checkVersion=false
projOpenAtLaunch=3
[app]
minTaskLengthForSystemNotification=100000
plugin_installer\\checkOnStart=false
[migration]
settings=true
"""


def scenarios(*modules):
    return [
        f"{module}.{node.name}"
        for module in modules
        for node in ast.parse((INSIDE / f"{module}.py").read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
    ]


class Qgis:
    """`engine_on_path` says whether QGIS can find the engine under test by itself."""

    def __init__(self, home, plugin_zip, engine_on_path=True):
        if not (shutil.which("qgis") and shutil.which("Xvfb")):
            missing("QGIS or Xvfb is not installed")
        self.home = home
        self.profile = home / "profiles/default"
        for folder in (self.profile / "QGIS", home / "temp é", home / "bin"):
            folder.mkdir(parents=True)
        (self.profile / "QGIS/QGIS3.ini").write_text(SETTINGS)
        engine = Path(sysconfig.get_path("scripts"), "districter")
        if engine_on_path:
            (home / "bin/districter").symlink_to(engine)
        self.environment = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "QT_"))},
            "PATH": f"{home / 'bin'}:/usr/bin:/bin",
            "HOME": str(home),
            "TMPDIR": str(home / "temp é"),
            "LC_ALL": "C.UTF-8",
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(home),
            "PYTHONDONTWRITEBYTECODE": "1",
            "XDG_DATA_HOME": str(home / "local data"),
            # The set-up may reach the package index, and nothing else.
            "DISTRICTER_UV_MIRROR": (home / "no mirror").as_uri(),
            "UV_PYTHON_DOWNLOADS": "never",
            "DISTRICTER_CACHE": str(home / "cache"),
        }
        self._given = {"zip": plugin_zip, "sample": SAMPLE, "home": home, "engine": engine}

    def __enter__(self):
        # Qt's offscreen platform has no clipboard, without which QGIS 3.22 crashes as it starts.
        self._screen = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        self.display = f":{self._screen.stdout.readline().strip()}"
        screen = {"DISPLAY": self.display, "QT_QPA_PLATFORM": "xcb"}
        (orders, self._orders), (self._answers, answers) = os.pipe(), os.pipe()
        given = {**self._given, "inside": INSIDE, "orders": orders, "answers": answers}
        self._log = self.home / "qgis.log"
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                ["qgis", "--nologo", "--hide-browser", "--code", INSIDE / "serve.py"],
                env={**self.environment, **screen, "GIVEN": json.dumps(given, default=str)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=(orders, answers),
                start_new_session=True,
            )
        os.close(orders)
        os.close(answers)
        try:
            self.run("helpers.install_the_zip")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        os.close(self._orders)
        os.close(self._answers)
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._screen.terminate()
        self._screen.communicate()

    def run(self, scenario, seconds=300):
        __tracebackhide__ = True
        assert self._process.poll() is None, "QGIS died in an earlier test"
        os.write(self._orders, f"{scenario}\n".encode())
        answer = b""
        while not answer.endswith(b"\n"):
            ready = select.select([self._answers], [], [], seconds)[0]
            more = os.read(self._answers, 65536) if ready else b""
            if not more:
                self._process.kill()
                self._process.wait()
                pytest.fail(f"QGIS hung or died:\n{self._log.read_text(errors='replace')[-3000:]}")
            answer += more
        if failure := json.loads(answer):
            pytest.fail(failure, pytrace=False)


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as scratch,
        Qgis(Path(scratch, "home"), build(Path(scratch))) as qgis,
    ):
        for scenario in scenarios(Path(sys.argv[1]).resolve().with_suffix("")):
            print(scenario, flush=True)
            qgis.run(scenario)
