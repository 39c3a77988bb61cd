"""Choosing the columns to add up for each district, and what each is a share of."""

from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QWidget

from districter.gui.dialogs.columns_dialog import ColumnsDialog
from districter.gui.panels.fields import fill
from districter.gui.session import Session
from districter.gui.theme import button, choose, combo, label
from districter.plan.measures.demographics import demographics, share_of
from districter.project.scoring import countable, share_in


class TotalsDialog(ColumnsDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        blocks = self._blocks = session.project.blocks
        columns, chosen = countable(blocks), session.get("columns", list[str]())
        super().__init__(parent, "Add these up for each district:", columns, chosen)
        self.denominators = dict(session.get("denominators", dict[str, Any]()))
        self._shares = [share_in(session.project, column) for column in columns]
        self.of = combo(hint="The denominator of the selected column.", letters=20)
        wholes = [share_of(blocks, blocks.pop_column, column) for column in columns]
        wholes.sort(key=lambda share: not share.universe)
        fill(self.of, [(share.whole, share.of) for share in wholes if "+" not in share.of])
        self.recognised = button("Tick race and age", "Every column that was recognised.")
        self.recognised.setAutoDefault(False)
        self.recognised.setEnabled(bool(demographics(blocks)))
        row = QHBoxLayout()
        row.addWidget(label("As a share of"))
        row.addWidget(self.of, 1)
        row.addWidget(self.recognised)
        self.body.addLayout(row)
        for place in range(len(columns)):
            self._name(place)
        self.list.currentRowChanged.connect(lambda at: choose(self.of, self._shares[at].of))
        self.list.setCurrentRow(0)
        self.of.activated.connect(self._divide)
        self.recognised.clicked.connect(self._tick_recognised)
        self.resize(560, 460)

    def _name(self, place: int) -> None:
        share = self._shares[place]
        self.items[place].setText(f"{share.title}, of {share.whole}")

    def _divide(self) -> None:
        place, of = self.list.currentRow(), self.of.currentData()
        column = self._shares[place].column
        self.denominators[column], self._shares[place] = of, share_of(self._blocks, column, of)
        self.items[place].setCheckState(Qt.CheckState.Checked)
        self._name(place)

    def _tick_recognised(self) -> None:
        for item in self.items[: len(demographics(self._blocks))]:
            item.setCheckState(Qt.CheckState.Checked)


def choose_totals(parent: QWidget, session: Session) -> None:
    dialog = TotalsDialog(parent, session)
    if dialog.ask():
        session.put("denominators", dialog.denominators)
        session.put("columns", dialog.chosen)
