"""The download dialog, against a server on the loopback address."""

import shutil

import geopandas as gpd
import pytest

from tests.census import bureau
from tests.gui.driver import OPEN, choose, click, naming, press, pressing, type_into


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    files = bureau.all_files(tmp_path)
    with bureau.as_the_census(files, monkeypatch, tmp_path / "cache") as server:
        yield server


def asking(counties="", place="", without=()):
    def answer(dialog):
        choose(dialog.state, "Rhode Island")
        type_into(dialog.counties, counties)
        type_into(dialog.place, place)
        for extra in without:
            dialog.extras[extra].click()
        press(dialog, "Download")

    return answer


def test_a_city_opens_with_its_counts_roads_and_water(start):
    user, said = start(), []
    user.session.said.connect(said.append)
    with user.answering(asking(place="Midville"), OPEN):
        click(user.window.start.fetch_button)
    blocks = user.session.blocks
    assert (blocks.population.sum(), blocks.table["P0030001"].sum()) == (58, 28)
    roads, water = (gpd.read_file(layer["path"]) for layer in user.session.get("references", []))
    assert (list(roads.geom_type), list(water.geom_type)) == (["LineString"] * 2, ["Polygon"] * 2)
    assert any("Took Midville city" in text for text in said)


def test_a_saved_download_opens_where_the_cache_is_not(start, tmp_path):
    user, job = start(), tmp_path / "job"
    job.mkdir()
    with user.answering(asking(place="Midville"), OPEN):
        user.menu("fetch")
    user.see()
    with user.answering(naming(job / "work.districter")):
        user.key("Ctrl+S")
    assert "Copied its 3 downloads beside it" in user.window.status.message.text()
    user.key("Ctrl+W")
    shutil.rmtree(tmp_path / "cache")
    user.open(job.rename(tmp_path / "handed on") / "work.districter")
    user.see()
    assert len(user.session.blocks) == 4
    assert [one.reference.caption for one in user.map.scenery.shelf.shown] == ["Roads", "Water"]


def test_a_misspelt_county_is_asked_again(start, server):
    def correct(dialog):
        assert "no county '<b>Donna Ana'" in dialog.problem.text()
        assert dialog.counties.text() == "<b>Donna Ana"
        type_into(dialog.counties, "Dona Ana, St Louis city")
        press(dialog, "Download")

    user = start()
    with user.answering(asking("<b>Donna Ana", without=["roads", "water"]), correct, OPEN):
        user.menu("fetch")
    assert (len(user.session.blocks), user.session.get("references", [])) == (16, [])
    assert server.asked == [bureau.TABLES, bureau.BLOCKS]


def test_namesakes_are_offered_in_a_list(start):
    def pick(dialog):
        choose(dialog.namesakes, "Adams town, St. Louis city (4400510000, 70 people)")
        press(dialog, "Download")

    user = start()
    with user.answering(asking(place="Adams"), pick, OPEN):
        user.menu("fetch")
    assert user.session.blocks.population.sum() == 70


def test_the_open_project_gets_no_layers_if_the_blocks_are_not_opened(user):
    with user.answering(asking(), pressing("Cancel")):
        user.menu("fetch")
    assert (len(user.session.blocks), user.session.get("references", [])) == (60, [])
