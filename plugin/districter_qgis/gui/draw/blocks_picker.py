"""Choosing the layer of blocks, its fields, and how it is read."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsMapLayerProxyModel, QgsProject, QgsVectorLayer
from qgis.gui import QgsFieldComboBox, QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QCheckBox, QFormLayout

from ...core.layer_copy import LayerCopy, text_of
from ...engine.watcher import Problem
from ...plans.marks import BASELINE, HELD, PINNED
from ...plans.record import PlanRecord, plans_in_project
from ..widgets import file_picker, list_of, narrow, text_box

# Only a first offer, which the user sees. Left empty, a field is the engine's to recognise.
ID_NAME = r"geo_?id_?(\d\d)?|block_?id(\d\d)?"
POPULATION_NAME = r"(tot(al)?_?)?pop(ulation)?_?(\d\d|\d{4}|100)?|p1_001n|p0010001"
TABLES = "Tables (*.csv *.txt *.tsv *.xlsx *.dbf *.json);;All files (*)"


def field_picker(layers: QgsMapLayerComboBox, tip: str) -> QgsFieldComboBox:
    """The fields of whichever layer is chosen, or none."""
    picker = narrow(QgsFieldComboBox())
    picker.setAllowEmptyFieldName(True)
    picker.setToolTip(tip)
    picker.setLayer(layers.currentLayer())
    layers.layerChanged.connect(picker.setLayer)
    return picker


class BlocksPicker:
    """Puts its usual rows into one form and its rare ones into another."""

    def __init__(self, usual: QFormLayout, rare: QFormLayout) -> None:
        self.layer = narrow(QgsMapLayerComboBox())
        kinds = QgsMapLayerProxyModel.Filter
        self.layer.setFilters(kinds.PolygonLayer | kinds.PointLayer)
        self.selected_only = QCheckBox("Selected features only")
        self.id = field_picker(self.layer, "Differs for every block. If empty, it is looked for.")
        self.pop = field_picker(self.layer, "The people in each block. If empty, it is looked for.")
        self.queen = QCheckBox("Corners make neighbours (queen)")
        self.pop_table = file_picker("None", TABLES)
        self.pop_table.setToolTip("A Census or spreadsheet table, joined to the blocks by id.")
        self.table_id, self.table_pop = (text_box("Recognised by its name") for _ in range(2))
        self.decimal = list_of({"Automatic": None, "Point": "point", "Comma": "comma"})
        self.adjacency = file_picker("Found from the shapes", TABLES)
        self.adjacency.setToolTip("A table with the ids of two neighbours in each row.")

        usual.addRow("Blocks", self.layer)
        usual.addRow("", self.selected_only)
        usual.addRow("Id field", self.id)
        usual.addRow("Population field", self.pop)
        rare.addRow("Population table", self.pop_table)
        rare.addRow("Id column", self.table_id)
        rare.addRow("Population column", self.table_pop)
        rare.addRow("Decimal mark", self.decimal)
        rare.addRow("Neighbours table", self.adjacency)
        rare.addRow(self.queen)
        self.hide_overlays()
        self.layer.layerChanged.connect(self._offer_fields)
        self.pop_table.fileChanged.connect(self._table_changed)
        self._offer_fields(self.layer.currentLayer())
        self._table_changed("")

    def hide_overlays(self, *_: object) -> None:
        """A plan's baseline and marks have no people, yet the baseline would be offered first."""
        ids = {i for plan in plans_in_project() for i in (plan.baseline_layer, plan.marks_layer)}
        layers = QgsProject.instance().mapLayers().values()
        self.layer.setExceptedLayerList([layer for layer in layers if layer.id() in ids])

    def units(self) -> LayerCopy:
        layer = self.layer.currentLayer()
        if layer is None:
            raise Problem("There are no blocks; add a polygon or point layer to the project.")
        # If they are a plan's blocks, only its pins carry over to a new one.
        return LayerCopy.of_layer(layer, self.selected_only.isChecked()).without(HELD, BASELINE)

    def pins_field(self) -> str | None:
        layer = self.layer.currentLayer()
        index = -1 if layer is None else layer.fields().indexOf(PINNED)
        return PINNED if index >= 0 and any(map(text_of, layer.uniqueValues(index))) else None

    def options(self) -> dict[str, Any]:
        table = self.pop_table.filePath()
        return {
            "id": self.id.currentField(),
            "pop": self.table_pop.text().strip() if table else self.pop.currentField(),
            "pop-table": table,
            "table-id": table and self.table_id.text().strip(),
            "decimal": self.decimal.currentData(),
            "adjacency": self.adjacency.filePath(),
            "queen": self.queen.isChecked(),
        }

    def _table_changed(self, path: str) -> None:
        self.pop.setEnabled(not path)
        self.table_id.setEnabled(bool(path))
        self.table_pop.setEnabled(bool(path))

    def _offer_fields(self, layer: QgsVectorLayer | None) -> None:
        names = [] if layer is None else layer.fields().names()
        record = None if layer is None else PlanRecord.of(layer)
        known = (record.id_field, record.pop_field) if record else ("", "")
        for picker, pattern, name in zip((self.id, self.pop), (ID_NAME, POPULATION_NAME), known):
            found = [other for other in names if re.fullmatch(pattern, other, re.IGNORECASE)]
            picker.setField(name or (found[0] if len(found) == 1 else ""))
