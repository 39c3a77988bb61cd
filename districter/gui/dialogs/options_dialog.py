"""The options that few need. Each dialog takes and gives a setting of the project."""

from contextlib import suppress
from typing import Any

from PyQt5.QtWidgets import QDoubleSpinBox, QWidget

from districter.gui.dialogs.base import Dialog
from districter.gui.theme import choose, combo, form, tip

DIALS = ("budget", "epsilon", "coreset")


class DialsDialog(Dialog):
    """For the solvers that take them."""

    def __init__(self, parent: QWidget, before: dict[str, Any]) -> None:
        super().__init__(parent, "More options")
        self.fields = form()
        self.budget = self._number("Budget", before.get("budget"), "the effort's")
        self.epsilon = self._number("Epsilon", before.get("epsilon"), "the solver's", 3)
        self.coreset = self._number("Coreset", before.get("coreset"), "all blocks")
        self.budget.setToolTip(tip("The most guesses, for a solver that guesses."))
        self.epsilon.setToolTip(tip("The ε in the solver's guarantee."))
        self.coreset.setToolTip(tip("Place the centres for a sample of so many blocks."))
        self.body.addLayout(self.fields)

    @property
    def extras(self) -> dict[str, Any]:
        values = (int(self.budget.value()), self.epsilon.value(), int(self.coreset.value()))
        return {name: value or None for name, value in zip(DIALS, values, strict=True)}

    def _number(self, title: str, value: Any, unset: str, decimals: int = 0) -> QDoubleSpinBox:
        field = QDoubleSpinBox()
        field.setDecimals(decimals)
        field.setRange(0, 99 if decimals else 10**9)
        field.setSingleStep(0.1 if decimals else 100)
        field.setSpecialValueText(unset)
        field.setMinimumWidth(160)
        with suppress(TypeError, OverflowError):
            field.setValue(value)
        self.fields.addRow(title, field)
        return field


class SiteOptionsDialog(DialsDialog):
    def __init__(self, parent: QWidget, before: dict[str, Any], columns: list[str]) -> None:
        super().__init__(parent, before)
        self.even = self._number("Even loads", before.get("even_percent"), "not asked for", 2)
        self.even.setPrefix("±")
        self.even.setSuffix("%")
        self.even.setToolTip(tip("Open every site, each within this much of an even load."))
        self.site_id = combo({"found by itself": None, **{name: name for name in columns}})
        self.centers = combo({"At a block": "units", "Anywhere": "free"}, "Without candidates.")
        self.fields.addRow("Site names", self.site_id)
        self.fields.addRow("Centres", self.centers)
        choose(self.site_id, before.get("site_id"))
        choose(self.centers, before.get("centers"))

    @property
    def extras(self) -> dict[str, Any]:
        lists = {"site_id": self.site_id.currentData(), "centers": self.centers.currentData()}
        return {**super().extras, **lists, "even_percent": self.even.value()}
