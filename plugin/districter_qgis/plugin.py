"""What the plugin adds to QGIS, and takes away again."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt

from .algorithms.provider import DistricterProvider
from .core.engine_setting import EngineSetting

MENU = "&Districter"


class DistricterPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.setting = EngineSetting()
        self.provider: Any = None
        self.dock: Any = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = DistricterProvider(self.setting)
            QgsApplication.processingRegistry().addProvider(self.provider)
            self.setting.changed.connect(self.provider.refreshAlgorithms)

    def initGui(self) -> None:
        from .gui.dock import Dock  # qgis_process has no window

        self.initProcessing()
        self.dock = Dock(self.iface, self.setting)
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        action = self.dock.toggleViewAction()
        action.setIcon(self.provider.icon())
        self.iface.addToolBarIcon(action)
        self.iface.addPluginToMenu(MENU, action)

    def unload(self) -> None:
        if self.dock is not None:
            self.dock.shut_down()
            self.iface.removeToolBarIcon(self.dock.toggleViewAction())
            self.iface.removePluginMenu(MENU, self.dock.toggleViewAction())
            self.iface.removeDockWidget(self.dock)
            # QGIS must not find the old panel by its name when the plugin loads again at once.
            self.dock.setParent(None)
            self.dock.deleteLater()
            self.dock = None
        if self.provider is not None:
            self.setting.changed.disconnect(self.provider.refreshAlgorithms)
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
