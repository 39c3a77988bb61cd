"""Which engine this QGIS profile uses."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QObject, QStandardPaths, QThread, pyqtSignal

from ..engine.command import Choice, Engine, installed_engines
from ..engine.environment import use_proxy
from ..engine.watcher import Problem
from .network import proxy_variables

KEY = "districter/engine"
NOT_FOUND = (
    "The Districter engine was not found; set it up, or browse to it, "
    "on the Engine tab of the Districter panel."
)


def own_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath(), "districter")


def private_environment() -> Path:
    """In the computer's own data folder: on Windows, the profile travels with its user."""
    local = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(local, "districter/qgis/engine")


def former_environment() -> Path:
    """Where the first release set the engine up."""
    return own_folder() / "engine"


def engines() -> list[Path]:
    return installed_engines(private_environment(), former_environment())


class EngineSetting(QObject):
    """`engine` is the one in use. Where it is None, `problem` says why."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.engine: Engine | None = None
        self.problem = NOT_FOUND
        self.pass_proxy_on()
        # An engine that was chosen is never replaced unasked: another may draw another plan.
        chosen = QgsSettings().value(KEY, "", str)
        for path in [Path(chosen)] if chosen else engines():
            try:
                self.engine = Engine.at(path)
                break
            except Problem as problem:
                self.problem = str(problem)

    def use(self, engine: Engine) -> None:
        QgsSettings().setValue(KEY, str(engine.path))
        self.engine = engine
        self.changed.emit()

    def pass_proxy_on(self) -> None:
        """Before each job, since the user may have changed it."""
        if QThread.currentThread() == self.thread():
            use_proxy(proxy_variables())

    def require(self) -> Engine:
        self.pass_proxy_on()
        if self.engine is None:
            raise Problem(self.problem)
        return self.engine

    def choice(self, command: str, option: str) -> Choice:
        offered = self.engine.choices.get(command, {}) if self.engine else {}
        return offered.get(option, Choice({}, None))
