"""The layer that shows which blocks are held, pinned, or moved from the baseline."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsFeature, QgsFeatureRequest, QgsMemoryProviderUtils, QgsVectorLayer

from ..core.style import MARK, MARK_LOOKS, pattern_marks
from .marks import text_fields
from .record import PlanRecord, add_below_districts, layer_called


def add_overlay(blocks: QgsVectorLayer, record: PlanRecord) -> None:
    """It lives in memory, since a second layer on the same file would not see unsaved edits."""
    if layer_called(record.marks_layer) is None:
        layer = QgsMemoryProviderUtils.createMemoryLayer(
            f"Marks ({record.title})", text_fields(MARK), blocks.wkbType(), blocks.crs()
        )
        layer.setCustomProperty("skipMemoryLayersCheck", 1)  # it is filled again from the blocks
        pattern_marks(layer)
        record.marks_layer = layer.id()
        record.store(blocks)
        add_below_districts(layer, record)


class Overlay:
    def __init__(self, blocks: QgsVectorLayer, record: PlanRecord) -> None:
        self._blocks, self._record = blocks, record
        self._layer_id = ""
        self._shown: dict[tuple[str, int], int] = {}  # the layer's feature for a mark on a block

    def show(self, held: Iterable[int], pinned: Iterable[int], moved: Iterable[int]) -> None:
        """Only what differs from the last time is copied."""
        layer = layer_called(self._record.marks_layer)
        if layer is None:
            return
        provider = layer.dataProvider()
        if layer.id() != self._layer_id:
            provider.truncate()
            self._layer_id, self._shown = layer.id(), {}
        groups = zip(MARK_LOOKS, (held, pinned, moved))
        wanted = {(mark, block) for mark, blocks in groups for block in blocks}
        gone, new = self._shown.keys() - wanted, sorted(wanted - self._shown.keys())
        if not (gone or new):
            return
        provider.deleteFeatures([self._shown.pop(key) for key in gone])
        request = QgsFeatureRequest().setFilterFids([block for _, block in new]).setNoAttributes()
        shapes = {one.id(): one.geometry() for one in self._blocks.getFeatures(request)}
        features = [QgsFeature(layer.fields()) for _ in new]
        for feature, (mark, block) in zip(features, new):
            feature.setAttributes([mark])
            feature.setGeometry(shapes[block])
        self._shown.update(zip(new, (one.id() for one in provider.addFeatures(features)[1])))
        layer.updateExtents()
        layer.triggerRepaint()
