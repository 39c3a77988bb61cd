"""A list of parts of a plan, each of which can be found on the map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from ...plans.plan import Plan

TIP = "Click a row to see it on the map; double-click to select its blocks."


def parts_list(*headings: str) -> QTreeWidget:
    tree = QTreeWidget()
    tree.setHeaderLabels(headings)
    tree.setToolTip(TIP)
    tree.setIndentation(12)
    tree.setExpandsOnDoubleClick(False)
    tree.header().setStretchLastSection(False)
    tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    return tree


def add_part(parent: Any, texts: Sequence[str], *key: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, list(texts))
    item.setData(0, Qt.ItemDataRole.UserRole, list(key))
    for column in range(1, len(texts)):
        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


def key_of(item: QTreeWidgetItem) -> list[str]:
    return list(item.data(0, Qt.ItemDataRole.UserRole) or ())


def show_blocks(iface: Any, plan: Plan, blocks: list[int], select: bool = False) -> None:
    if not blocks:
        return
    canvas = iface.mapCanvas()
    canvas.zoomToFeatureIds(plan.blocks, blocks)
    canvas.zoomByFactor(1.3)
    if select:
        iface.setActiveLayer(plan.blocks)
        plan.blocks.selectByIds(blocks)
    elif len(blocks) < 5000:  # more would make the map crawl
        canvas.flashFeatureIds(plan.blocks, blocks)
