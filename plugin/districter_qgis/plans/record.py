"""What a QGIS project remembers of a plan."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer

from ..core.figures import figures_of
from ..core.geopackage import DISTRICT
from ..core.request import Summary
from .tally import natural_order

PROPERTY = "districter/plan"


@dataclass
class PlanRecord:
    """Kept as JSON in a custom property of the blocks layer, and so in the project file.

    A field that is added needs a default, since saved projects lack it.
    """

    title: str
    blocks_layer: str
    districts_layer: str
    id_field: str
    pop_field: str
    tolerance: float = 0.0  # per cent; 0 asks for a range of one person
    colours: dict[str, str] = field(default_factory=dict)
    seats: dict[str, int] = field(default_factory=dict)
    locked: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)  # the rules, by the engine's flag
    figures: dict[str, str] = field(default_factory=dict)  # as last checked
    marks_layer: str = ""
    baseline_layer: str = ""
    baseline: str = ""  # its title
    baseline_digest: int = 0  # of its field, when it was given that title
    pairing: dict[str, str | None] = field(default_factory=dict)  # with the baseline's districts
    shares: list[dict[str, str]] = field(default_factory=list)  # each a `column`, `of` and `name`
    splits: list[Any] = field(default_factory=list)  # counted beside the groups kept whole
    printing: dict[str, Any] = field(default_factory=dict)  # for maps and reports, by flag
    remarks: list[str] = field(default_factory=list)  # those that the user has been shown

    @classmethod
    def of(cls, layer: QgsMapLayer) -> PlanRecord | None:
        """None for any other layer. A duplicate of a plan's layer is another layer."""
        try:
            stored = json.loads(layer.customProperty(PROPERTY, ""))
            record = cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})
        except (ValueError, TypeError):
            return None
        return record if record.blocks_layer == layer.id() else None

    @property
    def layer_ids(self) -> tuple[str, ...]:
        return self.blocks_layer, self.districts_layer, self.marks_layer, self.baseline_layer

    def note(self, summary: Summary) -> None:
        """Take over what the engine has just found."""
        self.figures = figures_of(summary)
        paired = (summary.get("comparison") or {}).get("districts", [])
        self.pairing = {str(row[DISTRICT]): row["match"] for row in paired}

    def store(self, layer: QgsMapLayer) -> None:
        text = json.dumps(asdict(self))
        if text != layer.customProperty(PROPERTY, ""):
            layer.setCustomProperty(PROPERTY, text)
            QgsProject.instance().setDirty(True)


def layer_called(layer_id: str) -> QgsVectorLayer | None:
    """None if it has left the project, or its file has gone."""
    layer = QgsProject.instance().mapLayer(layer_id)
    return layer if layer is not None and layer.isValid() else None


def plans_in_project() -> list[PlanRecord]:
    records = map(PlanRecord.of, QgsProject.instance().mapLayers().values())
    return sorted((r for r in records if r), key=lambda record: natural_order(record.title))


def other_layers() -> list[QgsVectorLayer]:
    """The project's layers of shapes that belong to no plan, the topmost first."""
    own = {layer_id for record in plans_in_project() for layer_id in record.layer_ids}
    layers = (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
    return [
        layer
        for layer in layers
        if isinstance(layer, QgsVectorLayer) and layer.isSpatial() and layer.id() not in own
    ]


def show_only(blocks_layer: str) -> None:
    """Plans of one place would cover each other, and mix their labels."""
    root = QgsProject.instance().layerTreeRoot()
    for record in plans_in_project():
        for node in map(root.findLayer, record.layer_ids):
            if node is not None:
                node.setItemVisibilityChecked(record.blocks_layer == blocks_layer)


def add_below_districts(layer: QgsVectorLayer, record: PlanRecord) -> None:
    """Add a layer that follows the blocks. The districts' borders stay on top."""
    root = QgsProject.instance().layerTreeRoot()
    group, place = root, 0
    for layer_id, below in ((record.blocks_layer, 0), (record.districts_layer, 1)):
        if (node := root.findLayer(layer_id)) is not None:
            group = node.parent()
            place = group.children().index(node) + below
    layer.setReadOnly(True)
    group.insertLayer(place, QgsProject.instance().addMapLayer(layer, False))
