"""What is always in view of a plan: verdict, the solver's help, chart, table and problems."""

import numpy as np
from PyQt5.QtCore import QPoint, Qt, QTimer
from PyQt5.QtWidgets import QHBoxLayout, QListWidget, QMenu, QToolButton, QVBoxLayout, QWidget

from districter.arrays import Ints
from districter.geo.names import counted, number
from districter.gui.commands import Commands
from districter.gui.dialogs.choices import ask_count
from districter.gui.dialogs.totals_dialog import choose_totals
from districter.gui.icons import icon
from districter.gui.panels.chart import BarChart, Bars
from districter.gui.panels.district_columns import LOCK_COLUMN, district_columns
from districter.gui.panels.fields import VerdictBox
from districter.gui.panels.table import Table
from districter.gui.session import Session
from districter.gui.theme import ACCENT, label, tip
from districter.plan.editing.live_verdict import live_verdict
from districter.plan.measures.demographics import Share
from districter.project.scoring import chosen_shares

DISTRICT_MENU = (
    *("zoom_district", "rename", "swap", "colour", "seats"),
    *("lock", "lock_others", "unlock_all", "release_district", "remove_district"),
)


class BalancePanel(QWidget):
    def __init__(self, session: Session, commands: Commands) -> None:
        super().__init__()
        self._session, self._commands = session, commands
        self._extra: list[Share] = []
        self.verdict, self.changes = VerdictBox(), label(wrap=True)
        self.held, self.release_button = label(role="muted"), QToolButton()
        self.release_button.setDefaultAction(commands["release_all"])
        self.release_button.setStyleSheet(f"color: {ACCENT}; padding: 0")
        self.chart, self.table = BarChart("Deviation of each district"), Table("Districts")
        self.problems, self._problems_title = QListWidget(), label(role="heading")
        self._ideal = label(role="muted")
        self.buttons = {name: commands.button(name) for name in ("rebalance", "redraw", "fill")}
        self.columns_button = QToolButton()
        self.columns_button.setText("Columns…")
        self.columns_button.setToolTip(tip("Add demographic columns to the table."))
        self._lay_out()
        self.columns_button.clicked.connect(self._choose_totals)
        self.chart.clicked.connect(session.choose_district)
        self.chart.double_clicked.connect(self.go_to)
        self.table.cell_double_clicked.connect(self._cell_double_clicked)
        self.table.cell_clicked.connect(self._cell_clicked)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_menu)
        for signal in (self.problems.itemClicked, self.problems.itemActivated):
            signal.connect(self._go_to_problem)
        session.edited.connect(self._refresh)
        session.diagnosed.connect(self._refresh)
        session.district_chosen.connect(self._show_chosen)
        session.setting_changed.connect(
            lambda name: self._refresh() if name in ("columns", "denominators") else None
        )
        session.busy_changed.connect(lambda: self.setEnabled(not session.job))

    def start_renaming(self) -> None:
        self.table.scrollTo(index := self.table.index_of(self._session.district))
        self.table.edit(index)

    def go_to(self, district: int | None = None) -> None:
        session = self._session
        if district is not None:
            session.choose_district(district)
        session.sought.emit(np.flatnonzero(session.editor.labels == session.district), "")

    def ask_seats(self) -> None:
        editor, district = self._session.editor, self._session.district
        question = f"How many members does district {editor.setup.names[district]} elect?"
        if seats := ask_count(self, "Seats", question, int(editor.seat_counts[district]), 999):
            editor.set_seats(district, seats)

    def _lay_out(self) -> None:
        helpers, target, tools = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for widget in self.buttons.values():
            helpers.addWidget(widget)
        target.addWidget(self._ideal, 1)
        target.addWidget(self.held)
        target.addWidget(self.release_button)
        tools.addWidget(label("Districts", "heading"), 1)
        tools.setSpacing(2)
        for name, picture in (("add_district", "plus"), ("remove_district", "minus")):
            tools.addWidget(self._commands.tool_button(name, icon(picture)))
        tools.addWidget(self.columns_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 10, 8)
        layout.addWidget(self.verdict)
        layout.addWidget(self.changes)
        layout.addLayout(helpers)
        layout.addLayout(target)
        layout.addWidget(self.chart)
        layout.addLayout(tools)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._problems_title)
        layout.addWidget(self.problems)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _refresh(self, moved: Ints | None = None) -> None:
        session, editor = self._session, self._session.editor
        if moved is None:
            self._extra = chosen_shares(session.project)
            per_seat = " per seat" if editor.setup.seats else ""
            self._ideal.setText(f"Ideal {number(editor.ideal)} people{per_seat}")
            self._show_problems()
        now = live_verdict(editor, session.diagnosis)
        state = "good" if now.is_good else "" if editor.is_blank else "bad"
        if now.is_good and not (session.diagnosis and session.is_diagnosed):
            now, state = live_verdict(editor, None), ""  # contiguity is yet to be checked
        self.verdict.say(state, now.headline, now.detail)
        self.changes.setText(session.changes.summary if session.changes else "")
        self.changes.setVisible(session.changes is not None)
        held = int(np.count_nonzero(editor.held))
        self.held.setText(f"{counted(held, 'block')} held" if held else "")
        self.release_button.setVisible(held > 0)
        self.table.show_columns(district_columns(session, self._extra), moved is not None)
        self._show_chosen()

    def _show_chosen(self) -> None:
        session, editor = self._session, self._session.editor
        setup, values, band, unit = editor.setup, editor.deviation, 1.0, ""
        if setup.tolerance or np.abs(values).max() > max(0.01 * editor.ideal, 5):
            values, unit = 100 * values / editor.ideal, "%"
            band = 100 * (setup.tolerance or 1 / editor.ideal)
        values = values * (not editor.is_blank)
        if editor.is_blank and not setup.tolerance:
            band, unit = 1.0, ""
        bars = Bars(values, setup.names, setup.colours, (-band, band), unit, session.district)
        self.chart.show_bars(bars)
        self.table.select(session.district)

    def _show_problems(self) -> None:
        found = self._session.diagnosis
        self.problems.clear()
        if found and found.problems:
            self.problems.addItems(problem.text for problem in found.problems)
            title = f"{counted(found.problem_count, 'place')} to check"
            if found.problem_count > len(found.problems):
                title += f" (the first {len(found.problems)})"
            self._problems_title.setText(title)
            rows = min(len(found.problems), 4)
            self.problems.setFixedHeight(rows * self.problems.sizeHintForRow(0) + 4)
        for widget in (self.problems, self._problems_title):
            widget.setVisible(self.problems.count() > 0)

    def _cell_clicked(self, district: int, column: int) -> None:
        editor = self._session.editor
        if column == LOCK_COLUMN:
            editor.lock([district], district not in editor.setup.locked)
        else:
            self._session.choose_district(district)

    def _cell_double_clicked(self, district: int, column: int) -> None:
        if column != LOCK_COLUMN:
            self.go_to(district)

    def _go_to_problem(self) -> None:
        if found := self._session.diagnosis:
            blocks = found.problems[self.problems.currentRow()].blocks
            self._session.sought.emit(blocks, "Place to check")

    def _choose_totals(self) -> None:
        choose_totals(self, self._session)
        if self._extra and (bar := self.table.horizontalScrollBar()):
            QTimer.singleShot(0, lambda: bar.setValue(bar.maximum()))  # once the panel has widened

    def _show_menu(self, at: QPoint) -> None:
        if (index := self.table.indexAt(at)).isValid() and (area := self.table.viewport()):
            self._session.choose_district(self.table.row_of(index))
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addActions(self._commands[name] for name in DISTRICT_MENU)
            menu.popup(area.mapToGlobal(at))
