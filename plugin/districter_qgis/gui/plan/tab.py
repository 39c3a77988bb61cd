"""The Plan tab: a plan in the project, its figures, and the tools that edit it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QComboBox, QMenu, QPushButton, QTabWidget, QWidget

from ...engine.watcher import Problem
from ...plans.checker import Checker
from ...plans.editing import release_holds
from ...plans.outlines import measures_of
from ...plans.plan import Plan
from ...plans.record import PlanRecord, plans_in_project, show_only
from ...plans.tally import Balance
from ..draw.tab import DrawTab
from ..session import Session
from ..widgets import button, column, narrow, page, plain_label, side_by_side, tolerance_box
from .actions import PlanActions
from .balance_chart import BalanceChart
from .balance_table import BalanceTable
from .changes_view import ChangesView
from .comparison_dialog import ComparisonDialog
from .exporting import DESCRIPTION, MAP_BOOK
from .finding import show_blocks
from .splits_view import SplitsView
from .tools import Tools
from .wording import MOST_DISTRICTS, headline, preview

NO_PLAN = "There is no plan yet. Draw one, or score an existing one, on the Draw tab."
HINT = "Drag over the map to paint. Right-click takes the district there, and Esc cancels a stroke."
CHECKING = "Checking outlines, contiguity and shape…"
LINES_FOR_CHART = 44  # in a lower panel the table needs the room


class PlanTab(QWidget):
    def __init__(self, session: Session, draw_tab: DrawTab) -> None:
        super().__init__()
        self._session = session
        self.plan: Plan | None = None
        self.checker: Checker | None = None
        self._measures: dict[str, dict[str, Any]] = {}
        self.plans, self.comparison = narrow(QComboBox()), ComparisonDialog(self)
        self.headline, self.note, self.preview = plain_label(), plain_label(), plain_label()
        self.tools, self.tolerance = Tools(session), tolerance_box()
        self.tolerance.setPrefix("Within ± ")
        self.tolerance.setShowClearButton(False)
        self.chart, self.table = BalanceChart(), BalanceTable()
        self.splits, self.changes = SplitsView(session), ChangesView(session)
        self.views = QTabWidget()
        self.views.setDocumentMode(True)
        self.views.addTab(column(self.chart, self.table), "Districts")
        self.views.addTab(self.splits, "Splits")
        self.views.addTab(self.changes, "Changes")
        self._commands = self._make_commands(
            PlanActions(session, self._require_plan, draw_tab, self)
        )
        self.preview.setMinimumHeight((MOST_DISTRICTS + 1) * self.fontMetrics().lineSpacing())
        parts = (self.tools, self.views, self.preview, self.headline, self.note, self._commands)
        top = side_by_side(self.plans, self.columns_button)
        top.layout().setStretch(0, 2)
        top.layout().setStretch(1, 1)
        page(self, top, *parts).setStretchFactor(self.views, 1)

        self.plans.currentIndexChanged.connect(self._open_chosen)
        self.plans.activated.connect(lambda index: self.show_plan(self.plans.itemData(index)))
        self.comparison.chosen.connect(self.show_plan)
        self.table.lock_toggled.connect(self._lock)
        self.table.chosen.connect(self.tools.aim_at)
        self.table.sought.connect(self._zoom_to)
        self.tools.pending_changed.connect(self._show_pending)
        self.views.currentChanged.connect(self._refresh)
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

    def _make_commands(self, actions: PlanActions) -> QWidget:
        def tool(text: str, action: Callable[[], object], tip: str) -> QPushButton:
            return button(text, self._session.guarded(action), tip)

        self.rebalance_button = tool(
            "Rebalance", actions.rebalance, "Restore balance and contiguity around your edits."
        )
        self.save_button = tool("Save edits", self._save, "Write the edits to the plan's file.")
        self.export_button = tool("Export…", actions.export, "Layers, tables, maps and reports.")
        self.columns_button = tool("Columns…", actions.choose_columns, "Race, age or any count.")
        more, self.menu = QPushButton("More"), QMenu(self)
        more.setMenu(self.menu)
        entries = {
            "Release the chosen district's holds": partial(self._release, every=False),
            "Release all holds": partial(self._release, every=True),
            "Rules…": actions.show_rules,
            "Compare plans…": self.comparison.show,
            "Map book…": partial(actions.export, MAP_BOOK),
            "Legal description…": partial(actions.export, DESCRIPTION),
            "Open in desktop app": actions.open_in_window,
        }
        for text, action in entries.items():
            attempt = self._session.guarded(action)
            self.menu.addAction(text).triggered.connect(lambda _, attempt=attempt: attempt())
        return column(
            side_by_side(self.tolerance, self.rebalance_button),
            side_by_side(self.save_button, self.export_button, more),
        )

    def show_plan(self, layer_id: str) -> None:
        self.plans.setCurrentIndex(self.plans.findData(layer_id))
        show_only(layer_id)
        self._session.iface.setActiveLayer(QgsProject.instance().mapLayer(layer_id))

    def _list_plans(self, *_: Any) -> None:
        chosen = self.plans.currentData()
        self.plans.blockSignals(True)
        self.plans.clear()
        for record in plans_in_project():
            self.plans.addItem(record.title, record.blocks_layer)
        self.plans.setCurrentIndex(max(self.plans.findData(chosen), 0))
        self.plans.blockSignals(False)
        self._open_chosen()

    def shut_down(self) -> None:
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._use(None)
        self.tools.brush.remove()

    def resizeEvent(self, event: Any) -> None:
        self.chart.setVisible(self.height() > LINES_FOR_CHART * self.fontMetrics().height())
        super().resizeEvent(event)

    def _require_plan(self) -> Plan:
        if self.plan is None:
            raise Problem(NO_PLAN)
        return self.plan

    def _follow(self, layer: Any) -> None:
        index = -1 if layer is None else self.plans.findData(layer.id())
        if index >= 0:
            self.plans.setCurrentIndex(index)

    def _open_chosen(self, *_: Any) -> None:
        layer = QgsProject.instance().mapLayer(self.plans.currentData() or "")
        if self.plan is None or layer is not self.plan.blocks:
            record = None if layer is None else PlanRecord.of(layer)
            self._use(Plan(layer, record) if record else None)
            self._refresh()
        else:  # a layer may be added in the middle of a change
            self.plan.announce()

    def _forget(self, layer_id: str) -> None:
        if self.plan and layer_id == self.plan.record.blocks_layer:
            self._use(None)

    def _use(self, plan: Plan | None) -> None:
        if self.plan and self.checker:
            self.checker.close()
            self.plan.close()
        self.plan = self.checker = None
        for part in (self.tools, self.splits, self.changes):
            part.use(plan)
        if plan:
            self.tolerance.setValue(plan.record.tolerance)
            self.plan, self.checker = plan, Checker(plan, self._session.setting)
            plan.changed.connect(self._refresh)
            self.checker.changed.connect(self._refresh)

    def _refresh(self, *_: Any) -> None:
        self.comparison.list_plans(plans_in_project())
        try:
            self._show(self._require_plan())
            is_usable = True
        except Problem as problem:
            self.headline.setText(str(problem))
            self.chart.show_balance(Balance([], 0, 0, 0), [], 0)
            self.table.setRowCount(0)
            self.note.hide()
            is_usable = False
        for part in (self.tools, self.views, self.columns_button, self._commands):
            part.setEnabled(is_usable)
        self._show_pending()

    def _show(self, plan: Plan) -> None:
        balance, checker = plan.balance(), self.checker
        if checker is None:
            return
        self._measures = measures_of(plan) if checker.is_current else {}
        pieces = {name: measured.get("pieces", 1) for name, measured in self._measures.items()}
        names = [row.name for row in balance.rows]
        self.headline.setText(headline(plan, balance, pieces))
        self.chart.show_balance(balance, list(map(plan.colour, names)), plan.record.tolerance)
        self.note.setText(checker.problem or CHECKING)
        self.note.setVisible(bool(checker.problem) or not checker.is_current)
        self.tools.list_districts(names)
        self.save_button.setEnabled(plan.blocks.isEditable())
        plan.show_marks()
        if self.views.currentWidget() is self.splits:
            self.splits.refresh(checker)
        elif self.views.currentWidget() is self.changes:
            self.changes.refresh(plan)

    def _show_pending(self) -> None:
        """What the brush or the selection would do; the table shows it when it is at hand."""
        plan, text = self.plan, HINT if self.tools.paint_button.isChecked() else ""
        if plan is None or not self.tools.isEnabled():
            self.preview.hide()
            return
        try:
            before = after = plan.balance()
        except Problem:  # the refresh that is on its way will say so
            return
        try:
            if edit := self.tools.pending():
                after = plan.tally.balance_after(plan.record.seats, edit.moving, edit.to)
                text = preview(plan, edit, before, after)
        except Problem as problem:
            text = str(problem)
        after = after if self.tools.is_at_hand else before
        now = {row.name: (row.population, row.totals) for row in before.rows}
        pending = {
            row.name for row in after.rows if now.get(row.name) != (row.population, row.totals)
        }
        measures = {name: one for name, one in self._measures.items() if name not in pending}
        self.table.show_balance(plan, after, measures, pending if after is not before else ())
        self.preview.setText(text)
        self.preview.setVisible(bool(text))
        self.table.reveal(pending, self.tools.target.currentData())

    def _lock(self, name: str, locked: bool) -> None:
        plan = self._require_plan()
        plan.lock(name, locked)
        plan.announce()

    def _zoom_to(self, name: str) -> None:
        plan = self._require_plan()
        blocks = [block for block, own in plan.tally.district_of.items() if own == name]
        show_blocks(self._session.iface, plan, blocks)

    def _set_tolerance(self, tolerance: float) -> None:
        if self.plan:
            self.plan.record.tolerance = tolerance
            self.plan.store()
            self._refresh()

    def _release(self, every: bool) -> None:
        plan = self._require_plan()
        self._session.iface.setActiveLayer(plan.blocks)  # Undo acts on the active layer
        release_holds(plan, None if every else self.tools.target.currentData()).apply(plan)

    def _save(self) -> None:
        blocks = self._require_plan().blocks
        if not blocks.commitChanges():
            raise Problem(f"The edits were not saved: {' '.join(blocks.commitErrors())}")
