"""Painting, the balance panel and the solver's help."""

import threading

import geopandas as gpd
import numpy as np
import pytest
import shapely
from PyQt5.QtCore import QPoint, Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QLineEdit

from districter.errors import Cancelled
from districter.gui import solving
from districter.gui.dialogs.columns_dialog import ColumnsDialog
from districter.gui.map import shader
from districter.gui.map.tools import painting
from districter.plan.measures.summary import measure
from tests.gui.driver import choose, click, naming, press, pressing, shown, type_into, wait_until

GOOD = "✓ Balanced and contiguous"


def members(user, district):
    return np.flatnonzero(user.editor.labels == district).tolist()


def test_from_opening_to_a_shapefile(start, tmp_path):
    user = start()
    click(user.window.start.sample_button)
    user.settle()
    user.draw(4)
    assert user.verdict == GOOD
    drawn, blocks = user.editor.labels.copy(), user.session.blocks

    user.click_cell(3, 1)
    user.key("B")
    user.key("1")
    centres = user.editor.tally.centres
    stroke = [user.map.viewport.pixel(*centres[district]).toPoint() for district in (0, 3, 1)]
    user.drag(*stroke)
    painted = user.editor.labels.copy()
    assert set(painted[painted != drawn]) == {0}
    assert user.verdict.startswith("Out of balance")
    user.key("Ctrl+Z")
    assert (user.editor.labels == drawn).all()
    user.key("Ctrl+Shift+Z")
    assert (user.editor.labels == painted).all()

    click(user.window.balance.buttons["rebalance"])
    assert user.verdict == GOOD
    final = user.editor.labels.copy()
    assert ((final == 3) == (drawn == 3)).all()

    with user.answering(naming(tmp_path / "county")):
        user.key("Ctrl+S")
    user.key("Ctrl+Q")
    assert not user.window.isVisible()

    user = start()
    recent = user.window.start.recent
    click(recent.viewport(), recent.visualItemRect(recent.item(0)).center())
    assert user.verdict == GOOD
    assert (user.editor.labels == final).all()
    assert user.editor.setup.locked == {3}
    assert user.window.form.k.value() == 4

    with user.answering(naming(tmp_path / "out.shp")):
        user.key("Ctrl+E")
    districts = gpd.read_file(tmp_path / "out.shp")
    assert list(districts["district"]) == [1, 2, 3, 4]
    inside = blocks.table.assign(geometry=blocks.table.representative_point()).sjoin(districts)
    assert (inside.sort_index()["district"] - 1 == final).all()
    assert list(districts["population"]) == list(np.bincount(final, blocks.population))


@pytest.mark.parametrize("by_key", [False, True])
def test_a_draw_previews_and_can_be_cancelled(user, monkeypatch, by_key):
    stopped, real = threading.Event(), solving.draw_alternatives

    def held_up(blocks, options, count, progress, *rest):
        """The real solver, which is kept from returning so that it is sure to be caught."""
        assert threading.current_thread() is not threading.main_thread()
        try:
            real(blocks, options, count, progress, *rest)
            while not stopped.wait(0.005):
                progress.step("Waiting", 0.5)
        except Cancelled:
            stopped.set()
            raise

    monkeypatch.setattr(solving, "draw_alternatives", held_up)
    choose(user.window.form.lists["effort"], "fast")
    user.key("Ctrl+D")
    wait_until(lambda: "waiting" in user.window.status.message.text())
    assert set(user.session.scene.labels) == set(range(5))
    assert user.window.status.progress.value() == 500
    user.key("B")
    user.drag(0, 1)
    user.key("Esc") if by_key else click(user.window.status.cancel)
    assert stopped.wait(10)
    assert user.colour_at(25) == "#ffffff"
    assert user.editor.is_blank
    assert not user.window.isWindowModified()


def test_an_untouched_plan_follows_the_form(user):
    type_into(user.window.form.k, "12")
    assert (user.editor.k, user.window.isWindowModified()) == (12, False)
    user.paint_columns(1)
    type_into(user.window.form.k, "3")
    assert user.editor.k == 12


def test_a_fast_stroke_leaves_no_gap_and_is_one_step(user):
    user.key("B")
    user.drag(20, 25, 29)
    assert members(user, 0) == list(range(20, 30))
    assert user.colour_at(23) == user.editor.setup.colours[0].lower()
    assert shown(user.window.balance.table)["People"] == ["100", "0", "0", "0", "0"]
    user.key("E")
    user.drag(21, 22)
    assert members(user, 0) == [20, *range(23, 30)]
    user.key("Ctrl+Z")
    user.key("Ctrl+Z")
    assert user.editor.is_blank
    assert user.colour_at(23) == "#ffffff"


def test_the_table_follows_a_stroke_before_it_ends(user):
    user.key("B")
    handle = user.window.windowHandle()
    QTest.mousePress(handle, Qt.LeftButton, pos=user.map.mapTo(user.window, user.pixel(0)))
    QTest.mouseMove(handle, user.map.mapTo(user.window, user.pixel(2)))
    assert shown(user.window.balance.table)["People"][0] == "30"
    assert user.window.balance.chart.bars.values[0] == pytest.approx(-75)
    QTest.mouseRelease(handle, Qt.LeftButton, pos=user.map.mapTo(user.window, user.pixel(2)))


def test_a_larger_brush_takes_the_neighbours(user):
    user.key("B")
    while user.map.brush_size < 1.05 * user.map.viewport.scale:
        user.key("]")
    user.drag(24)
    assert members(user, 0) == [14, 23, 24, 25, 34]


def test_lasso_and_shift_to_erase(user):
    user.key("L")
    user.drag(
        user.pixel(0) + QPoint(-9, 9), user.pixel(3) + QPoint(0, 9), user.pixel(30) - QPoint(9, 0)
    )
    assert members(user, 0) == [0, 1, 2, 10, 11, 20]
    user.key("R")
    user.drag(user.pixel(0) + QPoint(-9, 9), user.pixel(1) + QPoint(9, -9), held=Qt.ShiftModifier)
    assert members(user, 0) == [2, 10, 11, 20]


@pytest.mark.parametrize(
    ("grouping", "taken"),
    [
        ("Block group", range(10, 20)),
        ("Tract", range(20)),
        ("WARD", range(30)),
        ("County", range(60)),
    ],
)
def test_painting_by_a_grouping(user, grouping, taken):
    choose(user.window.toolbar.paint_by, grouping)
    user.key("B")
    user.drag(14)
    assert members(user, 0) == list(taken)


def test_picking_a_district_goes_back_to_painting(user):
    user.paint_columns(2, 2, 2, 2, 2)
    user.key("I")
    user.drag(2)
    assert (user.session.district, user.map.tool.title) == (1, "Rectangle")
    user.drag(4, held=Qt.ControlModifier)
    assert user.window.toolbar.district.currentText() == "3"
    assert len(user.editor.history.done) == 5


def test_a_lock_holds_against_the_brush_both_ways(user):
    user.paint_columns(2, 2, 2, 2, 2)
    user.click_cell(1, 1)
    user.key("B")
    user.key("1")
    user.drag(0, 5)
    assert list(user.editor.labels[:6]) == [0, 0, 1, 1, 0, 0]
    user.key("2")
    user.drag(9)
    assert user.editor.labels[9] == 4
    assert "locked" in user.window.status.message.text()


def test_problems_are_listed_and_a_click_zooms_to_them(user):
    user.paint_columns(2, 2, 2, 2, 2)
    assert user.verdict == GOOD
    user.key("B")
    user.key("1")
    user.drag(59)
    user.drag(33, 34, held=Qt.ShiftModifier)
    assert user.verdict == "2 blocks unassigned, 1 district in pieces"
    problems = user.window.balance.problems
    assert [problems.item(row).text() for row in range(problems.count())] == [
        "Stray piece of 1: 1 block, 10 people",
        "Unassigned: 2 blocks, 20 people",
    ]
    click(problems.viewport(), problems.visualItemRect(problems.item(0)).center())
    assert (user.pixel(59) - user.map.rect().center()).manhattanLength() <= 2
    view = user.map.viewport
    user.click_cell(3, 2)
    assert (user.session.district, user.map.viewport) == (3, view)
    user.double_click_cell(3, 0)
    assert user.map.viewport.x == pytest.approx(user.session.blocks.xy[6:8, 0].mean(), abs=0.01)


def test_the_table_sorts_and_takes_more_columns(user):
    user.paint_columns(3, 1, 2, 4)
    table = user.window.balance.table

    def tick_old(dialog):
        assert isinstance(dialog, ColumnsDialog)
        (item,) = dialog.list.findItems("OLD, of all people (POP)", Qt.MatchExactly)
        dialog.list.setCurrentItem(item)
        QTest.keyClick(dialog.list, Qt.Key_Space)
        press(dialog, "OK")

    with user.answering(tick_old):
        click(user.window.balance.columns_button)
    header = table.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(2) + 20, 8))
    cells = shown(table)
    assert cells["District"] == ["5", "2", "3", "1", "4"]
    assert cells["Deviation"] == ["−120.0", "−60.0", "0.0", "+60.0", "+120.0"]
    assert cells["Polsby"][3] == f"{4 * np.pi * 18 / 18**2:.2f}"
    assert cells["OLD\n% of POP"] == ["–", "36 (60.0%)", "48 (40.0%)", "108 (60.0%)", "48 (20.0%)"]


def test_the_table_agrees_with_the_report_where_blocks_overlap(start, data):
    user = start()
    user.open(data / "blocks/henrico.zip")
    user.key("R")
    user.drag(QPoint(60, 20), user.map.rect().center())
    user.key("2")
    user.drag(user.map.rect().center(), user.map.rect().bottomRight())
    user.settle()
    scores = measure(user.editor.plan).districts["polsby_popper"][:2]
    assert shown(user.window.balance.table)["Polsby"][:2] == [f"{one:.2f}" for one in scores]
    assert list(user.session.diagnosis.polsby_popper[:2]) == list(scores)


def test_the_tolerance_decides_the_verdict(user):
    user.paint_columns(2, 2, 2, 2, 2)
    user.key("B")
    user.key("1")
    user.drag(2)
    for text, verdict in (("8", "Out of balance"), ("8.4%", GOOD)):
        user.set_tolerance(text)
        assert user.verdict == verdict


@pytest.mark.parametrize("name", ["<script>x</script>", "=1+1", "Süd & <b>Ost"])
def test_a_name_stays_text(user, name):
    user.paint_columns(2)
    user.key("F2")
    line = user.window.balance.table.findChild(QLineEdit)
    line.setText(name)
    QTest.keyClick(line, Qt.Key_Return)
    user.settle()
    assert shown(user.window.balance.table)["District"][0] == name
    assert user.window.toolbar.district.currentText() == name
    assert f"District {name}" in user.tooltip(0)


def test_fill_and_redraw_leave_alone_what_they_should(user):
    choose(user.window.form.lists["effort"], "fast")
    user.paint_columns(2, 2)
    click(user.window.balance.buttons["fill"])
    assert user.verdict == GOOD
    assert list(user.editor.labels[:4]) == [0, 0, 1, 1]
    user.key("Ctrl+Z")
    assert user.editor.tally.unassigned_blocks == 36
    user.click_cell(0, 1)
    strip = members(user, 0)
    click(user.window.balance.buttons["redraw"])
    assert user.verdict == GOOD
    assert members(user, 0) == strip


def test_island_links_come_and_go(user):
    user.paint_columns(2, 2, 2, 2, 2)
    user.key("B")
    user.key("1")
    user.drag(35)
    assert "in pieces" in user.verdict
    user.key("K")
    user.drag(31)
    user.drag(35)
    assert "in pieces" not in user.verdict
    assert measure(user.editor.plan).contiguous
    user.drag(33)
    assert "in pieces" in user.verdict
    user.key("Ctrl+Z")
    assert user.session.blocks.links.tolist() == [[31, 35]]


def test_plans_are_listed_flipped_compared_and_deleted(user):
    user.paint_columns(2, 2, 2, 2, 2)
    strips = user.editor.labels.copy()
    user.draw(2)
    plans = user.window.sidebar.plans
    assert (plans.count(), user.editor.k) == (2, 2)

    def read(dialog):
        cells = shown(dialog.table)
        assert cells["Plan"] == ["Plan 1", "Plan 2"]
        assert cells["Cut edges"] == ["24", "6"]
        assert cells["People moved\nfrom Plan 1"] == ["0", "360"]
        press(dialog, "Close")

    with user.answering(read):
        click(user.window.sidebar.compare_button)
    user.key("Ctrl+Z")
    assert (user.editor.labels == strips).all()
    user.key("Ctrl+Y")
    click(plans.viewport(), plans.visualItemRect(plans.item(0)).center())
    assert len(shown(user.window.balance.table)["District"]) == 5
    with user.answering(pressing("Delete")):
        user.menu("delete_plan")
    assert (plans.count(), user.editor.title) == (1, "Plan 2")
    type_into(user.window.form.k, "3")
    click(user.window.sidebar.blank_button)
    assert (plans.count(), user.editor.k, user.editor.is_blank) == (2, 3, True)


@pytest.mark.parametrize("seed", range(12))
def test_a_lasso_takes_the_points_that_geos_finds_inside(seed):
    rng = np.random.default_rng(seed)
    ring, xy = rng.random((3 + 2 * seed, 2)), rng.random((20_000, 2))
    if seed % 3 == 0:  # sides that run along the grid's lines, and through points
        ring, xy = (ring * 8).round(), (xy * 64).round() / 8
    expected = np.flatnonzero(shapely.contains_xy(shapely.Polygon(ring), *xy.T))
    assert painting._inside(ring, xy).tolist() == expected.tolist()


@pytest.mark.parametrize(("brief", "is_previewed"), [(0, True), (600, False)])
def test_only_a_long_revision_is_previewed(user, monkeypatch, brief, is_previewed):
    monkeypatch.setattr(solving, "BRIEF", brief)
    user.paint_columns(1, 3, 2, 2, 2)
    scenes = []
    user.session.scene_changed.connect(lambda: scenes.append(user.session.scene))
    user.key("Ctrl+B")
    assert user.verdict == "✓ Balanced and contiguous"
    assert any(scenes) == is_previewed


def test_a_large_selection_is_shown_and_is_one_step_to_undo(user, monkeypatch):
    for module in (painting, shader):
        monkeypatch.setattr(module, "SWEEP", 0)
    user.key("R")
    user.drag(user.pixel(0) + QPoint(-9, 9), user.pixel(11) + QPoint(9, -9))
    assert np.flatnonzero(user.editor.labels == 0).tolist() == [0, 1, 10, 11]
    assert user.colour_at(11) == user.editor.setup.colours[0].lower()
    assert [step.title for step in user.editor.history.done] == ["Paint"]
