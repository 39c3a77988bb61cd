"""Columns, keys, sheets and layers: what is taken, what is said, and what is refused."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from districter import InputError, read_blocks, read_plan
from districter.progress import Progress
from districter.project.block_files import CHECKED, BlockFiles
from districter.reading.blocks import load_blocks
from districter.reading.choosing import Choice, Notes, choose
from districter.reading.options import Reading
from tests.reading.helpers import IDS, PEOPLE, names_of, said, saved, strips, town, written

THIRDS = [(0, 1), (1, 2), (2, 3)]


def test_the_mechanism_reports_rivals_refuses_ties_and_obeys():
    question, notes = Choice("column", "t.csv", "--col", ("a", "b", "c")), Notes()
    assert (choose(question, [["a"]], notes), notes) == ("a", [])
    assert choose(question, [["a"], ["b"]], notes) == "a"
    assert notes == ["Took a for the column of t.csv; --col chooses b instead."]
    assert choose(question, [["a", "b"]], notes, outcome=lambda name: 0) == "a"
    assert choose(question, [["a", "b"]], notes, "C") == "c"
    with pytest.raises(InputError, match="could be a or b; name it with --col"):
        choose(question, [["a", "b"]], notes)
    assert (notes.choices[-1].taken, notes.choices[-1].rivals) == (None, ("a", "b"))
    with pytest.raises(InputError, match="no column 'd'; give --col a, b or c"):
        choose(question, [["a"]], notes, "d")


def numbered():
    return town(ID=range(1, 7), PRECINCT=[3, 1, 2, 6, 4, 5]).drop(columns=["GEOID", "POP"])


def test_a_table_is_joined_by_the_column_that_both_have(tmp_path):
    table = written(tmp_path / "t.csv", "PRECINCT,POP", range(1, 7), PEOPLE)
    blocks = read_blocks(numbered(), pop_table=table)
    assert blocks.population.tolist() == [30, 10, 20, 60, 40, 50]
    assert said(blocks, "Took PRECINCT=PRECINCT", "PRECINCT=ID")
    forced = read_blocks(numbered(), pop_table=table, table_id="PRECINCT=ID")
    assert forced.population.tolist() == PEOPLE
    plan = read_plan(blocks, written(tmp_path / "p.csv", "PRECINCT,ward", range(1, 7), "aabbcc"))
    assert names_of(plan) == list("baacbc")


@pytest.mark.parametrize("header", ["ID,PRECINCT,POP", "UNIT,POP"])
def test_keys_that_fit_equally_and_disagree_are_refused(tmp_path, header):
    columns = [range(1, 7)] * header.count(",")
    with pytest.raises(InputError, match=r"key of t\.csv could be"):
        read_blocks(numbered(), pop_table=written(tmp_path / "t.csv", header, *columns, PEOPLE))


def test_a_key_that_repeats_among_the_blocks_needs_its_county(tmp_path):
    units = numbered().assign(PRECINCT=[1, 2, 3] * 2, COUNTY=list("AAABBB"))
    with pytest.raises(InputError, match="Several blocks have the same PRECINCT"):
        read_blocks(units, pop_table=written(tmp_path / "t.csv", "PRECINCT,POP", "123", "555"))
    table = written(tmp_path / "u.csv", "COUNTY,PRECINCT,POP", "BBBAAA", "123123", PEOPLE)
    for blocks in (units, units.drop(columns="ID")):
        assert read_blocks(blocks, pop_table=table).population.tolist() == PEOPLE[3:] + PEOPLE[:3]


def test_row_numbers_do_not_join_a_table_of_another_place(tmp_path):
    other = [f"44{geoid[2:]}" for geoid in IDS]
    table = written(tmp_path / "t.csv", "OBJECTID,GEOID,POP", range(1, 7), other, PEOPLE)
    with pytest.raises(InputError, match="No id in"):
        read_blocks(town(OBJECTID=range(1, 7)), pop_table=table)


def test_tables_side_by_side_and_one_below_the_other(tmp_path):
    south = written(tmp_path / "s.csv", "GEOID,TOTPOP", IDS[:3], [1, 2, 3])
    north = written(tmp_path / "n.csv", "GEOID,totpop", IDS[3:], [4, 5, 6])
    votes = written(tmp_path / "v.csv", "GEOID,DEM", IDS[::-1], PEOPLE)
    blocks = read_blocks(town(), pop_table=[south, votes, north])
    assert blocks.population.tolist() == [1, 2, 3, 4, 5, 6]
    assert (blocks.table["DEM"].tolist(), blocks.warnings) == (PEOPLE[::-1], ())
    rival = written(tmp_path / "r.csv", "GEOID,TOTPOP", IDS, PEOPLE)
    with pytest.raises(InputError, match="both have 'TOTPOP'"):
        read_blocks(town(), pop_table=[south, rival])
    assert said(read_blocks(town(), pop_table=votes, pop="POP"), "Took POP from the blocks")


def test_ids_that_restart_in_each_county_are_kept_apart(tmp_path):
    table = town(COUNTY=list("AAABBB"), ID=["01", "02", "03"] * 2).drop(columns="GEOID")
    blocks = read_blocks(table)
    assert list(blocks.ids) == ["A-01", "A-02", "A-03", "B-01", "B-02", "B-03"]
    assert list(read_blocks(table, id=["county", "id"]).ids) == list(blocks.ids)
    assert list(read_blocks(table, where="COUNTY=B").ids) == ["01", "02", "03"]
    assert said(read_blocks(table, id="ID"), "--id COUNTY,ID")
    path = written(tmp_path / "p.csv", "ID,COUNTY,ward", [1, 2, 3] * 2, "BBBAAA", "uvwxyz")
    assert names_of(read_plan(blocks, path)) == list("xyzuvw")
    files = [
        saved(table[c == table.COUNTY].drop(columns="COUNTY"), tmp_path / f"{c}.shp") for c in "AB"
    ]
    assert list(read_blocks(files).ids) == list(blocks.ids)
    assert len(read_blocks([files[0], files[0]])) == 3


def test_an_id_that_is_zero_throughout_is_passed_over():
    blocks = read_blocks(town(Id=0, NAME=list("uvwxyz")).drop(columns="GEOID"))
    assert (blocks.id_column, said(blocks, "'Id' is 0")) == ("NAME", True)


def test_a_project_of_the_first_release_gets_the_blocks_that_it_had(tmp_path):
    table = town(COUNTY=list("AAABBB"), ID=[1, 2, 3] * 2).drop(columns="GEOID")
    files = BlockFiles.of(Reading((str(saved(table, tmp_path / "b.gpkg")),)), Progress())
    new = json.loads(json.dumps(files.to_json(tmp_path)))
    old = {key: value for key, value in new.items() if key != CHECKED}
    for values, count in ((new, 6), (old, 3)):
        again = BlockFiles.from_json(values, tmp_path)
        assert len(load_blocks(again.reading, Progress())) == count
        assert again.to_json(tmp_path) == values


def test_several_tables_survive_json_and_one_is_saved_as_before():
    one = Reading.from_json({"paths": ["b.shp"], "pop_table": "t.csv", "table_id": "K"})
    assert one.to_json() == {"paths": ["b.shp"], "pop_table": "t.csv", "table_id": "K"}
    two = replace(one, pop_table=("t.csv", "u.csv"), snap=0.5, link=("a,b",), missing=("-9",))
    assert Reading.from_json(json.loads(json.dumps(two.to_json()))) == two


def test_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for sheet, labels, extra in (("Old", "aaabbb", 0), ("New", "abcabc", 1)):
            table = pd.DataFrame({"GEOID": IDS, "ward": list(labels), "POP": 5 + extra})
            table.to_excel(book, sheet_name=sheet, index=False)
    blocks = read_blocks(town())
    with pytest.raises(InputError, match="--plan-layer Old or New"):
        read_plan(blocks, path)
    assert names_of(read_plan(blocks, path, layer="old")) == list("aaabbb")
    assert read_blocks(town(), pop_table=path, table_layer="New").population.sum() == 36


def test_a_flag_is_used_or_refused(tmp_path, cli):
    blocks, plan = read_blocks(town(WARD=1)), written(tmp_path / "p.csv", "id,ward", IDS, "aaabbb")
    for source in (plan, "WARD"):
        with pytest.raises(InputError, match="leave out --plan-layer"):
            read_plan(blocks, source, layer="Sheet1")
    path = saved(town(), tmp_path / "b.shp")
    for flags in (["--layer", "x"], ["--coordinates", "X,Y"], ["--pop", "POP", "--pop", "OLD"]):
        outcome = cli("score", path, plan, *flags)
        assert (outcome.status, flags[0] in outcome.err) == (2, True)
    assert "--candidates" in cli("site", path, "-k", 1, "--site-id", "NAME").err


@pytest.mark.parametrize(
    ("columns", "expected", "remark"),
    [
        ({"COUNCIL": [1, 2, 3], "CD": ["01", "01", "02"]}, "123", "chooses CD"),
        ({"WARD": [1, 1, 2], "NEW_WARD": [1, 2, 3]}, "112", "chooses NEW_WARD"),
        ({"NAME": ["Vacant", "Vacant", "Lee"], "ID": [4, 5, 6]}, "456", "chooses NAME"),
        ({"NAME": ["a", "b", "a"]}, "aba", "Joined 1 shape"),
    ],
)
def test_the_column_of_districts_is_named_with_its_rivals(tmp_path, columns, expected, remark):
    plan = read_plan(read_blocks(town()), saved(strips(THIRDS, **columns), tmp_path / "d.gpkg"))
    assert (names_of(plan), said(plan, remark)) == (list(expected * 2), True)


def test_a_layer_of_districts_is_not_matched_by_its_row_numbers(tmp_path):
    blocks = read_blocks(town(OBJECTID=range(1, 7)).drop(columns="GEOID"), id="OBJECTID")
    path = saved(strips(THIRDS, OBJECTID=[1, 2, 3], WARD=list("aba")), tmp_path / "d.shp")
    assert names_of(read_plan(blocks, path)) == list("abaaba")
    assert names_of(read_plan(blocks, path, id="OBJECTID")) == [*"aba", None, None, None]


def test_seats_come_from_a_column_of_members(tmp_path):
    path = saved(strips([(0, 2), (2, 3)], WARD=[1, 2], Members=[2, 1]), tmp_path / "d.gpkg")
    plan = read_plan(blocks := read_blocks(town()), path)
    assert (plan.seats, said(plan, "Took Members")) == ((2, 1), True)
    assert read_plan(blocks, path, seats="1,3").seats == (1, 3)


def test_equal_populations_are_no_tie_and_coordinates_can_be_named(tmp_path):
    assert read_blocks(town(P0010001=PEOPLE)).warnings == ()
    path = written(tmp_path / "p.csv", "id,pop,x,y,lon,lat", "ab", "11", "12", "11", "56", "55")
    assert said(read_blocks(path), "Took lon,lat", "chooses x,y")
    assert read_blocks(path, coordinates="X,Y").table.geometry.x.tolist() == [1, 2]
