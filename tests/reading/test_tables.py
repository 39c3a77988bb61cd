import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest

from districter import InputError, read_blocks
from districter.geo.columns.counts import counts_of, numbers_from
from tests.support import grid_table

IDS = ["090010101011000", "090010101011001", "090030202002005"]
PEOPLE = [1234, 0, 56]


def joined(path, **options):
    return read_blocks(grid_table(3, 1, GEOID=IDS).drop(columns="POP"), pop_table=path, **options)


def rows(pattern):
    return "".join(pattern.format(id=i, n=n) for i, n in zip(IDS, PEOPLE, strict=True))


CLEAN = "GEOID,POP\n" + rows("{id},{n}\n")
FORMS = {
    "clean": CLEAN,
    "data.census.gov": '\ufeff"GEO_ID","NAME","P1_001N",\n"Geography","Area Name"," !!Total:",\n'
    + rows('"1000000US{id}","Block 1, Tract 2","{n}",\n'),
    "NHGIS": "GISJOIN,U7B001\nG09000100101011000,1234\nG09000100101011001,0\nG09000300202002005,56",
    "lost zeros": CLEAN.replace("\n0", "\n"),
    "ids as floats": "GEOID,POP\n" + rows("{id}.0,{n}.0\n"),
    "ids kept as text": "GEOID,POP\n" + rows('="{id}",{n}\n'),
    "title and empty rows": "Table 1. Population, by block\n\n,\n" + CLEAN.replace("\n", "\n\n"),
    "remarks": "# exported, by hand\n# 2020\n" + CLEAN,
    "case and spaces": " geoid , Total Population \r\n" + rows(" {id} , {n} \r\n"),
    "empty first column": ",GEOID,POP\n" + rows(",{id},{n}\n"),
    "thousands": "GEOID,POP\n" + rows('{id},"{n:,}"\n'),
    "continental": "GEOID;POP\n" + rows("{id};{n:,.1f}\n").translate(str.maketrans(",.", ".,")),
    "continental, whole": "GEOID;POP\n" + rows("{id};{n:,}\n").replace(",", "."),
    "spaced thousands": "sep=;\nGEOID;POP\n" + rows("{id};{n:,}\n").replace(",", "\u202f"),
    "pipes": CLEAN.replace(",", "|"),
    "null": CLEAN.replace(",0\n", ",null\n"),
    "pasted twice": CLEAN + CLEAN,
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": ("GEOID,Straße,POP\n" + rows("{id},Süd,{n}\n")).encode("cp1252"),
    "Census API": json.dumps(
        [["P1_001N", "state", "county", "tract", "block"]]
        + [[str(n), i[:2], i[2:5], i[5:11], i[11:]] for i, n in zip(IDS, PEOPLE, strict=True)]
    ),
    "Census API, zeros lost": "P1_001N,state,county,tract,block\n1234,9,1,10101,1000\n"
    "0,9,1,10101,1001\n56,9,3,20200,2005\n",
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_an_ordinary_table_reads_like_a_clean_one(tmp_path, content):
    path = tmp_path / "people.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    blocks = joined(path)
    assert blocks.population.tolist() == PEOPLE
    assert list(blocks.ids) == IDS
    assert not any("no row" in warning or "no block" in warning for warning in blocks.warnings)


def test_excel_dbf_and_a_zip_from_the_portal(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this download"])
    sheet = book.create_sheet("Data")
    for row in [["Population"], [], ["GEOID", "POP", "SHARE"]]:
        sheet.append(row)
    for geoid, count in zip(IDS, PEOPLE, strict=True):
        sheet.append([int(geoid), count, 1.234])
    book.save(tmp_path / "t.xlsx")
    pyogrio.write_dataframe(pd.DataFrame({"GEOID20": IDS, "POP20": PEOPLE}), tmp_path / "t.dbf")
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.writestr("P1-Data.csv", FORMS["data.census.gov"])
        archive.writestr("P1-Column-Metadata.csv", "Column Name,Label\n")
    for name in ("t.xlsx", "t.dbf", "t.zip"):
        assert joined(tmp_path / name).population.tolist() == PEOPLE
    assert counts_of(joined(tmp_path / "t.xlsx"), "share").tolist() == [1.234] * 3


def test_unmatched_rows_are_reported_on_both_sides(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN.replace(IDS[2], "090059999009999"))
    blocks = joined(tmp_path / "t.csv")
    assert blocks.population.tolist() == [1234, 0, 0]
    assert blocks.warnings == (
        "Ignored 1 row of t.csv (56 people) whose id no block has, such as '090059999009999'.",
        f"t.csv has no row for 1 block, such as {IDS[2]}; they count as empty.",
    )


def test_a_table_of_votes_joins_blocks_that_keep_their_population(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN.replace("POP", "DEM"))
    blocks = read_blocks(grid_table(3, 1, 9, GEOID=IDS), pop_table=tmp_path / "t.csv", pop="POP")
    assert (blocks.population.tolist(), blocks.table["DEM"].tolist()) == ([9, 9, 9], PEOPLE)


def test_the_table_replaces_the_blocks_own_population(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN)
    blocks = read_blocks(grid_table(3, 1, 9, GEOID=IDS), pop_table=tmp_path / "t.csv")
    assert blocks.table["POP"].tolist() == PEOPLE


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("GEOID,POP\n" + rows("9.001E+13,{n}\n"), "rounded the ids"),
        ("GEOID,POP\n09001010101,5\n09003020200,6\n", "same place, level and census"),
        (CLEAN + f"{IDS[0]},7\n", "different figures"),
        ("GEOID,POP\n" + rows("{id},{n:,}\n"), "Line 2 of t.csv has more cells"),
        (CLEAN.replace("1234", "12x4"), "'12x4' in line 2"),
        (CLEAN.replace("1234", '"1234'), "quotation mark"),
        ("GEOID;POP\n" + rows("{id};1.234\n"), "--decimal"),
        ("GEOID,A,B\n" + rows("{id},{n},{n}\n"), "could be A or B"),
        ("GEOID,POP\n", "no rows"),
    ],
)
def test_an_ambiguous_table_gets_its_cause(tmp_path, content, message):
    (tmp_path / "t.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        joined(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("texts", "decimal", "expected"),
    [
        (["1,234,567", "+8"], None, [1234567, 8]),
        (["1,5", "2"], None, [1.5, 2]),
        (["0,125", "1,250"], None, [0.125, 1.25]),
        (["1.234", "5000"], None, [1.234, 5000]),
        (["1'234.5", "−3", "1e3", ""], None, [1234.5, -3, 1000, np.nan]),
        (["1.234", "12"], "point", [1.234, 12]),
        (["1.234"], "comma", [1234]),
    ],
)
def test_numbers(texts, decimal, expected):
    np.testing.assert_array_equal(numbers_from(pd.Series(texts), decimal), expected)


def test_a_guessed_mark_is_reported_and_mixed_marks_are_refused():
    notes = []
    assert numbers_from(pd.Series(["1.234", "12"], name="POP"), None, notes).tolist() == [1234, 12]
    assert notes == ["Read 1.234 in 'POP' as 1234; if it is a fraction, give --decimal point."]
    for texts in (["1.5", "2,5"], ["inf"], ["1e999"]):
        with pytest.raises(InputError, match="not a number"):
            numbers_from(pd.Series(texts))
