"""Shares, splits and changes."""

import csv

from helpers import (
    assign,
    checked,
    choose,
    column,
    dock,
    export,
    marked,
    new_folder,
    open_dialog,
    press,
    project,
    score,
    settle,
    stripes,
)
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import Qt


def rows_of(parent, columns=2):
    items = [parent.child(number) for number in range(parent.childCount())]
    return [([item.text(c) for c in range(columns)], *rows_of(item)) for item in items]


def test_a_share_is_of_its_own_universe_and_follows_an_edit():
    plan = score(stripes(VAP=lambda x, y: 8, HVAP=lambda x, y: x, CATS=lambda x, y: 2), "WARD")
    press(dock().plan_tab.columns_button)
    tree = open_dialog().tree
    items = {item.text(1): item for item in map(tree.topLevelItem, range(tree.topLevelItemCount()))}
    for field in ("HVAP", "CATS"):
        items[field].setCheckState(0, Qt.CheckState.Checked)
    tree.itemWidget(items["CATS"], 2).setCurrentText("VAP")
    press(open_dialog().ok_button)
    assert column("Hispanic VAP\n% of VAP") == {"1": "6.2%", "2": "31.2%", "3": "56.2%"}
    assert set(column("CATS\n% of VAP").values()) == {"25.0%"}
    assign(plan, '"X" = 3', "3")
    assert column("Hispanic VAP\n% of VAP") == {"1": "6.2%", "2": "25.0%", "3": "50.0%"}

    folder = new_folder()
    export(folder / "wards.gpkg", "Districts as a GeoP")
    districts = QgsVectorLayer(str(folder / "wards.gpkg")).getFeatures()
    assert [(d["HVAP_pct"], d["CATS_VAP_pct"]) for d in districts] == [
        (6.25, 25),
        (25, 25),
        (50, 25),
    ]
    export(folder / "blocks.gpkg", "Blocks as a GeoP")
    fields = QgsVectorLayer(str(folder / "blocks.gpkg")).fields().names()
    assert not [name for name in fields if "plan_" in name or "baseline" in name]


def test_splits_are_listed_and_found():
    plan, tab = score(stripes(TOWN=lambda x, y: "AAABCC"[x]), "WARD"), dock().plan_tab
    tab.views.setCurrentWidget(tab.splits)
    choose(tab.splits.counted, "TOWN")
    checked()
    assert tab.splits.verdict.text() == "TOWN: 1 of 3 split, 1 split, the fewest possible."
    assert rows_of(tab.splits.tree.invisibleRootItem()) == [
        (["TOWN A", "180"], (["in district 1", "120"],), (["in district 2", "60"],))
    ]
    tab.splits.tree.itemDoubleClicked.emit(tab.splits.tree.topLevelItem(0).child(1), 0)
    assert {block["X"] for block in plan.blocks.selectedFeatures()} == {2}
    press(tab.tools.assign_button)
    checked()
    assert tab.splits.verdict.text() == "TOWN: 0 of 3 split."
    assert not tab.splits.tree.topLevelItemCount()


def test_changes_are_counted_from_a_baseline():
    source = stripes(OLD=lambda x, y: "CCCBAA"[x])
    plan, tab = score(source, "WARD"), dock().plan_tab
    tab.views.setCurrentWidget(tab.changes)
    assert tab.changes.verdict.text() == "No block has moved from WARD."
    assign(plan, '"X" = 4 AND "Y" = 0', "2")
    assert tab.changes.verdict.text() == "Moved from WARD: 10 people (2.78%) in 1 block."
    assert marked(plan, "Moved") == {"0004"}

    choose(tab.changes.baseline, "Field: OLD")  # its districts go by other names
    checked()
    assert "70 people (19.44%) in 7 blocks. 3 districts renumbered" in tab.changes.verdict.text()
    assert plan.record.figures["People moved"] == "70"
    flows = rows_of(tab.changes.tree.invisibleRootItem(), 3)
    assert flows == [(["A → 2", "10", "1"],), (["C → 2", "60", "6"],)]
    borders = project.mapLayer(plan.record.baseline_layer)
    assert [one.geometry().area() for one in borders.getFeatures()] == [12e6, 6e6, 18e6]
    path = new_folder() / "moved.csv"
    export(path, "Moved blocks")
    with path.open(encoding="utf-8-sig") as file:
        assert {row["GEOID"] for row in csv.DictReader(file)} == marked(plan, "Moved")

    choose(tab.changes.baseline, "None")
    assert (marked(plan, "Moved"), len(project.mapLayers())) == (set(), 4)
    choose(tab.changes.baseline, "This plan as it is now")
    assert project.mapLayer(plan.record.baseline_layer).featureCount() == 3
    assert "No block has moved" in tab.changes.verdict.text()
    other = score(source, "OLD")
    choose(tab.changes.baseline, f"Plan: {plan.record.title}")  # with its unsaved edit
    checked()
    settle()
    assert len(marked(other, "Moved")) == 7

    other.record.baseline_digest = 1  # as in a project saved before the baseline was changed
    other.recount()
    settle()
    assert "Moved from an unnamed plan: 70 people" in tab.changes.verdict.text()
