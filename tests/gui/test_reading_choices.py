"""The choices that the open and import dialogs show."""

import geopandas as gpd
import pandas as pd

from tests.gui.driver import choose, click, naming, press, pressing, type_into, wait_until


def test_a_tables_key_is_shown_and_can_be_changed(start, town, tmp_path):
    units = gpd.read_file(town)[["geometry"]].assign(ID=range(1, 61), PRECINCT=range(60, 0, -1))
    units.to_file(tmp_path / "units.gpkg")
    path = tmp_path / "p.csv"
    pd.DataFrame({"PRECINCT": range(1, 61), "POP": [-999, *range(101, 160)]}).to_csv(path)

    def change(dialog):
        click(dialog.pop_table.browse)
        wait_until(lambda: dialog.pop.currentText() == "POP")
        key = dialog.tables.keys[str(path)]
        assert (key.currentText(), key.isVisible()) == ("PRECINCT = PRECINCT", True)
        assert not dialog.layer.isVisible()
        assert "includes -999" in dialog.remarks.text()
        choose(key, "PRECINCT = ID")
        click(dialog.more)
        type_into(dialog.drawer.texts["missing"], "-999")
        dialog.drawer.texts["missing"].editingFinished.emit()
        wait_until(lambda: dialog.total.text() == "60 blocks, 7,670 people")
        press(dialog, "Open")

    user = start()
    with user.answering(change, naming(path)):
        user.drop(tmp_path / "units.gpkg")
    assert user.session.blocks.population[:2].tolist() == [0, 101]


def test_a_plans_sheet_and_column_are_asked_for_and_shown(user, tmp_path):
    ids = user.session.blocks.ids
    with pd.ExcelWriter(tmp_path / "plans.xlsx") as book:
        for sheet, new in (("First", "xy"), ("Second", "abc")):
            table = {"GEOID": ids, "WARD": [1, 2] * 30, "NEW_WARD": list(new * 30)[:60]}
            pd.DataFrame(table).to_excel(book, sheet_name=sheet, index=False)

    def settle_it(dialog):
        assert not dialog.confirm.isEnabled()
        choose(dialog.boxes["layer"], "Second")
        wait_until(dialog.confirm.isEnabled)
        assert dialog.boxes["column"].currentText() == "WARD"
        assert "NEW_WARD" in dialog.remarks.text()
        choose(dialog.boxes["column"], "NEW_WARD")
        wait_until(lambda: dialog.summary.text() == "3 districts: a, b and c")
        press(dialog, "Import")

    with user.answering(pressing("Import as a plan"), settle_it):
        user.drop(tmp_path / "plans.xlsx")
    assert user.editor.setup.names == ("a", "b", "c")


def test_the_blocks_own_population_can_go_with_a_table_of_votes(start, town, tmp_path):
    path = tmp_path / "votes.csv"
    gpd.read_file(town)[["GEOID"]].assign(DEM=3, REP=4).to_csv(path, index=False)

    def join(dialog):
        click(dialog.pop_table.browse)
        wait_until(lambda: dialog.pop.findText("DEM") >= 0)
        assert dialog.pop.currentText() == "POP"
        choose(dialog.pop, "YOUNG")
        press(dialog, "Open")

    user = start()
    with user.answering(join, naming(path)):
        user.drop(town)
    blocks = user.session.blocks
    assert (blocks.population.sum(), blocks.table["DEM"].sum()) == (360, 180)
