"""The field in the map's corner that Ctrl+F opens, with what it has found."""

import numpy as np
import shapely
from PyQt5.QtCore import Qt
from PyQt5.QtGui import QKeyEvent
from PyQt5.QtWidgets import QLineEdit, QListWidget, QVBoxLayout

from districter.arrays import Floats
from districter.errors import present
from districter.gui.jobs import Job, Latest
from districter.gui.map.finding.coordinates import places_meant
from districter.gui.map.finding.gazetteer import Found, Gazetteer
from districter.gui.map.finding.words import reduced
from districter.gui.map.view import MapView
from districter.gui.panels.map_card import MapCard
from districter.gui.theme import label

WIDTH, ROWS = 380, 7
STEPS = {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}


class FindBox(MapCard):
    def __init__(self, view: MapView) -> None:
        super().__init__(view)
        self._view, self._session = view, view.session
        self._gazetteer: Gazetteer | None = None
        self._indexing: Job[Gazetteer] | None = None
        self._searcher = Latest(self._list)
        self._found: list[Found] = []
        self._atlas = self._session.atlas  # of the map on which the search began
        self._is_entered = False  # Return came before the results
        self.line, self.list, self.note = QLineEdit(), QListWidget(), label("", "muted", True)
        self.line.setPlaceholderText("Street, corner, place, district, block id or coordinates")
        self.line.setAccessibleName("Find")
        self.line.setClearButtonEnabled(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column = QVBoxLayout(self)
        column.setContentsMargins(5, 5, 5, 5)
        column.setSpacing(4)
        for widget in (self.line, self.list, self.note):
            column.addWidget(widget)
        self.line.textChanged.connect(self._search)
        self.list.clicked.connect(self._go)
        view.escaped.connect(self._leave)
        view.session.opened.connect(self._leave)
        view.scenery.shelf.changed.connect(self._forget)

    @property
    def is_idle(self) -> bool:
        return not self._indexing and self._searcher.is_idle

    def begin(self) -> None:
        self._atlas = self._session.atlas
        self.show()
        self.raise_()
        self.line.setFocus()
        self.line.selectAll()
        self._search()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """Takes every key that the field leaves, so that none of them moves the map."""
        if event is None:
            return
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._is_entered = not self.is_idle
            self._go()
        elif event.key() in STEPS and self._found:
            row = self.list.currentRow() + STEPS[Qt.Key(event.key())]
            self.list.setCurrentRow(row % len(self._found))
            self._go()

    def _leave(self) -> None:
        self._atlas = None
        if self.isVisible():
            self.hide()
            self._view.setFocus()

    def _forget(self) -> None:
        if self._indexing:
            self._indexing.cancel()
        self._searcher.drop()
        self._gazetteer = self._indexing = None
        if self.isVisible() and self._session.atlas is self._atlas:
            self._search()

    def _search(self) -> None:
        text, gazetteer, self._is_entered = self.line.text(), self._gazetteer, False
        if gazetteer:
            self._searcher.request(lambda: gazetteer.find(text))
        elif not self._indexing:
            blocks = self._session.blocks
            references = [layer.reference for layer in self._view.scenery.shelf.shown]
            self._indexing = Job(
                lambda progress: Gazetteer(blocks, references, progress),
                self._take,
                self._session.failed.emit,
            )
            self._show([], "")

    def _take(self, gazetteer: Gazetteer) -> None:
        self._gazetteer, self._indexing, is_entered = gazetteer, None, self._is_entered
        self._search()
        self._is_entered = is_entered

    def _list(self, named: list[Found]) -> None:
        if not self._searcher.is_idle:
            return
        text = self.line.text().strip()
        found = [*self._districts(text), *self._positions(text), *named]
        note = "Nothing like that is in what is loaded." * bool(text and not found)
        if note and not self._view.scenery.shelf.shown:
            note += " Streets need a reference layer."
        self._show(found, note)
        if self._is_entered:
            self._go()

    def _show(self, found: list[Found], note: str) -> None:
        self._found = found
        self.list.clear()
        self.list.addItems(f"{one.name}  ·  {one.what}{self._where(one)}" for one in found)
        self.list.setCurrentRow(0)
        self.list.setFixedHeight(min(len(found), ROWS) * self.list.sizeHintForRow(0) + 4)
        self.list.setVisible(bool(found))
        self.note.setText(note)
        self.note.setVisible(bool(note))
        self.fit(WIDTH)

    def _districts(self, text: str) -> list[Found]:
        editor, asked = self._session.editor, reduced(text)
        bare = asked.removeprefix(" district").removeprefix(" ward")
        return [
            Found(f"District {name}", editor.title, blocks=blocks)
            for district, name in enumerate(editor.setup.names)
            if text
            and (reduced(name) in (asked, bare) or (len(bare) > 4 and bare[:-1] in reduced(name)))
            if len(blocks := np.flatnonzero(editor.labels == district))
        ]

    def _positions(self, text: str) -> list[Found]:
        globe, atlas = present(self._view.scenery.globe), present(self._view.atlas)
        low, high = np.reshape(atlas.footprints.extent, (2, 2))

        def off(place: Floats) -> float:
            return float(np.abs(place - np.clip(place, low, high)).max())

        return [
            Found(globe.position(*place), "position", shapes=shapely.points([place]))
            for place in sorted(places_meant(text, globe), key=off)
            if off(place) <= (high - low).max()
        ]

    def _where(self, found: Found) -> str:
        """The district at its middle, which tells namesakes apart."""
        editor, blocks = self._session.editor, found.blocks
        if len(found.shapes) and self._view.atlas:
            middle = shapely.point_on_surface(found.shapes[len(found.shapes) // 2])
            at = middle.x, middle.y
            blocks = self._view.atlas.footprints.under(at, at, 0)[:1]
        if len(blocks) != 1 or (district := editor.labels[blocks[0]]) < 0:
            return ""
        is_spot = not shapely.length(found.shapes).any()
        return f", {'in' if is_spot else 'at'} district {editor.setup.names[district]}"

    def _go(self) -> None:
        if self._found and self.is_idle:
            found = self._found[self.list.currentRow()]
            self._view.highlight.clear()
            self._view.shader.mark(None)
            if len(found.shapes):
                self._view.highlight.show(found.shapes)
            else:
                self._session.sought.emit(found.blocks, found.name)
