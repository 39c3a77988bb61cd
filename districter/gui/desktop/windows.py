"""A shortcut in the Start menu, and the project files' type in the registry."""

import ctypes
import importlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from PyQt5.QtCore import QFile, QStandardPaths

from districter.errors import InputError
from districter.gui.desktop.entry import KIND, NAME, icon, ran, write
from districter.project.file import SUFFIX

CLASSES, TYPE = r"Software\Classes", "Districter.Project"
ASSOCIATIONS_CHANGED = 0x08000000
# Paths come in variables, so that no character of theirs is read as code.
SET_ICON = (
    "$ErrorActionPreference = 'Stop'; $shell = New-Object -ComObject Shell.Application; "
    "$link = $shell.NameSpace($env:FOLDER).ParseName($env:LINK).GetLink; "
    "$link.SetIconLocation($env:ICON, 0); $link.Save()"
)


def add(launcher: Path) -> list[str]:
    picture, shortcut = _paths()
    write({picture: icon("ico")})
    shortcut.unlink(missing_ok=True)
    if not QFile.link(str(launcher), str(shortcut)):
        raise InputError(f"Cannot write {shortcut}; start the window with 'districter gui'.")
    winreg: Any = importlib.import_module("winreg")
    for key, value in {
        SUFFIX: TYPE,
        TYPE: KIND,
        rf"{TYPE}\DefaultIcon": str(picture),
        rf"{TYPE}\shell\open\command": f'"{launcher}" "%1"',
    }.items():
        winreg.SetValue(winreg.HKEY_CURRENT_USER, rf"{CLASSES}\{key}", winreg.REG_SZ, value)
    _announce()
    places = {"FOLDER": shortcut.parent, "LINK": shortcut.name, "ICON": picture}
    if ran("powershell", "-NoProfile", "-NonInteractive", "-Command", SET_ICON, **places):
        return []
    return ["The shortcut has no icon of its own, since PowerShell could not set it."]


def remove() -> None:
    for path in _paths():
        path.unlink(missing_ok=True)
    winreg: Any = importlib.import_module("winreg")
    user = winreg.HKEY_CURRENT_USER
    with suppress(FileNotFoundError, PermissionError):  # another program may have keys below it
        if winreg.QueryValue(user, rf"{CLASSES}\{SUFFIX}") == TYPE:
            winreg.DeleteKey(user, rf"{CLASSES}\{SUFFIX}")
    for below in (r"\shell\open\command", r"\shell\open", r"\shell", r"\DefaultIcon", ""):
        with suppress(FileNotFoundError):
            winreg.DeleteKey(user, rf"{CLASSES}\{TYPE}{below}")
    _announce()


def _paths() -> tuple[Path, Path]:
    menu = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
    return user_data_path("districter") / "districter.ico", Path(menu, f"{NAME}.lnk")


def _announce() -> None:
    system: Any = ctypes
    system.windll.shell32.SHChangeNotify(ASSOCIATIONS_CHANGED, 0, None, None)
