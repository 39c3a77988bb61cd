"""Rebalance, and the rules of the Draw tab and the Draw algorithm."""

import processing
from helpers import (
    assign,
    assignment,
    checked,
    column,
    dock,
    fill_in,
    grid,
    lock,
    marked,
    messages,
    new_folder,
    people_in,
    people_shown,
    plan_after,
    press,
    project,
    score,
    stripes,
    undo,
    wait,
)


def members(districts, name):
    return {block for block, district in districts.items() if district == name}


def test_rebalance_keeps_hand_edits_and_locks_and_is_one_undo_step():
    plan, tab = score(stripes(), "WARD"), dock().plan_tab
    assign(plan, '"X" = 2 AND "Y" < 3', "1")
    edited = assignment(plan.blocks)
    lock("3")
    press(tab.rebalance_button)
    assert people_shown() == people_in(plan.blocks) == dict.fromkeys("123", 120)
    assert "People moved: 30." in messages()
    assert members(assignment(plan.blocks), "3") == members(edited, "3")
    assert {"0002", "0102", "0202"} == marked(plan, "Held") <= members(assignment(plan.blocks), "1")
    undo()
    assert assignment(plan.blocks) == edited

    tab.rebalance_button.click()
    undo()  # while the engine is at work
    wait(lambda: not dock().session.runner.busy)
    assert "changed while it was being rebalanced" in messages()
    assert assignment(plan.blocks) == assignment(plan.blocks, by="WARD")


def test_a_small_district_0_stays_a_district():
    tab = fill_in(grid(WARD=lambda x, y: int(x > 0)), 2)
    tab.existing.zero.setCurrentText("A district")
    tab.existing.field.setField("WARD")
    tab.start_from.setChecked(True)
    plan_after(tab.draw_button)
    assert people_shown() == {"0": 180, "1": 180}


def test_seats_pins_and_whole_towns_in_the_panel():
    source = grid(TOWN=lambda x, y: f"town {y // 2}")
    tab = fill_in(source, 9)
    tab.rules.seats.setText("1, 2")
    assert not tab.k.isEnabled()
    tab.rules.keep_whole[0].setCurrentText("TOWN")
    source.selectByExpression("\"GEOID\" = '0500'")
    press(tab.rules.pin_button)
    plan = plan_after(tab.draw_button)
    assert people_shown() == {"1": 120, "2": 240}
    assert (column("Seats"), column("Deviation")) == ({"1": "1", "2": "2"}, {"1": "+0", "2": "+0"})
    assert {b["TOWN"] for b in plan.blocks.getFeatures() if b["district"] == 1} == {"town 2"}
    assert marked(plan, "Pinned") == {"0500"}
    assign(plan, "\"GEOID\" = '0300'", "1")
    checked()
    assert plan.record.figures["Splits of TOWN"] == "1"
    assert column("Deviation") == {"1": "+10", "2": "-5"}
    assert [district["deviation"] for district in plan.districts.getFeatures()] == [10, -5]


def test_the_panel_draws_from_the_plan_in_force():
    source = grid(WARD=lambda x, y: "ABC"[(x > 2) + (x > 3)])
    tab = fill_in(source, 9)
    tab.existing.field.setField("WARD")
    tab.start_from.setChecked(True)
    tab.locks.setText("C")
    plan = plan_after(tab.draw_button)
    before, after = assignment(plan.blocks, by="WARD"), assignment(plan.blocks)
    assert people_shown() == dict.fromkeys("ABC", 120)
    assert sum(before[block] != after[block] for block in before) == 6
    assert "People moved: 60." in messages()
    assert marked(plan, "Moved") == {block for block in before if before[block] != after[block]}
    assert members(after, "C") == members(before, "C")


def test_rules_that_contradict_each_other_are_named():
    tab = fill_in(grid(), 2)
    tab.rules.pins.setPlainText("0000=1\n0001=1")
    tab.rules.apart.setPlainText("0000\n0001")
    press(tab.draw_button)
    assert dock().plan_tab.plan is None
    assert "0001" in messages()


def test_the_algorithm_takes_the_rules():
    source = grid(TOWN=lambda x, y: f"town {x // 2}")
    parameters = {"INPUT": source, "SEATS": "1,2", "KEEP_WHOLE": ["TOWN"], "PINS": "0005=1\n0000=2"}
    parameters |= {"EFFORT": "fast", "BLOCKS": "TEMPORARY_OUTPUT"}
    blocks = processing.run("districter:draw", parameters)["BLOCKS"]
    assert people_in(blocks) == {"1": 120, "2": 240}
    assert {b["TOWN"] for b in blocks.getFeatures() if b["district"] == 1} == {"town 2"}


def test_alternatives_are_added_and_compared():
    tab = fill_in(grid(), 2)
    tab.rules.alternatives.setValue(2)
    first = plan_after(tab.draw_button).blocks
    comparison = dock().plan_tab.comparison
    assert (comparison.isVisible(), comparison.table.rowCount()) == (True, 2)
    comparison.table.cellClicked.emit(1, 0)
    second = dock().plan_tab.plan.blocks
    assert people_in(first) == people_in(second) == people_shown() == {"1": 180, "2": 180}
    assert members(assignment(second), "1") not in [members(assignment(first), n) for n in "12"]
    shown = project.layerTreeRoot().checkedLayers()
    assert (first in shown, second in shown) == (False, True)


def test_the_algorithm_writes_alternatives():
    folder = new_folder()
    parameters = {"INPUT": grid(), "K": 2, "EFFORT": "fast", "ALTERNATIVES": 2}
    outputs = {"OUTPUT": "TEMPORARY_OUTPUT", "ASSIGNMENT": f"{folder}/plan.csv"}
    results = processing.run("districter:draw", parameters | outputs | {"FOLDER": f"{folder}/all"})
    first, second = (path.read_text() for path in sorted(folder.glob("all/*.csv")))
    assert (folder / "plan.csv").read_text() == first != second
    assert len(list(folder.glob("all/*.gpkg"))) == results["OUTPUT"].featureCount() == 2
