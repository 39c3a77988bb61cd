"""Choosing a plan that already exists: a field, a layer of districts, or a file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsMapLayerProxyModel
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QComboBox, QFormLayout

from ...core.layer_copy import LayerCopy
from ...core.request import PLAN
from ...engine.watcher import Problem
from ..widgets import column, file_picker, list_of, narrow, text_box
from .blocks_picker import field_picker

FIELD, FILE, LAYER = range(3)
FILES = "Plans (*.csv *.txt *.xlsx *.dbf *.json *.shp *.zip *.gpkg *.geojson);;All files (*)"


class PlanPicker:
    def __init__(self, blocks: QgsMapLayerComboBox, rows: QFormLayout) -> None:
        self.kind = narrow(QComboBox())
        self.kind.addItems(["A field", "A file", "A layer"])
        self.kind.setToolTip("A field of the blocks, an assignment file, or a layer of districts.")
        self.field = field_picker(blocks, "The field that holds each block's district.")
        self.file = file_picker("Census, Dave's, Maptitude, Districtr…", FILES)
        self.layer = narrow(QgsMapLayerComboBox())
        self.layer.setFilters(QgsMapLayerProxyModel.Filter.PolygonLayer)
        self.name_field = field_picker(self.layer, "The field that names the districts.")
        self.column = text_box("District column, if it is not recognised")
        self.zero = list_of(
            {"Automatic": None, "A district": "district", "Unassigned": "unassigned"}
        )
        self.zero.setToolTip("Some plans give 0 to the blocks that are in no district.")
        self._pages = (
            self.field,
            column(self.file, self.column),
            column(self.layer, self.name_field),
        )
        rows.addRow("Found in", self.kind)
        rows.addRow("", column(*self._pages))
        rows.addRow("Label 0 means", self.zero)
        self.kind.currentIndexChanged.connect(self._show_page)
        self._show_page(FIELD)

    def source(self) -> str | LayerCopy:
        """A field's name, a file's path, or the districts."""
        kind, layer = self.kind.currentIndex(), self.layer.currentLayer()
        if kind == LAYER and layer is not None:
            return LayerCopy.of_layer(layer).as_districts(self.name_field.currentField())
        named = {FIELD: self.field.currentField(), FILE: self.file.filePath()}.get(kind)
        if not named:
            what = ("field", "file", "layer")[kind]
            raise Problem(f"No plan is chosen; under “Existing plan”, choose the {what}.")
        return named

    def name(self) -> str:
        source = self.source()
        return source.name if isinstance(source, LayerCopy) else Path(source).stem

    def score_options(self) -> dict[str, Any]:
        flag = "plan-column" if self.kind.currentIndex() == FIELD else PLAN
        return {**self._reading(), flag: self.source()}

    def start_options(self) -> dict[str, Any]:
        return {**self._reading(), "from": self.source()}

    def _reading(self) -> dict[str, Any]:
        column = self.column.text().strip() if self.kind.currentIndex() == FILE else None
        return {"plan-column": column, "zero": self.zero.currentData()}

    def _show_page(self, kind: int) -> None:
        for index, page in enumerate(self._pages):
            page.setVisible(index == kind)
