"""The title, paper and reference layers of a map, a map book, a report or a description."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer, QgsVectorLayerSimpleLabeling, QgsWkbTypes
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from ...engine.command import Choice
from ...plans.layer_rules import remembered
from ...plans.record import PlanRecord, other_layers
from ..widgets import Dialog, list_of, plain_label, ticked

ABOUT = (
    "Streets, water, areas and places to show and name. A description by bounds needs named "
    "lines. Names come from a layer's label field, or else from the likeliest."
)


class PrintDialog(Dialog):
    """It shows only `flags`, the options that the chosen output uses."""

    def __init__(
        self, parent: QWidget, record: PlanRecord, papers: Choice, flags: Collection[str]
    ) -> None:
        super().__init__(parent, "Export the plan")
        before, self._flags = record.printing, flags
        self.title = QLineEdit(before.get("title", record.title), self)
        self.paper = list_of({name.title(): name for name in papers.values})
        self.paper.setCurrentIndex(max(self.paper.findData(before.get("paper")), 0))
        self.layers = QListWidget()
        self._offered = [remembered(layer) | _labels_of(layer) for layer in other_layers()]
        known = [one["layer"] for one in before.get("reference", [])]
        for layer in other_layers():
            is_wanted = layer.id() in known if "reference" in before else _are_shown_lines(layer)
            QListWidgetItem(layer.name(), self.layers).setCheckState(ticked(is_wanted))
        self.rows.addRow("Title", self.title)
        if "paper" in flags:
            self.rows.addRow("Paper", self.paper)
        if "reference" in flags:
            self.rows.addRow("Reference layers", self.layers)
            self.rows.addRow("", plain_label(ABOUT))
        self.setMinimumWidth(460)

    def choices(self) -> dict[str, Any]:
        """By flag, as a plan remembers them."""
        states = (self.layers.item(row).checkState() for row in range(self.layers.count()))
        layers = [
            one for one, state in zip(self._offered, states) if state == Qt.CheckState.Checked
        ]
        title, paper = self.title.text().strip(), self.paper.currentData()
        chosen = {"title": title, "paper": paper, "reference": layers}
        return {flag: value for flag, value in chosen.items() if flag in self._flags}


def _labels_of(layer: QgsVectorLayer) -> dict[str, str]:
    labels = layer.labeling()
    is_plain = layer.labelsEnabled() and isinstance(labels, QgsVectorLayerSimpleLabeling)
    return {"field": labels.settings().fieldName, "as": "name"} if is_plain else {}


def _are_shown_lines(layer: QgsVectorLayer) -> bool:
    node = QgsProject.instance().layerTreeRoot().findLayer(layer.id())
    return node.isVisible() and layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
