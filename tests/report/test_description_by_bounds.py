from pathlib import Path

import numpy as np
import pytest
import shapely

from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from districter.reading.layers.references import Reference
from districter.report.description import DRAFT, describe, write_description
from tests.support import grid, grid_table, table_of

STREETS = {f"{name} Street": [(0, y), (3, y)] for y, name in enumerate("ABCD")}
AVENUES = {f"{name} Avenue": [(x, 0), (x, 3)] for x, name in enumerate("WXYZ")}
LIMIT = "the outer limit of the plan area"


def layer(blocks, lines):
    """Lines are given in km from the south-west corner."""
    shapes = np.array([shapely.LineString(1000 * np.array(xy)) for xy in lines.values()])
    local, labels = blocks.projection.shapes(shapes), np.array(list(lines), object)
    return Reference("roads", Path("roads.shp"), None, local, labels, "NAME", ("NAME",), "lines")


def described(blocks, labels, lines):
    plan = Plan(blocks, np.array(labels), numbered(max(labels) + 1))
    return describe(plan, [layer(blocks, lines)]).districts


def followed(district):
    return [(s.names or s.along.value, round(s.length, 1)) for s in district.walks[0].stretches]


def test_on_a_grid_the_text_is_exactly_right():
    first, second = described(grid(3, 3), [0, 0, 0, 0, 1, 1, 0, 1, 1], STREETS | AVENUES)
    # 3 km north of latitude 40 is 3 / 111.035 degrees.
    assert first.bounds == (
        "District 1 is bounded as follows: Beginning at the intersection of D Street and W Avenue, "
        "at latitude 40.02702, longitude -100.00000; "
        "thence east along D Street to X Avenue, about 1,000 meters; "
        "thence south along X Avenue to B Street, about 2,000 meters; "
        "thence east along B Street to Z Avenue, about 2,000 meters; "
        "thence south along Z Avenue to A Street, about 1,000 meters; "
        "thence west along A Street to W Avenue, about 3,000 meters; "
        "thence north along W Avenue to the point of beginning, about 3,000 meters.",
    )
    assert followed(second) == [
        ((name,), 2) for name in ("D Street", "Z Avenue", "B Street", "X Avenue")
    ]


def test_without_a_street_it_says_what_the_border_follows():
    blocks = read_blocks(grid_table(2, 3, ALAND20=[1, 0, 1, 1, 1, 1]))
    west, _ = described(blocks, [0, 1] * 3, {"Short Road": [(1, 2), (1, 3)]})
    assert west.bounds[0].split("; ")[1:] == [
        "thence south along Short Road to the line between unit 00002 and unit 00003, "
        "about 1,000 meters",
        "thence south along that line to the shore, about 1,000 meters",
        f"thence south along the shore to {LIMIT}, about 1,000 meters",
        f"thence west, then north, then east along {LIMIT} to the point of beginning, "
        "about 5,000 meters.",
    ]


def test_a_run_of_lines_between_blocks_is_one_course():
    west, _ = described(grid(3, 3), [0, 0, 1, 0, 1, 1, 0, 1, 1], {"Top Road": [(0, 3), (3, 3)]})
    assert west.bounds[0].split("; ")[1:3] == [
        "thence east along Top Road to the line between unit 00006 and unit 00007, "
        "about 1,000 meters",
        "thence south, then east, then south along that line and those that continue it to "
        f"{LIMIT}, about 4,000 meters, with units 00006, 00003 and 00001 inside the district "
        "and units 00007, 00004 and 00002 outside it",
    ]


def test_a_long_run_is_cut_into_courses_that_miss_no_block():
    west, _ = described(grid(2, 21), [0, 1] * 21, {"Top Road": [(0, 21), (2, 21)]})
    assert [length for _, length in followed(west)] == [1, 7, 7, 7, 22]
    assert all(f"{block:05d}" in west.bounds[0] for block in range(42))


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        ({"Near": [(1.008, 0), (1.008, 1)]}, "Near"),
        ({"Near": [(1.004, 0), (1.004, 1)], "Next": [(0.991, 0), (0.991, 1)]}, "Near"),
        ({"Behind the lots": [(1.021, 0), (1.021, 1)]}, None),
        ({"Crossing": [(0.5, 0.5), (1.5, 0.5)], "Slanting": [(0.8, 0.1), (1.2, 0.4)]}, None),
        ({"": [(1, 0), (1, 1)], "Beside the alley": [(1.01, 0), (1.01, 1)]}, None),
    ],
)
def test_a_street_is_never_guessed(lines, name):
    west, _ = described(grid(2, 1), [0, 1], lines)
    assert followed(west) == [((name,) if name else ("00000", "00001"), 1), (LIMIT, 3)]


def test_a_street_is_named_only_as_far_as_it_goes():
    west, _ = described(grid(2, 1), [0, 1], {"Dead End": [(1, 1), (1, 0.6)]})
    assert west.walks[0].stretches[0].length == pytest.approx(0.4, abs=0.006)


def test_holes_and_parts_have_walks_of_their_own():
    around, middle = described(grid(3, 3), [0, 0, 0, 0, 1, 0, 0, 0, 0], STREETS | AVENUES)
    assert around.bounds[1] == middle.bounds[0].replace(
        "District 2 is", "Excepted from it is the area"
    )
    assert "thence east along C Street to Y Avenue" in around.bounds[1]
    ends, _ = described(grid(3, 1), [0, 1, 0], AVENUES)
    assert [text[:17] for text in ends.bounds] == [
        "District 1 is in ",
        "Part 1 is bounded",
        "Part 2 is bounded",
    ]


def test_slivers_and_cracks_are_not_walked():
    cracked = shapely.Polygon([(1000, 0), (2000, 0), (2000, 1000), (1000.3, 1000), (1000, 500)])
    holed = shapely.box(0, 0, 1000, 1000).difference(shapely.box(100, 100, 900, 101.5))
    (whole,) = described(read_blocks(table_of([holed, cracked])), [0, 0], {"Far": [(0, 3), (1, 3)]})
    assert len(whole.walks) == 1
    assert followed(whole) == [(LIMIT, 6)]
    assert f"thence clockwise along {LIMIT} to the point of beginning" in whole.bounds[0]


@pytest.mark.parametrize("seed", range(3))
def test_any_plan_is_walked_around_its_whole_area(seed):
    labels = np.random.default_rng(seed).integers(-1, 2, 16)
    for number, district in enumerate(described(grid(4, 4), labels, STREETS)):
        area = 0
        for walk in district.walks:
            lines = [stretch.xy for stretch in walk.stretches]
            assert all((lines[at - 1][-1] == xy[0]).all() for at, xy in enumerate(lines))
            ring = shapely.LinearRing(np.concatenate(lines))
            assert not ring.is_ccw
            area += shapely.Polygon(ring).area * (-1 if walk.is_hole else 1)
        assert area == pytest.approx((labels == number).sum(), abs=1e-3)


def test_the_file_is_marked_as_a_draft_and_names_stay_text(tmp_path):
    blocks, odd = grid(2, 1), r"<b>Peña $1 \n"
    plan = Plan(blocks, np.array([0, 1]), (odd, "2", "empty"))
    roads = [layer(blocks, {odd: [(1, 0), (1, 1)]})]
    write_description(plan, tmp_path / "plan.txt", Progress(), odd, roads)
    text = (tmp_path / "plan.txt").read_text("utf-8")
    assert text.startswith(f"{odd}\n")
    assert f"District {odd}\n{DRAFT}" in text
    assert f"thence south along {odd} to" in text


def test_without_named_lines_there_are_no_bounds():
    (district,) = described(grid(2, 1), [0, 0], {"": [(1, 0), (1, 1)]})
    assert district.census
    assert not district.bounds
