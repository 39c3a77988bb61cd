"""A plan in the project: a layer of blocks that the user edits, and what is counted from it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from qgis.core import NULL, QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..core.geopackage import DISTRICT
from ..core.layer_copy import text_of
from ..core.style import add_category, spare_colour
from ..engine.watcher import Problem
from .marks import BASELINE, HELD, MARKS, PINNED, add_marks, digest_of, unwritable
from .overlay import Overlay, add_overlay
from .record import PlanRecord, layer_called
from .tally import Balance, Tally

Names = Mapping[int, "str | None"]  # a district for each of some blocks


class Plan(QObject):
    """Edits go through the layer's edit buffer, so QGIS's undo and all its other tools apply."""

    changed = pyqtSignal()

    def __init__(self, blocks: QgsVectorLayer, record: PlanRecord) -> None:
        super().__init__()
        self.blocks, self.record = blocks, record
        self.revision = 0  # counts what changes the score, so that a stale answer can be told
        self._tally: Tally | None = None
        self._marks: dict[str, dict[int, str]] = {}
        self.is_open, self._is_writing = True, False
        self._overlay = Overlay(blocks, record)
        self._soon = QTimer(self)  # once for an edit, not once for each of its blocks
        self._soon.setSingleShot(True)
        self._soon.timeout.connect(self.changed)
        self._connections: list[Any] = [
            (blocks.attributeValueChanged, self._value_changed),
            (blocks.geometryChanged, self.outdate),
            (blocks.beforeEditingStarted, self._try_to_prepare),
            (blocks.editingStarted, self.reconnect),
            (blocks.editingStopped, self.recount),  # saving renumbers new features
            (blocks.afterCommitChanges, self.recount),
            (blocks.featureAdded, self._replaced),
            (blocks.featureDeleted, self._replaced),
            (blocks.subsetStringChanged, self._replaced),
            (blocks.dataSourceChanged, self._replaced),
            (blocks.updatedFields, self.recount),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    def close(self) -> None:
        self.is_open = False
        self._soon.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)

    @property
    def districts(self) -> QgsVectorLayer | None:
        return layer_called(self.record.districts_layer)

    @property
    def tally(self) -> Tally:
        return self._tally or self._read()

    def marked(self, field: str) -> dict[int, str]:
        """The blocks that have a district in one of the fields of marks."""
        if self._tally is None:
            self._read()
        return self._marks[field]

    def moved(self) -> list[int]:
        """From the baseline. As in the engine, a block that either plan leaves out has not."""
        now, pairing = self.tally.district_of, self.record.pairing
        before = self.marked(BASELINE) if self.record.baseline else {}
        pairs = ((block, now[block], name) for block, name in before.items())
        return [block for block, new, old in pairs if new and pairing.get(new, new) != old]

    def balance(self) -> Balance:
        return self.tally.balance(self.record.seats)

    def locked(self) -> list[str]:
        return [name for name in self.tally.names() if name in self.record.locked]

    def colour(self, name: str) -> str:
        """A district that is new gets its colour, on the map too, when it is first asked for."""
        colours = self.record.colours
        if name not in colours:
            colours[name] = spare_colour(len(colours))
            self.store()
            for layer in filter(lambda layer: layer is not None, (self.blocks, self.districts)):
                add_category(layer, name, colours[name])
        return colours[name]

    def store(self) -> None:
        self.record.store(self.blocks)

    def lock(self, name: str, locked: bool) -> None:
        others = [other for other in self.record.locked if other != name]
        self.record.locked = [*others, name] if locked else others
        self.store()

    def set_shares(self, shares: list[dict[str, str]]) -> None:
        self.record.shares = shares
        self.store()
        self.recount()

    def show_marks(self) -> None:
        self._overlay.show(self.marked(HELD), self.marked(PINNED), self.moved())

    def prepare(self) -> None:
        """A plan of an earlier version gets its marks when it is first changed."""
        has_pins = bool(self.record.options.get("pin"))
        add_marks(self.blocks, self.record)
        add_overlay(self.blocks, self.record)
        if has_pins:
            self.recount()

    def write(self, step: str, values: Mapping[str, Names]) -> None:
        """Set fields of some blocks, as one undo step."""
        layer = self.blocks
        now: dict[str, Names] = {DISTRICT: self.tally.district_of, **self._marks}
        changes = [
            (field, block, name)
            for field, names in values.items()
            for block, name in names.items()
            if now[field].get(block) != name
        ]
        if not changes:
            return
        if layer.fields().indexOf(HELD) < 0:
            self.prepare()
        if not layer.isEditable() and not layer.startEditing():
            raise unwritable(layer)
        fields = layer.fields()
        indexes = {field: fields.indexOf(field) for field in values}
        kinds = {field: int if fields.field(field).isNumeric() else str for field in values}
        self._is_writing = True
        layer.beginEditCommand(step)
        try:
            for field, block, name in changes:
                value = NULL if name is None else kinds[field](name)
                layer.changeAttributeValue(block, indexes[field], value)
        finally:
            layer.endEditCommand()
            self._is_writing = False
        layer.triggerRepaint()

    def reconnect(self) -> None:
        """Writing switches a GeoPackage's journal. A reader that was drawing the map at that
        moment then finds no features, and QGIS 3.22 would use it again."""
        for layer in (self.blocks, self.districts, layer_called(self.record.baseline_layer)):
            if layer is not None:
                layer.dataProvider().reloadData()
                layer.triggerRepaint()

    def announce(self) -> None:
        self._soon.start()

    def outdate(self, *_: Any) -> None:
        """The engine's last score no longer holds."""
        self.revision += 1
        self.announce()

    def recount(self, *_: Any) -> None:
        self._tally = None
        self.announce()

    def _read(self) -> Tally:
        self._tally, self._marks = self._count()
        record, digest = self.record, digest_of(self._marks[BASELINE])
        # The file keeps a new baseline even if the project, which has its title, was not saved.
        if record.baseline and digest != record.baseline_digest:
            record.baseline, record.baseline_digest = "an unnamed plan", digest
            if (layer := layer_called(record.baseline_layer)) is not None:
                layer.setName("Baseline")
            self.outdate()
        return self._tally

    def _count(self) -> tuple[Tally, dict[str, dict[int, str]]]:
        layer, record, fields = self.blocks, self.record, self.blocks.fields()
        if not layer.isValid():
            raise Problem(f"The file of {layer.name()} is missing; repair the layer's source.")
        if layer.subsetString():
            raise Problem(f"A filter hides some blocks of {layer.name()}; clear it to go on.")
        for name in (record.id_field, record.pop_field, DISTRICT):
            if fields.indexOf(name) < 0:
                raise Problem(f"{layer.name()} has lost its field {name}; restore it to go on.")
        sums = {name: list(map(fields.indexOf, self._terms(name))) for name in self._columns()}
        sums = {name: terms for name, terms in sums.items() if min(terms) >= 0}
        people, district = fields.indexOf(record.pop_field), fields.indexOf(DISTRICT)
        marked = {name: fields.indexOf(name) for name in MARKS if fields.indexOf(name) >= 0}
        wanted = {people, district, *marked.values(), *(i for one in sums.values() for i in one)}
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        tally, marks = Tally(list(sums)), {name: dict[int, str]() for name in MARKS}
        for feature in layer.getFeatures(request.setSubsetOfAttributes(list(wanted))):
            block, values = feature.id(), feature.attributes()
            counts = [
                sum(_number(values[i]) for i in terms) for terms in ([people], *sums.values())
            ]
            if math.isnan(counts[0]):
                raise Problem(
                    f"“{values[people]}” in {record.pop_field} is not a number; "
                    "correct it to go on."
                )
            tally.add(block, counts, text_of(values[district]))
            for field, index in marked.items():
                if mark := text_of(values[index]):
                    marks[field][block] = mark
        return tally, marks

    def _columns(self) -> list[str]:
        return [share[key] for share in self.record.shares for key in ("column", "of")]

    def _terms(self, column: str) -> list[str]:
        """A column is a field, or a sum of fields such as A+B."""
        return [column] if self.blocks.fields().indexOf(column) >= 0 else column.split("+")

    def _value_changed(self, block: int, index: int, value: Any) -> None:
        field, name = self.blocks.fields().at(index).name(), text_of(value)
        tally = self._tally if self._tally and block in self._tally.district_of else None
        if field == DISTRICT and not (tally and tally.district_of[block] == name):
            self._hold_edit_by_hand(block, name)
        if tally and field == DISTRICT:
            tally.move(block, name)
            self.outdate()
        elif tally and field in MARKS:
            self._marks[field].pop(block, None)
            self._marks[field].update({block: name} if name else {})
            self.announce()
        elif field in (DISTRICT, self.record.pop_field, self.record.id_field):
            self._replaced()
        elif field in MARKS or any(field in self._terms(column) for column in self._columns()):
            self.recount()

    def _hold_edit_by_hand(self, block: int, name: str | None) -> None:
        """What the attribute table or the field calculator moves is held, in the same undo step.

        The undo stack can undo nothing while a step is being put together.
        """
        layer = self.blocks
        if not self._is_writing and layer.isEditCommandActive() and not layer.undoStack().canUndo():
            index = layer.fields().indexOf(HELD)
            if index >= 0:
                layer.changeAttributeValue(block, index, NULL if name is None else name)

    def _try_to_prepare(self) -> None:
        with suppress(Problem):  # QGIS says itself that the layer cannot be edited
            self.prepare()

    def _replaced(self, *_: Any) -> None:
        self.recount()
        self.outdate()


def _number(value: Any) -> float:
    try:
        return float(value if isinstance(value, (int, float)) else text_of(value) or 0)
    except ValueError:
        return math.nan
