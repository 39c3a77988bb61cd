"""A desktop entry, an icon and a file type, as freedesktop.org specifies them."""

import os
import re
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from districter.errors import InputError
from districter.gui.desktop.entry import KIND, NAME, ran, write
from districter.gui.display import require_display
from districter.gui.icons import logo_png
from districter.project.file import SUFFIX

TYPE = "application/x-districter"
ENTRY = "applications/districter.desktop"
ICON = "icons/hicolor/256x256/apps/districter.png"
MIME = "mime/packages/districter.xml"


def add(launcher: Path) -> list[str]:
    entry = f"""[Desktop Entry]
Type=Application
Name={NAME}
Comment=Draw, edit and export districts of equal population
Exec={_quoted(launcher)} %f
Icon=districter
Terminal=false
Categories=Science;Geography;
Keywords=redistricting;census;wards;GIS;
MimeType={TYPE};
StartupWMClass={NAME}
"""
    mime = f"""<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{TYPE}">
    <comment>{KIND}</comment>
    <icon name="districter"/>
    <glob pattern="*{SUFFIX}"/>
  </mime-type>
</mime-info>
"""
    data = user_data_path()
    write(
        {data / ENTRY: os.fsencode(entry), data / ICON: logo_png(256), data / MIME: mime.encode()}
    )
    notes = [
        f"Project files will not open by a double click, since {tool} is missing or failed."
        for tool in _refresh(data)
    ]
    try:  # a window that is started from the menu has nowhere to say this
        require_display()
    except InputError as error:
        notes.append(str(error))
    return notes


def remove() -> None:
    data = user_data_path()
    for name in (ENTRY, ICON, MIME):
        (data / name).unlink(missing_ok=True)
    _refresh(data)


def _refresh(data: Path) -> list[str]:
    """Gives the tools that did not do their part."""
    with suppress(FileNotFoundError):
        os.utime(data / "icons/hicolor")  # which outdates any cache of icons
    tools = {"update-mime-database": "mime", "update-desktop-database": "applications"}
    return [tool for tool, folder in tools.items() if not ran(tool, data / folder)]


def _quoted(program: Path) -> str:
    """Escaped twice: as an argument, and then as a value in the file."""
    argument = re.sub(r'["`$\\]', r"\\\g<0>", str(program))
    value = argument.replace("\\", "\\\\").replace("\n", "\\n").replace("%", "%%")
    # GLib hides an entry whose program it cannot find, and looks before it has read %%.
    return f'env "{value}"' if "%" in value else f'"{value}"'
