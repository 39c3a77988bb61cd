"""A list of what a plan's blocks can be grouped by, and asking the engine for the groups."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.core import QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtWidgets import QComboBox

from ...core.geopackage import DISTRICT
from ...plans.groups import Groups
from ...plans.layer_rules import name_of, remembered
from ...plans.marks import MARKS
from ...plans.plan import Plan
from ...plans.record import other_layers
from ...plans.requests import inspect_request
from ..session import Session
from ..widgets import narrow


class FreshList(QComboBox):
    """Its first entry stays. The others are listed as it opens, since the project may change."""

    def __init__(self, first: str, entries: Callable[[], list[tuple[str, Any]]]) -> None:
        super().__init__()
        self._entries = entries
        self.values: list[Any] = [None]  # Qt would convert them
        narrow(self).addItem(first)

    @property
    def value(self) -> Any:
        return self.values[self.currentIndex()]

    def refill(self) -> None:
        chosen = self.currentText(), self.value
        entries = self._entries()
        if self.currentIndex() > 0 and chosen not in entries:
            entries.append(chosen)
        first, self.values = self.itemText(0), [None, *(value for _, value in entries)]
        self.clear()
        self.addItems([first, *(text for text, _ in entries)])
        self.setCurrentIndex(self.values.index(chosen[1]))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))

    def showPopup(self) -> None:
        self.refill()
        super().showPopup()

    def keyPressEvent(self, event: Any) -> None:
        self.showPopup()  # stepping through the entries would start a job for each

    def wheelEvent(self, event: Any) -> None:
        event.ignore()


def own_fields(plan: Plan) -> list[str]:
    """Those that came with the blocks, but for their id and their people."""
    ours = {"fid", DISTRICT, *MARKS, plan.record.id_field, plan.record.pop_field}
    return [name for name in plan.blocks.fields().names() if name not in ours]


def polygon_layers() -> list[QgsVectorLayer]:
    polygons = QgsWkbTypes.GeometryType.PolygonGeometry
    return [layer for layer in other_layers() if layer.geometryType() == polygons]


def groupings(session: Session, plan: Plan | None) -> list[tuple[str, Any]]:
    """Levels, fields and layers, each as a plan would remember it."""
    engine = session.setting.engine
    if plan is None or engine is None:
        return []
    names = [*engine.option("keep-whole").words, *own_fields(plan)]
    layers = [(f"{layer.name()} (layer)", remembered(layer)) for layer in polygon_layers()]
    return [*zip(names, names), *layers]


def find_groups(
    session: Session, plan: Plan, grouping: Any, done: Callable[[Groups], None]
) -> None:
    engine = session.setting.require()

    def take(summary: dict[str, Any]) -> None:
        if plan.is_open:
            done(Groups(plan, summary))
            if set(summary["warnings"]) - set(plan.record.remarks):
                session.tell(
                    f"Found the groups of {name_of(grouping)}.", summary, plan.record.remarks
                )

    work = partial(inspect_request(plan, engine, grouping).run, engine)
    session.runner.start(f"Finding the groups of {name_of(grouping)}", work, take)
