"""What to ask of a choice of sites."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from districter.cluster.registry import ALL_OBJECTIVES, DEFAULT_SITE_SOLVER, EFFORTS, SITE_SOLVERS
from districter.drawing.options import parse_tolerance
from districter.errors import InputError
from districter.geo.columns.attributes import attributes
from districter.geo.columns.counts import numeric_columns
from districter.geo.names import counted
from districter.gui.commands import Commands
from districter.gui.dialogs.options_dialog import DIALS, SiteOptionsDialog
from districter.gui.dialogs.shares_dialog import ask_shares
from districter.gui.memory import VECTORS, Memory
from districter.gui.panels.fields import FileField, choices, fill, offer_able_solvers, spin
from districter.gui.session import Session
from districter.gui.theme import button, choose, combo, form, label, tip
from districter.reading.vectors.files import read_attributes
from districter.siting.options import MOST_SITES, SiteOptions, parse_capacity, parse_share

INTRO = "Choose polling places, schools or other sites, and the blocks that each serves."


class SiteForm(QWidget):
    def __init__(self, session: Session, memory: Memory, commands: Commands) -> None:
        super().__init__()
        self._session = session
        self._columns: list[str] = []  # of the candidates
        self._is_restoring = False
        self.k = spin(1, MOST_SITES, 5, "The most sites to open.")
        self.candidates = FileField(memory, "any block", f"Sites ({VECTORS})")
        self.candidates.line.setToolTip(tip("A file of the places where a site may open."))
        self.capacity = combo(hint="The most people at a site: type a number or choose a column.")
        self.capacity.setEditable(True)
        self.capacity.setInsertPolicy(self.capacity.InsertPolicy.NoInsert)
        self.opening_cost = combo(hint="What opening a site costs; in person-km for median.")
        self.outliers = spin(0, 2**31 - 1, 0, "How many people may be left without a site.")
        self.outliers.setGroupSeparatorShown(True)
        objectives = {name: f"To be kept small: {text}." for name, text in ALL_OBJECTIVES.items()}
        self.lists = {
            "objective": choices(objectives),
            "solver": choices({name: solver.summary for name, solver in SITE_SOLVERS.items()}),
            "effort": choices(dict.fromkeys(EFFORTS, "How long to search.")),
        }
        self.seed = spin(0, 2**31 - 1, 0, "Another seed gives another search.")
        self.fair = button("", "Keep a group's share of every site within bounds.")
        self.more = button("More options…")
        self.choose_button = commands.button("choose_sites", "primary")
        offer_able_solvers(self.lists["objective"], self.lists["solver"])
        self._lay_out()
        self.fair.clicked.connect(self._ask_shares)
        self.more.clicked.connect(self._ask_more)
        self.candidates.changed.connect(self._list_columns)
        changes = [box.currentTextChanged for box in (self.capacity, self.opening_cost)]
        changes += [box.currentTextChanged for box in self.lists.values()]
        changes += [box.valueChanged for box in (self.k, self.outliers, self.seed)]
        for signal in (*changes, self.candidates.changed):
            signal.connect(self._store)
        session.opened.connect(self._restore)
        session.busy_changed.connect(lambda: self.setEnabled(not session.job))

    @property
    def extras(self) -> dict[str, Any]:
        return self._session.get("site_extras", dict[str, Any]())

    def options(self) -> SiteOptions:
        capacity, extras = self.capacity.currentText().strip(), self.extras
        chosen: dict[str, Any] = {name: extras.get(name) for name in DIALS}
        chosen |= {name: box.currentData() for name, box in self.lists.items()}
        return SiteOptions(
            k=self.k.value(),
            capacity=parse_capacity(capacity if capacity in self._columns else _plain(capacity)),
            opening_cost=self.opening_cost.currentData(),
            outliers=self.outliers.value(),
            fair=tuple(map(parse_share, self._shares)),
            tolerance=parse_tolerance(f"{extras.get('even_percent', 0)}%"),
            centers=extras.get("centers", "units"),
            seed=self.seed.value(),
            **chosen,
        )

    @property
    def _shares(self) -> list[str]:
        return [str(share) for share in self._session.get("site_shares", list[str]())]

    def _lay_out(self) -> None:
        fields = form()
        for title, field in (
            ("Sites", self.k),
            ("Candidates", self.candidates),
            ("Capacity", self.capacity),
            ("Opening cost", self.opening_cost),
            ("Unserved", self.outliers),
            ("Fair shares", self.fair),
            *((name.capitalize(), box) for name, box in self.lists.items()),
            ("Seed", self.seed),
        ):
            fields.addRow(title, field)
        if isinstance(line := self.capacity.lineEdit(), QLineEdit):
            line.setPlaceholderText("no limit")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 10, 10, 8)
        layout.addWidget(label(INTRO, "muted", wrap=True))
        layout.addSpacing(4)
        layout.addLayout(fields)
        layout.addWidget(self.more)
        layout.addSpacing(4)
        layout.addWidget(self.choose_button)
        layout.addStretch()

    def _list_columns(self) -> None:
        if not self._session.is_open:
            return
        self._columns = numeric = numeric_columns(self._session.blocks)
        if path := self.candidates.path:
            self._columns = numeric = []
            with suppress(InputError):  # choosing the sites will say what is wrong with it
                table = read_attributes(Path(path), None, [])
                self._columns = attributes(table)
                numeric = [name for name in self._columns if table[name].dtype.kind in "iuf"]
        typed = self.capacity.currentText()
        fill(self.capacity, ((name, name) for name in numeric))
        self.capacity.setEditText(typed)
        fill(self.opening_cost, [("none", None), *((name, name) for name in numeric)])

    def _ask_shares(self) -> None:
        if (shares := ask_shares(self, self._session.blocks, self._shares)) is not None:
            self._session.put("site_shares", shares)
            self._show_shares()

    def _show_shares(self) -> None:
        self.fair.setText(f"{counted(len(self._shares), 'group') if self._shares else 'off'}…")

    def _ask_more(self) -> None:
        dialog = SiteOptionsDialog(self, self.extras, self._columns if self.candidates.path else [])
        if dialog.ask():
            self._session.put("site_extras", dialog.extras)

    def _store(self) -> None:
        if not self._is_restoring:
            texts = {name: box.currentText() for name, box in self.lists.items()}
            texts |= {"capacity": self.capacity.currentText()}
            texts |= {"opening_cost": self.opening_cost.currentData()}
            counts = {name: getattr(self, name).value() for name in ("k", "outliers", "seed")}
            self._session.put("site", {**texts, **counts})
            self._session.put("candidates", self.candidates.path)

    def _restore(self) -> None:
        asked = self._session.get("site", dict[str, Any]())
        self._is_restoring = True
        self.candidates.set_paths([self._session.get("candidates", "")])
        self._list_columns()
        self.capacity.setEditText(str(asked.get("capacity", "")))
        self.opening_cost.setCurrentIndex(0)
        choose(self.opening_cost, asked.get("opening_cost"))
        for name, first in (("k", 5), ("outliers", 0), ("seed", 0)):
            value = asked.get(name)
            getattr(self, name).setValue(value % 2**31 if isinstance(value, int) else first)
        firsts = {"objective": "median", "solver": DEFAULT_SITE_SOLVER, "effort": "normal"}
        for name, box in self.lists.items():
            choose(box, asked.get(name, firsts[name]))
        self._show_shares()
        self._is_restoring = False


def _plain(number: str) -> str:
    """Without thousands separators."""
    return number.replace(",", "").replace(" ", "")
