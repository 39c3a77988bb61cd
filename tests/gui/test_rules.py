"""Whole groups, seats, least change, pins, alternatives and the certificate, from the window."""

import pytest
from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest

from districter.geo.columns.attributes import places_of
from districter.gui.dialogs import rules_dialog
from districter.progress import Progress
from districter.project import communities
from tests.gui.driver import choose, click, naming, press, shown, type_into

GOOD = "✓ Balanced and contiguous"


def set_rules(user, fill_in):
    def answer(dialog):
        fill_in(dialog)
        press(dialog, "OK")

    with user.answering(answer):
        click(user.window.form.rules)


def test_tracts_are_kept_whole_and_their_splits_are_counted(user):
    user.draw(3)
    set_rules(user, lambda dialog: choose(dialog.keep_whole[0], "tract"))
    assert "; 0 tract splits" not in user.window.balance.verdict.detail.text()
    user.draw(3)
    assert user.verdict == GOOD
    assert user.window.balance.verdict.detail.text().endswith("; 0 tract splits")
    assert [len(set(tract)) for tract in user.editor.labels.reshape(3, 20)] == [1, 1, 1]


def test_seats_decide_the_districts_and_are_saved(user, start, tmp_path):
    def fill_in(dialog):
        type_into(dialog.seats, "3,x")
        press(dialog, "OK")
        assert "seats cannot be" in dialog.error.text()
        type_into(dialog.seats, "3,2,1")

    set_rules(user, fill_in)
    assert (user.window.form.k.value(), user.window.form.k.isEnabled()) == (3, False)
    user.draw(3)
    cells = shown(user.window.balance.table)
    assert (cells["Seats"], cells["People"]) == (["3", "2", "1"], ["300", "200", "100"])
    with user.answering(naming(tmp_path / "p")):
        user.key("Ctrl+S")
    again = start()
    again.open(tmp_path / "p.districter")
    assert again.verdict == GOOD
    assert again.window.form.rules.text() == "1 in force…"


def test_pins_are_set_on_the_map_flagged_when_broken_and_obeyed(user):
    user.paint_columns(2, 2, 2, 2, 2)
    user.key("P")
    user.key("1")
    for block in (22, 9, 9):
        user.drag(block)
    for block in (6, 57):
        user.drag(block, held=Qt.ShiftModifier)
    assert user.editor.setup.pins == ((22, 0), (6, -1), (57, -1))
    assert user.verdict == "3 pins not met"
    choose(user.window.form.lists["effort"], "fast")
    for keys in ("Ctrl+B", "Ctrl+D"):
        user.key(keys)
        assert user.verdict == GOOD
        labels = user.editor.labels
        assert labels[22] == 0
        assert labels[6] != labels[57]


def test_of_many_pins_the_last_are_listed_and_the_chosen_one_is_removed(user, monkeypatch):
    def remove(dialog):
        assert dialog.pin_list.item(0).text() == "3 earlier pins, then:"
        assert dialog.pin_list.item(1).text().startswith(user.session.blocks.ids[3])
        dialog.pin_list.setCurrentRow(1)
        click(dialog.remove)

    monkeypatch.setattr(rules_dialog, "MOST_LISTED", 2)
    user.editor.set_pins(tuple((block, 0) for block in range(5)))
    set_rules(user, remove)
    assert user.editor.setup.pinned.tolist() == [0, 1, 2, 4]


def test_communities_are_looked_up_only_when_their_setting_changes(user, monkeypatch):
    project, ids, lookups, real = user.session.project, user.session.blocks.ids, [], places_of
    monkeypatch.setattr(communities, "places_of", lambda *given: lookups.append(1) or real(*given))
    user.session.put("communities", {"Docks": [ids[4], "gone", ids[2]]})
    user.session.put("rules", {"keep_whole": ["communities"]})
    user.paint_columns(3, 7)
    assert user.verdict
    assert communities.communities_of(project)["Docks"].tolist() == [4, 2]
    assert len(lookups) == 1
    user.session.put("communities", {"Docks": [ids[7]]})
    assert communities.communities_of(project)["Docks"].tolist() == [7]


def test_a_pin_is_typed_and_a_conflict_is_named(user):
    def fill_in(dialog):
        type_into(dialog.place, "nowhere")
        click(dialog.add)
        assert "No block has the id 'nowhere'" in dialog.error.text()
        type_into(dialog.place, user.session.blocks.ids[9])

    user.paint_columns(2, 2, 2, 2, 2)
    set_rules(user, fill_in)
    user.click_cell(4, 1)
    click(user.window.balance.buttons["rebalance"])
    assert "pinned to district 1, but 5 is locked" in user.message()


def test_least_change_keeps_the_plan_in_force_and_its_names(user):
    with user.answering(lambda dialog: press(dialog, "OK")):
        user.menu("import_column")
    user.key("B")
    user.drag(20, 22)
    in_force = user.editor.labels.copy()
    user.menu("release_all")
    choose(user.window.form.start, "This plan")
    user.draw(2)
    assert user.verdict == GOOD
    assert (user.editor.title, user.editor.setup.names) == ("WARD revised 2", ("North", "South"))
    assert (user.editor.labels != in_force).sum() == 3
    said = user.window.status.message.text()
    assert "moved 30 people in 3 blocks; every district kept at least 90.9%" in said
    assert (user.session.project.editors[1].labels == in_force).all()


def test_alternatives_are_listed_and_compared(user):
    def read(dialog):
        cells = shown(dialog.table)
        assert cells["Plan"] == ["Plan 1", "Plan 2", "Plan 3"]
        assert cells["People moved\nfrom Plan 1"][0] == "0"
        assert min(map(int, cells["People moved\nfrom Plan 1"][1:])) >= 30
        user.click_cell(2, 0, dialog.table)
        press(dialog, "Close")

    click(user.window.form.fold.heading)
    type_into(user.window.form.count, "3")
    with user.answering(read):
        user.draw(5)
    assert user.editor.title == "Plan 3"


def test_only_solvers_that_can_minimise_the_objective_are_offered(user):
    lists = user.window.form.lists
    choose(lists["objective"], "radii")
    assert lists["solver"].currentText() == "local"
    QTest.keyClick(lists["solver"], Qt.Key_Up)
    assert user.window.form.options().solver == "local"


def test_a_certificate_holds_for_that_plan_only(user, tmp_path):
    choose(user.window.form.lists["effort"], "fast")
    user.paint_columns(2, 2, 2, 2, 2)
    click(user.window.sidebar.certify_button)
    statement = user.message().splitlines()[0]
    proof = user.editor.certificate
    # A strip of 2 × 6 squares has an inertia of 3/12 + 35/12.
    assert proof.cost == pytest.approx(38 / 12, 1e-3)
    assert 1 < proof.lower_bound < proof.cost
    detail = user.window.balance.verdict.detail
    assert "certified gap" in detail.text()
    with user.answering(naming(tmp_path / "report")):
        user.menu("export_report")
    assert statement in (tmp_path / "report.html").read_text("utf-8")
    user.key("B")
    user.drag(0)
    assert "certified" not in detail.text()
    user.key("Ctrl+Z")
    assert "certified gap" in detail.text()


def test_a_community_is_drawn_named_kept_whole_and_saved(user, start, tmp_path):
    def name(dialog):
        assert dialog.name.currentText() == "Community 1"
        type_into(dialog.name.lineEdit(), "Old Town")
        press(dialog, "OK")

    user.key("B")
    choose(user.window.toolbar.mode, "Community")
    with user.answering(name):
        user.drag(23, 26)
    user.draw(2)
    assert len(set(user.editor.labels[23:27])) == 1
    assert user.window.balance.verdict.detail.text().endswith("; 0 community splits")
    with user.answering(naming(tmp_path / "p")):
        user.key("Ctrl+S")
    again = start()
    again.open(tmp_path / "p.districter")

    def remove(dialog):
        assert dialog.communities.names.currentText() == "Old Town (40 people)"
        click(dialog.communities.buttons[2])

    set_rules(again, remove)
    assert again.window.form.rules.text() == "none…"


def test_nesting_and_incumbents_are_rules_that_move_with_the_project(user, start, tmp_path):
    ids = user.editor.setup.blocks.ids
    (folder := tmp_path / "first").mkdir()
    (folder / "members.csv").write_text(f"name,GEOID\nA,{ids[0]}\nB,{ids[1]}\n")

    def fill_in(dialog):
        choose(dialog.within, "WARD")
        choose(dialog.homes, "A file…")
        press(dialog, "OK")

    with user.answering(fill_in, naming(folder / "members.csv")):
        click(user.window.form.rules)
    user.draw(4)
    assert user.verdict == GOOD, user.message()
    labels = user.editor.labels
    assert (labels[0] != labels[1], set(labels[:30]).isdisjoint(labels[30:])) == (True, True)
    with user.answering(naming(folder / "p")):
        user.key("Ctrl+S")
    again = start()
    again.open(folder.rename(tmp_path / "second") / "p.districter")
    card = again.window.session.scorer()(Progress())
    assert (card.nesting.nested, list(card.incumbency.homes["name"])) == (True, ["A", "B"])


def test_a_stroke_that_breaks_the_nesting_or_pairs_incumbents_is_flagged(user, tmp_path):
    ids = user.editor.setup.blocks.ids
    (members := tmp_path / "members.csv").write_text(f"name,GEOID\nA,{ids[4]}\nB,{ids[5]}\n")
    user.paint_columns(5, 5)
    before = user.verdict

    def fill_in(dialog):
        choose(dialog.within, "WARD")
        choose(dialog.homes, "A file…")
        press(dialog, "OK")

    with user.answering(fill_in, naming(members)):
        click(user.window.form.rules)
    assert user.verdict == f"{before}, 2 districts not nested"
    user.key("B")
    user.key("1")
    user.drag(5)
    assert user.verdict == f"{before}, 2 districts not nested, 1 district pairing incumbents"
    assert [(one.text, len(one.blocks)) for one in user.session.diagnosis.problems[:2]] == [
        ("Paired in 1: A and B", 2),
        ("Part of 1 outside its parent South: 15 blocks, 150 people", 15),
    ]
