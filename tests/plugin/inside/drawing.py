"""Drawing from the panel."""

import json
import os
import subprocess
from contextlib import suppress
from pathlib import Path

import qgis.utils
from helpers import (
    ENGINE,
    PLUGIN,
    assignment,
    children,
    county,
    dock,
    draw,
    export,
    fill_in,
    grid,
    iface,
    leftovers,
    messages,
    new_folder,
    people_in,
    people_shown,
    plan_after,
    press,
    project,
    settle,
    wait,
)
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsField, QgsRenderContext
from qgis.PyQt.QtCore import QVariant
from qgis.PyQt.QtWidgets import QDockWidget


def colours_on_map(layer):
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    colours = {
        str(feature["district"]): renderer.symbolForFeature(feature, context).color().name()
        for feature in layer.getFeatures()
    }
    renderer.stopRender(context)
    return colours


def threads():
    names = []
    for thread in Path("/proc/self/task").iterdir():
        with suppress(OSError):  # it has just ended
            names.append((thread / "comm").read_text().strip())
    return names


def test_the_sample_county_is_drawn_one_person_apart():
    source = county()
    fields = source.fields().names()
    tab, stages = fill_in(source, 7), set()
    assert (tab.blocks.id.currentField(), tab.blocks.pop.currentField()) == ("GEOID20", "POP20")
    dock().session.runner.stepped.connect(lambda stage, fraction: stages.add(stage))
    plan = plan_after(tab.draw_button)

    people = people_in(plan.blocks, "POP20")
    assert (len(people), sum(people.values()), plan.blocks.featureCount()) == (7, 87_694, 1290)
    assert max(people.values()) - min(people.values()) <= 1
    assert people == people_shown() == people_in(plan.districts, "population")
    assert "7 contiguous districts, range 1 person" in dock().plan_tab.headline.text()
    assert len(dock().plan_tab.chart.rows) == 7
    assert len(stages) > 4

    shapes = {str(f["district"]): f.geometry() for f in plan.districts.getFeatures()}
    for block in plan.blocks.getFeatures():
        assert shapes[str(block["district"])].contains(block.geometry().pointOnSurface())
    colours = colours_on_map(plan.districts)
    assert colours == colours_on_map(plan.blocks)
    for a, b in ((a, b) for a in shapes for b in shapes if a < b):
        assert colours[a] != colours[b] or shapes[a].intersection(shapes[b]).length() == 0
    assert plan.districts.labelsEnabled()
    assert plan.districts.labeling().settings().fieldName == "district"
    wait(lambda: "Districter job" not in threads())  # QGIS frees what a thread made as it ends
    for layer in (plan.districts, plan.blocks):
        assert layer.crs() == source.crs()
        assert "NAD83" in layer.crs().toWkt()
    folder = new_folder()
    export(folder / "plan.shp", "Districts as a shapefile")
    assert "North_American_1983" in (folder / "plan.prj").read_text()
    assert (source.fields().names(), source.isEditable()) == (fields, False)
    assert not leftovers()


def test_the_lists_are_the_engines():
    about = json.loads(subprocess.check_output([ENGINE, "about", "--json"]))["choices"]["draw"]
    for option, combo in dock().draw_tab.choices.items():
        assert [combo.itemText(i) for i in range(combo.count())] == list(about[option]["values"])
        assert combo.currentText() == about[option]["default"]


def test_filter_selection_unsaved_edits_and_awkward_fields_count():
    source = grid(
        name="a/b: <Süd>", fid=lambda x, y: "same", DISTRICT=lambda x, y: x, Y=lambda x, y: y
    )
    source.addExpressionField('"POP" * 2', QgsField("-twice", QVariant.Int))
    source.addExpressionField("map('a', 1)", QgsField("nested", QVariant.Map))
    source.setSubsetString('"Y" < 4')
    source.selectByExpression('"DISTRICT" < 4')
    source.startEditing()
    for block in source.selectedFeatureIds():
        source.changeAttributeValue(block, source.fields().indexOf("POP"), 7)
    tab, folder = fill_in(source, 2), new_folder()
    tab.blocks.selected_only.setChecked(True)
    tab.blocks.pop.setField("-twice")
    tab.folder.setFilePath(str(folder))
    plan = plan_after(tab.draw_button)
    assert set(assignment(plan.blocks)) == {f"{y:02d}{x:02d}" for x in range(4) for y in range(4)}
    assert people_shown() == {"1": 8 * 14, "2": 8 * 14}
    assert plan.blocks.source().startswith(str(folder))
    assert source.isModified()


def test_points_are_drawn():
    plan = draw(grid(points=True), 4)
    assert people_in(plan.blocks) == people_shown() == dict.fromkeys("1234", 90)
    assert plan.districts.featureCount() == 4
    assert len(set(colours_on_map(plan.districts).values())) > 1
    assert "triangulation" in messages()


def test_a_plan_that_misses_is_shown_with_the_reason():
    draw(grid(3, POP=lambda x, y: 1000 if x == y == 0 else 1), 2)
    assert "alone holds 1,000 people" in messages()
    assert "Not balanced" in dock().plan_tab.headline.text()


def test_the_engines_refusal_is_plain_text():
    tab = fill_in(grid(2, code=lambda x, y: "<b>many</b> &amp; more"), 2)
    tab.blocks.pop.setField("code")
    press(tab.draw_button)
    assert "<b>many</b> &amp; more" in messages()
    assert "--pop" not in messages()
    assert len(project.mapLayers()) == 1


def test_what_the_panel_can_see_is_refused_at_once():
    tab = dock().draw_tab
    press(tab.draw_button)
    assert "add a polygon or point layer" in messages()
    source = grid(2)
    tab.blocks.selected_only.setChecked(True)
    press(tab.draw_button)
    assert "Nothing is selected in Grid" in messages()
    tab.blocks.selected_only.setChecked(False)
    source.setCrs(QgsCoordinateReferenceSystem())
    press(tab.draw_button)
    assert "has no coordinate system" in messages()
    tab.folder.setFilePath(f"{ENGINE}/not a folder")
    press(tab.draw_button)
    assert "Cannot write" in messages()


def start_a_long_drawing():
    tab = fill_in(county(), 15)
    tab.choices["effort"].setCurrentText("thorough")
    tab.draw_button.click()
    wait(lambda: "Reading" in dock().stage.text() or (dock().bar.value() > 0 and children()))
    assert children()
    assert "Districter job" in threads()
    assert not tab.draw_button.isEnabled()


def test_cancel_ends_the_engine():
    start_a_long_drawing()
    assert dock().progress.isVisible()
    assert not QgsApplication.taskManager().countActiveTasks()  # QGIS would call it a failure
    press(dock().cancel_button, seconds=10)
    assert (children(), leftovers(), messages()) == ([], [], "")
    assert len(project.mapLayers()) == 1
    assert dock().draw_tab.draw_button.isEnabled()
    assert not dock().progress.isVisible()


def test_an_engine_that_is_killed_is_reported():
    start_a_long_drawing()
    (engine,) = children()
    os.kill(int(engine), 9)
    wait(lambda: not dock().session.runner.busy, 10)
    assert "stopped unexpectedly (signal 9)" in messages()
    assert len(project.mapLayers()) == 1


def test_unloading_ends_the_engine_and_leaves_nothing():
    def traces():
        return (
            len(iface.mainWindow().findChildren(QDockWidget, "DistricterDock")),
            sum("Districter" in action.text() for action in iface.pluginMenu().actions()),
            sum("Districter" in action.text() for action in iface.pluginToolBar().actions()),
            sum(p.id() == "districter" for p in QgsApplication.processingRegistry().providers()),
        )

    assert traces() == (1, 1, 1, 1)
    start_a_long_drawing()
    assert qgis.utils.unloadPlugin(PLUGIN)
    try:
        assert (children(), leftovers()) == ([], [])
        settle()
        assert traces() == (0, 0, 0, 0)
        grid()  # no slot of the old panel may hear of this
    finally:
        assert qgis.utils.loadPlugin(PLUGIN)
        assert qgis.utils.startPlugin(PLUGIN)
    assert traces() == (1, 1, 1, 1)
