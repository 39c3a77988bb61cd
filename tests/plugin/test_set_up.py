"""Setting the engine up: with stand-ins for uv and Python, and in QGIS."""

import contextlib
import errno
import hashlib
import io
import json
import os
import platform
import shutil
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from uv import find_uv_bin

from plugin.districter_qgis.engine import install, libraries, pythons, uv
from plugin.districter_qgis.engine.watcher import Cancelled, Problem, Watcher
from tests.plugin.harness import Qgis, scenarios
from tests.plugin.uv_mirror import release, serving

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses shell scripts")

ABOUT = json.dumps({"version": "1", "choices": {}, "options": {}, "commands": {}})


def answer(minor=12, is_wide=True, home="/opt/python", lacks=()):
    return f"echo '{json.dumps([[3, minor], is_wide, str(home), lacks])}'"


@pytest.fixture
def computer(script, tmp_path, monkeypatch):
    """It has an old engine. Its programs note their calls, and fail where `failing` matches."""
    calls, failing, folder = tmp_path / "calls", tmp_path / "failing", tmp_path / "data/engine"
    (tmp_path / "plugin").mkdir()
    (tmp_path / "plugin/pyproject.toml").touch()
    folder.mkdir(parents=True)
    (folder / "old engine").touch()
    failing.touch()
    engine = script("engine", f"echo '{ABOUT}'")
    body = f"""
        echo "${{0##*/}} $*" >> {calls}
        if echo "${{0##*/}} $*" | grep -qf {failing}; then echo "error: no $1" >&2; exit 2; fi
        case "$*" in
            *venv*) mkdir -p {folder}/bin; cp "$0" {folder}/bin/python ;;
            *install*) cp {engine} {folder}/bin/districter ;;
        esac"""
    python = script("python", f'[ "$2" = -c ] && {answer()} && exit\n{body}')
    files = release(
        script("x", f'[ "$1" = --version ] && echo uv {uv.VERSION} && exit\n{body}').read_bytes()
    )
    here = SimpleNamespace(folder=folder, files=files, pythons=[python], fail=failing.write_text)

    def download(address, watcher):
        if (content := files.get(address.removeprefix("mirror"))) is None:
            raise Problem("not found")
        return content

    def set_up(chosen=None, watcher=None):
        calls.write_text("")
        install.install_engine(folder, chosen, download, watcher or Watcher())
        return calls.read_text().splitlines()

    here.set_up = set_up
    here.holds = lambda: {path.name for path in (*folder.parent.iterdir(), *folder.iterdir())}
    monkeypatch.setenv("DISTRICTER_UV_MIRROR", "mirror")
    monkeypatch.setattr(install, "SOURCE", tmp_path / "plugin")
    monkeypatch.setattr(install, "likely_pythons", lambda watcher: here.pythons)
    monkeypatch.setattr(uv, "installed", lambda name: [])
    return here


def test_a_computer_without_python_gets_uv_and_its_python(computer):
    computer.pythons.clear()
    make, fill = computer.set_up()
    assert make.endswith(f"--python {uv.python_to_fetch()} --managed-python")
    assert fill.startswith("uv pip install")
    assert fill.endswith("/source")
    assert computer.holds() == {"uv", "engine", "bin"}
    computer.files.clear()
    assert computer.set_up()[0] == make  # uv is downloaded once


def test_if_no_python_can_be_fetched_uv_takes_one_that_is_here(computer):
    computer.fail("managed-python")
    _, make, fill = computer.set_up()
    assert make.endswith(f"--python {computer.pythons[0]}")
    assert fill.startswith("uv pip install")


def test_a_chosen_python_is_the_only_one_tried(computer):
    chosen = computer.pythons.pop()
    make, _ = computer.set_up(chosen)
    assert make.endswith(f"--python {chosen}")


@pytest.mark.parametrize("fault", ["absent", "damaged", "failing"])
def test_without_a_working_uv_pip_does_it(computer, fault):
    archive, checksum = computer.files
    if fault == "absent":
        del computer.files[archive]
    elif fault == "damaged":
        computer.files[checksum] = b"0" * 64
    else:
        computer.fail("^uv pip")
    *before, make, fill = computer.set_up()
    assert make.startswith("python -I -m venv")
    assert fill.startswith("python -m pip install")
    assert bool(before) == ("uv" in computer.holds()) == (fault == "failing")


def test_a_failed_set_up_says_why_and_keeps_the_old_engine(computer):
    computer.fail("install")
    with pytest.raises(Problem, match=r"uv could not install .*no pip.* proxy .* Then pip could"):
        computer.set_up()
    computer.pythons.clear()
    with pytest.raises(Problem, match=r"uv could not install .* none was found; install one"):
        computer.set_up()
    assert computer.holds() == {"uv", "engine", "old engine"}


def test_cancel_keeps_the_engine_from_before_a_set_up_that_was_killed(computer):
    class WhileCompiling(Watcher):
        def step(self, stage, fraction):
            if stage.startswith("Compiling"):
                raise Cancelled

    computer.folder.rename(computer.folder.with_name("engine-old"))
    (computer.folder / "half of one").mkdir(parents=True)
    computer.folder.with_name("tmp-downloads").mkdir()
    with pytest.raises(Cancelled):
        computer.set_up(watcher=WhileCompiling())
    assert computer.holds() == {"uv", "engine", "old engine"}


def hold(monkeypatch, name, times):
    """As Windows does, refuse so many times to delete the files of this name."""
    unlink, refusals = os.unlink, iter(range(times))

    def refusing(path, **options):
        if Path(path).name == name and next(refusals, None) is not None:
            raise OSError(errno.EBUSY, "in use", path)
        unlink(path, **options)

    monkeypatch.setattr(os, "unlink", refusing)


def test_a_download_that_cannot_be_deleted_does_not_undo_the_set_up(computer, monkeypatch):
    hold(monkeypatch, "pyproject.toml", 99)
    computer.set_up()
    assert [path.name for path in computer.folder.iterdir()] == ["bin"]


def test_the_old_engine_comes_back_though_the_new_one_is_held_for_a_moment(computer, monkeypatch):
    computer.fail("install")
    hold(monkeypatch, "python", 4)
    with pytest.raises(Problem, match="could not be set up"):
        computer.set_up()
    assert computer.holds() == {"uv", "engine", "old engine"}


def test_a_full_disk_is_noticed_first(computer, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=4e8))
    with pytest.raises(Problem, match=r"0\.4 GB are free"):
        computer.set_up()


def test_a_recent_uv_on_the_computer_is_used(script, tmp_path, monkeypatch):
    old, recent = script("old", "echo uv 0.4.30"), script("recent", "echo uv 1.0.2")
    monkeypatch.setattr(uv, "installed", lambda name: [old, recent])
    assert uv.obtain_uv(tmp_path, None, Watcher()) == recent


@pytest.mark.parametrize(
    ("system", "machine", "kernel", "archive", "python"),
    [
        ("win32", "ARM64", "10.0", "x86_64-pc-windows-msvc.zip", "3.13-windows-x86_64"),
        ("darwin", "x86_64", "RELEASE_X86_64", "x86_64-apple-darwin.tar.gz", "3.12-macos-x86_64"),
        (
            "darwin",
            "x86_64",
            "RELEASE_ARM64",
            "aarch64-apple-darwin.tar.gz",
            "3.12-macos-aarch64",
        ),
        ("linux", "aarch64", "#1", "aarch64-unknown-linux-gnu.tar.gz", "3.13-linux-aarch64"),
    ],
)
def test_each_system_gets_its_own_files(monkeypatch, system, machine, kernel, archive, python):
    monkeypatch.setattr(uv, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "version", lambda: kernel)
    assert (uv.archive_name(), uv.python_to_fetch()) == (f"uv-{archive}", f"cpython-{python}")


def test_on_windows_uv_comes_in_a_zip(tmp_path, monkeypatch):
    monkeypatch.setattr(uv, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(uv, "installed", lambda name: [])
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as zipped:
        zipped.writestr("uvx.exe", "another")
        zipped.writestr("uv.exe", f"#!/bin/sh\necho uv {uv.VERSION}")
    checksum = hashlib.sha256(archive.getvalue()).hexdigest().encode() + b" *uv.zip\r\n"
    files = {".zip": archive.getvalue(), ".sha256": checksum}
    program = uv.obtain_uv(tmp_path, lambda address, _: files[Path(address).suffix], Watcher())
    assert program == tmp_path / "uv.exe"


def test_the_best_python_is_chosen_or_the_lack_of_one_explained(script, tmp_path, monkeypatch):
    monkeypatch.setenv("OSGEO4W_ROOT", str(tmp_path / "QGIS"))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "QGIS.app/Contents/MacOS/QGIS"))
    unfit = {
        "does not answer": Path("no such python"),
        "windows is QGIS's own": script("windows", answer(home=tmp_path / "QGIS/apps/Python312")),
        "mac is QGIS's own": script("mac", answer(home=tmp_path / "QGIS.app/Contents/Resources")),
        "is Python 3.9": script("old", answer(9)),
        "32-bit": script("narrow", answer(is_wide=False)),
        "python3-venv": (bare := script("bare", answer(lacks=["ensurepip"]))),
    }
    for said, python in unfit.items():
        with pytest.raises(Problem, match=said):
            pythons.choose_python([python], Watcher(), with_pip=True)
    newest, good = script("newest", answer(15)), script("good", answer(11))
    everything = [*unfit.values(), newest, good]
    assert pythons.choose_python(everything, Watcher(), with_pip=True) == good
    assert pythons.choose_python(everything, Watcher(), with_pip=False) == bare


def test_on_windows_the_registry_and_py_are_asked(script, tmp_path, monkeypatch):
    def open_key(hive, path):
        for name in path.split("\\"):
            if name not in hive:
                raise FileNotFoundError
            hive = hive[name]
        return contextlib.nullcontext(hive)

    def sub_key(key, index):
        if index >= len(key):
            raise OSError
        return list(key)[index]

    tags = {"2.7": {}, "3.12": {"InstallPath": {"ExecutablePath": r"D:\Py\python.exe"}}}
    winreg = SimpleNamespace(
        HKEY_CURRENT_USER={},
        HKEY_LOCAL_MACHINE={"Software": {"Python": {"PyLauncher": {}, "PythonCore": tags}}},
        OpenKey=open_key,
        EnumKey=sub_key,
        QueryValueEx=lambda key, name: (key[name], 1),
    )
    script("py.exe", r"printf '%s\r\n' ' -V:3.13 *        C:\Program Files\Zoë\python.exe'")
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    monkeypatch.setenv("WINDIR", str(tmp_path))
    monkeypatch.setattr(pythons, "sys", SimpleNamespace(platform="win32"))
    found = list(map(str, pythons.likely_pythons(Watcher())))
    assert found[-2:] == [r"D:\Py\python.exe", r"C:\Program Files\Zoë\python.exe"]


def test_a_windows_without_the_cpp_runtime_gets_it(computer, tmp_path, monkeypatch):
    monkeypatch.setattr(libraries, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setenv("WINDIR", str(tmp_path))
    assert computer.set_up()[-1].endswith(" msvc-runtime")
    (tmp_path / "System32").mkdir()
    (tmp_path / "System32/msvcp140.dll").touch()
    assert computer.set_up()[-1].endswith("/source")


def test_without_an_engine(plugin_zip, tmp_path):
    qgis = Qgis(tmp_path / "sans moteur à trouver", plugin_zip, engine_on_path=False)
    with serving({"/file": b"content"}) as address:
        qgis.environment["DISTRICTER_UV_MIRROR"] = address
        with qgis:
            for scenario in scenarios("setting_up"):
                qgis.run(scenario)


@pytest.mark.skipif(
    not os.environ.get("DISTRICTER_TEST_SET_UP"),
    reason="downloads all the engine's libraries; set DISTRICTER_TEST_SET_UP=1",
)
def test_the_set_up_button(plugin_zip, tmp_path):
    qgis = Qgis(tmp_path / "première fois", plugin_zip, engine_on_path=False)
    with serving(release(Path(find_uv_bin()).read_bytes())) as address:
        qgis.environment["DISTRICTER_UV_MIRROR"] = address
        with qgis:
            qgis.run("setting_up.set_up_for_real", seconds=1800)
