"""Bounds on each group's share of every site."""

from contextlib import suppress

from PyQt5.QtWidgets import QDoubleSpinBox, QGridLayout, QWidget

from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.counts import counts_of, numeric_columns
from districter.gui.dialogs.base import Dialog
from districter.gui.panels.fields import spin
from districter.gui.theme import button, choose, combo, label
from districter.siting.options import parse_share

INTRO = (
    "Keep a group's share of every site's people within bounds. "
    "The law limits the use of race in drawing lines; take advice before you use it here."
)
TITLES = ("Group", "Of everyone", "At least", "At most", "Unserved")


class ShareRow:
    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        names = [name for name in numeric_columns(blocks) if name != blocks.pop_column]
        self.column = combo({"none": "", **{name: name for name in names}}, letters=14)
        self.overall, self.low, self.high = label(role="muted"), QDoubleSpinBox(), QDoubleSpinBox()
        for field in (self.low, self.high):
            field.setRange(0, 100)
            field.setDecimals(1)
            field.setSuffix("%")
        self.high.setValue(100)
        self.outliers = spin(-1, 2**31 - 1, -1, "The most people of this group without a site.")
        self.outliers.setSpecialValueText("any")
        self.column.currentIndexChanged.connect(self._show_overall)

    @property
    def text(self) -> str:
        """As --fair takes it."""
        limit = f":{self.outliers.value()}" if self.outliers.value() >= 0 else ""
        return f"{self.column.currentData()}:{self.low.value():g}%:{self.high.value():g}%{limit}"

    def _show_overall(self) -> None:
        name, blocks = self.column.currentData(), self._blocks
        share = counts_of(blocks, name).sum() / blocks.population.sum() if name else None
        self.overall.setText("" if share is None else f"{share:.1%}")


class SharesDialog(Dialog):
    def __init__(self, parent: QWidget, blocks: Blocks, shares: list[str]) -> None:
        super().__init__(parent, "Fair shares", INTRO)
        self._blocks, self._grid, more = blocks, QGridLayout(), button("Add a group")
        self.rows: list[ShareRow] = []
        for place, title in enumerate(TITLES):
            self._grid.addWidget(label(title, "muted"), 0, place)
        for text in shares:
            with suppress(InputError):
                share, row = parse_share(text), self._add_row()
                choose(row.column, share.column)
                row.low.setValue(100 * share.low)
                row.high.setValue(100 * share.high)
                row.outliers.setValue(-1 if share.outliers is None else int(share.outliers))
        self._add_row()
        more.setAutoDefault(False)
        more.clicked.connect(self._add_empty_row)
        self.buttons.addButton(more, self.buttons.ButtonRole.ResetRole)
        self.body.addLayout(self._grid)
        self.body.addStretch()
        self._grid.setHorizontalSpacing(12)
        self.rows[0].column.setFocus()

    def _add_empty_row(self) -> None:
        self._add_row().column.setFocus()

    def _add_row(self) -> ShareRow:
        self.rows.append(row := ShareRow(self._blocks))
        for place, field in enumerate((row.column, row.overall, row.low, row.high, row.outliers)):
            self._grid.addWidget(field, len(self.rows), place)
        return row


def ask_shares(parent: QWidget, blocks: Blocks, shares: list[str]) -> list[str] | None:
    dialog = SharesDialog(parent, blocks, shares)
    return [row.text for row in dialog.rows if row.column.currentData()] if dialog.ask() else None
