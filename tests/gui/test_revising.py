"""Updating the plan in force: holds, pins, the baseline, shares and numbers."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtGui import QColor
from PyQt5.QtTest import QTest

from districter.gui.map.raster import HELD, MOVED, MOVED_INK, PINNED
from tests.gui.driver import LEFT, OPEN, choose, click, naming, press, pressing, shown, wait_until

GOOD = "✓ Balanced and contiguous"


def import_wards(user):
    with user.answering(pressing("Import")):
        user.menu("update")


def tick(*starts):
    def answer(dialog):
        for item in dialog.items:
            if item.text().startswith(starts):
                item.setCheckState(Qt.Checked)
        press(dialog, "OK")

    return answer


def pixels_like(user, colour, block):
    user.settle()
    image, at, wanted = user.map.grab().toImage(), user.pixel(block), QColor(colour).getRgb()
    near = (image.pixelColor(at + QPoint(x, y)) for x in range(-20, 20) for y in range(-20, 20))
    return sum(np.abs(np.subtract(one.getRgb(), wanted)).max() < 70 for one in near)


def test_an_analysts_whole_job(start, data, tmp_path):
    user = start()
    with user.answering(naming(data / "blocks/providence.zip"), OPEN, pressing("Import")):
        click(user.window.start.update_button)
    blocks, balance, wards = user.session.blocks, user.window.balance, user.editor.labels.copy()
    assert user.map.width() > 0.53 * 1366
    assert not user.window.form.seed.isVisible()

    user.set_tolerance("5")
    click(balance.buttons["rebalance"])
    assert user.verdict == GOOD
    assert np.array_equal(user.editor.labels, wards)
    assert "overall range 9.12%" in balance.verdict.detail.text()  # 1,082 of 11,869.5
    user.set_tolerance("2.5")
    assert user.verdict == "Out of balance"

    graph, view = blocks.graph, user.map.viewport
    edge = np.flatnonzero((wards[graph.a] == 8) & (wards[graph.b] == 10))
    middle = user.pixel(graph.a[edge[len(edge) // 2]])
    user.click_cell(10, 0)
    assert user.map.viewport == view
    user.key("R")
    user.drag(middle - QPoint(16, 16), middle + QPoint(16, 16))
    stroke = user.editor.held.copy()
    people = blocks.population[user.editor.labels != wards].sum()
    assert people > 300
    assert f"Moved from WARD: {people:,.0f} people" in balance.changes.text()

    click(balance.buttons["rebalance"])
    assert user.verdict == GOOD
    assert (user.editor.labels[stroke] == 10).all()
    imported, revised = user.session.project.editors
    assert (imported.title, revised.title) == ("WARD", "WARD revised")
    assert np.array_equal(imported.labels, wards)
    moved = revised.labels != wards
    assert np.array_equal(user.map.shader.texture & MOVED > 0, moved)

    with user.answering(tick("Hispanic VAP")):
        click(balance.columns_button)
    sums = blocks.table.groupby(revised.labels)[["HVAP", "VAP"]].sum()
    share = sums["HVAP"][14] / sums["VAP"][14]
    assert shown(balance.table)["Hispanic VAP\n% of VAP"][14].endswith(f"({share:.1%})")

    for what, name in (("districts", "wards.gpkg"), ("moved", "moved.csv")):
        with user.answering(naming(tmp_path / name)):
            user.menu(f"export_{what}")
    layer = gpd.read_file(tmp_path / "wards.gpkg")
    assert layer["HVAP_pct"][14] == pytest.approx(100 * share)
    assert layer["dev_pct"].abs().max() <= 2.5
    assert set(pd.read_csv(tmp_path / "moved.csv", dtype=str)["GEOID10"]) == set(blocks.ids[moved])


def test_holds_are_shown_undone_released_and_saved(user, start, tmp_path):
    import_wards(user)
    user.key("B")
    user.drag(20, 22)
    assert np.flatnonzero(user.editor.held).tolist() == [20, 21, 22]
    assert user.window.balance.held.text() == "3 blocks held"
    assert pixels_like(user, "#26303a", 21) > 10 > pixels_like(user, "#26303a", 41)
    choose(user.window.toolbar.mode, "Release")
    user.drag(22)
    assert user.map.shader.texture[20:23].tolist() == [HELD | MOVED, HELD | MOVED, MOVED]
    click(user.window.balance.release_button)
    assert not user.editor.held.any()
    user.key("Ctrl+Z")
    with user.answering(naming(tmp_path / "p")):
        user.key("Ctrl+S")
    again = start()
    again.open(tmp_path / "p.districter")
    assert np.flatnonzero(again.editor.held).tolist() == [20, 21]
    assert again.session.project.editors[0].setup.is_imported
    assert again.window.balance.changes.text().startswith("Moved from WARD: 30 people")


def test_holds_that_must_give_way_are_named_and_marked(user):
    user.paint_columns(3, 1, 2, 2, 2, keep_held=True)
    painted, marked = user.editor.labels.copy(), []
    user.session.sought.connect(lambda blocks, _: marked.extend(blocks))
    user.key("Ctrl+B")
    assert "60 people in 6 held blocks moved" in user.message()
    assert user.verdict == GOOD
    assert marked == np.flatnonzero(user.editor.labels != painted).tolist()
    assert user.editor.held.sum() == 54


def test_redraw_asks_about_holds(user):
    import_wards(user)
    user.key("B")
    user.drag(0)
    with user.answering(pressing("Keep them", "1 block")):
        user.key("Ctrl+R")
    assert user.editor.labels[0] == 0


def test_pins_take_any_tool_and_unit_and_go_through_a_file(user, tmp_path):
    choose(user.window.toolbar.mode, "Pin")
    choose(user.window.toolbar.paint_by, "Block group")
    user.key("2")
    user.drag(12)
    assert user.editor.setup.pins == tuple((block, 1) for block in range(10, 20))
    assert (user.map.shader.texture[10:20] == PINNED).all()
    with user.answering(naming(tmp_path / "pins.csv")):
        user.menu("export_pins")
    user.key("P")
    user.drag(17)
    assert not user.editor.setup.pins
    with user.answering(naming(tmp_path / "pins.csv")):
        user.menu("import_pins")
    assert user.editor.setup.pins == tuple((block, 1) for block in range(10, 20))


def test_the_baseline_is_drawn_and_counted_from(user):
    import_wards(user)
    user.key("B")
    user.drag(20, 29)
    between = user.pixel(25) / 2 + user.pixel(35) / 2
    column = (
        user.map.grab().toImage().pixelColor(between + QPoint(x, y))
        for x in range(9)
        for y in (-1, 0, 1)
    )
    assert any(
        np.abs(np.subtract(c.getRgb(), QColor(MOVED_INK).getRgb())).max() < 40 for c in column
    )

    def read(dialog):
        assert shown(dialog.table)["People moved\nfrom WARD"] == ["0", "100"]
        press(dialog, "Close")

    with user.answering(read):
        click(user.window.sidebar.compare_button)
    choose(user.window.sidebar.baseline, "none")
    assert not user.window.balance.changes.isVisible()
    assert not (user.map.shader.texture & MOVED).any()


def test_a_selection_tells_what_it_would_do(user):
    import_wards(user)
    user.key("B")
    north = "North: 300 (+0.00%) → {} (+{}%)"
    assert user.map.tool.pending(user.pixel(20))[:2] == [
        "10 people in 1 block",
        north.format(310, "3.33"),
    ]
    user.key("R")
    handle = user.window.windowHandle()
    QTest.mousePress(
        handle, LEFT, Qt.NoModifier, user.map.mapTo(user.window, user.pixel(10) + QPoint(-5, 5))
    )
    user.hover(user.pixel(42) + QPoint(5, -5))
    wait_until(lambda: user.map.tool.pending)
    assert user.map.tool.pending == [
        "60 people in 6 blocks",
        north.format(360, "20.00"),
        "South: 300 (+0.00%) → 240 (−20.00%)",
    ]
    assert user.editor.tally.population.tolist() == [300, 300]
    QTest.mouseRelease(handle, LEFT)


def test_a_faulty_plan_is_not_exported_without_a_word(user, tmp_path):
    import_wards(user)
    user.key("B")
    user.drag(0)
    user.drag(59, held=Qt.ShiftModifier)
    said = "1 block with 10 people in no district; and 1 stray piece with 10 people"
    with user.answering(pressing("Cancel", said)):
        user.menu("export_assignment")
    with user.answering(pressing("Export anyway"), naming(tmp_path / "p.csv")):
        user.menu("export_assignment")
    assert (tmp_path / "p.csv").exists()


def test_the_denominator_can_be_changed_and_the_names_stay_in_view(user):
    import_wards(user)

    def answer(dialog):
        dialog.list.setCurrentRow(1)
        choose(dialog.of, "YOUNG")
        tick("YOUNG", "POP")(dialog)

    with user.answering(answer):
        click(user.window.balance.columns_button)
    table = user.window.balance.table
    assert shown(table)["OLD\n% of YOUNG"] == ["120 (66.7%)"] * 2
    table.horizontalScrollBar().setValue(10_000)
    assert table.names.isVisible()
    click(table.names.viewport(), table.names.visualRect(table.index_of(1)).center())
    assert user.session.district == 1
    assert table.horizontalScrollBar().value() > 0


def test_numbers_and_colours_are_the_users(user, tmp_path):
    user.paint_columns(2, 2, 2, 2, 2)
    user.menu("duplicate")
    user.key("1")

    def colour(dialog):
        dialog.setCurrentColor(QColor("#123456"))
        dialog.accept()

    def fifth(dialog):
        choose(dialog.focusWidget(), "5")
        press(dialog, "OK")

    with user.answering(colour):
        user.menu("colour")
    with user.answering(fifth):
        user.menu("swap")
    assert user.editor.labels[[0, 9]].tolist() == [4, 0]
    assert user.colour_at(0) == "#123456"
    with user.answering(naming(tmp_path / "map.svg")):
        user.menu("export_map")
    assert "#123456" in (tmp_path / "map.svg").read_text("utf-8")
    with user.answering(pressing("OK")):
        user.menu("number_after")
    assert np.array_equal(user.editor.labels, user.session.project.editors[0].labels)


def test_rebalance_takes_back_its_own_moves_once_they_are_needless(user, start, tmp_path):
    import_wards(user)
    wards = user.editor.labels.copy()
    user.key("B")
    user.drag(20, 22)
    user.key("Ctrl+B")
    assert (user.verdict, (user.editor.labels != wards).sum()) == (GOOD, 6)
    with user.answering(naming(tmp_path / "p")):
        user.key("Ctrl+S")
    user = start()
    user.open(tmp_path / "p.districter")
    user.key("B")
    user.key("2")
    user.drag(22)
    user.key("Ctrl+B")
    assert (user.verdict, (user.editor.labels != wards).sum()) == (GOOD, 4)
    user.set_tolerance("10")
    user.key("Ctrl+B")
    assert (user.verdict, np.flatnonzero(user.editor.labels != wards).tolist()) == (GOOD, [20, 21])


@pytest.mark.parametrize(("answer", "district"), [("Release them", 1), ("Join them", 0)])
def test_a_stray_stroke_is_not_joined_unasked(user, answer, district):
    import_wards(user)
    user.key("B")
    user.drag(4)
    with user.answering(pressing(answer, "1 block apart from district North")):
        user.key("Ctrl+B")
    assert (user.verdict, user.editor.labels[4]) == (GOOD, district)


def test_swapped_numbers_are_a_change_and_an_import_is_not_undone(user):
    import_wards(user)
    assert not user.window.commands["undo"].isEnabled()
    with user.answering(pressing("OK")):
        user.menu("swap")
    assert user.window.balance.changes.text().endswith("from WARD. 2 districts renumbered.")
