"""A plan in the project: a layer of blocks that the user edits, and the districts that follow."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from qgis.core import NULL, QgsFeature, QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ..engine.watcher import Problem
from .jobs import DISTRICT
from .layer_copy import LayerCopy, text_of
from .layer_rules import recalled
from .plan_record import LASTING, PlanRecord
from .request import Request, percent
from .style import add_category, spare_colour
from .tally import Balance, Tally


class Plan(QObject):
    """Edits go through the layer's edit buffer, so QGIS's undo and all its other tools apply."""

    changed = pyqtSignal()

    def __init__(self, blocks: QgsVectorLayer, record: PlanRecord) -> None:
        super().__init__()
        self.blocks, self.record = blocks, record
        self.revision = 0  # counts edits, so that an answer to an older plan can be told
        self._tally: Tally | None = None
        self._announce = QTimer(self)  # once for an edit, not once for each of its blocks
        self._announce.setSingleShot(True)
        self._announce.timeout.connect(self.changed)
        self._connections: list[Any] = [
            (blocks.attributeValueChanged, self._value_changed),
            (blocks.geometryChanged, self._edited),
            (blocks.editingStarted, self._reconnect),
            (blocks.editingStopped, self._recount),  # saving renumbers new features
            (blocks.afterCommitChanges, self._recount),
            (blocks.featureAdded, self._replaced),
            (blocks.featureDeleted, self._replaced),
            (blocks.subsetStringChanged, self._replaced),
            (blocks.dataSourceChanged, self._replaced),
            (blocks.updatedFields, self._recount),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    def close(self) -> None:
        self._announce.stop()
        for signal, slot in self._connections:
            signal.disconnect(slot)

    @property
    def districts(self) -> QgsVectorLayer | None:
        layer = QgsProject.instance().mapLayer(self.record.districts_layer)
        return layer if layer is not None and layer.isValid() else None

    @property
    def tally(self) -> Tally:
        if self._tally is None:
            self._tally = self._count()
        return self._tally

    def balance(self) -> Balance:
        return self.tally.balance(self.record.seats)

    def colour(self, name: str) -> str:
        """A district that is new gets its colour, on the map too, when it is first asked for."""
        colours = self.record.colours
        if name not in colours:
            colours[name] = spare_colour(len(colours))
            self.record.store(self.blocks)
            for layer in filter(lambda layer: layer is not None, (self.blocks, self.districts)):
                add_category(layer, name, colours[name])
        return colours[name]

    def lock(self, name: str, locked: bool) -> None:
        others = [other for other in self.record.locked if other != name]
        self.record.locked = [*others, name] if locked else others
        self.record.store(self.blocks)

    def set_tolerance(self, tolerance: float) -> None:
        self.record.tolerance = tolerance
        self.record.store(self.blocks)

    def assign_selected(self, name: str | None) -> int:
        """Move the selected blocks as one undo step. Gives the number that locks held back."""
        selected, district_of = self.blocks.selectedFeatureIds(), self.tally.district_of
        if not selected:
            raise Problem(f"Nothing is selected in {self.blocks.name()}; select some blocks in it.")
        if name in self.locked():
            raise Problem(f"District {name} is locked; untick its lock to add blocks to it.")
        moving = [block for block in selected if district_of.get(block, name) != name]
        free = [block for block in moving if district_of[block] not in self.record.locked]
        step = f"Assign to district {name}" if name else "Unassign blocks"
        self._edit(dict.fromkeys(free, name), step)
        return len(moving) - len(free)

    def adopt(self, district_of: Mapping[str | None, str | None], step: str) -> float:
        """Take over the engine's assignment as one undo step. Gives the people moved."""
        now, changes = self.tally.district_of, {}
        for feature in self._attributes([self.record.id_field]):
            block = text_of(feature[self.record.id_field])
            if block not in district_of:
                raise Problem(
                    f"The block {block} cannot be told from the others; "
                    f"give each block its own value in {self.record.id_field}."
                )
            if district_of[block] != now[feature.id()]:
                changes[feature.id()] = district_of[block]
        self._edit(changes, step)
        return sum(self.tally.people_of[block] for block in changes)

    def locked(self) -> list[str]:
        return [name for name in self.tally.names() if name in self.record.locked]

    def score_request(self, all_fields: bool = False) -> Request:
        """Scores the plan as it is now, saved or not."""
        record = self.record
        rules = {flag: recalled(value, insist=False) for flag, value in record.options.items()}
        whole = rules.get("keep-whole", [])
        named = (
            *whole,
            rules.get("within"),
            rules.get("water"),
            *filter(_is_land_area, self.blocks.fields().names()),
        )
        needed = {
            record.id_field,
            record.pop_field,
            DISTRICT,
            *(n for n in named if isinstance(n, str)),
        }
        kept = set(self.blocks.fields().names()) - {"fid"} if all_fields else needed
        options = {flag: rules.get(flag) for flag in (*LASTING, "within", "apart")}
        options |= {"plan-column": DISTRICT, "splits": whole, **self._terms()}
        return Request("score", LayerCopy.of_layer(self.blocks, only=kept), options)

    def rebalance_request(self, search: Mapping[str, Any]) -> Request:
        options = {
            flag: recalled(value, insist=True) for flag, value in self.record.options.items()
        }
        options |= {**search, **self._terms()}
        options |= {"from": DISTRICT, "lock": self.locked()}
        return Request("draw", self.score_request(all_fields=True).units, options)

    def measures(self) -> dict[str, dict[str, Any]]:
        """By district, its fields in the districts layer, as last checked by the engine."""
        layer = self.districts
        if layer is None:
            return {}
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        names = layer.fields().names()
        rows = [
            {name: value for name, value in zip(names, feature.attributes()) if value != NULL}
            for feature in layer.dataProvider().getFeatures(request)
        ]
        return {text_of(row.get(DISTRICT)) or "": row for row in rows}

    def matches_districts(self) -> bool:
        """False if, say, edits were discarded when the project was last closed."""
        drawn = {
            name: (row.get("blocks"), round(row.get("population", 0), 3))
            for name, row in self.measures().items()
        }
        blocks = self.tally.blocks
        return drawn == {
            r.name: (blocks[r.name], round(r.population, 3)) for r in self.balance().rows
        }

    def replace_districts(self, features: list[QgsFeature]) -> None:
        layer = self.districts
        if layer is None:
            return
        provider, fresh = layer.dataProvider(), []
        for feature in features:
            values = dict(zip(feature.fields().names(), feature.attributes()), fid=None)
            copy = QgsFeature(provider.fields())
            copy.setGeometry(feature.geometry())
            copy.setAttributes([values.get(name) for name in provider.fields().names()])
            fresh.append(copy)
        old = [feature.id() for feature in provider.getFeatures()]
        written = provider.addFeatures(fresh)[0] and provider.deleteFeatures(old)
        self._reconnect()
        if not written:
            raise Problem(f"{layer.name()} cannot be updated; check that its file is writable.")
        layer.updateExtents()

    def _terms(self) -> dict[str, Any]:
        record, names = self.record, self.tally.names()
        seats = ",".join(str(record.seats.get(name, 1)) for name in names) if record.seats else None
        tolerance = percent(record.tolerance)
        return {
            "id": record.id_field,
            "pop": record.pop_field,
            "tolerance": tolerance,
            "seats": seats,
            "zero": "district" if "0" in names else None,
        }

    def _edit(self, changes: Mapping[int, str | None], step: str) -> None:
        if not changes:
            return
        layer = self.blocks
        if not layer.isEditable() and not layer.startEditing():
            raise Problem(f"{layer.name()} cannot be edited; check that its file is writable.")
        index = layer.fields().indexOf(DISTRICT)
        kind = int if layer.fields().at(index).isNumeric() else str
        values = {name: NULL if name is None else kind(name) for name in set(changes.values())}
        layer.beginEditCommand(step)
        for block, name in changes.items():
            layer.changeAttributeValue(block, index, values[name])
        layer.endEditCommand()
        layer.triggerRepaint()

    def _count(self) -> Tally:
        layer, record = self.blocks, self.record
        if not layer.isValid():
            raise Problem(f"The file of {layer.name()} is missing; repair the layer's source.")
        if layer.subsetString():
            raise Problem(f"A filter hides some blocks of {layer.name()}; clear it to go on.")
        for name in (record.id_field, record.pop_field, DISTRICT):
            if layer.fields().indexOf(name) < 0:
                raise Problem(f"{layer.name()} has lost its field {name}; restore it to go on.")
        tally = Tally()
        for feature in self._attributes([record.pop_field, DISTRICT]):
            people = text_of(feature[record.pop_field]) or "0"
            try:
                tally.add(feature.id(), float(people), text_of(feature[DISTRICT]))
            except ValueError as error:
                raise Problem(
                    f"“{people}” in {record.pop_field} is not a number; correct it to go on."
                ) from error
        return tally

    def _attributes(self, names: Collection[str]) -> Any:
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        return self.blocks.getFeatures(request.setSubsetOfAttributes(names, self.blocks.fields()))

    def _value_changed(self, block: int, index: int, value: Any) -> None:
        name = self.blocks.fields().at(index).name()
        if name == DISTRICT and self._tally is not None and block in self._tally.district_of:
            self._tally.move(block, text_of(value))
            self._edited()
        elif name in (DISTRICT, self.record.pop_field, self.record.id_field):
            self._replaced()

    def _reconnect(self) -> None:
        """Writing switches a GeoPackage's journal. A reader that was drawing the map at that
        moment then finds no features, and QGIS 3.22 would use it again."""
        for layer in (self.blocks, self.districts):
            if layer is not None:
                layer.dataProvider().reloadData()
                layer.triggerRepaint()

    def _edited(self, *_: Any) -> None:
        self.revision += 1
        self._announce.start()

    def _recount(self, *_: Any) -> None:
        self._tally = None
        self._announce.start()

    def _replaced(self, *_: Any) -> None:
        self._recount()
        self._edited()


def _is_land_area(field: str) -> bool:
    """By these the engine knows water without being told."""
    return field.lower().startswith(("aland", "arealand"))
