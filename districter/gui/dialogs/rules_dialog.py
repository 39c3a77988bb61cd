"""The rules that a real plan must follow."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QListWidgetItem, QSlider, QWidget

from districter.drawing.options import parse_seats
from districter.drawing.rules.places import locate
from districter.errors import InputError
from districter.geo.names import counted
from districter.gui.dialogs.base import Dialog, explain
from districter.gui.dialogs.communities import CommunityList, put_communities
from districter.gui.dialogs.source_box import SourceBox, memory_of
from districter.gui.panels.fields import fill
from districter.gui.session import Session
from districter.gui.theme import button, combo, label
from districter.plan.editing.pins import APART
from districter.project.named import groupings_of, parents_of
from districter.project.rules import Rules

LEVELS = 4
MOST_LISTED = 1000  # pins


class RulesDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Rules")
        self._setup, rules = session.editor.setup, session.rules
        self.pins = list(self._setup.pins)
        project, memory = session.project, memory_of(parent)
        self.keep_whole = [
            SourceBox(memory, "A layer of groups to keep whole", groupings_of(project), name)
            for name in (*rules["keep_whole"], *[""] * LEVELS)[
                : max(LEVELS, len(rules["keep_whole"]))
            ]
        ]
        self.within = SourceBox(
            memory, "The plan to nest within", parents_of(project), rules["within"]
        )
        self.homes = SourceBox(
            memory, "Named points to keep apart", (), next(iter(rules["apart"]), "")
        )
        self.communities = CommunityList(session)
        self.seats = QLineEdit(",".join(map(str, rules["seats"])))
        self.seats.setPlaceholderText("one each; or say 3,2,2,1")
        self._from_plan = rules.from_plan
        self.change = QSlider(Qt.Orientation.Horizontal)
        self.change.setRange(0, 100)
        self.change.setValue(round(100 * rules["change"]))
        self.pin_list, self.place, self.district = QListWidget(), QLineEdit(), combo(letters=12)
        self.place.setPlaceholderText("block id, or longitude,latitude")
        districts = (
            (f"in district {name}", number) for number, name in enumerate(self._setup.names)
        )
        fill(self.district, [*districts, ("kept apart", APART)])
        self.add, self.remove, self.error = (
            button("Add"),
            button("Remove"),
            label("", "error", True),
        )
        self._lay_out()
        self.add.clicked.connect(self._add_pin)
        self.remove.clicked.connect(self._remove_pin)
        self._list_pins()

    @property
    def rules(self) -> Rules:
        chosen = (box.value for box in self.keep_whole)
        values = {
            "keep_whole": tuple(dict.fromkeys(filter(None, chosen))),
            "within": self.within.value or None,
            "apart": tuple(filter(None, [self.homes.value])),
            "seats": parse_seats(self.seats.text().strip() or None),
            "change": self.change.value() / 100,
        }
        return Rules(values, self._from_plan)

    def accept(self) -> None:
        try:
            parse_seats(self.seats.text().strip() or None)
        except InputError as error:
            self._complain(error)
            return
        if not self.place.text().strip() or self._pin_place():
            super().accept()

    def _lay_out(self) -> None:
        fewest, compact = label("Move fewest people", "muted"), label("Most compact", "muted")
        for title, about, rows in (
            (
                "Keep whole",
                "Split as few of these as balance allows; the first matters most.",
                [self.keep_whole],
            ),
            (
                "Communities",
                "Draw them on the map with the lasso, in its mode Community.",
                [[self.communities]],
            ),
            ("Nest within", "Each district lies inside one of this plan's.", [[self.within]]),
            ("Incumbents", "A file of named points. No two share a district.", [[self.homes]]),
            ("Seats", "The members that each district of a new plan elects.", [[self.seats]]),
            (
                "Least change",
                "For Rebalance, and for a drawing that starts from the plan on the map.",
                [[fewest, self.change, compact]],
            ),
            (
                "Pins",
                "Blocks that must lie in a district, or apart. The map's tools set them too.",
                [[self.pin_list], [self.place, self.district, self.add, self.remove]],
            ),
        ):
            self.body.addWidget(label(title, "heading"))
            self.body.addWidget(label(about, "muted"))
            for widgets in rows:
                row = QHBoxLayout()
                for widget in widgets:
                    row.addWidget(widget)
                self.body.addLayout(row)
            self.body.addSpacing(6)
        self.body.addWidget(self.error)
        self.body.setSpacing(4)
        self.error.hide()
        self.pin_list.setFixedHeight(4 * self.fontMetrics().height())
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 28)
        for plain in (self.add, self.remove):
            plain.setAutoDefault(False)

    def _add_pin(self) -> None:
        self._pin_place()

    def _pin_place(self) -> bool:
        try:
            (block,) = locate(self._setup.blocks, [self.place.text()]).tolist()
        except InputError as error:
            self._complain(error)
            return False
        others = (pin for pin in self.pins if pin[0] != block)
        self.pins = [*others, (block, self.district.currentData())]
        self.place.clear()
        self._list_pins()
        return True

    def _remove_pin(self) -> None:
        del self.pins[self.pin_list.currentRow() - self.pin_list.count()]
        self._list_pins()

    def _list_pins(self) -> None:
        self.error.hide()
        self.pin_list.clear()
        if (earlier := len(self.pins) - MOST_LISTED) > 0:
            heading = QListWidgetItem(f"{counted(earlier, 'earlier pin')}, then:", self.pin_list)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
        for block, to in self.pins[-MOST_LISTED:]:
            where = "kept apart" if to == APART else f"in district {self._setup.names[to]}"
            self.pin_list.addItem(f"{self._setup.blocks.ids[block]} {where}")
        self.pin_list.setCurrentRow(self.pin_list.count() - 1)
        self.remove.setEnabled(bool(self.pins))

    def _complain(self, error: InputError) -> None:
        self.error.setText(explain(error))
        self.error.show()


def edit_rules(parent: QWidget, session: Session) -> None:
    dialog = RulesDialog(parent, session)
    if dialog.ask():
        if dialog.communities.is_changed:
            put_communities(session, dialog.communities.drawn)
        if dialog.rules.to_json() != session.rules.to_json():
            session.put("rules", dialog.rules.to_json())
            session.touched.emit()
        session.editor.set_pins(tuple(dialog.pins))
