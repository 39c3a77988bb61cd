import textwrap

import numpy as np
import pytest

from districter.errors import InputError
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from districter.reading.plans.legal_description import is_legal_description
from districter.reading.plans.plan import read_plan
from districter.report.description import describe, write_description
from tests.support import grid, grid_table

# Two counties of two tracts, each of two block groups of four blocks.
GEOIDS = [
    f"09{county}{tract}{group}00{block}"
    for county in ("001", "003")
    for tract in ("000500", "010102")
    for group in "12"
    for block in "0123"
]
LABELS = [0] * 16 + [0] * 8 + [0] * 4 + [1, 1, 1, 0]
NAMES = ('Say "no", and; <b>', "Peña $1 \\n", "North-East side", "District 2 consists of nothing.")


def town(ids=GEOIDS, **columns):
    return read_blocks(grid_table(len(ids), 1, GEOID=ids, **columns), id="GEOID", pop="POP")


def plan_of(blocks, labels, names=None, **more):
    return Plan(blocks, np.array(labels), names or numbered(max(labels) + 1), **more)


def written(plan, folder, edit=str):
    write_description(plan, path := folder / "plan.txt", Progress(), 'The "new plan')
    path.write_text(edit(path.read_text("utf-8")), "utf-8")
    return path


def test_the_largest_whole_areas_are_named():
    blocks = town(COUNTYNAME=["Fairfield County"] * 16 + ["Hartford County"] * 16)
    first, second = describe(plan_of(blocks, LABELS)).districts
    assert first.census == (
        "District 1 consists of the 29 blocks of the plan area in the following:",
        "All of County 09001 (Fairfield County).",
        "In County 09003 (Hartford County):",
        "All of Tract 5.",
        "In Tract 101.02: all of Block Group 1; Block 2003.",
    )
    assert second.census[2] == "In Tract 101.02: Blocks 2000 through 2002."


def test_a_range_takes_in_no_block_that_is_not_there():
    ids = [f"09001000500100{block}" for block in "012459"]
    first, _ = describe(plan_of(town(ids), [0] * 5 + [1])).districts
    assert first.census[2] == "In Tract 5: Blocks 1000 through 1002, 1004 and 1005."


def test_precincts_are_named_where_they_make_the_list_no_longer(tmp_path):
    precincts = ["A-1"] * 6 + ["7"] * 10 + [str(n // 2) for n in range(16)]
    plan = plan_of(town(VTD=precincts), [0] * 6 + [1] * 10 + [0] * 8 + [1] * 8)
    assert describe(plan).districts[0].census[1:] == (
        "In County 09001:",
        'All of Precinct "A-1".',
        "In County 09003:",
        "All of Tract 5.",
    )
    with pytest.raises(InputError, match="precincts of a column 'VTD', which these blocks lack"):
        read_plan(town(), written(plan, tmp_path))


@pytest.mark.parametrize(
    ("ids", "listing"),
    [
        (["02903", "02904", "02905"], "Units 02903 and 02904."),  # ZIP codes
        (["44007000001", "44007000002", "44007000003"], "Units 44007000001 and 44007000002."),
        (["Old Town", "b-2", "c"], 'Units "b-2" and "Old Town".'),
    ],
)
def test_other_ids_are_not_called_counties_or_tracts(ids, listing):
    assert describe(plan_of(town(ids), [0, 0, 1])).districts[0].census[1:] == (listing,)


@pytest.mark.parametrize("seed", range(12))
def test_it_reads_back_however_it_is_wrapped(seed, tmp_path):
    rng = np.random.default_rng(seed)
    ids = [GEOIDS, GEOIDS, [f'lot "{n}"-a b' for n in range(32)]][seed % 3]
    precincts = (
        {"PRECINCT": rng.choice(["", "Ward 1-2", "3", "4"], 8).repeat(4)} if seed % 2 else {}
    )
    labels = rng.integers(-1, 4, 32).repeat(rng.integers(1, 12, 32))[:32]
    plan = plan_of(town(ids, **precincts), labels, NAMES)

    def rewrap(text):
        return textwrap.fill(" ".join(text.split()), 20 + 7 * seed, break_long_words=False)

    for edit in (str, rewrap):
        back = read_plan(plan.blocks, written(plan, tmp_path, edit))
        assert back.assignment.equals(plan.assignment)
        assert not back.warnings


def test_seats_and_a_district_0_come_back_from_a_word_processor(tmp_path):
    plan = plan_of(town(), LABELS, ("0", "East"), seats=(3, 1))
    path = written(plan, tmp_path, lambda text: text.replace('"East"', "“East”"))
    path.write_text(path.read_text("utf-8"), "utf-16", newline="\r\n")
    back = read_plan(plan.blocks, path)
    assert (back.names, back.seats, list(back.labels)) == (plan.names, (3, 1), LABELS)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("2000 through 2002", "2000 through 2003", "puts block 090030101022003 in both"),
        ("Block 2003.", "Block 2003, except the park.", r"Line \d+ of plan.txt cannot be read"),
        ("District 1 consists of", "District 1 is", "cannot be read from 'District 1 is"),
        ("In County 09003:", "", "cannot be read from 'All of Tract 5"),
    ],
)
def test_what_cannot_be_meant_is_refused(old, new, complaint, tmp_path):
    path = written(plan_of(town(), LABELS), tmp_path, lambda text: text.replace(old, new))
    with pytest.raises(InputError, match=complaint):
        read_plan(town(), path)


def test_a_file_that_was_cut_short_is_refused(tmp_path):
    path = written(plan_of(town(), LABELS), tmp_path, lambda text: text[: text.index("District 2")])
    with pytest.raises(InputError, match="give the whole file"):
        read_plan(town(), path)


def test_a_city_is_not_taken_for_its_county(tmp_path):
    city = plan_of(town(GEOIDS[:3] + GEOIDS[16:20]), [0] * 3 + [1] * 4)
    assert "Only its part within the plan area" in describe(city).census_preamble[-1]
    warnings = read_plan(town(), written(city, tmp_path)).warnings
    assert "gives '1' 3 blocks, but its areas hold 16 here" in warnings[-1]


def test_a_delimited_txt_is_still_an_assignment(tmp_path):
    (path := tmp_path / "plan.txt").write_text("BLOCKID|DISTRICT\n00000|1\n00001|2\n")
    assert not is_legal_description(path)
    assert list(read_plan(grid(2, 1), path).labels) == [0, 1]


def test_score_reads_the_enacted_wards_back(data, providence, cli, tmp_path):
    path, blocks = written(read_plan(providence, "WARD"), tmp_path), data / "blocks/providence.zip"
    cli("score", blocks, path, "-o", "text.csv")
    cli("score", blocks, "WARD", "-o", "column.csv")
    assert (tmp_path / "text.csv").read_text() == (tmp_path / "column.csv").read_text()


def test_names_that_other_files_mean_otherwise_come_back_as_they_are(tmp_path):
    plan = plan_of(town(), [0, 1, 2, 3] * 8, ("01", "1", "2.0", "NA"))
    assert read_plan(plan.blocks, written(plan, tmp_path)).assignment.equals(plan.assignment)
