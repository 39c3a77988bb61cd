"""Which of the Census's blocks to download, and what with them."""

from PyQt5.QtWidgets import QCheckBox, QLineEdit, QVBoxLayout, QWidget

from districter.census.naming import Namesakes, UnclearName
from districter.census.states import STATES
from districter.census.wanted import EXTRAS, Wanted
from districter.gui.dialogs.base import Dialog
from districter.gui.theme import BAD, choose, combo, form, label, tip

INTRO = (
    "The 2020 blocks and counts come from the US Census Bureau, a whole state at a time "
    "(up to several hundred MB). They are kept, so each file is downloaded once."
)
PLACE_TIP = "The city or town comes whole. If several have its name, give its county too."


class FetchDialog(Dialog):
    """`before` and `problem` are for a second try."""

    def __init__(
        self, parent: QWidget, before: Wanted | None = None, problem: UnclearName | None = None
    ) -> None:
        super().__init__(parent, "Download Census blocks", INTRO, "Download")
        names = sorted((name, code) for code, (_, name) in STATES.items())
        self.state = combo(dict(names), letters=40)
        self.counties, self.place = QLineEdit(), QLineEdit()
        self.counties.setPlaceholderText("all; or names or codes, such as Kent, 007")
        self.place.setPlaceholderText("all; or one name, such as Providence")
        self.place.setToolTip(tip(PLACE_TIP))
        self.extras = {extra: QCheckBox(text) for extra, text in EXTRAS.items()}
        boxes = QVBoxLayout()
        for extra, box in self.extras.items():
            box.setChecked(before is None or before.asks_for(extra))
            boxes.addWidget(box)
        layout = form()
        layout.addRow("State", self.state)
        layout.addRow("Counties", self.counties)
        layout.addRow("City or town", self.place)
        layout.addRow("Also bring", boxes)
        self.body.addLayout(layout)
        if problem:
            self._show_problem(problem)
        self.state.setFocus()
        if before:
            choose(self.state, before.state)
            self.counties.setText(", ".join(before.counties))
            self.place.setText(before.place or "")
            (self.place if before.place else self.counties).setFocus()

    def _show_problem(self, problem: UnclearName) -> None:
        self.problem = label(str(problem), wrap=True)
        self.problem.setStyleSheet(f"color: {BAD}")
        self.body.addWidget(self.problem)
        if isinstance(problem, Namesakes):
            self.problem.setText("Several cities or towns have this name.")
            places = {str(place): place.geoid for place in problem.places}
            self.namesakes = combo({"Choose one…": "", **places})
            self.namesakes.currentIndexChanged.connect(self._take_namesake)
            self.body.addWidget(self.namesakes)
        width = self.sizeHint().width()
        self.resize(width, self.heightForWidth(width))  # Qt would clip a long text

    def _take_namesake(self) -> None:
        if geoid := self.namesakes.currentData():
            self.place.setText(geoid)

    @property
    def wanted(self) -> Wanted:
        counties = self.counties.text().strip(" ,;")
        ticked = tuple(extra for extra, box in self.extras.items() if box.isChecked())
        everything = len(ticked) == len(EXTRAS)
        return Wanted(
            self.state.currentData(),
            (counties,) if counties else (),
            self.place.text().strip() or None,
            () if everything else ticked,
            everything,
        )
