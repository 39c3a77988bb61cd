"""The left panel: what to draw, and the plans so far."""

from PyQt5.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from districter.arrays import Ints
from districter.gui.commands import Commands
from districter.gui.dialogs.base import ask
from districter.gui.icons import icon
from districter.gui.panels.draw_form import DrawForm
from districter.gui.panels.fields import fill
from districter.gui.panels.plan_list import PlanList
from districter.gui.session import Session
from districter.gui.theme import choose, combo, label
from districter.plan.editing.project import BASELINE


class Sidebar(QWidget):
    def __init__(self, session: Session, commands: Commands, form: DrawForm) -> None:
        super().__init__()
        self._session = session
        self.plans = PlanList(session)
        self.draw_button = commands.button("draw", "primary")
        self.blank_button, self.compare_button = map(commands.button, ("blank", "compare"))
        self.score_button, self.certify_button = map(commands.button, ("score", "certify"))
        self.baseline = combo(hint="The plan that changes are shown and counted from.", letters=5)
        starts, heading, against, measures = (QHBoxLayout() for _ in range(4))
        against.addWidget(label("Baseline"))
        against.addWidget(self.baseline, 1)
        measures.addWidget(self.score_button)
        measures.addWidget(self.compare_button)
        self.blank_button.setMinimumHeight(self.draw_button.sizeHint().height())
        starts.addWidget(self.draw_button, 1)
        starts.addWidget(self.blank_button, 1)
        heading.setSpacing(2)
        heading.addWidget(label("Plans", "heading"), 1)
        for name, picture in (("duplicate", "copy"), ("delete_plan", "delete")):
            heading.addWidget(commands.tool_button(name, icon(picture)))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 10, 8)
        layout.addWidget(form)
        layout.addSpacing(4)
        layout.addLayout(starts)
        layout.addSpacing(8)
        layout.addLayout(heading)
        layout.addWidget(self.plans, 1)
        layout.addLayout(against)
        layout.addLayout(measures)
        layout.addWidget(self.certify_button)
        self.baseline.activated.connect(self._choose_baseline)
        session.edited.connect(self._list_baselines)
        session.setting_changed.connect(
            lambda name: self._show_start() if name == "rules" else None
        )
        session.plans_changed.connect(self._show_start)
        session.busy_changed.connect(lambda: self.setEnabled(not session.job))

    def rename_plan(self) -> None:
        self.plans.editItem(self.plans.currentItem())

    def delete_plan(self) -> None:
        session = self._session
        question = f"Delete {session.editor.title}? This cannot be undone."
        if session.editor.is_blank or ask(self, question, ("Delete", "Cancel")) == "Delete":
            session.remove_plan(session.project.current)

    def _list_baselines(self, moved: Ints | None) -> None:
        if moved is None or not len(moved):
            project = self._session.project
            fill(
                self.baseline, [("none", ""), *((one.title, one.title) for one in project.editors)]
            )
            choose(self.baseline, project.baseline.title if project.baseline else "")

    def _choose_baseline(self) -> None:
        self._session.put(BASELINE, self.baseline.currentData())
        self._session.touched.emit()

    def _show_start(self) -> None:
        self.draw_button.setText("Revise" if self._session.rules.from_plan else "Draw")
