"""Groups from a layer, nesting and incumbents, in the panel and in the algorithms."""

from unittest.mock import patch

import processing
from helpers import (
    assign,
    assignment,
    checked,
    dock,
    fill_in,
    from_menu,
    grid,
    messages,
    new_folder,
    open_dialog,
    people_shown,
    plan_after,
    press,
    project,
)
from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog, QLabel


def layer_over(source, kind, named):
    """A feature for each name: the union of those blocks, or a point in them."""
    layer = QgsVectorLayer(f"{kind}?field=NAME:string", kind.lower(), "memory")
    layer.setCrs(source.crs())
    for name, ids in named.items():
        shape = QgsGeometry.unaryUnion(
            [b.geometry() for b in source.getFeatures() if b["GEOID"] in ids]
        )
        feature = QgsFeature(layer.fields())
        feature.setGeometry(shape.centroid() if kind == "Point" else shape)
        feature.setAttributes([name])
        layer.dataProvider().addFeatures([feature])
    return project.addMapLayer(layer)


def test_the_panel_keeps_a_layer_whole_and_incumbents_apart():
    source = grid()
    middle = ["0202", "0203", "0302", "0303"]
    areas = layer_over(source, "Polygon", {"Old Town": middle})
    homes = layer_over(source, "Point", {"A": ["0000"], "B": ["0001"]})
    tab = fill_in(source, 2)
    tab.rules.groups.setLayer(areas)
    tab.rules.homes.setLayer(homes)
    plan = plan_after(tab.draw_button)
    district = assignment(plan.blocks)
    assert len({district[block] for block in middle}) == 1
    assert district["0000"] != district["0001"]
    assign(plan, "\"GEOID\" = '0202'", "1" if district["0202"] == "2" else "2")
    checked()
    assert plan.record.figures["Splits of polygon"] == "1"
    assert plan.record.figures["Paired"] == "nobody"
    project.removeMapLayer(homes)
    press(dock().plan_tab.rebalance_button)
    assert "need the layer point" in messages()

    tab.rules.homes.setLayer(None)
    tab.rules.seats.setText("1,2")
    from_menu("Rules…")
    assert "polygon" in [label.text() for label in open_dialog().findChildren(QLabel)]
    press(open_dialog().ok_button)
    assert (plan.record.seats, "apart" in plan.record.options) == ({"1": 1, "2": 2}, False)
    press(dock().plan_tab.rebalance_button)
    assert people_shown() == {"1": 120, "2": 240}


def test_the_panel_nests_within_a_field():
    tab = fill_in(grid(SENATE=lambda x, y: "AB"[x > 1]), 3)
    tab.rules.within_field.setField("SENATE")
    plan = plan_after(tab.draw_button)
    assert len({(b["district"], b["SENATE"]) for b in plan.blocks.getFeatures()}) == 3
    assert plan.record.figures["Nested"] == "yes"


def test_geojson_is_exported_in_longitude_and_latitude():
    plan_after(fill_in(grid(), 2).draw_button)
    path = new_folder() / "plan.geojson"
    with patch.object(
        QFileDialog, "getSaveFileName", return_value=(str(path), "Districts as GeoJSON (*.geojson)")
    ):
        press(dock().plan_tab.export_button)
    assert -100 < QgsVectorLayer(str(path), "plan", "ogr").extent().xMinimum() < -98


def test_the_algorithms_take_layers_as_rules():
    source = grid(HALF=lambda x, y: "AB"[y > 2])
    west = [f"{y:02d}{x:02d}" for y in range(6) for x in range(2)]
    east = [f"{y:02d}{x:02d}" for y in range(6) for x in range(2, 6)]
    parents = layer_over(source, "Polygon", {"W": west, "E": east})
    rules = {"INPUT": source, "WITHIN_LAYER": parents, "WITHIN_NAME": "NAME"}
    parameters = {**rules, "K": 3, "OBJECTIVE": "cut-edges", "BLOCKS": "TEMPORARY_OUTPUT"}
    district = assignment(processing.run("districter:draw", parameters)["BLOCKS"])
    assert {district[block] for block in west}.isdisjoint(district[block] for block in east)
    homes = layer_over(source, "Point", {"A": ["0000"], "B": ["0001"]})
    parameters = {**rules, "PLAN_FIELD": "HALF", "HOMES": homes, "SPLITS_LAYER": parents}
    report = processing.run("districter:score", {**parameters, "REPORT": "TEMPORARY_OUTPUT"})
    with open(report["REPORT"], encoding="utf-8") as file:  # noqa: PTH123
        text = file.read()
    for finding in ("Paired in district A: A and B", "Not inside one district", "makes 2 splits"):
        assert finding in text
