"""Which of the Census's blocks to download."""

from PyQt5.QtWidgets import QLineEdit, QWidget

from districter.census.states import STATES
from districter.gui.dialogs.base import Dialog
from districter.gui.theme import combo, form

INTRO = (
    "The 2020 TIGER/Line blocks come from the US Census Bureau, a whole state at a time "
    "(up to several hundred MB). They are kept, so each state is downloaded once."
)


class FetchDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Download Census blocks", INTRO, "Download")
        names = sorted((name, code) for code, (_, name) in STATES.items())
        self.state, self.counties = combo(dict(names), letters=34), QLineEdit()
        self.counties.setPlaceholderText("all; or their FIPS codes, such as 001, 003")
        layout = form()
        layout.addRow("State", self.state)
        layout.addRow("Counties", self.counties)
        self.body.addLayout(layout)
        self.state.setFocus()

    @property
    def county_codes(self) -> list[str]:
        return self.counties.text().replace(",", " ").split()
