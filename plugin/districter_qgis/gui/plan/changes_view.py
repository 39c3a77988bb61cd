"""Choosing a baseline, and who has moved from it."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QTreeWidgetItem, QWidget

from ...core.figures import counted, number, people
from ...core.geopackage import DISTRICT
from ...core.jobs import Answer, read_baseline
from ...core.layer_copy import LayerCopy
from ...core.request import PLAN
from ...plans.marks import BASELINE
from ...plans.outlines import drop_baseline, set_baseline
from ...plans.plan import Plan
from ...plans.record import PlanRecord, plans_in_project
from ...plans.requests import baseline_request
from ...plans.tally import natural_order
from ..draw.plan_picker import FILES
from ..session import Session
from ..widgets import page, plain_label
from .finding import add_part, key_of, parts_list, show_blocks
from .groups_list import FreshList, own_fields, polygon_layers

NO_BASELINE = "Choose a baseline to see its borders, and the blocks that have moved from it."
NONE, FIELD, LAYER, FILE = range(4)


class ChangesView(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._plan: Plan | None = None
        self._flows: dict[tuple[str, ...], list[int]] = {}
        self.baseline = FreshList("Choose a baseline…", self._entries)
        self.verdict, self.tree = plain_label(), parts_list("From and to", "People", "Blocks")
        self.tree.setRootIsDecorated(False)
        page(self, self.baseline, self.verdict, self.tree)
        self.baseline.activated.connect(lambda _: session.guarded(self._choose)())
        self.tree.itemClicked.connect(partial(self._clicked, False))
        self.tree.itemDoubleClicked.connect(partial(self._clicked, True))

    def use(self, plan: Plan | None) -> None:
        self._plan, self._flows = plan, {}
        self.tree.clear()
        self.verdict.clear()

    def refresh(self, plan: Plan) -> None:
        tally, before, moved = plan.tally, plan.marked(BASELINE), plan.moved()
        self._flows = {}
        for block in moved:
            self._flows.setdefault((before[block], tally.district_of[block] or ""), []).append(
                block
            )
        self.tree.clear()
        for key in sorted(self._flows, key=lambda key: list(map(natural_order, key))):
            blocks = self._flows[key]
            texts = " → ".join(key), number(tally.people_in(blocks)), f"{len(blocks):,}"
            add_part(self.tree, texts, *key)
        self.verdict.setText(_verdict(plan, moved) if plan.record.baseline else NO_BASELINE)

    def _entries(self) -> list[tuple[str, Any]]:
        plan = self._plan
        if plan is None:
            return []
        others = [r for r in plans_in_project() if r.blocks_layer != plan.record.blocks_layer]
        return [
            ("None", (NONE, "")),
            ("This plan as it is now", (FIELD, DISTRICT)),
            *((f"Plan: {record.title}", (LAYER, record.blocks_layer)) for record in others),
            ("A file…", (FILE, "")),
            *((f"Layer: {layer.name()}", (LAYER, layer.id())) for layer in polygon_layers()),
            *((f"Field: {name}", (FIELD, name)) for name in own_fields(plan)),
        ]

    def _choose(self) -> None:
        plan, chosen = self._plan, self.baseline.value
        self.baseline.setCurrentIndex(0)
        if plan is None or chosen is None:
            return
        if chosen[0] == NONE:
            drop_baseline(plan)
            return
        title, source = self._source(plan, *chosen)
        if title:
            engine = self._session.setting.require()
            work = partial(read_baseline, engine, baseline_request(plan, engine, source))
            self._session.runner.start(
                "Reading the baseline", work, partial(self._take, plan, title)
            )

    def _source(self, plan: Plan, kind: int, name: str) -> tuple[str, dict[str, Any]]:
        """The baseline's title, and the options that read it."""
        if name == DISTRICT:
            return f"{plan.record.title}, earlier", {"plan-column": DISTRICT, "zero": "district"}
        if kind == FIELD:
            return name, {"plan-column": name}
        if kind == FILE:
            path, _ = QFileDialog.getOpenFileName(self, "The baseline", "", FILES)
            return Path(path).stem, {PLAN: path}
        layer = QgsProject.instance().mapLayer(name)
        other = PlanRecord.of(layer)
        if other is None:
            return layer.name(), {PLAN: LayerCopy.of_layer(layer)}
        blocks = LayerCopy.of_layer(layer, only={other.id_field, DISTRICT})
        return other.title, {PLAN: blocks, "plan-column": DISTRICT, "zero": "district"}

    def _take(self, plan: Plan, title: str, baseline: Answer) -> None:
        if plan.is_open:
            set_baseline(plan, title, baseline)
            remarks = {"warnings": baseline.summary["warnings"]}
            self._session.tell(f"The baseline is {title}.", remarks, plan.record.remarks)

    def _clicked(self, select: bool, item: QTreeWidgetItem, column: int) -> None:
        if self._plan:
            show_blocks(self._session.iface, self._plan, self._flows[tuple(key_of(item))], select)


def _verdict(plan: Plan, moved: list[int]) -> str:
    record, tally = plan.record, plan.tally
    renumbered = sum(match not in (name, None) for name, match in record.pairing.items())
    numbers = f" {counted(renumbered, 'district')} renumbered." if renumbered else ""
    if not moved:
        return f"No block has moved from {record.baseline}.{numbers}"
    count = tally.people_in(moved)
    share = count / (tally.people_in(tally.district_of) or 1)
    blocks = counted(len(moved), "block")
    return f"Moved from {record.baseline}: {people(count)} ({share:.2%}) in {blocks}.{numbers}"
