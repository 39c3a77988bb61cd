"""Which engine this QGIS profile uses."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..engine.command import Choice, Engine, installed_engines
from ..engine.watcher import Problem

KEY = "districter/engine"
NOT_FOUND = (
    "The Districter engine was not found; set it up, or browse to it, "
    "on the Engine tab of the Districter panel."
)


def own_folder() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath(), "districter")


def private_environment() -> Path:
    return own_folder() / "engine"


class EngineSetting(QObject):
    """`engine` is the one in use. Where it is None, `problem` says why."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.engine: Engine | None = None
        self.problem = NOT_FOUND
        # An engine that was chosen is never replaced unasked: another may draw another plan.
        chosen = QgsSettings().value(KEY, "", str)
        for path in [Path(chosen)] if chosen else installed_engines(private_environment()):
            try:
                self.engine = Engine.at(path)
                break
            except Problem as problem:
                self.problem = str(problem)

    def use(self, engine: Engine) -> None:
        QgsSettings().setValue(KEY, str(engine.path))
        self.engine = engine
        self.changed.emit()

    def require(self) -> Engine:
        if self.engine is None:
            raise Problem(self.problem)
        return self.engine

    def choice(self, command: str, option: str) -> Choice:
        offered = self.engine.choices.get(command, {}) if self.engine else {}
        return offered.get(option, Choice({}, None))
