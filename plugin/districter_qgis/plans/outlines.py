"""The layers that the engine dissolves from the blocks: the districts, and the baseline."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    NULL,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMemoryProviderUtils,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..core.files import file_of
from ..core.geopackage import DISTRICT, Outline
from ..core.jobs import Answer
from ..core.layer_copy import LayerCopy, text_of
from ..core.style import dash_borders
from ..engine.watcher import Watcher
from .marks import BASELINE, blocks_by_id, digest_of, text_fields, unwritable, write_marks
from .plan import Plan
from .record import add_below_districts, layer_called

BASELINE_TABLE = "baseline"


def measures_of(plan: Plan) -> dict[str, dict[str, Any]]:
    """By district, its fields in the districts layer, as last checked by the engine."""
    layer = plan.districts
    if layer is None:
        return {}
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    names = layer.fields().names()
    rows = [
        {name: value for name, value in zip(names, feature.attributes()) if value != NULL}
        for feature in layer.dataProvider().getFeatures(request)
    ]
    return {text_of(row.get(DISTRICT)) or "": row for row in rows}


def match_the_blocks(plan: Plan) -> bool:
    """False if, say, edits were discarded when the project was last closed."""
    drawn = {
        name: (row.get("blocks"), round(row.get("population", 0), 3))
        for name, row in measures_of(plan).items()
    }
    blocks = plan.tally.blocks
    return drawn == {r.name: (blocks[r.name], round(r.population, 3)) for r in plan.balance().rows}


def replace_outlines(plan: Plan, layer: QgsVectorLayer, outlines: list[Outline]) -> None:
    provider, fresh = layer.dataProvider(), []
    for outline in outlines:
        feature, shape = QgsFeature(provider.fields()), QgsGeometry()
        shape.fromWkb(outline.wkb)
        feature.setGeometry(shape)
        feature.setAttributes([outline.values.get(name) for name in provider.fields().names()])
        fresh.append(feature)
    old = [feature.id() for feature in provider.getFeatures()]
    written = provider.addFeatures(fresh)[0] and provider.deleteFeatures(old)
    plan.reconnect()
    if not written:
        raise unwritable(layer)
    layer.updateExtents()


def set_baseline(plan: Plan, title: str, baseline: Answer) -> None:
    """The plan keeps a copy, so the baseline outlasts its layer or file, and never changes."""
    plan.prepare()
    record, before = plan.record, plan.marked(BASELINE)
    after = {b: baseline.district_of.get(n) for n, b in blocks_by_id(plan.blocks, record).items()}
    write_marks(plan.blocks, BASELINE, {b: n for b, n in after.items() if before.get(b) != n})
    record.baseline_digest = digest_of(after)
    _remember(plan, title)
    if plan.blocks.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry:
        layer = layer_called(record.baseline_layer)
        layer = _add_baseline_layer(plan) if layer is None else layer
        layer.setName(f"Baseline ({title})")
        replace_outlines(plan, layer, baseline.outlines)


def drop_baseline(plan: Plan) -> None:
    layer_id, plan.record.baseline_layer = plan.record.baseline_layer, ""
    _remember(plan, "")
    QgsProject.instance().removeMapLayer(layer_id)


def _remember(plan: Plan, title: str) -> None:
    plan.record.baseline, plan.record.pairing = title, {}
    plan.store()
    plan.recount()
    plan.outdate()


def _add_baseline_layer(plan: Plan) -> QgsVectorLayer:
    blocks, path = plan.blocks, file_of(plan.blocks)
    empty = QgsMemoryProviderUtils.createMemoryLayer(
        "the baseline", text_fields(DISTRICT), blocks.wkbType(), blocks.crs()
    )
    LayerCopy.of_layer(empty).write(path, Watcher(), BASELINE_TABLE)
    layer = QgsVectorLayer(f"{path}|layername={BASELINE_TABLE}", "Baseline", "ogr")
    if not layer.isValid():
        raise unwritable(blocks)
    dash_borders(layer)
    plan.record.baseline_layer = layer.id()
    plan.store()
    add_below_districts(layer, plan.record)
    return layer
