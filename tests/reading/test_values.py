"""Headers, codes, and what stands for no value."""

import json

import pandas as pd
import pytest

from districter import InputError, read_blocks, read_plan
from districter.geo.columns.counts import counts_of, numeric_columns
from districter.geo.columns.grouping import groups_of
from districter.reading import limits
from districter.reading.tables.files import read_table
from tests.reading.helpers import IDS, PEOPLE, names_of, said, town, written

PAIRS = list(enumerate(zip("uvwxyz", PEOPLE, strict=True), 1))
BODY = "".join(f"{key},{people}\n" for _, (key, people) in PAIRS)
INDEXED = "".join(f"{row},{key},{people}\n" for row, (key, people) in PAIRS)
HEADERS = {
    "pandas": ",Unit,Folk\n" + INDEXED,
    "R's write.csv": '"","Unit","Folk"\n' + INDEXED,
    "R's write.table": '"Unit" "Folk"\n' + INDEXED.replace(",", " "),
    "a Series": ",Folk\n" + BODY,
    "statements": "Source: Census Bureau, 2020\nDate: May 3, 2021\nUnit,Folk\n" + BODY,
    "statements in cells": "Year:,2020\nRows:,6\nUnit,Folk\n" + BODY,
    "many statements": "Note: this, that\n" * 9 + "Unit;Folk\n" + BODY.replace(",", ";"),
    "pairs and a gap": "State,Ohio\nYear,2020\n\nUnit,Folk\n" + BODY,
}


@pytest.mark.parametrize("content", HEADERS.values(), ids=HEADERS)
def test_the_header_is_found(tmp_path, content):
    (tmp_path / "t.csv").write_text(content)
    table = read_table(tmp_path / "t.csv", None, [])
    assert table["Folk"].tolist() == list(map(str, PEOPLE))
    assert table.iloc[:, -2].tolist() == list("uvwxyz")


def test_pairs_above_a_header_of_unusual_names(tmp_path):
    rows = "".join(f"{geoid},1\n" for geoid in IDS)
    (path := tmp_path / "t.csv").write_text("Plan,Draft\nYear,2021\nBlock,Seat\n" + rows)
    assert list(read_table(path, None, [])) == ["Block", "Seat"]


def test_a_named_column_gives_the_header_away_and_fields_keep_their_numbers(tmp_path):
    (path := tmp_path / "t.csv").write_text("State,Ohio\nYear,2020\nUnit,Folk\n" + BODY)
    units = town(GEOID=list("uvwxyz"), Folk=1)
    assert read_blocks(units, pop_table=path, pop="Folk").population.tolist() == PEOPLE
    path.write_text(BODY.replace(",", ",,,"))
    assert list(read_table(path, None, [])) == ["column 1", "column 4"]


@pytest.mark.parametrize(
    "codes",
    [["1.1", "1.10", "1.2"], ["2E01", "2E02", "20"], ["4.10", "4.20", "4.30"], ["07", "7a", "8"]],
)
def test_codes_stay_the_text_that_they_were(tmp_path, codes):
    blocks = read_blocks(
        town(), pop_table=written(tmp_path / "t.csv", "id,POP,X", IDS, PEOPLE, codes * 2)
    )
    assert blocks.table["X"].tolist() == codes * 2
    assert sorted(groups_of(blocks, "X").names) == sorted(codes)


@pytest.mark.parametrize(
    ("cells", "total"),
    [
        (["3.0", "4.0", ""], 14),
        (["1e+05", "2", "3"], 200_010),
        (['"1,234"', "5", "6"], 2490),
        (["1.50"] * 3, 9),
    ],
)
def test_counts_stay_numbers(tmp_path, cells, total):
    blocks = read_blocks(
        town(), pop_table=written(tmp_path / "t.csv", "id,POP,N", IDS, PEOPLE, cells * 2)
    )
    assert (counts_of(blocks, "N").sum(), "N" in numeric_columns(blocks)) == (total, True)


def test_ids_in_exponent_form_and_digits_of_other_scripts(tmp_path):
    codes = ["1D01", "1E01", "1E02", "2E11", "10", "100"]
    assert list(read_blocks(town(GEOID=codes)).ids) == codes
    whole = [f"{int(geoid):.13E}".replace("000E", "E") for geoid in IDS]
    counts = ["１０", "٢٠", "30", "４０", "५०", "60"]
    table = written(tmp_path / "t.csv", "GEOID,POP", whole, counts)
    assert read_blocks(town(POP=1), pop_table=table).population.tolist() == PEOPLE
    assert read_blocks(town(GEOID=["1e+05", *"12345"])).ids[0] == "100000"


def test_a_code_for_no_value_is_named_and_can_be_blanked(tmp_path):
    table = town(POP=[900, -999, 900, 900, -3, 900], DEM=[1, 2, -666666666, 4, 5, 6])
    blocks = read_blocks(table)
    assert said(blocks, "'POP' is -999", "--missing -999")
    assert said(blocks, "DEM", "--missing -666666666")
    assert said(blocks, "negative for 1 block, down to -3")
    blocks = read_blocks(table, missing=[-999, "-666666666"])
    assert (blocks.population.sum(), counts_of(blocks, "DEM").sum()) == (3597, 18)
    with pytest.raises(InputError, match="--missing -999"):
        read_blocks(town(POP=[5, -999, 5, 5, 5, 5]))


def test_a_code_in_a_table_in_one_column_and_in_a_plan(tmp_path):
    table = written(tmp_path / "t.csv", "id,POP", IDS, ["..C", "-9.0", 99, 1, 1, 1])
    blocks = read_blocks(town(), pop_table=table, missing=["..c", -9, "ward=99"])
    assert blocks.population.tolist() == [0, 0, 99, 1, 1, 1]
    plan = read_plan(blocks, written(tmp_path / "p.csv", "id,ward", IDS, [1, 1, 99, -9, 2, -999]))
    assert names_of(plan) == ["1", "1", None, None, "2", "-999"]
    assert said(plan, "--missing -999")


def test_the_census_has_many_words_for_no_district():
    labels = ["ZZZZZZ", "09ZZZ", "State Senate Districts not defined", "<Null>", "Zzyzx", "1"]
    plan = read_plan(read_blocks(town(WARD=labels)), "WARD")
    assert names_of(plan) == [None] * 4 + ["Zzyzx", "1"]
    assert said(plan, "'09ZZZ' for no district")


def test_a_block_in_two_districts(tmp_path):
    blocks, labels = read_blocks(town()), ["0", "0", "0_1", "1", "1", "1"]
    (listed := tmp_path / "p.json").write_text(json.dumps({IDS[0]: [0], IDS[2]: [0, 1]}))
    for path in (listed, written(tmp_path / "p.csv", "id-x,assignment", IDS, labels)):
        with pytest.raises(InputError, match=f"block {IDS[2]} in two districts"):
            read_plan(blocks, path)
    assert said(read_plan(blocks, written(tmp_path / "q.csv", "id,ward", IDS, labels)), "0 and 1")


def test_spellings_of_one_group():
    towns = ["Ash", "ASH", "Ash.", "Be\u0301al", "Béal", "Beal"]
    groups = groups_of(
        read_blocks(town(TOWN=towns, CODE=["1a", "1A", "1.1", "11", "x", "x"])), "TOWN"
    )
    assert groups.of_block.tolist() in ([0, 0, 0, 2, 2, 1], [0, 0, 0, 1, 1, 2])
    assert "'ASH'" in groups.remarks[0]
    assert "'Beal' apart" in groups.remarks[1]
    codes = read_blocks(town(CODE=["1a", "1A", "1.1", "11", "x", "x"]))
    assert len(groups_of(codes, "CODE").names) == 5


def test_a_wide_table_and_the_limit(tmp_path, monkeypatch):
    wide = pd.DataFrame({"GEOID": IDS, "POP": PEOPLE} | {f"B{n}": n for n in range(500)})
    wide.to_csv(tmp_path / "t.csv", index=False)
    assert counts_of(read_blocks(town(), pop_table=tmp_path / "t.csv"), "B499").sum() == 6 * 499
    monkeypatch.setattr(limits, "MOST_COLUMNS", 501)
    with pytest.raises(InputError, match="502 columns, above the limit of 501"):
        read_blocks(town(), pop_table=tmp_path / "t.csv")
