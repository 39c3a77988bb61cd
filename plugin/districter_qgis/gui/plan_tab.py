"""The Plan tab: the balance of a plan in the project, and the tools that edit it."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QVBoxLayout, QWidget

from ..core.checker import Checker
from ..core.plan import Plan
from ..core.plan_record import PlanRecord, plans_in_project, show_only
from ..core.tally import Balance
from ..engine.watcher import Problem
from .balance_chart import BalanceChart
from .balance_table import BalanceTable, headline
from .comparison_dialog import ComparisonDialog
from .plan_actions import PlanActions
from .session import Session
from .widgets import button, narrow, plain_label, row, tolerance_box

NO_PLAN = "There is no plan yet. Draw one, or score an existing one, on the Draw tab."


class PlanTab(QWidget):
    def __init__(self, session: Session, search: Callable[[], dict[str, Any]]) -> None:
        super().__init__()
        self._session = session
        self.plan: Plan | None = None
        self.checker: Checker | None = None
        self.plans, self.target = narrow(QComboBox()), narrow(QComboBox())
        self.headline, self.note = plain_label(), plain_label()
        self.chart, self.table = BalanceChart(), BalanceTable()
        self.tolerance = tolerance_box()
        self._tools = QWidget()
        self._add_buttons(PlanActions(session, self._require_plan, search, self))
        layout = QVBoxLayout(self)
        self.comparison = ComparisonDialog(self)
        top = row(self.plans, button("Compare…", self.comparison.show))
        top.setStretch(0, 1)
        layout.addLayout(top)
        for widget in (self.headline, self.chart, self.table, self.note, self._tools):
            layout.addWidget(widget)

        self.plans.currentIndexChanged.connect(self._open_chosen)
        self.plans.activated.connect(self._show_chosen)
        self.comparison.chosen.connect(self.show_plan)
        self.table.lock_toggled.connect(self._lock)
        self.table.chosen.connect(self._aim_at)
        self.tolerance.valueChanged.connect(self._set_tolerance)
        project = QgsProject.instance()
        self._connections = [
            (project.layersAdded, self._list_plans),
            (project.layersRemoved, self._list_plans),
            (project.layerWillBeRemoved[str], self._forget),
            (session.iface.currentLayerChanged, self._follow),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._list_plans()

    def _add_buttons(self, actions: PlanActions) -> None:
        def tool(text: str, action: Callable[[], object], tip: str) -> Any:
            return button(text, self._session.guarded(action), tip)

        self.select_button = tool("Select blocks", self._select, "Pick this plan's blocks.")
        self.assign_button = tool(
            "Assign to", self._assign, "Move the selected blocks. Edit > Undo takes it back."
        )
        self.rebalance_button = tool(
            "Rebalance", actions.rebalance, "Restore balance and contiguity, moving few people."
        )
        self.save_button = tool("Save edits", self._save, "Write the edits to the plan's file.")
        self.export_button = tool(
            "Export…", actions.export, "Districts, blocks, an assignment file or a report."
        )
        self.window_button = tool(
            "Open in desktop app", actions.open_in_window, "Open a copy of this plan in Districter."
        )
        layout = QVBoxLayout(self._tools)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row(self.select_button, self.assign_button, self.target))
        layout.addLayout(row(QLabel("Tolerance"), self.tolerance, self.rebalance_button))
        layout.addLayout(row(self.save_button, self.export_button, self.window_button))

    def show_plan(self, layer_id: str) -> None:
        self.plans.setCurrentIndex(self.plans.findData(layer_id))
        show_only(layer_id)
        self._session.iface.setActiveLayer(QgsProject.instance().mapLayer(layer_id))

    def shut_down(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._close()

    def _require_plan(self) -> Plan:
        if self.plan is None:
            raise Problem(NO_PLAN)
        return self.plan

    def _list_plans(self, *_: Any) -> None:
        chosen = self.plans.currentData()
        self.plans.blockSignals(True)
        self.plans.clear()
        for record in plans_in_project():
            self.plans.addItem(record.title, record.blocks_layer)
        self.plans.setCurrentIndex(max(self.plans.findData(chosen), 0))
        self.plans.blockSignals(False)
        self._open_chosen()

    def _follow(self, layer: Any) -> None:
        index = -1 if layer is None else self.plans.findData(layer.id())
        if index >= 0:
            self.plans.setCurrentIndex(index)

    def _show_chosen(self, index: int) -> None:
        self.show_plan(self.plans.itemData(index))

    def _open_chosen(self, *_: Any) -> None:
        layer = QgsProject.instance().mapLayer(self.plans.currentData() or "")
        if self.plan is None or layer is not self.plan.blocks:
            self._close()
            record = None if layer is None else PlanRecord.of(layer)
            if record:
                self.tolerance.setValue(record.tolerance)
                self.plan = Plan(layer, record)
                self.checker = Checker(self.plan, self._session.setting)
                self.plan.changed.connect(self._refresh)
                self.checker.changed.connect(self._refresh)
        self._refresh()

    def _forget(self, layer_id: str) -> None:
        if self.plan and layer_id == self.plan.record.blocks_layer:
            self._close()

    def _close(self) -> None:
        if self.plan and self.checker:
            self.checker.close()
            self.plan.close()
        self.plan = self.checker = None

    def _refresh(self) -> None:
        self.comparison.list_plans(plans_in_project())
        try:
            plan = self._require_plan()
            balance = plan.balance()
        except Problem as problem:
            self.headline.setText(str(problem))
            self.chart.show_balance(Balance([], 0, 0, 0), [], 0)
            self.table.setRowCount(0)
            self.note.hide()
            self._tools.setEnabled(False)
            return
        if self.checker is None:
            return
        measures = plan.measures() if self.checker.is_current else {}
        pieces = [measured.get("pieces", 1) for measured in measures.values()]
        names, tolerance = [row.name for row in balance.rows], plan.record.tolerance
        self.headline.setText(headline(balance, tolerance, pieces))
        self.chart.show_balance(balance, [plan.colour(name) for name in names], tolerance)
        self.table.show_balance(plan, balance, measures)
        self.note.setText(self.checker.problem or "Checking outlines, contiguity and shape…")
        self.note.setVisible(not self.checker.is_current)
        self._list_targets(names)
        self._tools.setEnabled(True)
        self.save_button.setEnabled(plan.blocks.isEditable())

    def _list_targets(self, names: list[str]) -> None:
        chosen = self.target.currentData()
        new = next(str(number) for number in itertools.count(1) if str(number) not in names)
        self.target.clear()
        for name in names:
            self.target.addItem(f"District {name}", name)
        self.target.addItem(f"New district {new}", new)
        self.target.addItem("No district", "")
        self._aim_at(chosen)

    def _aim_at(self, name: str | None) -> None:
        self.target.setCurrentIndex(0 if name is None else max(self.target.findData(name), 0))

    def _lock(self, name: str, locked: bool) -> None:
        self._require_plan().lock(name, locked)

    def _set_tolerance(self, tolerance: float) -> None:
        if self.plan:
            self.plan.set_tolerance(tolerance)
            self._refresh()

    def _select(self) -> None:
        self._session.iface.setActiveLayer(self._require_plan().blocks)
        self._session.iface.actionSelectRectangle().trigger()

    def _assign(self) -> None:
        plan = self._require_plan()
        self._session.iface.setActiveLayer(plan.blocks)  # Undo acts on the active layer
        held = plan.assign_selected(self.target.currentData() or None)
        plan.blocks.removeSelection()  # its highlight would hide the new colour
        if held:
            self._session.tell(f"{held:,} of the selected blocks stay in locked districts.")

    def _save(self) -> None:
        blocks = self._require_plan().blocks
        if not blocks.commitChanges():
            raise Problem(f"The edits were not saved: {' '.join(blocks.commitErrors())}")
