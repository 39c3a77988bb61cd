"""Districter in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.engine_setting import EngineSetting
from ..engine.command import PLUGIN_FOLDER
from .draw import DrawAlgorithm
from .score import ScoreAlgorithm
from .site import SiteAlgorithm


class DistricterProvider(QgsProcessingProvider):
    def __init__(self, setting: EngineSetting) -> None:
        super().__init__()
        self._setting = setting

    def id(self) -> str:
        return "districter"

    def name(self) -> str:
        return "Districter"

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(PLUGIN_FOLDER / "icon.svg")

    def loadAlgorithms(self) -> None:
        for algorithm in (DrawAlgorithm, ScoreAlgorithm, SiteAlgorithm):
            self.addAlgorithm(algorithm(self._setting))
