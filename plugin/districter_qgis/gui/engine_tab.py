"""The Engine tab: find the `districter` command, browse to it, or set it up."""

from __future__ import annotations

import shutil
from functools import partial
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile, pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QGroupBox, QVBoxLayout, QWidget

from ..core.engine_setting import NOT_FOUND, engines, former_environment, private_environment
from ..core.network import download
from ..engine.command import Engine
from ..engine.install import install_engine
from ..engine.watcher import Problem, Watcher
from .session import Session
from .widgets import button, file_picker, form, plain_label, row

SET_UP = (
    "Installs the engine that came with this plugin into a folder of its own on this computer, "
    "and downloads a Python for it. It needs the internet, about 1.2 GB and a few minutes, but no "
    "administrator. QGIS itself is not changed."
)
WELCOME = "Districter draws with an engine that runs outside QGIS. None has been found yet."


class EngineTab(QWidget):
    ready = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.is_working = False
        self.status = plain_label()
        self.python = file_picker("Optional: your own")
        self.set_up_button = button("Set up the engine", session.guarded(self._set_up))
        self.find_button = button("Find it", session.guarded(self._find))
        self.browse_button = button("Browse…", session.guarded(self._browse))

        private, installed = QGroupBox("Set up"), QGroupBox("Or use one that is installed")
        setting_up, finding = form(private), form(installed)
        setting_up.addRow(plain_label(SET_UP))
        setting_up.addRow("Python", self.python)
        setting_up.addRow(self.set_up_button)
        finding.addRow(plain_label("The program is named districter (districter.exe on Windows)."))
        finding.addRow(row(self.find_button, self.browse_button))
        layout = QVBoxLayout(self)
        for widget in (self.status, private, installed):
            layout.addWidget(widget)
        layout.addStretch()
        session.runner.busy_changed.connect(self._busy_changed)
        self._show_status()

    def _set_up(self) -> None:
        chosen = self.python.filePath()
        self._session.setting.pass_proxy_on()
        folders = private_environment(), former_environment()
        work = partial(_set_up_alone, *folders, Path(chosen) if chosen else None)
        self._start("Setting up the engine", work)

    def _find(self) -> None:
        self._start("Looking for the engine", partial(_first_working, engines()))

    def _browse(self) -> None:
        path, _ = QFileDialog.getOpenFileName(self, "The districter program")
        if path:
            self._start("Checking the engine", partial(Engine.at, Path(path)))

    def _start(self, title: str, work: partial[Engine]) -> None:
        self._session.runner.start(title, work, self._use)
        self.is_working = True

    def _use(self, engine: Engine) -> None:
        self._session.setting.use(engine)
        self._show_status()
        self._session.tell(f"The engine, version {engine.version}, is ready.")
        self.ready.emit()

    def _busy_changed(self, busy: bool) -> None:
        self.setEnabled(not busy)
        self.is_working &= busy

    def _show_status(self) -> None:
        engine, problem = self._session.setting.engine, self._session.setting.problem
        if engine:
            self.status.setText(f"Using Districter {engine.version} at {engine.path}")
        else:
            self.status.setText(WELCOME if problem == NOT_FOUND else problem)


def _set_up_alone(folder: Path, former: Path, python: Path | None, watcher: Watcher) -> Engine:
    """All profiles and versions of QGIS share the folder."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(folder.with_name("set-up.lock")))
    lock.setStaleLockTime(0)  # it is stale only when its QGIS has gone
    if not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError:
        raise Problem("Another QGIS is setting the engine up; when it is done, press Find it.")
    try:
        engine = install_engine(folder, python, download, watcher)
    finally:
        lock.unlock()
    shutil.rmtree(former, ignore_errors=True)
    return engine


def _first_working(paths: list[Path], watcher: Watcher) -> Engine:
    problem = Problem("No districter program was found; browse to it, or set up the engine.")
    for path in paths:
        try:
            return Engine.at(path, watcher)
        except Problem as error:
            problem = error
    raise problem
