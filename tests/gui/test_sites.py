"""The window's mode for choosing sites."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from PyQt5.QtCore import Qt
from PyQt5.QtTest import QTest

from tests.gui.driver import choose, click, naming, press, shown, type_into
from tests.support import PLANE


def site_form(user):
    modes = user.window.modes
    click(modes, modes.tabRect(1).center())
    choose(user.window.site_form.lists["effort"], "fast")
    return user.window.site_form


def test_sites_are_chosen_shown_exported_and_saved(user, start, tmp_path):
    places = shapely.points([(2500, 3000), (7500, 3000), (40_000, 3000)])
    schools = {"name": ["West", "East", "Far"], "places": [200, 380, 900]}
    gpd.GeoDataFrame(schools, geometry=places, crs=PLANE).to_file(tmp_path / "schools.gpkg")
    form = site_form(user)
    with user.answering(naming(tmp_path / "schools.gpkg")):
        click(form.candidates.browse)
    type_into(form.k, "2")
    type_into(form.capacity, "places")
    type_into(form.outliers, "20")
    click(form.choose_button)
    user.settle()
    cells = shown(user.window.site_panel.table)
    assert cells["Site"] == ["1: West", "2: East"]
    assert (cells["People"], cells["Load"]) == (["200", "380"], ["100.0%", "100.0%"])
    assert user.window.site_panel.verdict.headline.text() == "✓ Every limit holds"
    assert "Site East, 0.50 km" in user.tooltip(27)
    assert user.colour_at(18) == user.session.scene.colours[1].lower()
    assert not user.window.commands["brush"].isEnabled()

    for what in ("sites", "catchments", "unserved"):
        with user.answering(naming(tmp_path / what)):
            user.menu(f"export_{what}")
    assert list(gpd.read_file(tmp_path / "sites.shp")["site"]) == ["West", "East"]
    assert list(gpd.read_file(tmp_path / "catchments.shp").area / 1e6) == [20, 38]
    assert gpd.read_file(tmp_path / "unserved.shp")["POP"].sum() == 20

    with user.answering(naming(tmp_path / "p")):
        user.key("Ctrl+S")
    again = start()
    again.open(tmp_path / "p.districter")
    assert shown(again.window.site_panel.table) == cells
    assert again.window.site_form.options() == form.options()
    click(again.window.site_panel.edit_button)
    assert (again.editor.title, again.window.modes.currentIndex()) == ("Catchments", 0)
    assert (again.editor.labels == user.session.siting.plan.labels).all()


def test_fair_shares_hold_and_impossible_limits_are_explained(user):
    def bound_the_old(dialog):
        row = dialog.rows[0]
        choose(row.column, "OLD")
        assert row.overall.text() == "40.0%"
        for field, percent in ((row.low, "35"), (row.high, "45")):
            type_into(field, percent)
            QTest.keyClick(field, Qt.Key_Tab)
        press(dialog, "OK")

    form = site_form(user)
    type_into(form.k, "2")
    with user.answering(bound_the_old):
        click(form.fair)
    type_into(form.capacity, "100")
    click(form.choose_button)
    assert "600" in user.message()
    type_into(form.capacity, "1,000")
    click(form.choose_button)
    user.settle()
    sums = pd.DataFrame(user.session.blocks.table[["OLD", "POP"]])
    sums = sums.groupby(user.session.siting.plan.labels).sum()
    assert np.all(np.abs(sums["OLD"] / sums["POP"] - 0.4) <= 0.05 + 1e-9)
