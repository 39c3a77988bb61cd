"""An application bundle in the user's Applications folder, which starts the launcher."""

import os
import platform
import plistlib
import shlex
import shutil
from contextlib import suppress
from pathlib import Path

from districter import __version__
from districter.errors import InputError
from districter.gui.desktop.entry import KIND, NAME, icon, ran, write
from districter.project.file import SUFFIX

IDENTIFIER = "districter.window"
TYPE = "districter.project"
REGISTER = (
    "/System/Library/Frameworks/CoreServices.framework/Frameworks/"
    "LaunchServices.framework/Support/lsregister"
)


def add(launcher: Path) -> list[str]:
    bundle = _bundle()
    document = {
        "CFBundleTypeName": KIND,
        "CFBundleTypeRole": "Editor",
        "CFBundleTypeIconFile": NAME,
        "LSHandlerRank": "Owner",
        "LSItemContentTypes": [TYPE],
    }
    declaration = {
        "UTTypeIdentifier": TYPE,
        "UTTypeDescription": KIND,
        "UTTypeConformsTo": ["public.data"],
        "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.lstrip(".")]},
    }
    about = {
        **dict.fromkeys(("CFBundleName", "CFBundleExecutable", "CFBundleIconFile"), NAME),
        "CFBundleIdentifier": IDENTIFIER,
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": __version__,
        "CFBundleDocumentTypes": [document],
        "UTExportedTypeDeclarations": [declaration],
        "LSArchitecturePriority": [platform.machine()],  # else a script is taken to need Rosetta
        "NSHighResolutionCapable": True,
    }
    script = bundle / "Contents/MacOS" / NAME
    write(
        {
            bundle / "Contents/Info.plist": plistlib.dumps(about),
            bundle / f"Contents/Resources/{NAME}.icns": icon("icns"),
            script: os.fsencode(f"#!/bin/sh\nexec {shlex.quote(str(launcher))}\n"),
        }
    )
    script.chmod(0o755)
    if ran(REGISTER, "-f", bundle):
        return []
    return [f"Project files will open by a double click once you have started {bundle}."]


def remove() -> None:
    if (bundle := _bundle()).exists():
        ran(REGISTER, "-u", bundle)
        shutil.rmtree(bundle)


def _bundle() -> Path:
    bundle = Path.home() / f"Applications/{NAME}.app"
    with suppress(FileNotFoundError):
        if IDENTIFIER.encode() not in (bundle / "Contents/Info.plist").read_bytes():
            raise InputError(f"{bundle} is another program; rename it and try again.")
    return bundle
