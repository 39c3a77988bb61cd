"""The launcher and the menu entry. Linux's is read by GLib; the others' systems are stand-ins."""

import ctypes
import os
import plistlib
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from PIL import Image

from districter.cli import windows_runtime
from districter.errors import InputError
from districter.gui.desktop import entry, macos, windows
from tests.support import missing

PROJECT = Path(__file__).parent.parent / "project/saved/version_1.districter"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="would change the real menu")
# The launcher as Windows starts it, which reports the first message or plan that it shows.
WATCHED = """
import os, sys
from PyQt5 import QtWidgets
from PyQt5.QtCore import QTimer
from districter.cli.launcher import main

def report(text):
    os.write(1, text.encode())
    os._exit(0)

QtWidgets.QMessageBox.show = lambda box: report(box.text())
if given := os.environ.get("GIVEN"):
    from districter.gui import app, window

    def show(self, show=window.Window.show):
        self.session.opened.connect(lambda: report(f"{len(self.session.blocks.ids)} blocks"))
        QTimer.singleShot(0, lambda: app.QApplication.instance().file_given.emit(app.Path(given)))
        show(self)

    window.Window.show = show
sys.stdout = sys.stderr = None
main()
"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("XDG_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.fixture
def launcher(home, monkeypatch):
    """Prints its arguments, in a folder whose name needs every kind of quoting."""
    path = home / 'Zoë\'s "100%" $HOME \\ `x`/districter-gui'
    path.parent.mkdir()
    path.write_text('#!/bin/sh\necho "started with $# $1"\n')
    path.chmod(0o755)
    monkeypatch.setattr(sys, "argv", [str(path.with_name("districter"))])
    return path


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=200).stdout


def test_on_linux_a_project_file_opens_in_the_launcher(cli, home, launcher):
    if not all(map(shutil.which, ("gio", "update-mime-database", "desktop-file-validate"))):
        missing("the tools of a Linux desktop are not installed")
    project, data = shutil.copy(PROJECT, home / "my wards.districter"), home / ".local/share"
    assert cli("menu").out == "Districter is in the menu of applications.\n"
    assert output("desktop-file-validate", data / "applications/districter.desktop") == ""
    assert "content-type: application/x-districter" in output("gio", "info", project)
    assert output("gio", "open", project) == f"started with 1 {project}\n"
    with Image.open(next(data.rglob("districter.png"))) as icon:
        assert len({icon.getpixel((x, y)) for x in (0, 64, 192) for y in (64, 192)}) == 5

    assert cli("menu", "--remove").status == cli("menu", "--remove").status == 0
    assert "x-districter" not in output("gio", "info", project)
    assert not list(data.rglob("*districter*"))


def test_a_menu_that_cannot_be_written_is_one_sentence(cli, home, launcher):
    (home / ".local").touch()
    outcome = cli("menu")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "Cannot change" in outcome.err


def test_the_mac_bundle_starts_the_launcher_and_claims_projects(home, launcher):
    macos.add(entry.launcher())
    contents = home / "Applications/Districter.app/Contents"
    about = plistlib.loads((contents / "Info.plist").read_bytes())
    assert output(contents / "MacOS" / about["CFBundleExecutable"]) == "started with 0 \n"
    with Image.open(contents / f"Resources/{about['CFBundleIconFile']}.icns") as icon:
        assert icon.format == "ICNS"
    (declared,), (document,) = about["UTExportedTypeDeclarations"], about["CFBundleDocumentTypes"]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["districter"]
    assert document["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    macos.remove()
    assert not contents.parent.exists()

    contents.mkdir(parents=True)
    (contents / "Info.plist").write_bytes(plistlib.dumps({"CFBundleIdentifier": "another"}))
    for change in (macos.remove, lambda: macos.add(launcher)):
        with pytest.raises(InputError, match="is another program"):
            change()


def test_windows_gets_a_shortcut_and_a_file_type(home, launcher, monkeypatch):
    keys = {}

    def delete(hive, key):
        assert not [other for other in keys if other.startswith(f"{key}\\")]
        keys.pop(key, None)

    winreg = mock.Mock(DeleteKey=delete, QueryValue=lambda hive, key: keys[key])
    winreg.SetValue = lambda hive, key, kind, value: keys.update({key: value})
    monkeypatch.setitem(sys.modules, "winreg", winreg)
    monkeypatch.setattr(ctypes, "windll", mock.Mock(), raising=False)
    (menu := home / ".local/share/applications").mkdir(parents=True)
    for _ in range(2):
        assert "PowerShell could not" in windows.add(launcher)[0]
    assert (menu / "Districter.lnk").resolve() == launcher
    kind = "Software\\Classes\\" + keys[r"Software\Classes\.districter"]
    assert keys[rf"{kind}\shell\open\command"] == f'"{launcher}" "%1"'
    with Image.open(keys[rf"{kind}\DefaultIcon"]) as icon:
        assert {(16, 16), (256, 256)} <= icon.info["sizes"]
    windows.remove()
    assert (keys, list(menu.iterdir()), list(home.rglob("*.ico"))) == ({}, [], [])


def test_without_a_console_a_refusal_is_shown_in_a_box(home):
    shown = output(sys.executable, "-c", WATCHED, "<b>gone.districter")
    assert shown.startswith("<b>gone.districter does not exist;")
    assert shown in next(home.rglob("window.log")).read_text(encoding="utf-8")


def test_a_file_that_the_system_names_later_is_opened(home, monkeypatch):
    monkeypatch.setenv("GIVEN", str(PROJECT))
    assert output(sys.executable, "-c", WATCHED) == "8 blocks"


def test_the_cpp_runtime_is_loaded_or_its_lack_explained(tmp_path, monkeypatch):
    monkeypatch.setattr(ctypes, "WinDLL", os.stat, raising=False)
    monkeypatch.setattr(windows_runtime, "sys", SimpleNamespace(prefix=tmp_path))
    with pytest.raises(InputError, match=r"lacks msvcp140\.dll; install the Microsoft Visual"):
        windows_runtime.load_runtime()
    (tmp_path / "msvcp140.dll").touch()
    windows_runtime.load_runtime()
