"""The rules that a plan must follow: whole groups, nesting, seats, pins and incumbents."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QPlainTextEdit, QSpinBox

from ...core.layer_copy import LayerCopy, text_of
from ...engine.watcher import Problem
from ..session import Session
from ..widgets import button, column, narrow, row, text_box
from .blocks_picker import BlocksPicker, field_picker

PLACE = "A block's id or longitude,latitude"


class RulesPicker:
    def __init__(self, session: Session, blocks: BlocksPicker, rows: QFormLayout) -> None:
        self._session, self._blocks = session, blocks
        self.keep_whole = [narrow(QComboBox()) for _ in range(3)]
        self.keep_whole[0].setToolTip("Split as few of these as the balance allows.")
        kinds = QgsMapLayerProxyModel.Filter
        self.groups = _layers(
            kinds.PolygonLayer, "Precincts, towns or communities; they may overlap."
        )
        self.water = field_picker(blocks.layer, "The field that marks blocks of water.")
        self.within_field = field_picker(
            blocks.layer, "Each district lies inside one of this plan's."
        )
        self.within = _layers(kinds.PolygonLayer, "The same, for a layer of districts.")
        self.within_name = field_picker(self.within, "The field that names those districts.")
        self.homes = _layers(kinds.PointLayer, "Named points, of which no two share a district.")
        self.seats = text_box("One each", "The members of each district, such as 3,2,2,1.")
        self.pins = _lines(f"{PLACE}, then =district")
        self.apart = _lines(f"{PLACE}; each gets another district")
        self.alternatives = QSpinBox()
        self.alternatives.setRange(1, 50)
        self.alternatives.setToolTip("Draw this many different plans, and compare them.")
        self.pin_district = text_box("District")
        self.pin_district.setText("1")
        self.pin_button = button("Pin selected to", session.guarded(self._pin_selected))
        self.apart_button = button("Add selected", session.guarded(self._part_selected))

        for label, combo in zip(("Keep whole", "then", "then"), self.keep_whole):
            rows.addRow(label, combo)
        rows.addRow("then a layer", self.groups)
        rows.addRow("Water", self.water)
        rows.addRow("Nest within", self.within_field)
        rows.addRow("or a layer", column(self.within, self.within_name))
        rows.addRow("Incumbents", self.homes)
        rows.addRow("Seats", self.seats)
        rows.addRow("Pins", self.pins)
        rows.addRow("", row(self.pin_button, self.pin_district))
        rows.addRow("Keep apart", self.apart)
        rows.addRow("", self.apart_button)
        rows.addRow("Alternatives", self.alternatives)
        blocks.layer.layerChanged.connect(self._list_groups)
        session.setting.changed.connect(self._list_groups)
        self._list_groups()

    def options(self) -> dict[str, Any]:
        checked = self.score_options()
        return {
            "keep-whole": checked.pop("splits"),
            **checked,
            "pin": _entries(self.pins),
            "alternatives": self.alternatives.value() if self.alternatives.value() > 1 else None,
        }

    def score_options(self) -> dict[str, Any]:
        """The rules that a plan which exists can be checked against."""
        fields = [combo.currentText() for combo in self.keep_whole if combo.currentText()]
        within: str | LayerCopy = self.within_field.currentField()
        for parents in _copied(self.within):
            if within:
                raise Problem("A field and a layer both give the plan to nest within; keep one.")
            within = parents.as_districts(self.within_name.currentField())
        return {
            "splits": [*fields, *_copied(self.groups)],
            "water": self.water.currentField(),
            "within": within,
            "seats": self.seat_list(),
            "apart": [*_copied(self.homes), *_entries(self.apart)],
        }

    def seat_list(self) -> str:
        return ",".join(re.findall(r"[^,;\s]+", self.seats.text()))

    def _list_groups(self, *_: object) -> None:
        layer, engine = self._blocks.layer.currentLayer(), self._session.setting.engine
        levels = engine.option("keep-whole").words if engine else ()
        fields = [] if layer is None else layer.fields().names()
        for combo in self.keep_whole:
            before = combo.currentText()
            combo.clear()
            combo.addItems(["", *levels, *fields])
            combo.setCurrentText(before)

    def _pin_selected(self) -> None:
        for block in self._selected_ids():
            self.pins.appendPlainText(f"{block}={self.pin_district.text().strip()}")

    def _part_selected(self) -> None:
        for block in self._selected_ids():
            self.apart.appendPlainText(block)

    def _selected_ids(self) -> list[str]:
        layer, key = self._blocks.layer.currentLayer(), self._blocks.id.currentField()
        if layer is None or not layer.selectedFeatureCount():
            raise Problem("Nothing is selected; select some features in the layer of blocks.")
        if not key:
            raise Problem("Blocks are pinned by their id; choose the “Id field”.")
        return sorted(text_of(block[key]) or "" for block in layer.getSelectedFeatures())


def _layers(kind: Any, hint: str) -> QgsMapLayerComboBox:
    box = narrow(QgsMapLayerComboBox())
    box.setFilters(kind)
    box.setAllowEmptyLayer(True)
    box.setLayer(None)
    box.setToolTip(hint)
    return box


def _copied(box: QgsMapLayerComboBox) -> list[LayerCopy]:
    return [] if box.currentLayer() is None else [LayerCopy.of_layer(box.currentLayer())]


def _lines(hint: str) -> QPlainTextEdit:
    box = QPlainTextEdit()
    box.setPlaceholderText(hint)
    box.setTabChangesFocus(True)
    box.setFixedHeight(4 * box.fontMetrics().height())
    return box


def _entries(box: QPlainTextEdit) -> list[str]:
    return [line.strip() for line in box.toPlainText().splitlines() if line.strip()]
