"""What to ask of the solver."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from PyQt5.QtWidgets import QFormLayout, QHBoxLayout, QToolButton, QWidget

from districter.cluster.registry import DRAW_SOLVERS, EFFORTS
from districter.drawing.alternatives import MOST
from districter.drawing.options import DRAW_OBJECTIVES, MOST_DISTRICTS, DrawOptions
from districter.errors import InputError
from districter.gui.dialogs.options_dialog import DIALS, DialsDialog
from districter.gui.dialogs.rules_dialog import edit_rules
from districter.gui.panels.fields import Fold, ToleranceBox, choices, offer_able_solvers, spin
from districter.gui.session import Session
from districter.gui.theme import button, choose, combo, form, tip
from districter.project.communities import COMMUNITIES

STARTS = {"Nothing": False, "This plan": True}
CENTRES = {"Anywhere": "free", "At a block": "units"}


class DrawForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.k = spin(1, MOST_DISTRICTS, 5, "The number of districts.")
        self.tolerance = ToleranceBox()
        self.seed = spin(0, 2**31 - 1, 0, "Another seed gives another plan; the same, the same.")
        objectives = {
            name: f"To be kept small: {meaning}." for name, meaning in DRAW_OBJECTIVES.items()
        }
        self.lists = {
            "objective": choices(objectives),
            "solver": choices({name: solver.summary for name, solver in DRAW_SOLVERS.items()}),
            "centers": combo(dict(CENTRES), "Where a district's centre may lie."),
            "effort": choices(dict.fromkeys(EFFORTS, "How long to search.")),
        }
        offer_able_solvers(self.lists["objective"], self.lists["solver"])
        self.more = QToolButton()
        self.more.setText("…")
        self.more.setToolTip(tip("More options: a solver's budget, epsilon and coreset."))
        self.more.clicked.connect(self._ask_dials)
        self.rules = button(
            "", "Whole counties and communities, nesting, incumbents, seats and pins."
        )
        self.rules.setStyleSheet("padding: 3px")
        self.rules.clicked.connect(lambda: edit_rules(self, session))
        self.count = spin(1, MOST, 1, "Draw so many distinct plans, and compare them.")
        self.start = combo(
            dict(STARTS), "This plan: keep its names and locks, and move few people."
        )
        self.start.activated.connect(self._choose_start)
        self.fold = Fold("More options", self._expert_fields())
        self.fold.toggled.connect(lambda is_open: session.put("shows_more_options", is_open))
        layout = form()
        layout.addRow("Districts", self.k)
        layout.addRow("Tolerance", self.tolerance)
        layout.addRow("Start from", self.start)
        layout.addRow("Rules", self.rules)
        layout.addRow(self.fold)
        self.tolerance.committed.connect(self.commit_tolerance)
        session.edited.connect(lambda moved: self._show_rules() if moved is None else None)
        session.setting_changed.connect(
            lambda name: self._show_rules() if name in ("rules", COMMUNITIES) else None
        )
        self.setLayout(layout)
        self._is_restoring = False
        session.opened.connect(self._restore)
        session.plans_changed.connect(self._follow_plan)
        changes = [widget.currentIndexChanged for widget in self.lists.values()]
        for signal in (*changes, self.k.valueChanged, self.seed.valueChanged):
            signal.connect(self._store)

    def commit_tolerance(self) -> None:
        """There is one tolerance: that of the plan on the map, which a new plan gets too."""
        if not self._session.can_edit:
            return
        tolerance = self.tolerance.value()  # a slip stays in the box, and stops the solver too
        self._session.reshape_blank(self.k.value(), tolerance)
        self._session.editor.set_tolerance(tolerance)
        self.tolerance.set_value(tolerance)

    def options(self, **instead: Any) -> DrawOptions:
        asked = {name: widget.currentData() for name, widget in self.lists.items()}
        asked |= {"k": self.k.value(), "seed": self.seed.value()}
        dials = self._session.get("dials", dict[str, Any]())
        asked |= {name: dials.get(name) for name in DIALS}
        asked["tolerance"] = self._session.editor.setup.tolerance
        return DrawOptions(**asked | instead)

    def _expert_fields(self) -> QFormLayout:
        effort, layout = QHBoxLayout(), form()
        effort.setSpacing(2)
        effort.addWidget(self.lists["effort"], 1)
        effort.addWidget(self.more)
        layout.addRow("Plans", self.count)
        layout.addRow("Effort", effort)
        layout.addRow("Objective", self.lists["objective"])
        layout.addRow("Solver", self.lists["solver"])
        layout.addRow("Centres", self.lists["centers"])
        layout.addRow("Seed", self.seed)
        return layout

    def _choose_start(self) -> None:
        rules = replace(self._session.rules, from_plan=self.start.currentData())
        self._session.put("rules", rules.to_json())

    def _follow_plan(self) -> None:
        """After an import, or on turning to another plan, Draw makes as many districts."""
        editor = self._session.editor
        if self.k.isEnabledTo(self) and not editor.is_untouched:
            self.k.setValue(editor.k)

    def _ask_dials(self) -> None:
        dialog = DialsDialog(self, self._session.get("dials", dict[str, Any]()))
        if dialog.ask():
            self._session.put("dials", dialog.extras)

    def _show_rules(self) -> None:
        editor, rules = self._session.editor, self._session.rules
        count = rules.count - rules.from_plan + bool(editor.setup.pins)
        self.rules.setText(f"{count} in force…" if count else "none…")
        choose(self.start, rules.from_plan)
        self.tolerance.set_value(editor.setup.tolerance)
        decided = editor.k if rules.from_plan else len(rules["seats"])
        self.k.setEnabled(not decided)
        if decided:
            self.k.setValue(decided)

    def _store(self) -> None:
        if self._session.is_open and not self._is_restoring:
            with suppress(InputError):  # a solver that is about to follow the objective
                options = self.options(**dict.fromkeys(DIALS))
                names = ("k", "seed", *self.lists)
                self._session.put("draw", {name: getattr(options, name) for name in names})
                self._session.reshape_blank(options.k, options.tolerance)

    def _restore(self) -> None:
        if not self._session.is_open:
            return
        try:
            options = DrawOptions(**self._session.get("draw", dict[str, Any]()))
        except (InputError, TypeError):
            options = DrawOptions(self._session.editor.k)
        self._is_restoring = True
        self.k.setValue(options.k)
        self.fold.set_open(self._session.get("shows_more_options", False))
        self.seed.setValue(min(options.seed, self.seed.maximum()))
        for name, widget in self.lists.items():
            choose(widget, getattr(options, name))
        self._is_restoring = False
