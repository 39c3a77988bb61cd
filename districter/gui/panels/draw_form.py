"""What to ask of the solver."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from PyQt5.QtWidgets import QWidget

from districter.cluster.registry import EFFORTS, OBJECTIVES, SOLVERS
from districter.drawing.options import MOST_DISTRICTS, Options, parse_tolerance
from districter.errors import InputError
from districter.gui.panels.fields import ToleranceBox, choices, spin
from districter.gui.session import Session
from districter.gui.theme import choose, combo, form

CENTRES = {"Anywhere": "free", "At a block": "units"}


class DrawForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.k = spin(1, MOST_DISTRICTS, 5, "The number of districts.")
        self.tolerance = ToleranceBox()
        self.seed = spin(0, 2**31 - 1, 0, "Another seed gives another plan; the same, the same.")
        objectives = {name: f"Keeps small the {meaning}." for name, meaning in OBJECTIVES.items()}
        self.lists = {
            "objective": choices(objectives),
            "solver": choices({name: solver.summary for name, solver in SOLVERS.items()}),
            "centers": combo(dict(CENTRES), "Where a district's centre may lie."),
            "effort": choices(dict.fromkeys(EFFORTS, "How long to search.")),
        }
        layout = form()
        layout.addRow("Districts", self.k)
        layout.addRow("Tolerance", self.tolerance)
        for name, widget in self.lists.items():
            layout.addRow("Centres" if name == "centers" else name.capitalize(), widget)
        layout.addRow("Seed", self.seed)
        self.setLayout(layout)
        self._is_restoring = False
        session.opened.connect(self._restore)
        changes = [widget.currentIndexChanged for widget in self.lists.values()]
        for signal in (*changes, self.k.valueChanged, self.seed.valueChanged):
            signal.connect(self._store)
        self.tolerance.editTextChanged.connect(self._store)

    def options(self, **instead: Any) -> Options:
        asked = {name: widget.currentData() for name, widget in self.lists.items()}
        asked |= {"k": self.k.value(), "seed": self.seed.value()}
        if "tolerance" not in instead:
            asked["tolerance"] = self.tolerance.value()
        return Options(**asked | instead)

    def _store(self) -> None:
        if not self._is_restoring:
            with suppress(InputError):  # a tolerance that is half typed
                options = self.options()
                names = ("k", "tolerance", "seed", *self.lists)
                self._session.put("draw", {name: getattr(options, name) for name in names})

    def _restore(self) -> None:
        if not self._session.is_open:
            return
        try:
            options = Options(**self._session.get("draw", dict[str, Any]()))
            options = replace(options, tolerance=parse_tolerance(options.tolerance))
        except (InputError, TypeError):
            options = Options(self._session.editor.k)
        self._is_restoring = True
        self.k.setValue(options.k)
        self.tolerance.set_value(options.tolerance)
        self.seed.setValue(min(options.seed, self.seed.maximum()))
        for name, widget in self.lists.items():
            choose(widget, getattr(options, name))
        self._is_restoring = False
