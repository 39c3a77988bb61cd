"""What a QGIS project remembers of a plan, and how a plan gets into a project."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer

from ..engine.command import Engine
from ..engine.watcher import Problem
from .figures import figures_of
from .jobs import BLOCKS_TABLE, DISTRICT, DISTRICTS_TABLE, SavedPlan
from .layer_rules import remembered
from .request import Request
from .style import colour_blocks, colour_districts, colours_of, label
from .tally import natural_order

PROPERTY = "districter/plan"
# Beside those that the engine declares, the options that go on applying to a plan once it is drawn.
LASTING = ("queen", "adjacency", "water")
# The blocks below show an edit at once; the districts follow when the engine has checked it.
DISTRICT_OPACITY = 60


@dataclass
class PlanRecord:
    """Kept as JSON in a custom property of the blocks layer, and so in the project file."""

    title: str
    blocks_layer: str
    districts_layer: str
    id_field: str
    pop_field: str
    tolerance: float = 0.0  # per cent; 0 asks for a range of one person
    colours: dict[str, str] = field(default_factory=dict)
    seats: dict[str, int] = field(default_factory=dict)
    locked: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)  # as last checked

    @classmethod
    def of(cls, layer: QgsMapLayer) -> PlanRecord | None:
        """None for any other layer. A duplicate of a plan's layer is another layer."""
        try:
            stored = json.loads(layer.customProperty(PROPERTY, ""))
            record = cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})
        except (ValueError, TypeError):
            return None
        return record if record.blocks_layer == layer.id() else None

    def store(self, layer: QgsMapLayer) -> None:
        layer.setCustomProperty(PROPERTY, json.dumps(asdict(self)))
        QgsProject.instance().setDirty(True)


def plans_in_project() -> list[PlanRecord]:
    records = map(PlanRecord.of, QgsProject.instance().mapLayers().values())
    return sorted((r for r in records if r), key=lambda record: natural_order(record.title))


def show_only(blocks_layer: str) -> None:
    """Plans of one place would cover each other, and mix their labels."""
    root = QgsProject.instance().layerTreeRoot()
    for record in plans_in_project():
        for node in map(root.findLayer, (record.blocks_layer, record.districts_layer)):
            if node is not None:
                node.setItemVisibilityChecked(record.blocks_layer == blocks_layer)


def add_to_project(saved: SavedPlan, request: Request, engine: Engine) -> QgsVectorLayer:
    """Add a plan's two layers as a group at the top, and give the blocks."""
    title, summary = saved.path.stem, saved.summary
    blocks, districts = (
        QgsVectorLayer(f"{saved.path}|layername={table}", f"{table.title()} ({title})", "ogr")
        for table in (BLOCKS_TABLE, DISTRICTS_TABLE)
    )
    if not (blocks.isValid() and districts.isValid()):
        raise Problem(f"QGIS cannot open {saved.path}; choose another folder for plans.")
    rows = summary["districts"]
    record = PlanRecord(
        title=title,
        blocks_layer=blocks.id(),
        districts_layer=districts.id(),
        id_field=summary["id_column"],
        pop_field=summary["pop_column"],
        tolerance=round(100 * (summary.get("tolerance") or 0.0), 9),
        colours=colours_of(summary),
        seats={str(row[DISTRICT]): row["seats"] for row in rows if "seats" in row},
        figures=figures_of(summary),
        options=_lasting(request, engine),
    )
    record.store(blocks)
    metadata = blocks.metadata()
    made_by = request.adding({"solver": summary.get("solver")}).described(engine)
    metadata.setHistory([f"Districter {engine.version}: {made_by}"])
    blocks.setMetadata(metadata)
    colour_blocks(blocks, record.colours)
    colour_districts(districts, record.colours, DISTRICT_OPACITY)
    label(districts, DISTRICT)
    districts.setReadOnly(True)  # it is made from the blocks
    project = QgsProject.instance()
    project.addMapLayers([districts, blocks], False)
    group = project.layerTreeRoot().insertGroup(0, title)
    for layer in (districts, blocks):
        node = group.addLayer(layer)
        node.setExpanded(True)  # a long legend starts open in the view but closed in the node
        node.setExpanded(False)
    return blocks


def _lasting(request: Request, engine: Engine) -> dict[str, Any]:
    """Fields go by the names that they have in the plan's own layer."""
    kept = {}
    for given, value in request.options.items():
        flag = "keep-whole" if given == "splits" else given  # of a plan that was scored
        if value and (flag in LASTING or engine.option(flag).lasts):
            if engine.option(flag).takes_column:
                column = request.units.column
                value = list(map(column, value)) if isinstance(value, list) else column(value)
            kept[flag] = remembered(value)
    return kept
