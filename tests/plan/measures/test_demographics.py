"""Shares of their own universe."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

import districter
from districter.plan.measures.demographics import demographics, share_of
from tests.support import grid, grid_table


def recognised(*columns):
    table = grid_table(2, 1, 100, **dict.fromkeys(columns, 1))
    found = demographics(districter.read_blocks(table, pop="POP"))
    return {share.column: (share.name, share.of) for share in found}


@pytest.mark.parametrize(
    ("column", "name", "of", "others"),
    [
        ("HVAP", "Hispanic VAP", "VAP", ["HISP"]),
        ("HISP", "Hispanic", "POP", ["VAP"]),
        ("NH_BLACK20", "Black, not Hispanic", "TOTPOP20", ["TOTPOP10"]),
        ("BVAP10", "Black VAP", "VAP10", ["VAP20"]),
        ("APBVAP20", "Black VAP, any part", "VAP20", ["CVAP20"]),
        ("HCVAP", "Hispanic CVAP", "CVAP", ["VAP"]),
        ("CVAP_ASN21", "Asian CVAP", "CVAP_TOT21", ["CVAP_TOT20"]),
        ("P0040002", "Hispanic VAP", "P0040001", ["P0030001", "P0010001"]),
        ("P4_006N", "Black VAP, not Hispanic", "P3_001N", ["P1_001N"]),
        ("V_22_CVAP_Black", "Black CVAP", "V_22_CVAP_Total", ["V_20_VAP_Total"]),
        ("white_vap_20", "White VAP", "tot_vap_20", []),
    ],
)
def test_each_source_has_its_own_denominator(column, name, of, others):
    assert recognised(*others, column, *{of} - {"POP"})[column] == (name, of)


def test_other_columns_are_not_taken_for_people():
    assert (
        recognised("OTHER", "WARD", "A", "TOTAL", "PRES16D", "WATER", "ALAND20", "BLK20", "HHPOP")
        == {}
    )


def test_any_part_black_adds_the_censuss_32_lines():
    lines = [4, 11, *range(16, 20), *range(27, 31), *range(37, 43), *range(48, 54)]
    lines += [*range(58, 62), *range(64, 68), 69, 71]
    blocks = grid(2, 1, 100, W=[1, 2], **{f"P003{n:04d}": n for n in range(1, 72)})
    card = districter.score(districter.read_plan(blocks, "W"), demographics=True)
    (total,) = [one for one in card.totals if one.about.name == "Black VAP, any part"]
    assert (total.total, total.of) == (2 * sum(lines), "P0030001")


@pytest.mark.parametrize(("adults", "name"), [(10, "Black VAP, not Hispanic"), (8, "Black VAP")])
def test_the_sums_tell_whether_races_leave_hispanics_out(adults, name):
    races = dict.fromkeys(("BVAP", "WVAP", "ASIANVAP", "OTHERVAP", "HVAP"), 2)
    assert demographics(grid(2, 1, 100, **races, VAP=adults))[0].name == name


def test_a_count_without_its_universe_gets_a_remark_and_no_share():
    plan = districter.read_plan(grid(2, 1, 100, W=[1, 2], BVAP=5), "W")
    card = districter.score(plan, demographics=True)
    assert not card.totals
    assert "universe of BVAP" in card.warnings[0]


def test_total_keeps_its_meaning_with_a_remark():
    plan = districter.read_plan(grid(2, 1, 100, W=[1, 2], HVAP=42, VAP=70), "W")
    plain, right = (districter.score(plan, totals=one) for one in ("HVAP", "HVAP/VAP"))
    assert (plain.totals[0].share, right.totals[0].share) == (0.42, 0.6)
    assert "--total HVAP/VAP" in plain.warnings[0]
    assert not right.warnings
    assert "--total HVAP+HVAP/VAP" in districter.score(plan, totals="HVAP+HVAP").warnings[0]
    chosen = share_of(plan.blocks, "HVAP", "POP")
    assert districter.score(plan, totals=[chosen]).warnings == plain.warnings


def test_providence_has_six_hispanic_wards(cli, data):
    path = data / "blocks/providence.zip"
    run = cli("score", path, "--plan-column", "WARD", "--demographics", "--json", "-o", "r.html")
    (total,) = [one for one in run.json["totals"] if one["column"] == "HVAP"]
    shares = {row["district"]: row["share"] for row in total["districts"]}
    assert (total["of"], round(shares["15"], 3)) == ("VAP", 0.626)
    assert "half in 6 districts (6, 7, 8, 9, 11 and 15)" in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize(("suffix", "share"), [(".gpkg", "ASIANVAP_pct"), (".shp", "p_ASIANVAP")])
def test_totals_and_votes_are_in_the_layers(cli, suffix, share):
    counts = {"ASIANVAP": [1, 2, 3, 4], "VAP": 10, "D": [3, 3, 1, 1], "R": 1}
    grid_table(4, 1, 20, W=[1, 1, 2, 2], **counts).to_file("b.gpkg")
    asked = ("--plan-column", "W", "--demographics", "--votes", "D,R")
    assert cli("score", "b.gpkg", *asked, "-o", f"d{suffix}").status == 0
    layer = gpd.read_file(f"d{suffix}")[["VAP", "ASIANVAP", share, "D", "R", "D_pct"]]
    assert layer.to_numpy().tolist() == [[20, 3, 15, 6, 2, 75], [20, 7, 35, 2, 2, 50]]


def test_the_moved_blocks_are_listed(cli):
    old = np.array(["=a", "=a", "=a", "b", "b", "b"])
    grid_table(6, 1, np.arange(6) + 10, OLD=old, NEW=[2, 2, 1, 1, 1, 1]).to_file("b.gpkg")
    scoring = ("score", "b.gpkg", "--plan-column", "NEW", "--moved-output", "m.csv")
    assert "--compare" in cli(*scoring).err
    assert cli(*scoring, "--compare", "OLD", "-o", "r.html").status == 0
    assert pd.read_csv("m.csv", dtype=str).to_numpy().tolist() == [["00002", "12", "'=a", "1"]]
    page = Path("r.html").read_text("utf-8")
    assert 'class="moved"' in page
    assert ">00002<" in page
    assert "2 districts changed number" in page
