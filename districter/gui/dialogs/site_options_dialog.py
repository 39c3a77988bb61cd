"""The options of a choice of sites that few need."""

from contextlib import suppress
from typing import Any

from PyQt5.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from districter.gui.dialogs.base import Dialog
from districter.gui.panels.fields import spin
from districter.gui.theme import choose, combo, form, tip


class SiteOptionsDialog(Dialog):
    def __init__(self, parent: QWidget, extras: dict[str, Any], columns: list[str]) -> None:
        super().__init__(parent, "More options for sites")
        self.site_id = combo({"found by itself": None, **{n: n for n in columns}}, letters=22)
        self.centers = combo({"At a block": "units", "Anywhere": "free"}, "Without candidates.")
        self.tolerance, self.epsilon = QDoubleSpinBox(), QDoubleSpinBox()
        self.tolerance.setRange(0, 99)
        self.tolerance.setPrefix("±")
        self.tolerance.setSuffix("%")
        self.tolerance.setToolTip(tip("Open every site, each within this much of an even load."))
        self.epsilon.setRange(0, 10)
        self.epsilon.setSingleStep(0.1)
        self.epsilon.setToolTip(tip("The ε in the solver's guarantee."))
        self.budget = spin(0, 2**31 - 1, 0, "The most guesses, in place of the effort's.")
        self.coreset = spin(0, 2**31 - 1, 0, "Choose the sites for a sample of so many blocks.")
        layout = form()
        layout.addRow("Site names", self.site_id)
        layout.addRow("Centres", self.centers)
        choose(self.site_id, extras.get("site_id"))
        choose(self.centers, extras.get("centers"))
        for title, name, unset, scale in (
            ("Even loads", "tolerance", "not asked for", 100),
            ("Budget", "budget", "the effort's", 1),
            ("Epsilon", "epsilon", "the solver's", 1),
            ("Coreset", "coreset", "all blocks", 1),
        ):
            field: QSpinBox = getattr(self, name)
            field.setSpecialValueText(unset)
            with suppress(TypeError, OverflowError):
                field.setValue(scale * (extras.get(name) or 0))
            layout.addRow(title, field)
        self.body.addLayout(layout)

    @property
    def extras(self) -> dict[str, Any]:
        return {
            "site_id": self.site_id.currentData(),
            "centers": self.centers.currentData(),
            "tolerance": self.tolerance.value() / 100 or None,
            **{n: getattr(self, n).value() or None for n in ("budget", "epsilon", "coreset")},
        }
