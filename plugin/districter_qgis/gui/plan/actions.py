"""The Plan tab's commands that run the engine, or change what it is told."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QWidget

from ...core.figures import number
from ...core.files import file_of, unused_path
from ...core.jobs import Answer, open_in_window, revise_plan
from ...core.request import Summary
from ...engine.watcher import Problem
from ...plans.editing import adoption
from ...plans.layer_rules import lasting, name_of
from ...plans.marks import HELD, PINNED
from ...plans.plan import Plan
from ...plans.requests import inspect_request, project_request, rebalance_request
from ..draw.tab import DrawTab
from ..session import Session
from ..widgets import Dialog, plain_label
from .columns_dialog import ColumnsDialog
from .exporting import export


class PlanActions:
    def __init__(
        self, session: Session, plan: Callable[[], Plan], draw_tab: DrawTab, parent: QWidget
    ) -> None:
        self._session, self._plan, self._draw_tab, self._parent = session, plan, draw_tab, parent

    def rebalance(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        request = rebalance_request(plan, engine, self._draw_tab.search_options())
        done = partial(self._rebalanced, plan, _state_of(plan))
        self._session.runner.start("Rebalancing", partial(revise_plan, engine, request), done)

    def _rebalanced(self, plan: Plan, state: object, revised: Answer) -> None:
        if not plan.is_open or _state_of(plan) != state:
            raise Problem("The plan changed while it was being rebalanced; press Rebalance again.")
        self._session.iface.setActiveLayer(plan.blocks)  # Undo acts on the active layer
        edit = adoption(plan, revised.district_of, "Rebalance")
        edit.apply(plan)
        text = f"People moved: {number(plan.tally.people_in(edit.moving))}."
        text = text if edit.moving else "Rebalancing changed nothing."
        if lost := list(edit.values[HELD]):
            plan.blocks.selectByIds(lost)
            text += " The held blocks that had to move are selected."
        self._session.tell(text, revised.summary, plan.record.remarks)

    def export(self, kind: str = "") -> None:
        export(self._session, self._plan(), self._parent, kind)

    def choose_columns(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()

        def ask(summary: Summary) -> None:
            if plan.is_open:
                dialog = ColumnsDialog(self._parent, plan, summary["shares"])
                dialog.ask(lambda: plan.set_shares(dialog.shares()) if plan.is_open else None)

        work = partial(inspect_request(plan, engine).run, engine)
        self._session.runner.start("Looking for counts by race and age", work, ask)

    def show_rules(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        dialog = Dialog(self._parent, "The plan's rules", "Take the Draw tab's rules")
        for flag, value in plan.record.options.items():
            if value:
                dialog.rows.addRow(engine.option(flag).label, plain_label(name_of(value)))
        dialog.rows.addRow("Pinned blocks", plain_label(f"{len(plan.marked(PINNED)):,}"))
        about = "To change them, fill in Objective and Rules on the Draw tab, and take those."
        dialog.rows.addRow(plain_label(about))
        dialog.make_cancel_the_default("Close")  # the rules that are replaced cannot be undone
        dialog.ask(self._session.guarded(self._take_rules))

    def _take_rules(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        record, names, rules = plan.record, plan.tally.names(), self._draw_tab.rule_options()
        seats = [count for count in rules["seats"].split(",") if count]
        if seats and (len(seats) != len(names) or not all(n.isdecimal() and int(n) for n in seats)):
            raise Problem(f"Give “Seats” a whole number for each of the {len(names)} districts.")
        fields = {*plan.blocks.fields().names(), *engine.option("keep-whole").words, ""}
        for name in (*rules["keep-whole"], rules["within"], rules["water"]):
            if isinstance(name, str) and name not in fields:
                raise Problem(f"This plan's blocks have no field {name}; choose other rules.")
        others = {flag: value for flag, value in record.options.items() if flag not in rules}
        record.options = others | lasting(rules, engine, lambda field: field)
        record.seats = dict(zip(names, map(int, seats))) or record.seats
        plan.store()
        plan.prepare()
        plan.outdate()

    def open_in_window(self) -> None:
        plan, engine = self._plan(), self._session.setting.require()
        source = file_of(plan.blocks)
        folder = unused_path(source.parent, f"{source.stem}, desktop", "")
        self._session.runner.start(
            "Opening the desktop application",
            partial(open_in_window, engine, project_request(plan, engine), folder),
            lambda child: self._session.tell(
                f"The desktop application has a copy of the plan, in {folder}. "
                "To bring its changes back, export an assignment file there and score it here."
            ),
        )


def _state_of(plan: Plan) -> tuple[Any, ...]:
    """All that a Rebalance must respect."""
    marks = dict(plan.marked(HELD)), dict(plan.marked(PINNED))
    return plan.revision, plan.locked(), plan.record.tolerance, *marks
