"""Choosing the counts that the table shows, each with its denominator."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QTreeWidget, QTreeWidgetItem, QWidget

from ...plans.plan import Plan
from ..widgets import Dialog, plain_label, ticked
from .groups_list import own_fields

ABOUT = (
    "Counts by race and age come first, each as a share of its own universe. "
    "The ticked ones also go into the exported districts and the reports."
)


class ColumnsDialog(Dialog):
    """`recognised` is the engine's list, with each count's `column`, `of` and `name`."""

    def __init__(self, parent: QWidget, plan: Plan, recognised: list[dict[str, str]]) -> None:
        super().__init__(parent, "Columns")
        people, fields = plan.record.pop_field, plan.blocks.fields()
        numeric = [name for name in own_fields(plan) if fields.field(name).isNumeric()]
        offered = {share["column"]: share for share in recognised}
        for name in numeric:
            offered.setdefault(name, {"column": name, "of": people, "name": name})
        chosen = {share["column"]: share for share in plan.record.shares}
        self._shares = list((offered | chosen).values())
        wholes = list(dict.fromkeys([people, *(share["of"] for share in self._shares), *numeric]))
        self.tree = QTreeWidget()
        self.tree.setRootIsDecorated(False)
        self.tree.setHeaderLabels(["Count", "Field", "As a share of"])
        for share in self._shares:
            terms = share["column"].count("+") + 1
            source = share["column"] if terms < 3 else f"{terms} fields"
            item, whole = QTreeWidgetItem(self.tree, [share["name"], source]), QComboBox()
            item.setCheckState(0, ticked(share["column"] in chosen))
            whole.addItems(wholes)
            whole.setCurrentText(share["of"])
            self.tree.setItemWidget(item, 2, whole)
        self.tree.resizeColumnToContents(0)
        self.rows.addRow(plain_label(ABOUT))
        self.rows.addRow(self.tree)
        self.resize(660, 460)

    def shares(self) -> list[dict[str, str]]:
        items = map(self.tree.topLevelItem, range(len(self._shares)))
        return [
            {**share, "of": self.tree.itemWidget(item, 2).currentText()}
            for share, item in zip(self._shares, items)
            if item.checkState(0) == Qt.CheckState.Checked
        ]
