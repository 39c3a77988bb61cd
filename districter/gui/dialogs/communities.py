"""Naming the communities of interest that are drawn on the map, and listing them."""

import numpy as np
from PyQt5.QtWidgets import QHBoxLayout, QWidget

from districter.arrays import Ints, distinct
from districter.geo.names import counted, people
from districter.gui.dialogs.base import Dialog
from districter.gui.panels.fields import fill
from districter.gui.session import Session
from districter.gui.theme import button, combo
from districter.project.communities import COMMUNITIES, as_setting, communities_of


class CommunityDialog(Dialog):
    def __init__(self, parent: QWidget, intro: str, names: list[str], name: str) -> None:
        super().__init__(parent, "Community", intro)
        self.name = combo({name: name for name in names}, letters=32)
        self.name.setEditable(True)
        self.name.setCompleter(None)
        self.name.editTextChanged.connect(lambda text: self.confirm.setEnabled(bool(text.strip())))
        self.name.setEditText(name)
        self.body.addWidget(self.name)
        self.name.setFocus()
        if line := self.name.lineEdit():
            line.selectAll()


class CommunityList(QWidget):
    """The communities, to be shown on the map, renamed or removed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.drawn, self.is_changed = communities_of(session.project), False
        self.names, self._session = combo(letters=24), session
        self.buttons = [button(text) for text in ("Show", "Rename…", "Remove")]
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.names, 1)
        for one, act in zip(self.buttons, (self._show, self._rename, self._remove), strict=True):
            one.setAutoDefault(False)
            one.clicked.connect(act)
            row.addWidget(one)
        self._list()

    def _show(self) -> None:
        name = self.names.currentData()
        self._session.sought.emit(self.drawn[name], name)

    def _rename(self) -> None:
        old = self.names.currentData()
        intro = "Give it a new name, or that of another community to join the two."
        dialog = CommunityDialog(self, intro, list(self.drawn), old)
        if dialog.ask():
            name, blocks = dialog.name.currentText().strip(), self.drawn.pop(old)
            self.drawn[name] = distinct(self.drawn.get(name, blocks), blocks)
            self.is_changed = True
            self._list()

    def _remove(self) -> None:
        del self.drawn[self.names.currentData()]
        self.is_changed = True
        self._list()

    def _list(self) -> None:
        population = self._session.blocks.population
        sizes = (
            (f"{name} ({people(population[own].sum())})", name) for name, own in self.drawn.items()
        )
        fill(self.names, sizes if self.drawn else [("none yet", None)])
        self.setEnabled(bool(self.drawn))


def add_to_community(parent: QWidget, session: Session, blocks: Ints) -> None:
    """The first community also becomes a rule, after whatever else is kept whole."""
    drawn, rules = communities_of(session.project), session.rules.to_json()
    size = f"{counted(len(blocks), 'block')} with {people(session.blocks.population[blocks].sum())}"
    free = (f"Community {number + 1}" for number in range(len(drawn) + 1))
    intro = f"{size}. Name a new community, or choose one to add them to."
    dialog = CommunityDialog(parent, intro, list(drawn), next(n for n in free if n not in drawn))
    if not dialog.ask():
        return
    name, is_first = dialog.name.currentText().strip(), not drawn
    drawn[name] = distinct(drawn.get(name, blocks), blocks)
    put_communities(session, drawn)
    if is_first:
        session.put("rules", rules | {"keep_whole": [*rules["keep_whole"], COMMUNITIES]})
    session.sought.emit(drawn[name], name)
    session.said.emit(
        f"{name} has {counted(len(drawn[name]), 'block')}. Rules lists the communities."
    )


def take_from_communities(session: Session, blocks: Ints) -> None:
    drawn = communities_of(session.project)
    put_communities(session, {name: own[~np.isin(own, blocks)] for name, own in drawn.items()})
    session.said.emit(f"{counted(len(blocks), 'block')}: now in no community.")


def put_communities(session: Session, communities: dict[str, Ints]) -> None:
    session.put(COMMUNITIES, as_setting(session.project, communities))
    session.touched.emit()
