"""Files as a county office has them: dissolved, drawn by hand, annotated and saved twice."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from districter import InputError, read_blocks, read_plan
from tests.reading.helpers import IDS, PEOPLE, names_of, said, saved, strips, town, written, zipped

THIRDS = [(0, 1), (1, 2), (2, 3)]
WARDS = ["1", "2", "3"] * 2
DOUBLED = [2 * count for count in PEOPLE]


@pytest.fixture(scope="module")
def blocks():
    return read_blocks(town())


@pytest.mark.parametrize(
    ("header", "columns", "pop"),
    [
        (",Unnamed: 0,GEOID,POP", [range(6), range(6), IDS, DOUBLED], "POP"),
        ("Unnamed: 0,Adjusted", [IDS, DOUBLED], "Adjusted"),
        ("Block:,People:", [IDS, DOUBLED], "People:"),
        ("Total: all,GEOID,POP", [[1] * 6, IDS, DOUBLED], None),
        ("GEOID,,POP", [IDS, "abcdef", DOUBLED], "POP"),
        ("Blk,,Adjusted", [IDS, "abcdef", DOUBLED], "Adjusted"),
        ("GEOID,POP,", [IDS, DOUBLED, ["", "ask the assessor", "", "", "", ""]], None),
        ("Source:,Census", [IDS, DOUBLED], None),
    ],
)
def test_the_tables_people_are_found_under_any_header(tmp_path, header, columns, pop):
    table = written(tmp_path / "t.csv", header, *columns)
    assert read_blocks(town(), pop_table=table, pop=pop).population.tolist() == DOUBLED


def test_a_spilled_number_is_no_note_in_the_margin(tmp_path):
    table = written(tmp_path / "t.csv", "GEOID,POP,TOWN", IDS, [*PEOPLE[:5], "1,060"], ["Ash"] * 6)
    with pytest.raises(InputError, match=r"Line 7 .* more cells"):
        read_blocks(town(), pop_table=table)


def test_a_crosswalks_two_columns_of_ids_are_a_tie(tmp_path):
    table = written(tmp_path / "t.csv", "BLK2010,BLK2020,POP", IDS[::-1], IDS, DOUBLED)
    with pytest.raises(InputError, match="BLK2010=GEOID or BLK2020=GEOID"):
        read_blocks(town(), pop_table=table)
    assert read_blocks(town(), pop_table=table, table_id="BLK2020").population.tolist() == DOUBLED


def test_a_table_of_votes_offers_the_blocks_own_population(tmp_path):
    table = written(tmp_path / "t.csv", "GEOID,DEM,REP", IDS, PEOPLE, PEOPLE)
    with pytest.raises(InputError, match="the blocks' own POP, DEM or REP"):
        read_blocks(town(), pop_table=table)


def test_a_repeated_row_that_differs_is_named(tmp_path):
    table = written(tmp_path / "t.csv", "GEOID,POP,W", [*IDS, IDS[1]], [*PEOPLE, 20], "aaaaaab")
    assert said(read_blocks(town(), pop_table=table), IDS[1], "differs from the first in W")


def test_a_word_among_counts_can_be_blanked_as_the_message_says(tmp_path):
    table = written(tmp_path / "t.csv", "GEOID,POP", IDS, ["*", -999, -9999, *PEOPLE[3:]])
    with pytest.raises(InputError, match=r'--missing "\*"'):
        read_blocks(town(), pop_table=table)
    read = read_blocks(town(), pop_table=table, missing=["*", "-999,-9999"])
    assert read.population.tolist() == [0, 0, 0, *PEOPLE[3:]]


def test_dissolved_districts_that_kept_a_blocks_id_are_laid_over_the_blocks(tmp_path, blocks):
    layer = town(WARD=WARDS)
    dissolved = saved(layer.dissolve("WARD").reset_index(), tmp_path / "wards.gpkg")
    assert names_of(read_plan(blocks, dissolved)) == WARDS
    some_blocks = read_plan(blocks, saved(layer[:3], tmp_path / "some.gpkg"))
    assert names_of(some_blocks) == [*WARDS[:3], None, None, None]
    assert said(some_blocks, "no row for 3 blocks")


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({"Id": [0, 0, 0]}, "123"),
        ({"Id": [4, 4, 4]}, "444"),
        ({"DISTRICT": ["City"] * 3, "WARD": [7, 8, 9]}, "789"),
        ({"DISTRICT": [5, 5, 5], "ID": [1, 2, 3]}, "555"),
        ({"DISTRICT": [None] * 3, "NAME": list("abc")}, "abc"),
        ({"PLAN": ["A"] * 3, "NAME": list("abc")}, "abc"),
        ({"CD": [7, 7, 8], "SUPERVISOR": [3, 2, 1]}, "321"),
        ({"COUNCILMAN": ["Ash", "Elm", "Oak"], "NAME": list("abc")}, "abc"),
        ({"DIST_POP": [50, 70, 90], "NAME": list("abc")}, "abc"),
    ],
)
def test_the_column_that_names_the_shapes(tmp_path, blocks, columns, names):
    path = saved(strips(THIRDS, **columns), tmp_path / "wards.shp")
    assert names_of(read_plan(blocks, path)) == list(names * 2)


def test_a_shape_without_a_label_is_reported(tmp_path, blocks):
    plan = read_plan(blocks, saved(strips(THIRDS, WARD=[1, 2, None]), tmp_path / "wards.gpkg"))
    assert said(plan, "1 shape", "WARD is blank")


def test_a_split_precinct_is_named_and_can_be_kept_apart():
    layer = town(GEOID=[*IDS[:5], IDS[4]], WARD=WARDS)
    assert said(read_plan(read_blocks(layer), "WARD"), IDS[4], "'3' and '2'", "--id GEOID,WARD")
    assert names_of(read_plan(read_blocks(layer, id="GEOID,WARD"), "WARD")) == WARDS


def test_labels_that_mean_no_district_or_may(tmp_path, blocks):
    labels = ["No District Assigned", "State Senate District ZZZ", "Jazz", "Jazz", "Jazz", "Jazz"]
    plan = read_plan(blocks, written(tmp_path / "p.csv", "GEOID,District", IDS, labels))
    assert names_of(plan) == [None, None, *labels[2:]]
    for other, is_said in ((2, True), (98, False)):
        path = written(tmp_path / "p.csv", "GEOID,District", IDS, [1, 1, other, other, 1, 99])
        assert said(read_plan(blocks, path), "--missing 99") == is_said


def test_geojson_in_a_column_is_a_shape(tmp_path, blocks):
    wards = strips(THIRDS, WARD=[1, 2, 3]).to_crs(4326)
    table = wards.drop(columns="geometry").assign(Shape=shapely.to_geojson(wards.geometry))
    table.to_csv(tmp_path / "wards.csv", sep=";", index=False)
    assert names_of(read_plan(blocks, tmp_path / "wards.csv")) == WARDS


def test_refusals_name_their_cause(tmp_path, blocks):
    lines = gpd.GeoDataFrame({"WARD": [1, 2, 3]}, geometry=strips(THIRDS).boundary)
    (tmp_path / "query.json").write_text('{"error": {"code": 499, "message": "Token Required"}}')
    saved(lines, tmp_path / "lines.shp")
    causes = {"lines.shp": "no areas", "lines.shx": "part of lines.shp", "query.json": "Token"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_plan(blocks, tmp_path / name)
    with pytest.raises(InputError, match="latitude stands first"):
        read_blocks(written(tmp_path / "p.csv", "pop,X,Y", [1, 2], [34, 34.1], [-118, -118.1]))


def test_a_second_plan_takes_no_flags_and_no_second_value(cli, tmp_path):
    saved(town(WARD=WARDS), tmp_path / "b.gpkg")
    written(tmp_path / "two.csv", "GEOID,Plan_A,Plan_B", IDS, WARDS, sorted(WARDS))
    command = ("score", "b.gpkg", "--plan-column", "WARD", "--compare", "two.csv")
    assert "Plan_A or Plan_B; keep only" in cli(*command).err
    assert "--compare is given as both" in cli(*command, "--compare", "WARD").err


def test_a_primary_key_with_gaps_is_not_taken_for_the_row_number(tmp_path):
    keys = [1, 2, 4, 5, 6, 7]
    layer = town(fid=keys).drop(columns="GEOID")
    blocks = read_blocks(saved(layer, tmp_path / "b.gpkg"))
    by_key = written(tmp_path / "key.csv", "fid,District", keys, WARDS)
    by_row = written(tmp_path / "row.csv", "row,district", range(1, 7), WARDS)
    assert names_of(read_plan(blocks, by_key)) == names_of(read_plan(blocks, by_row)) == WARDS


@pytest.mark.parametrize("orient", ["columns", "split", "records", "index"])
def test_json_as_pandas_writes_it(tmp_path, blocks, orient):
    pd.DataFrame({"GEOID": IDS, "District": WARDS}).to_json(tmp_path / "p.json", orient=orient)
    assert names_of(read_plan(blocks, tmp_path / "p.json")) == WARDS


def test_a_wrong_sheet_is_named_in_the_refusal(tmp_path, blocks):
    with pd.ExcelWriter(tmp_path / "p.xlsx") as book:
        pd.DataFrame({"GEOID": IDS, "Ward": WARDS}).to_excel(book, sheet_name="Plan", index=False)
        pd.DataFrame({"Zip": range(90001, 90020), "n": 1}).to_excel(book, sheet_name="Mail")
    with pytest.raises(InputError, match="--plan-layer Plan in place of the sheet Mail"):
        read_plan(blocks, tmp_path / "p.xlsx")


def test_a_file_in_a_zip_can_be_named_with_its_suffix(tmp_path, blocks):
    plans = {"CD.txt": sorted(WARDS), "VTD.txt": WARDS}
    files = {name: written(tmp_path / name, "GEOID,District", IDS, plans[name]) for name in plans}
    assert names_of(read_plan(blocks, zipped(tmp_path / "p.zip", files), layer="VTD.txt")) == WARDS
