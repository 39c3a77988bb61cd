"""The fields that hold a block, pin it, and say where the baseline has it.

Each holds a district's name. Being fields of the blocks, they are undone and saved like any edit.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping

from qgis.core import NULL, QgsFeatureRequest, QgsFields, QgsVectorLayer

from ..core.layer_copy import text_of
from ..engine.watcher import Problem
from .record import PlanRecord

HELD, PINNED, BASELINE = MARKS = ("plan_held", "plan_pin", "plan_base")


def text_fields(*names: str) -> QgsFields:
    """QgsField takes its type in one way up to QGIS 3.36, and in another from 3.38."""
    return QgsVectorLayer(
        "None?" + "&".join(f"field={n}:string" for n in names), "", "memory"
    ).fields()


def add_marks(blocks: QgsVectorLayer, record: PlanRecord) -> None:
    """Give the blocks those fields, with the pins that the plan's rules name by id."""
    if missing := [name for name in MARKS if blocks.fields().indexOf(name) < 0]:
        if blocks.isModified():  # new fields would shift those that the edits refer to
            raise Problem(f"{blocks.name()} needs new fields; save its edits, and try again.")
        if not blocks.dataProvider().addAttributes(text_fields(*missing).toList()):
            raise unwritable(blocks)
        blocks.updateFields()
    rules = record.options.get("pin", [])
    if not rules:
        return
    block_of, pins, places = blocks_by_id(blocks, record), {}, []
    for rule in rules:
        place, _, district = (part.strip() for part in rule.partition("="))
        if place in block_of:
            pins[block_of[place]] = district
        else:
            places.append(rule)
    write_marks(blocks, PINNED, pins)
    record.options["pin"] = places
    record.store(blocks)


def write_marks(blocks: QgsVectorLayer, field: str, names: Mapping[int, str | None]) -> None:
    """Straight into the file, so that Undo does not take them back."""
    provider = blocks.dataProvider()
    index = provider.fields().indexOf(field)
    values = {block: {index: NULL if name is None else name} for block, name in names.items()}
    if values and not provider.changeAttributeValues(values):
        raise unwritable(blocks)


def blocks_by_id(blocks: QgsVectorLayer, record: PlanRecord) -> dict[str | None, int]:
    request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
    request.setSubsetOfAttributes([record.id_field], blocks.fields())
    return {text_of(one[record.id_field]): one.id() for one in blocks.getFeatures(request)}


def digest_of(names: Mapping[int, str | None]) -> int:
    return zlib.crc32(repr(sorted(item for item in names.items() if item[1])).encode())


def unwritable(layer: QgsVectorLayer) -> Problem:
    return Problem(f"{layer.name()} cannot be changed; check that its file is writable.")
