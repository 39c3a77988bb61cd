"""The Draw tab: from a layer of blocks to a plan, drawn anew or read from an existing one."""

from __future__ import annotations

import html
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QSlider,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from ...core.figures import in_words, rule_figures
from ...core.jobs import SavedPlan, make_plans
from ...core.request import Request, percent
from ...core.task import log
from ...engine.command import Engine
from ...plans.adding import add_to_project
from ...plans.relocation import profile_plans
from ..session import Session
from ..widgets import (
    button,
    file_picker,
    folded,
    form,
    narrow,
    row,
    scrolled,
    text_box,
    tolerance_box,
)
from .blocks_picker import BlocksPicker
from .download_dialog import DownloadDialog
from .plan_picker import PlanPicker
from .rules_picker import RulesPicker

CHOICES = {"objective": "Objective", "solver": "Solver", "effort": "Effort"}


class DrawTab(QWidget):
    plans_added = pyqtSignal(list)  # the ids of their blocks layers

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        content = QWidget()
        rows = form(content)
        self.existing_box, existing = folded("Existing plan")
        self.rules_box, rules = folded("Rules")
        self.more_box, more = folded("Input and output")

        self.download = DownloadDialog(session, self)
        self.download_button = button("Download US census blocks…", self.download.open)
        rows.addRow(self.download_button)
        self.blocks = BlocksPicker(rows, more)
        self.download.layer_added.connect(self.blocks.layer.setLayer)
        self.k, self.seed = QSpinBox(), QSpinBox()
        self.k.setRange(1, 2000)
        self.k.setValue(5)
        self.seed.setRange(0, 2**31 - 1)
        self.seed.setToolTip("The same seed gives the same plan; another seed, another plan.")
        self.tolerance = tolerance_box()
        self.choices = {option: narrow(QComboBox()) for option in CHOICES}
        rows.addRow("Districts", self.k)
        rows.addRow("Tolerance", self.tolerance)
        for option, label in CHOICES.items():
            rows.addRow(label, self.choices[option])
        rows.addRow("Seed", self.seed)

        self.existing = PlanPicker(self.blocks.layer, existing)
        self.score_button = button("Score and edit it", session.guarded(self._score))
        self.start_from = QCheckBox("Draw from it")
        self.start_from.setToolTip("“Draw districts” then mends this plan, moving few people.")
        self.change = QSlider(Qt.Orientation.Horizontal)
        self.change.setRange(0, 100)
        self.change.setToolTip("From moving the fewest people to the most compact districts.")
        self.locks = text_box("None", "Districts that must not change, such as 2, 7.")
        existing.addRow(self.score_button)
        existing.addRow(self.start_from)
        existing.addRow("Change", row(QLabel("least"), self.change, QLabel("compact")))
        existing.addRow("Locked", self.locks)
        self.rules = RulesPicker(session, self.blocks, rules)
        self.start_from.toggled.connect(self._count_districts)
        self.rules.seats.textChanged.connect(self._count_districts)
        self._count_districts()
        self.folder = file_picker("Beside the project, or in the profile")
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        more.addRow("Folder for plans", self.folder)
        for box in (self.existing_box, self.rules_box, self.more_box):
            rows.addRow(box)

        self.draw_button = button("Draw districts", session.guarded(self._draw))
        layout = QVBoxLayout(self)
        layout.addWidget(scrolled(content))
        layout.addWidget(self.draw_button)
        session.setting.changed.connect(self._list_choices)
        session.runner.busy_changed.connect(self.setDisabled)
        self._list_choices()

    def search_options(self) -> dict[str, Any]:
        return {"effort": self.choices["effort"].currentText(), "seed": self.seed.value()}

    def rule_options(self) -> dict[str, Any]:
        return {"objective": self.choices["objective"].currentText(), **self.rules.options()}

    def _draw(self) -> None:
        options: dict[str, Any] = {
            option: combo.currentText() for option, combo in self.choices.items()
        }
        options |= {
            **self.search_options(),
            **self.rules.options(),
            "pins": self.blocks.pins_field(),
        }
        if self.start_from.isChecked():
            locks = [name.strip() for name in self.locks.text().split(",")]
            options |= {"change": self.change.value() / 100, "lock": locks}
            options |= self.existing.start_options()
            name = f"{self.existing.name()} redrawn"
        else:
            options["k"] = len(options["seats"].split(",")) if options["seats"] else self.k.value()
            name = f"{options['k']} districts"
        self._start("Drawing districts", "draw", options, name)

    def _count_districts(self) -> None:
        """An existing plan, or a list of seats, says how many districts there are."""
        starting = self.start_from.isChecked()
        self.k.setEnabled(not (starting or self.rules.seat_list()))
        self.change.setEnabled(starting)
        self.locks.setEnabled(starting)

    def _score(self) -> None:
        options = {**self.existing.score_options(), **self.rules.score_options()}
        self._start("Scoring the plan", "score", options, self.existing.name())

    def _start(self, title: str, command: str, options: dict[str, Any], name: str) -> None:
        engine, units = self._session.setting.require(), self.blocks.units()
        tolerance = percent(self.tolerance.value())
        request = Request(command, units, {**self.blocks.options(), "tolerance": tolerance})
        request = request.adding(options)
        beside = QgsProject.instance().homePath()
        folder = Path(self.folder.filePath() or beside or profile_plans())
        start = self.existing.name() if command == "score" or "from" in options else ""
        work = partial(make_plans, engine, request, folder, f"{units.name}, {name}")
        self._session.runner.start(title, work, partial(self._add, request, engine, start))

    def _add(self, request: Request, engine: Engine, start: str, plans: list[SavedPlan]) -> None:
        layers = [add_to_project(saved, request, engine, start) for saved in reversed(plans)]
        self.plans_added.emit([layer.id() for layer in reversed(layers)])
        first = plans[0]
        log(f"Wrote {', '.join(str(saved.path) for saved in plans)}.")
        news = f"{in_words(rule_figures(first.summary))} The plan is saved as {first.path.name}."
        features, blocks = request.units.count, first.summary["blocks"]
        merged = (  # under a wrong id the engine's many remarks are only the symptoms
            f"{features:,} features became {blocks:,} blocks; if they should not have, "
            "choose an “Id field” that differs for every block."
        )
        self._session.tell(news.strip(), first.summary, cause=merged if blocks < features else "")

    def _list_choices(self) -> None:
        for option, combo in self.choices.items():
            choice, before = self._session.setting.choice("draw", option), combo.currentText()
            combo.clear()
            for index, (value, summary) in enumerate(choice.values.items()):
                combo.addItem(value)
                tip = summary and f"<p>{html.escape(summary)}</p>"
                combo.setItemData(index, tip, Qt.ItemDataRole.ToolTipRole)
            combo.setCurrentText(before if before in choice.values else choice.default or "")
