"""`districter-gui`: `districter gui` for a menu or a double click, where there is no console."""

import ctypes
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path

from platformdirs import user_log_path

from districter.cli import main as command
from districter.errors import InputError


def main() -> None:
    if sys.stderr is None:  # Windows
        log = user_log_path("districter", ensure_exists=True) / "window.log"
        sys.stdout = sys.stderr = log.open("w", buffering=1, encoding="utf-8")
    if not sys.argv[1:]:  # a menu starts it in some folder of the system's
        with suppress(OSError):
            os.chdir(Path.home())
    try:
        command.main(["gui", *sys.argv[1:]])
    except SystemExit as stop:
        if stop.code == command.BAD_INPUT:
            _show(str(stop.__context__))
        raise
    except Exception as error:
        traceback.print_exc()
        _show(f"Districter could not start ({error!r}); install it again.")
        sys.exit(1)


def _show(message: str) -> None:
    if sys.platform == "win32":  # which works even where Qt does not load
        ctypes.windll.user32.MessageBoxW(None, message, "Districter", 0x10)
        return
    from districter.gui.display import require_display

    with suppress(InputError):
        require_display()

        from PyQt5.QtCore import Qt
        from PyQt5.QtWidgets import QApplication, QMessageBox

        application = QApplication.instance() or QApplication(["districter"])
        box = QMessageBox(QMessageBox.Icon.Critical, "Districter", message)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.show()
        application.exec()
