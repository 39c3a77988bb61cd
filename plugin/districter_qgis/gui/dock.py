"""The panel: three tabs over one progress bar."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtWidgets import QProgressBar, QTabWidget, QVBoxLayout, QWidget

from ..core.engine_setting import EngineSetting
from .draw.tab import DrawTab
from .engine_tab import EngineTab
from .messages import clear_message
from .moving_offer import MovingOffer
from .plan.tab import PlanTab
from .session import Session
from .widgets import button, page, plain_label, row


class Dock(QgsDockWidget):
    def __init__(self, iface: Any, setting: EngineSetting) -> None:
        super().__init__("Districter")
        self.setObjectName("DistricterDock")
        self.session = Session(iface, setting, self)
        self.draw_tab = DrawTab(self.session)
        self.plan_tab = PlanTab(self.session, self.draw_tab)
        self._moving_offer = MovingOffer(self.session)
        self.engine_tab = EngineTab(self.session)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.draw_tab, "Draw")
        self.tabs.addTab(self.plan_tab, "Plan")
        self.tabs.addTab(self.engine_tab, "Engine")
        self.stage, self.bar = plain_label(), QProgressBar()
        self.cancel_button = button("Cancel", self.session.runner.cancel)
        self.progress = QWidget()
        page(self.progress, self.stage).addLayout(row(self.bar, self.cancel_button))
        self.progress.hide()
        self.setWidget(QWidget())
        layout = QVBoxLayout(self.widget())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        layout.addWidget(self.progress)

        self.session.runner.busy_changed.connect(self.progress.setVisible)
        self.session.runner.stepped.connect(self._show_step)
        self.draw_tab.plans_added.connect(self._show_plans)
        self.engine_tab.ready.connect(self._show_draw_tab)
        QgsProject.instance().cleared.connect(self._leave_project)
        QgsProject.instance().layersAdded.connect(self.draw_tab.blocks.hide_overlays)
        if setting.engine is None:
            self.tabs.setCurrentWidget(self.engine_tab)

    def shut_down(self) -> None:
        QgsProject.instance().cleared.disconnect(self._leave_project)
        QgsProject.instance().layersAdded.disconnect(self.draw_tab.blocks.hide_overlays)
        self.session.shut_down()
        self._moving_offer.shut_down()
        self.plan_tab.shut_down()

    def _leave_project(self) -> None:
        clear_message(self.session.iface.messageBar())
        if not self.engine_tab.is_working:  # a result must not land in the next project
            self.session.runner.cancel()

    def _show_step(self, stage: str, fraction: float) -> None:
        self.stage.setText(f"{stage}…")
        self.bar.setMaximum(100 if fraction else 0)  # with no range it shows that it is busy
        self.bar.setValue(round(100 * fraction))

    def _show_plans(self, layer_ids: list[str]) -> None:
        self.plan_tab.show_plan(layer_ids[0])
        if len(layer_ids) > 1:
            self.plan_tab.comparison.show()
        self.tabs.setCurrentWidget(self.plan_tab)

    def _show_draw_tab(self) -> None:
        self.tabs.setCurrentWidget(self.draw_tab)
