"""Opening, saving, recovering, importing and exporting."""

import json
import os
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import geopandas as gpd
import pandas as pd
import pytest
from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QLineEdit

from districter.export.plans import SUFFIXES
from districter.gui import autosave as autosaving
from districter.gui import document, solving
from districter.gui.app import catch_errors
from districter.gui.exporting import EXPORTS
from districter.project.file import read_project
from districter.reading.options import Reading
from districter.writing.layers import write_layer
from districter.writing.safe_write import staged
from tests.gui.driver import (
    OPEN,
    choose,
    click,
    naming,
    press,
    pressing,
    shown,
    type_into,
    wait_until,
)
from tests.support import PLANE


def save(user, path):
    with user.answering(naming(path)):
        user.key("Ctrl+S")


def test_a_dropped_file_has_its_columns_preselected_and_its_total_shown(start, town):
    def look(dialog):
        wait_until(dialog.confirm.isEnabled)
        assert (dialog.id.currentText(), dialog.pop.currentText()) == ("GEOID", "POP")
        assert dialog.total.text() == "60 blocks, 600 people"
        choose(dialog.pop, "OLD")
        assert dialog.total.text() == "60 blocks, 240 people"
        choose(dialog.pop, "WARD")
        assert not dialog.confirm.isEnabled()
        choose(dialog.pop, "OLD")
        press(dialog, "Open")

    user = start()
    with user.answering(look):
        user.drop(town)
    assert user.session.blocks.population.sum() == 240
    assert user.window.windowTitle().startswith("town")


def test_a_joined_table_and_a_filter_are_kept_in_the_project(start, town, tmp_path):
    ids = gpd.read_file(town)["GEOID"]
    pd.DataFrame({"GEO_ID": "1000000US" + ids, "P1_001N": 7}).to_csv(
        tmp_path / "p.csv", index=False
    )

    def join(dialog):
        click(dialog.pop_table.browse)
        wait_until(lambda: dialog.pop.findText("P1_001N") >= 0)
        assert dialog.pop.currentText() == "P1_001N"
        click(dialog.more)
        type_into(dialog.drawer.texts["where"], "WARD=North")
        press(dialog, "Open")

    user = start()
    with user.answering(join, naming(tmp_path / "p.csv")):
        user.drop(town)
    save(user, tmp_path / "p.districter")
    user = start()
    user.open(tmp_path / "p.districter")
    assert (len(user.session.blocks), user.session.blocks.population.sum()) == (30, 210)


def test_what_the_command_line_leaves_open_is_asked_in_the_windows_words(start, town, tmp_path):
    gpd.read_file(town).drop(columns="POP").to_file(tmp_path / "vague.gpkg")
    (tmp_path / "plan.csv").write_text("GEOID,district\n440070000001000,A\n440070000001001,B\n")

    def settle_it(dialog):
        wait_until(dialog.confirm.isEnabled)
        assert "name it with “Population”" in dialog.error.text()
        choose(dialog.pop, "YOUNG")
        press(dialog, "Open")

    user, reading = start(), Reading((str(tmp_path / "vague.gpkg"),))
    with user.answering(settle_it, lambda box: box.accept()):
        user.window.opener.open_given(reading, str(tmp_path / "plan.csv"), 0.05)
    assert (user.editor.title, user.editor.setup.names) == ("plan", ("A", "B"))
    assert (list(user.editor.tally.population), user.editor.setup.tolerance) == ([4, 4], 0.05)


def test_a_bad_file_is_explained_and_the_work_stays(user, tmp_path):
    user.paint_columns(2)
    (tmp_path / "bad.zip").write_text("not a zip")

    def look(dialog):
        wait_until(dialog.error.isVisible)
        assert "bad.zip" in dialog.error.text()
        assert not dialog.confirm.isEnabled()
        press(dialog, "Cancel")

    with user.answering(pressing("Open as blocks"), pressing("Discard"), look):
        user.drop(tmp_path / "bad.zip")
    assert user.editor.tally.blocks[0] == 12
    assert user.window.isWindowModified()


def test_errors_are_dialogs_and_the_window_goes_on(user, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # restored afterwards
    catch_errors(user.window)
    type_into(user.window.form.tolerance, "lots")
    click(user.window.sidebar.draw_button)
    assert "tolerance cannot be" in user.message()
    type_into(user.window.form.tolerance, "1")
    type_into(user.window.form.k, "61")
    click(user.window.sidebar.draw_button)
    assert "too few for 61 districts" in user.message()
    monkeypatch.setattr(solving, "draw_alternatives", lambda *_: 1 / 0)
    click(user.window.sidebar.draw_button)
    assert "fault in Districter (ZeroDivisionError" in user.message()
    user.paint_columns(2)
    assert user.editor.tally.blocks[0] == 12


def test_closing_asks_about_unsaved_work(user, tmp_path):
    user.paint_columns(2)
    with user.answering(pressing("Cancel", "Save the changes to town")):
        user.key("Ctrl+Q")
    with user.answering(pressing("Save"), lambda dialog: dialog.reject()):
        user.key("Ctrl+Q")
    assert user.window.isVisible()
    with user.answering(pressing("Save"), naming(tmp_path / "kept")):
        user.key("Ctrl+Q")
    assert not user.window.isVisible()
    assert (read_project(tmp_path / "kept.districter").plans[0].labels == 0).sum() == 12


def test_a_large_project_is_saved_while_the_window_goes_on(user, tmp_path, monkeypatch):
    may_write, path = threading.Event(), tmp_path / "p.districter"
    write = document.write_project
    monkeypatch.setattr(document, "QUICK", 0)
    monkeypatch.setattr(document, "write_project", lambda *to: may_write.wait(60) and write(*to))
    user.paint_columns(2)
    save(user, path)
    user.paint_columns(2, 3)
    assert not path.exists()
    may_write.set()
    wait_until(lambda: not user.window.document.saving)
    assert (read_project(path).plans[0].labels >= 0).sum() == 12
    with user.answering(pressing("Save", "Save the changes to p")):  # the later strokes
        user.key("Ctrl+Q")
    assert not user.window.isVisible()
    assert (read_project(path).plans[0].labels >= 0).sum() == 30


def test_save_during_a_save_saves_again_without_waiting(user, tmp_path, monkeypatch):
    may_write, path = threading.Event(), tmp_path / "p.districter"
    write = document.write_project
    user.paint_columns(2)
    save(user, path)
    monkeypatch.setattr(document, "QUICK", 0)
    monkeypatch.setattr(document, "write_project", lambda *to: may_write.wait(10) and write(*to))
    user.key("Ctrl+S")
    first = user.window.document.saving
    user.paint_columns(2, 3)
    user.key("Ctrl+S")
    assert first.thread.is_alive()
    may_write.set()
    wait_until(lambda: not user.window.document.saving)
    assert (read_project(path).plans[0].labels >= 0).sum() == 30
    assert not user.window.isWindowModified()


def test_an_autosave_under_way_is_discarded_when_it_ends(user, tmp_path, monkeypatch):
    may_write, written, write = threading.Event(), threading.Event(), autosaving.write_project

    def slowly(*to):
        may_write.wait(10)
        write(*to)
        written.set()

    monkeypatch.setattr(autosaving, "write_project", slowly)
    user.window.document.autosave.timer.setInterval(1)
    user.paint_columns(2)
    wait_until(lambda: not user.window.document.autosave.is_idle)
    user.window.document.forget()
    assert not written.is_set()
    may_write.set()
    wait_until(lambda: written.is_set() and not any((tmp_path / "home/recovery").iterdir()))


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_late_cancel_tells_the_truth_about_the_file(user, tmp_path, monkeypatch, step):
    user.paint_columns(2, 2, 2, 2, 2)
    path, said = tmp_path / "plan.csv", []
    reached, may_go, real = threading.Event(), threading.Event(), getattr(os, step)

    def held_up(*given):
        reached.set()
        may_go.wait(10)
        return real(*given)

    path.write_text("old")
    monkeypatch.setattr(os, step, held_up)
    monkeypatch.setattr(user.window.memory, "ask_save", lambda *_: path)
    user.session.said.connect(said.append)
    user.window.exporter.export("assignment")
    wait_until(reached.is_set)
    thread = user.session.job.thread
    user.key("Esc")
    may_go.set()
    thread.join()
    user.settle()
    if step == "fsync":
        assert (said, path.read_text()) == (["Cancelled; nothing was changed."], "old")
    else:
        assert said == [f"Wrote {path}."]
        assert len(pd.read_csv(path)) == 60


def test_quitting_during_an_export_asks_first(user):
    may_end = threading.Event()
    user.session.run("Exporting", lambda _: may_end.wait(10), print)
    with user.answering(lambda box: (pressing("Cancel", "has not finished")(box), may_end.set())):
        user.key("Ctrl+Q")
    assert user.window.isVisible()


def test_a_moved_block_file_is_asked_for(user, start, town, tmp_path):
    user.paint_columns(2, 3)
    save(user, tmp_path / "p.districter")
    (tmp_path / "elsewhere").mkdir()
    moved = town.rename(tmp_path / "elsewhere/renamed.gpkg")
    again = start()
    with again.answering(pressing("Find it…", "town.gpkg"), naming(moved)):
        again.drop(tmp_path / "p.districter")
    assert (again.editor.labels == user.editor.labels).all()
    again.key("Ctrl+S")
    assert read_project(tmp_path / "p.districter").files.reading.paths == (str(moved),)


def test_a_changed_block_file_is_noticed_and_matched_by_id(user, start, town, tmp_path):
    user.paint_columns(2, 3)
    save(user, tmp_path / "p.districter")
    table = gpd.read_file(town)
    table.loc[0, "GEOID"] = "440079999999999"
    town.unlink()
    table[::-1].to_file(town)
    again = start()
    again.drop(tmp_path / "p.districter")
    assert "1 block new and unassigned, 1 gone" in again.message()
    assert list(again.editor.labels[::-1]) == [-1, *user.editor.labels[1:]]


def test_unsaved_work_is_recovered_only_from_a_window_that_has_died(user, start, tmp_path):
    autosave, folder = user.window.document.autosave, tmp_path / "home/recovery"
    save(user, tmp_path / "p.districter")
    autosave.timer.setInterval(1)
    user.paint_columns(2)
    wait_until(lambda: any(folder.glob("*.districter")))
    again = start()
    again.window.opener.offer_recovery()
    assert not again.session.job
    (copy,) = folder.glob("*.districter")
    left_behind = copy.read_bytes()
    with user.answering(pressing("Discard")):
        user.key("Ctrl+Q")
    assert not copy.exists()

    copy.write_bytes(left_behind)
    with again.answering(pressing("Recover", "p.districter")):
        again.window.opener.offer_recovery()
        wait_until(lambda: again.session.is_open)
    assert again.editor.tally.blocks[0] == 12
    assert again.window.isWindowModified()
    again.key("Ctrl+S")
    assert (read_project(tmp_path / "p.districter").plans[0].labels == 0).sum() == 12
    assert not any(folder.iterdir())


def test_an_exported_assignment_imports_as_the_same_plan_and_is_then_protected(user, tmp_path):
    user.paint_columns(1, 2, 3, 2, 2)
    user.key("F2")
    line = user.window.balance.table.findChild(QLineEdit)
    type_into(line, "=1+1")
    QTest.keyClick(line, Qt.Key_Return)
    user.settle()
    before = user.editor.plan.assignment
    with user.answering(naming(tmp_path / "plan.csv")):
        user.menu("export_assignment")
    assert ",=" not in (tmp_path / "plan.csv").read_text()
    with user.answering(pressing("Import as a plan")):
        user.drop(tmp_path / "plan.csv")
    assert user.editor.title == "plan"
    assert user.editor.plan.assignment.equals(before)
    with user.answering(naming(tmp_path / "plan.csv"), pressing("&Yes")):
        user.menu("export_assignment")
    assert "is an input" in user.message()


def test_a_plan_is_imported_from_a_column(user):
    with user.answering(pressing("OK")):
        user.menu("import_column")
    assert shown(user.window.balance.table)["District"] == ["North", "South"]
    assert user.window.form.k.value() == 2
    assert user.verdict == "✓ Balanced and contiguous"


def test_every_format_of_the_command_line_is_offered_and_written(user, tmp_path):
    kinds = {what: kind.kinds for what, kind in EXPORTS.items() if not kind.of_sites}
    assert set().union(*kinds.values()) == set(SUFFIXES)
    user.paint_columns(2, 2, 2, 2, 2)
    for what in kinds.keys() - {"moved", "pins"}:
        with user.answering(naming(tmp_path / f"{what}{list(kinds[what])[-1]}")):
            user.menu(f"export_{what}")
    assert len(gpd.read_parquet(tmp_path / "districts.parquet")) == 5
    blocks = gpd.read_parquet(tmp_path / "blocks.parquet")
    assert (list(blocks["district"] - 1), blocks.crs) == (list(user.editor.labels), PLANE)
    assert json.loads((tmp_path / "figures.json").read_text())["cut_edges"] == 24
    assert len(json.loads((tmp_path / "graph.json").read_text())["nodes"]) == 60
    assert "5 contiguous districts" in (tmp_path / "report.html").read_text()
    assert "<svg" in (tmp_path / "map.svg").read_text()
    assert pd.read_excel(tmp_path / "assignment.xlsx").size


def test_the_scorecard_takes_splits_and_votes_and_saves_them_as_a_report(user, tmp_path):
    user.paint_columns(2, 2, 2, 2, 2)
    user.editor.rename(0, "<b>x")

    def tick_tracts(dialog):
        dialog.list.setCurrentItem(dialog.list.findItems("tract", Qt.MatchExactly)[0])
        QTest.keyClick(dialog.list, Qt.Key_Space)
        press(dialog, "OK")

    def score(dialog):
        click(dialog.splits)
        choose(dialog.votes[0], "OLD")
        choose(dialog.votes[1], "YOUNG")
        wait_until(lambda: "OLD wins 2 seats and YOUNG 3" in dialog.page.toPlainText())
        assert "which makes 12 splits" in dialog.page.toPlainText()
        assert "<b>x" in dialog.page.toPlainText()
        click(dialog.report)

    with user.answering(score, tick_tracts, naming(tmp_path / "report")):
        click(user.window.sidebar.score_button)
    report = (tmp_path / "report.html").read_text()
    assert "OLD wins 2 seats" in report
    assert "12 splits" in report


@pytest.fixture
def census(town, tmp_path, monkeypatch):
    """A server on loopback that has Rhode Island, and no other state."""
    folder = tmp_path / "served"
    folder.mkdir()
    table = gpd.read_file(town).rename(columns={"GEOID": "GEOID20", "POP": "POP20"})
    with staged(folder / "tl_2020_44_tabblock20.zip") as path:
        write_layer(table.assign(COUNTYFP20=["001"] * 20 + ["007"] * 40), path)
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("DISTRICTER_TIGER_URL", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setenv("DISTRICTER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield
    server.shutdown()
    server.server_close()


def test_blocks_are_downloaded_and_opened(start, census):
    def ask_for(state):
        def answer(dialog):
            choose(dialog.state, state)
            type_into(dialog.counties, "7")
            press(dialog, "Download")

        return answer

    user = start()
    with user.answering(ask_for("Alaska")):
        click(user.window.start.fetch_button)
    assert "404" in user.message()
    with user.answering(ask_for("Rhode Island"), OPEN):
        user.menu("fetch")
    assert (len(user.session.blocks), user.session.blocks.pop_column) == (40, "POP20")
