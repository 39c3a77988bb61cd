"""How a plan gets into a project."""

from __future__ import annotations

from qgis.core import QgsLayerTreeGroup, QgsProject, QgsVectorLayer

from ..core.geopackage import BLOCKS_TABLE, DISTRICT, DISTRICTS_TABLE
from ..core.jobs import SavedPlan
from ..core.request import Request
from ..core.style import colour_blocks, colour_districts, colours_of, label
from ..engine.command import Engine
from ..engine.watcher import Problem
from .layer_rules import lasting
from .outlines import set_baseline
from .plan import Plan
from .record import PlanRecord

# The blocks below show an edit at once; the districts follow when the engine has checked it.
DISTRICT_OPACITY = 60


def add_to_project(
    saved: SavedPlan, request: Request, engine: Engine, start: str
) -> QgsVectorLayer:
    """Add a plan's layers as a group at the top, and give the blocks.

    `start` is the name of the existing plan, if there is one, which becomes the baseline.
    """
    title, summary = saved.path.stem, saved.summary
    blocks, districts = (
        QgsVectorLayer(f"{saved.path}|layername={table}", f"{table.title()} ({title})", "ogr")
        for table in (BLOCKS_TABLE, DISTRICTS_TABLE)
    )
    if not (blocks.isValid() and districts.isValid()):
        raise Problem(f"QGIS cannot open {saved.path}; choose another folder for plans.")
    record = PlanRecord(
        title=title,
        blocks_layer=blocks.id(),
        districts_layer=districts.id(),
        id_field=summary["id_column"],
        pop_field=summary["pop_column"],
        tolerance=round(100 * (summary.get("tolerance") or 0.0), 9),
        colours=colours_of(summary),
        seats={str(row[DISTRICT]): row["seats"] for row in summary["districts"] if "seats" in row},
        options=lasting(request.options, engine, request.units.column),
        remarks=summary["warnings"],
    )
    metadata = blocks.metadata()
    made_by = request.adding({"solver": summary.get("solver")}).described(engine)
    metadata.setHistory([f"Districter {engine.version}: {made_by}"])
    blocks.setMetadata(metadata)
    colour_blocks(blocks, record.colours)
    colour_districts(districts, record.colours, DISTRICT_OPACITY)
    label(districts, DISTRICT)
    districts.setReadOnly(True)  # it is made from the blocks
    group = QgsProject.instance().layerTreeRoot().insertGroup(0, title)
    _add_folded(districts, group)
    plan = Plan(blocks, record)
    try:
        plan.prepare()
        if saved.start:
            set_baseline(plan, start, saved.start)
    finally:
        plan.close()
    record.note(summary)
    record.store(blocks)
    _add_folded(blocks, group)  # last, since the panel then opens the plan
    return blocks


def _add_folded(layer: QgsVectorLayer, group: QgsLayerTreeGroup) -> None:
    node = group.addLayer(QgsProject.instance().addMapLayer(layer, False))
    node.setExpanded(True)  # a long legend starts open in the view but closed in the node
    node.setExpanded(False)
