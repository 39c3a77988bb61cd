"""Whether a window can be opened. Qt aborts the whole process when it finds that it cannot."""

import os
import re
import sys
from importlib import import_module
from importlib.util import find_spec

from districter.errors import InputError

PROBE = "from PyQt5.QtWidgets import QApplication; QApplication([])"
# What Qt 5 needs beyond a bare Debian or Ubuntu system.
LIBRARIES = (
    "libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-icccm4 "
    "libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 "
    "libxcb-xinerama0 libxcb-xkb1"
)
INSTEAD = "run it on a desktop, or use 'districter draw', which needs none"


def require_qt() -> None:
    if find_spec("PyQt5") is None:
        raise InputError("The window needs PyQt5, which is not installed; install that package.")
    try:
        import_module("PyQt5.QtWidgets")
    except ImportError as error:
        raise InputError(
            _lacking(str(error)) or f"PyQt5 does not load ({error}); install Districter again."
        ) from error


def require_display() -> None:
    require_qt()
    if sys.platform in ("win32", "darwin"):
        return
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError(f"There is no display to open the window on; {INSTEAD}.")

    from PyQt5.QtCore import QProcess, QProcessEnvironment

    probe, environment = QProcess(), QProcessEnvironment.systemEnvironment()
    environment.insert("QT_DEBUG_PLUGINS", "1")
    probe.setProcessEnvironment(environment)
    probe.start(sys.executable, ["-c", PROBE])
    probe.waitForFinished(-1)
    if probe.exitStatus() != QProcess.ExitStatus.NormalExit or probe.exitCode():
        said = probe.readAllStandardError().data().decode(errors="replace")
        raise InputError(explain_failure(said))


def explain_failure(said: str) -> str:
    """From what Qt said before it gave up."""
    names = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    where = ", ".join(f"{name}={os.environ[name]}" for name in names if os.environ.get(name))
    return _lacking(said) or f"The display cannot be opened ({where}); {INSTEAD}."


def _lacking(said: str) -> str:
    if lacking := re.search(r"(lib[\w.+-]+): cannot open shared object", said):
        return (
            f"The window needs the system library {lacking[1]}; on Debian or Ubuntu run "
            f"'sudo apt install {LIBRARIES}'."
        )
    return ""
