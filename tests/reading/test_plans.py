import json

import geopandas as gpd
import numpy as np
import pytest
from shapely import box

from districter import InputError, measure
from districter.reading.plans.plan import read_plan
from tests.support import PLANE, grid

IDS = [f"09001010101100{n}" for n in range(4)]


@pytest.fixture(scope="module")
def blocks():
    return grid(4, 1, 10, GEOID=IDS, WARD=[2.0, 10.0, np.nan, 2.0])


def names_of(plan):
    return [plan.names[label] if label >= 0 else None for label in plan.labels]


def table(header, labels, delimiter=","):
    return header + "".join(
        f"{i}{delimiter}{label}\n" for i, label in zip(IDS, labels, strict=False)
    )


FORMS = {
    "Census": (
        table("BLOCKID|DISTRICT\n", ["001", "002", "ZZZ", "002"], "|"),
        ["001", "002", None, "002"],
    ),
    "Dave's": (table("GEOID20,District\n", ["12A", "12A", "3", "12B"]), ["12A", "12A", "3", "12B"]),
    "Maptitude": (table("", "1122").replace("\n0", "\n"), list("1122")),
    "no header, text": (table("", ["North", "North", "Süd", ""]), ["North", "North", "Süd", None]),
    "Districtr": (table('"id-ct-blocks-2";assignment\n', "0001", ";"), list("0001")),
    "DistrictBuilder": (table("BLOCKID,DISTRICT\n", "0012"), [None, None, "1", "2"]),
    "partial": (table("id,district\n", "12"), ["1", "2", None, None]),
    "mostly blank": (table("id,district\n", ["", "", "", "7"]), [None, None, None, "7"]),
    "from pandas": (table("GEOID,ward\n", ["1.0", "", "2.0", "01"]), ["1", None, "2", "1"]),
    "JSON": (json.dumps(dict(zip(IDS, [1, 1, 2, None], strict=True))), ["1", "1", "2", None]),
    "Districtr JSON": (
        json.dumps({"assignment": {IDS[0]: [1], IDS[3]: [2]}}),
        ["1", None, None, "2"],
    ),
}


@pytest.mark.parametrize(("content", "expected"), FORMS.values(), ids=FORMS)
def test_assignment_files(blocks, tmp_path, content, expected):
    path = tmp_path / ("plan.json" if content.startswith("{") else "plan.txt")
    path.write_text(content, "utf-8")
    assert names_of(read_plan(blocks, path)) == expected


def test_a_column_in_natural_order_whose_blanks_are_no_district(blocks):
    plan = read_plan(blocks, "ward", seats="2,1")
    assert (plan.names, plan.labels.tolist(), plan.seats) == (("2", "10"), [0, 1, -1, 0], (2, 1))
    measures = measure(plan)
    assert (len(measures.districts), measures.unassigned, measures.range) == (2, 1, 0)


def test_the_meaning_of_zero_is_said_and_can_be_given(blocks, tmp_path):
    (path := tmp_path / "plan.csv").write_text(table("id,dist\n", "0011"))
    assert read_plan(blocks, path).k == 2
    assert "--zero unassigned" in read_plan(blocks, path).warnings[0]
    plan = read_plan(blocks, path, zero="unassigned")
    assert (names_of(plan), plan.warnings) == ([None, None, "1", "1"], ())


def test_text_ids_without_a_header(tmp_path):
    (path := tmp_path / "plan.csv").write_text("Adams,North\nBath,South\nclay,North\n")
    plan = read_plan(grid(3, 1, GEOID=["Adams", "Bath", "Clay"]), path)
    assert names_of(plan) == ["North", "South", "North"]


def test_one_stray_byte_does_not_spoil_the_rest(blocks, tmp_path):
    content = table("id,district\n", ["Süd"] * 4).encode().replace("ü".encode(), b"\xfc", 1)
    (tmp_path / "plan.csv").write_bytes(content)
    plan = read_plan(blocks, tmp_path / "plan.csv")
    assert (plan.names, "1 stray byte" in plan.warnings[0]) == (("Süd",), True)


def districts(path, edges, crs=4326, **columns):
    shapes = [box(west, -50, east, 1050) for west, east in edges]
    gpd.GeoDataFrame(columns, geometry=shapes, crs=PLANE).to_crs(crs).to_file(path)
    return path


def test_polygons_assign_by_largest_overlap(blocks, tmp_path):
    # The third block's centre is in B, but A covers more of it.
    edges = [(0, 2300), (2300, 2700), (2700, 3120), (3120, 3300)]
    plan = read_plan(blocks, districts(tmp_path / "d.shp", edges, NAME=list("ABAC")))
    assert names_of(plan) == ["A", "A", "A", "C"]
    assert "cut through 2 blocks" in plan.warnings[0]
    assert "Left out 1 district" in plan.warnings[1]


def test_a_sliver_does_not_assign_a_block_of_a_partial_plan(blocks, tmp_path):
    plan = read_plan(
        blocks, districts(tmp_path / "d.gpkg", [(0, 1000), (1000, 2030)], DISTRICT=[4, 5])
    )
    assert names_of(plan) == ["4", "5", None, None]


def test_district_numbers_are_not_taken_for_block_ids(tmp_path):
    path = districts(tmp_path / "d.gpkg", [(0, 3000), (3000, 4000)], id=[1, 2], district=[8, 9])
    assert names_of(read_plan(grid(4, 1), path)) == list("8889")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table("id,district\n", "1122") + f"{IDS[0]},2\n", {}, "in both '1' and '2'"),
        (table("id,a,b\n", ["1,2"] * 4), {}, "--plan-column"),
        (table("id,district\n", ["ZZ"] * 4), {}, "No block has a district"),
        ("id,district\n1,1\n2,2\n", {}, "No id in plan.csv matches"),
        ("id\n" + "\n".join(IDS), {}, "only ids"),
        (table("id,district\n", "1122"), {"seats": "1,0"}, "seats cannot"),
        (table("id,district\n", "1122"), {"seats": [1]}, "seats cannot"),
    ],
)
def test_bad_plans(blocks, tmp_path, content, options, message):
    (tmp_path / "plan.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        read_plan(blocks, tmp_path / "plan.csv", **options)


def test_polygons_of_another_place_a_missing_column_and_too_many_districts(blocks, tmp_path):
    with pytest.raises(InputError, match="cover none"):
        read_plan(blocks, districts(tmp_path / "far.gpkg", [(9000, 9900)], district=[1]))
    with pytest.raises(InputError, match="neither a file nor a column"):
        read_plan(blocks, "WRAD")
    with pytest.raises(InputError, match="limit of 2,000"):
        read_plan(grid(69, 29), "GEOID")
