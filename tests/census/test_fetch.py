import zipfile

import geopandas as gpd
import pytest

from districter import read_blocks
from districter.census import shapefiles, tiger
from districter.census.states import STATES, find_state
from districter.census.wanted import Wanted
from districter.errors import Cancelled
from districter.progress import Progress
from tests.census import bureau
from tests.census.bureau import BLOCKS, TABLES, TIGER


def numbers(outcome):
    """Which of the 24 blocks came."""
    assert outcome.status == 0, outcome.err
    return [int(geoid[-3:]) for geoid in gpd.read_file(outcome.out.strip())["GEOID20"]]


def test_a_state_is_downloaded_once(cli, server):
    first, second = cli("fetch", "ri"), cli("fetch", "Rhode Island", "--json")
    assert server.asked == [BLOCKS]
    assert second.json == {"path": first.out.strip()}
    assert read_blocks(second.json["path"]).population.sum() == 516
    assert (cli("fetch", "44", "--refresh").status, len(server.asked)) == (0, 2)


def test_counties_are_cut_out(cli, server):
    assert cli("fetch", "RI", "--county", "44001", "--county", "3", "-o", "two.zip").status == 0
    table = read_blocks("two.zip").table
    assert list(table["COUNTYFP20"]) == ["001", "001", "003", "003"] * 4
    assert (table.crs.to_epsg(), table["ALAND20"].max()) == (4269, 12_345_678_901)
    assert "give one of 001, 003 or 005" in cli("fetch", "RI", "--county", "007").err
    assert server.asked == [BLOCKS]


@pytest.mark.parametrize(
    ("asked", "columns"),
    [
        ("dona ana", {0, 1}),
        ("Doña Ana County, 5", {0, 1, 4, 5}),
        ("Saint Louis county", {2, 3}),
        ("St Louis City", {4, 5}),
        ("001 003", {0, 1, 2, 3}),
    ],
)
def test_counties_by_name(cli, asked, columns):
    assert numbers(cli("fetch", "RI", "--county", asked)) == [
        block for block in range(24) if block % 6 in columns
    ]


@pytest.mark.parametrize(
    ("arguments", "blocks", "remark"),
    [
        (["midville"], [1, 2, 7, 8], "Midville city (4450000, 58 people), not Midville CCD"),
        (["Midville", "--county", "3"], [1, 2, 7, 8], "with its parts in other counties"),
        (["50000"], [1, 2, 7, 8], "Midville city"),
        (["Eastham"], [16, 17, 22, 23], "not Eastham CDP"),
        (["Eastham CDP"], [23], "33 people"),
        (["Penasco"], [14, 15, 20, 21], "Peñasco town"),
        (["Adams", "--county", "Dona Ana"], [0, 1, 6, 7], "Adams town, Doña Ana County"),
        (["4400510000"], [4, 5, 10, 11], "Adams town, St. Louis city"),
    ],
)
def test_a_city_or_town(cli, arguments, blocks, remark):
    outcome = cli("fetch", "RI", "--place", *arguments)
    assert numbers(outcome) == blocks
    assert remark in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--county", "St. Louis"], "could be St. Louis County or St. Louis city"),
        (["--county", "Donna Anna"], "did you mean Doña Ana County?"),
        (["--place", "Midvile"], "did you mean Midville CCD or Midville city?"),
        (["--place", "Adams"], "could be Adams town, Doña Ana County (4400110000, 54 people), "),
        (["--place", "Eastham", "--county", "1"], "in the counties given"),
    ],
)
def test_an_unclear_name_is_never_guessed(cli, server, arguments, message):
    outcome = cli("fetch", "RI", *arguments)
    assert (outcome.status, server.asked) == (2, [TABLES])
    assert message in outcome.err


def test_everything_for_a_city_in_one_step(cli, server, tmp_path):
    paths = cli("fetch", "RI", "--place", "Midville", "--all", "-o", "m.zip", "--json").json
    assert paths.pop("warnings")[0].startswith("Took Midville city")
    names = {"path": "m.zip", "roads": "m_roads.zip", "water": "m_water.zip"}
    assert paths == {key: str(tmp_path / name) for key, name in names.items()}
    table = gpd.read_file("m.zip")
    assert list(table["P0010001"]) == list(table["POP20"]) == [11, 12, 17, 18]
    cells = ["P0010071", "P0020002", "P0030001", "P0040011", "H0010003", "P0050010"]
    assert list(table.loc[0, cells]) == [71, 73, 7, 82, 147, 10]
    assert list(table["COUNTYNAME"][:2]) == ["Doña Ana County", "St. Louis County"]
    assert list(table["VTD"][:2]) == ["44001000001", "44003000001"]
    assert (table["VTDNAME"].nunique(), set(table["PLACENAME"])) == (2, {"Midville city"})
    assert len(table.columns) <= 255
    assert list(gpd.read_file("m_roads.zip")["FULLNAME"]) == ["Cañon 001 St", "Cañon 003 St"]
    assert gpd.read_file("m_water.zip")["FULLNAME"][0] == "Mill Pond"
    assert len(server.asked) == 6  # nothing of the third county
    again = cli("fetch", "RI", "--place", "Midville", "--all")
    assert (len(again.out.splitlines()), "Roads: " in again.err, len(server.asked)) == (1, True, 6)


def test_drawing_on_a_download_needs_only_k(cli):
    assert cli("fetch", "RI", "--all", "-o", "m.zip").status == 0
    outcome = cli("draw", "m.zip", "-k", "2", "-o", "plan.csv")
    assert outcome.status == 0, outcome.err
    assert "24 blocks with 516 people" in outcome.err


def test_a_whole_state_has_narrow_columns_and_every_county(cli):
    paths = cli("fetch", "RI", "--demographics", "--roads", "--json").json
    assert (list(paths), len(gpd.read_file(paths["roads"]))) == (["path", "roads"], 6)
    assert gpd.read_file(paths["path"])["PLACE"].isna().sum() == 19
    with zipfile.ZipFile(paths["path"]) as archive:
        (dbf,) = (archive.read(name) for name in archive.namelist() if name.endswith(".dbf"))
    assert int.from_bytes(dbf[10:12], "little") < 600  # bytes in a row


def test_the_counts_stand_in_for_a_missing_population(cli, server, tmp_path):
    server.files[BLOCKS] = bureau.blocks_file(tmp_path, with_population=False)
    assert "no POP20 column" in cli("fetch", "RI").err
    outcome = cli("fetch", "RI", "--demographics")
    assert (outcome.err, read_blocks(outcome.out.strip()).population.sum()) == ("", 516)


@pytest.mark.parametrize("blocks", [range(23), range(25)])
def test_files_that_disagree_are_refused(cli, server, blocks):
    assert cli("fetch", "RI", "--demographics").status == 0
    server.files[TABLES] = bureau.tables(blocks)
    assert "disagree on 1 block" in cli("fetch", "RI", "--demographics", "--refresh").err


def test_what_a_server_lacks_is_an_error_only_if_asked_for_by_name(cli, server, files):
    del server.files[TABLES], server.files[f"{TIGER}/ROADS/tl_2020_44003_roads.zip"]
    assert [cli("fetch", "RI", flag).status for flag in ("--roads", "--demographics")] == [2, 2]
    outcome = cli("fetch", "RI", "--all", "--json")
    assert "Left out the PL 94-171 counts" in outcome.err
    assert "Left out the roads of county 003" in outcome.err
    assert len(gpd.read_file(outcome.json["roads"])) == 4
    server.files = files
    assert len(gpd.read_file(cli("fetch", "RI", "--all", "--json").json["roads"])) == 6


def test_cancel_while_writing_leaves_no_half_file(tmp_path, monkeypatch):
    monkeypatch.setattr(shapefiles, "BATCH", 5)
    wanted = Wanted("RI", extras=("demographics",))
    progress = Progress(lambda stage, done: "Writing" in stage and done > 0 and progress.cancel())
    with pytest.raises(Cancelled):
        tiger.fetch(wanted, progress=progress)
    assert len(list((tmp_path / "cache").iterdir())) == 2  # the downloads
    assert list(gpd.read_file(tiger.fetch(wanted).blocks)["P0010001"]) == list(range(10, 34))


def test_a_town_without_water_gets_no_layer(cli):
    outcome = cli("fetch", "RI", "--place", "Eastham", "--water", "--json")
    assert (list(outcome.json), "maps no water" in outcome.err) == (["path", "warnings"], True)


@pytest.mark.parametrize(
    "arguments",
    [
        ["Atlantis"],
        ["RI", "--county", "09001"],
        ["RI", "--county", ""],
        ["RI", "--place", " "],
        ["GU", "--place", "Dededo"],
        ["RI", "-o", "b.shp"],
        ["RI", "--base-url", "blocks"],
    ],
)
def test_bad_requests_are_refused_before_any_download(cli, server, arguments):
    assert (cli("fetch", *arguments).status, server.asked) == (2, [])


def test_states():
    assert len({fips for fips, _ in STATES.values()}) == 56
    assert find_state("9") == find_state("connecticut") == ("09", "Connecticut")
