"""Ordinary mistakes, and what a user would otherwise overlook."""

from helpers import (
    aim,
    assign,
    checked,
    dock,
    export,
    fill_in,
    from_menu,
    grid,
    messages,
    new_folder,
    open_dialog,
    plan_after,
    point_at,
    project,
    score,
    settle,
    stripes,
)
from painting import PRESS, take_the_brush
from qgis.PyQt.QtCore import QCoreApplication, QEvent, Qt
from qgis.PyQt.QtGui import QKeyEvent


def test_the_headline_tells_what_an_edit_does_to_water_and_nesting():
    lake = {"ALAND": lambda x, y: int((x, y) != (2, 0)), "POP": lambda x, y: 10 * (x != 2 or y > 0)}
    tab = fill_in(stripes(TOWN=lambda x, y: "AB"[x > 1], **lake), 3)
    tab.rules.within_field.setField("TOWN")
    tab.existing.field.setField("WARD")
    plan, headline = plan_after(tab.score_button), dock().plan_tab.headline
    assert "water" not in headline.text()
    assert "Nested" not in headline.text()
    assign(plan, '"X" IN (2, 3) AND "Y" = 0', "1")
    checked()
    assert "Joined only by water: district 1. Nested: not district 1." in headline.text()

    from_menu("Rules…")  # Enter must not replace them with the Draw tab's
    tab.rules.within_field.setField("")
    dialog = open_dialog()
    enter = QKeyEvent(QEvent.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier)
    QCoreApplication.sendEvent(dialog.focusWidget() or dialog, enter)
    assert (dialog.isVisible(), plan.record.options["within"]) == (False, "TOWN")


def test_a_wrong_id_is_named_before_its_symptoms():
    tab = fill_in(stripes(CODE=lambda x, y: f"{x % 4}-{y}", POP=lambda x, y: 1 + x), 3)
    tab.blocks.id.setField("CODE")
    tab.existing.field.setField("WARD")
    plan_after(tab.score_button)
    assert messages().startswith("Districter: 36 features became 24 blocks")

    folder = new_folder()
    export(folder / "wards.json", "Districts as GeoJSON")
    assert "end the name in .geojson" in messages()
    assert not list(folder.iterdir())
    project.clear()
    assert not messages()


def test_the_table_scrolls_to_the_districts_under_the_brush():
    plan = score(grid(10, WARD=lambda x, y: 1 + x // 2 + 5 * y), "WARD")
    square, table = take_the_brush(plan), dock().plan_tab.table
    aim("50")
    assert not table.viewport().rect().intersects(table.visualItemRect(table.item(49, 0)))
    point_at(PRESS, square(6, 9))
    table.setMaximumHeight(table.height() - 30)  # as when the text below it grows
    settle()
    for row in (48, 49):
        assert table.viewport().rect().contains(table.visualItemRect(table.item(row, 0)))
