"""The brush, whole groups, the preview, holds and pins."""

from helpers import (
    aim,
    assign,
    assignment,
    choose,
    column,
    dock,
    from_menu,
    iface,
    lock,
    marked,
    messages,
    people_in,
    people_shown,
    point_at,
    press,
    project,
    score,
    settle,
    stripes,
    undo,
)
from legislatures import layer_over
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY
from qgis.PyQt.QtCore import QCoreApplication, QEvent, Qt
from qgis.PyQt.QtGui import QKeyEvent

PRESS, MOVE, RELEASE = QEvent.MouseButtonPress, QEvent.MouseMove, QEvent.MouseButtonRelease
EVEN = dict.fromkeys("123", 120)


def take_the_brush(plan):
    """On a map in another coordinate system than the blocks'. Gives each square's place there."""
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    settle()
    to_map = QgsCoordinateTransform(plan.blocks.crs(), project.crs(), project)
    iface.mapCanvas().setExtent(to_map.transformBoundingBox(plan.blocks.extent()))
    press(dock().plan_tab.tools.paint_button)
    return lambda x, y: to_map.transform(QgsPointXY(500_500 + 1000 * x, 4_400_500 + 1000 * y))


def test_a_stroke_is_previewed_and_is_one_undo_step():
    plan, tab = score(stripes(), "WARD"), dock().plan_tab
    square = take_the_brush(plan)
    point_at(PRESS, square(5, 5), Qt.MouseButton.RightButton)
    assert tab.tools.target.currentData() == "3"

    point_at(PRESS, square(4, 0))
    point_at(MOVE, square(1, 0))  # in one leap
    assert tab.preview.text().splitlines() == [
        "30 people in 3 blocks would move.",
        "3: 120 → 150 (dev. +25.00%)",
        "2: 120 → 100 (dev. -16.67%)",
        "1: 120 → 110 (dev. -8.33%)",
    ]
    assert (people_shown(), people_in(plan.blocks)) == ({"1": 110, "2": 100, "3": 150}, EVEN)
    point_at(MOVE, square(1, 1))
    point_at(RELEASE, square(1, 1))
    assert people_shown() == people_in(plan.blocks) == {"1": 100, "2": 100, "3": 160}
    assert marked(plan, "Held") == {"0004", "0003", "0002", "0001", "0101"}
    assert "5 blocks held. 40 people moved." in tab.headline.text()
    undo()
    assert (people_shown(), people_in(plan.blocks), marked(plan, "Held")) == (EVEN, EVEN, set())

    point_at(PRESS, square(0, 0))
    escape = QKeyEvent(QEvent.KeyPress, Qt.Key.Key_Escape, Qt.KeyboardModifier.NoModifier)
    QCoreApplication.sendEvent(iface.mapCanvas(), escape)
    point_at(RELEASE, square(0, 0))
    assert people_shown() == people_in(plan.blocks) == EVEN

    lock("2")
    tab.tools.radius.setValue(round(1000 / iface.mapCanvas().mapUnitsPerPixel()))
    point_at(PRESS, square(1, 3))  # it reaches into the eight squares around
    point_at(RELEASE, square(1, 3))
    assert people_in(plan.blocks) == {"1": 60, "2": 120, "3": 180}
    assert "Locked districts kept 3 blocks" in messages()
    iface.actionPan().trigger()
    assert not tab.tools.paint_button.isChecked()


def test_the_tools_take_whole_counties_and_whole_precincts_of_a_layer():
    source = stripes(GEOID=lambda x, y: f"44{y // 2 + 1:03d}00010010{y}{x}")
    layer_over(source, "Polygon", {"Corner": ["440030001001055", "440030001001054"]})
    plan, tools = score(source, "WARD"), aim("1")
    square = take_the_brush(plan)
    choose(tools.unit, "by county")
    point_at(PRESS, square(5, 0))
    point_at(RELEASE, square(5, 0))
    assert people_in(plan.blocks) == {"1": 200, "2": 80, "3": 80}

    choose(tools.unit, "by polygon (layer)")
    plan.blocks.selectByExpression('"Y" = 5 AND "X" IN (2, 5)')  # one is in no precinct
    settle()
    assert "30 people in 3 blocks would move" in dock().plan_tab.preview.text()
    press(tools.assign_button)
    assert people_in(plan.blocks) == {"1": 230, "2": 70, "3": 60}

    choose(tools.unit, "by land")
    project.removeMapLayer(source)
    assert tools.unit.currentText() == "by land", messages()


def test_a_grouping_that_the_engine_refuses_is_not_taken():
    score(stripes(), "WARD")
    tools = dock().plan_tab.tools
    choose(tools.unit, "by tract")
    assert "not Census GEOIDs" in messages()
    assert tools.unit.currentText() == "by block"


def test_holds_are_made_released_and_given_up():
    plan, tab = score(stripes(), "WARD"), dock().plan_tab
    assign(plan, '"Y" = 0', "1", "Hold")
    assign(plan, '"X" = 0', "1", "Release")
    assert marked(plan, "Held") == {f"000{x}" for x in range(1, 6)}
    aim("2")
    from_menu("Release the chosen district's holds")
    assert marked(plan, "Held") == {"0001", "0004", "0005"}
    from_menu("Release all holds")
    assert (marked(plan, "Held"), people_in(plan.blocks)) == (set(), EVEN)

    layer = plan.blocks  # as the attribute table would
    layer.beginEditCommand("Attribute changed")
    layer.changeAttributeValue(3, layer.fields().indexOf("district"), 1)
    layer.endEditCommand()
    assert marked(plan, "Held") == {"0002"}
    undo()
    assert (marked(plan, "Held"), people_in(plan.blocks)) == (set(), EVEN)

    assign(plan, '"X" < 3', "1")  # half as many again as it may have
    press(tab.rebalance_button)
    assert people_in(plan.blocks) == EVEN
    assert "60 people in 6 held blocks moved" in messages()
    lost = {block["GEOID"] for block in layer.selectedFeatures()}
    assert (len(lost), len(marked(plan, "Held") - lost)) == (6, 12)
    assert not lost & marked(plan, "Held")


def test_a_pin_outlasts_an_edit():
    plan, tab = score(stripes(), "WARD"), dock().plan_tab
    assign(plan, "\"GEOID\" = '0302'", "1", "Pin to")
    assert (marked(plan, "Pinned"), column("People")["1"]) == ({"0302"}, "130")
    assign(plan, "\"GEOID\" = '0302'", "2")
    assert "1 pin not met" in tab.headline.text()
    press(tab.rebalance_button)
    assert (assignment(plan.blocks)["0302"], people_in(plan.blocks)) == ("1", EVEN)
    assign(plan, "TRUE", "1", "Release")
    assert marked(plan, "Pinned") == set()
