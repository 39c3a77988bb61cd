"""`districter draw` as a user runs it."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

from tests.support import grid_table

FAST = ("--effort", "fast")


@pytest.fixture
def blocks(tmp_path):
    grid_table(6, 6, 10, EMPTY=0, WARD=["A"] * 12 + ["B"] * 24).to_file(tmp_path / "blocks.shp")
    return "blocks.shp"


def test_the_sample_to_every_kind_of_file(cli):
    outputs = [part for name in ("d.shp", "p.csv", "m.png") for part in ("-o", name)]
    done = cli("draw", "--sample", "-k", 7, *outputs, "--blocks-output", "b.gpkg", *FAST)
    districts, plan = gpd.read_file("d.shp"), pd.read_csv("p.csv", dtype={"GEOID20": str})
    people = gpd.read_file("b.gpkg").groupby("district")["POP20"].sum()
    assert done.status == 0
    assert "7 contiguous districts, 1 person apart" in done.out
    assert "id: GEOID20, population: POP20" in done.err
    assert "Linked 1 island" in done.err
    assert districts["population"].tolist() == people.tolist()
    assert districts.crs.to_epsg() == 4269
    assert list(plan) == ["GEOID20", "district"]
    assert set(plan["district"]) == set(range(1, 8))
    assert Path("m.png").read_bytes().startswith(b"\x89PNG")


def test_json_is_the_only_thing_on_standard_output(cli, blocks):
    found = cli("draw", blocks, "-k", 4, "--json", "--certify", *FAST).json
    assert (found["solver"], found["range"], found["contiguous"]) == ("auto", 0, True)
    assert found["cost"] == pytest.approx(4 / 3, rel=1e-4)  # 3 × 3 squares of 1 km
    assert 0.9 * found["cost"] < found["lower_bound"] <= found["cost"]
    assert found["gap"] == pytest.approx(found["cost"] / found["lower_bound"] - 1)
    assert [stage["name"] for stage in found["stages"]] == ["kmeans", "split-tree", "polish"]
    assert (len(found["districts"]), found["warnings"], found["search"]) == (4, [], "pruned")
    assert found["seconds"] > 0


def test_a_missed_balance_is_written_and_explained(cli):
    grid_table(3, 1, [100, 1, 1]).to_file("heavy.gpkg")
    done = cli("draw", "heavy.gpkg", "-k", 2, "-o", "plan.csv", *FAST)
    assert done.status == 3
    assert "98 people apart" in done.err
    assert "00000 alone holds 100 people" in done.err
    assert pd.read_csv("plan.csv")["district"].tolist() == [1, 2, 2]


def test_from_a_column_reports_the_people_moved(cli, blocks):
    done = cli("draw", blocks, "--from", "WARD", "-o", "plan.csv", *FAST)
    assert "60 people" in done.out
    assert pd.read_csv("plan.csv")["district"].tolist() == ["A"] * 18 + ["B"] * 18


def test_alternatives_get_numbered_files_and_a_table(cli, blocks):
    done = cli("draw", blocks, "-k", 2, "--alternatives", 2, "-o", "plan.csv", *FAST)
    assert "Alternative" in done.out
    assert Path("plan_1.csv").read_text() != Path("plan_2.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("nothing.shp -k 2", "nothing.shp"),
        ("lonely.shp -k 2", ".dbf"),
        ("blocks.shp -k 2 --pop PEOPLE", "no column 'PEOPLE'"),
        ("blocks.shp -k 2 --pop EMPTY", "Nobody lives"),
        ("blocks.shp -k 0", "cannot be 0"),
        ("blocks.shp -k two", "not a valid integer"),
        ("blocks.shp", "-k"),
        ("blocks.shp -k 37", "Only 36 units"),
        ("blocks.shp -k 2 -o no/such/folder.shp", "does not exist"),
        ("blocks.shp -k 2 -o blocks.shp", "is an input"),
        ("blocks.shp -k 2 -o plan.doc", "which format"),
        ("blocks.shp -k 2 --pin 00001", "BLOCK=DISTRICT"),
        ("blocks.shp -k 2 --alternatives 0", "cannot be 0"),
        ("blocks.shp -k 2 --certify --objective median", "means objective"),
        ("-k 2", "--sample"),
    ],
)
def test_bad_input_gets_one_sentence_and_leaves_nothing(cli, blocks, arguments, cause):
    for suffix in (".shp", ".shx"):
        shutil.copy(f"blocks{suffix}", f"lonely{suffix}")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = cli("draw", *arguments.split(), "-o", "out.csv")
    assert (done.status, done.out) == (2, "")
    assert done.err.splitlines()[-1].startswith("Error: ")
    assert cause in done.err.splitlines()[-1]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no SIGINT to send")
def test_ctrl_c_stops_without_a_traceback_or_a_file(tmp_path):
    arguments = ["draw", "--sample", "-k", "30", "--effort", "thorough", "-o", "plan.csv"]
    with subprocess.Popen(
        [sys.executable, "-m", "districter", *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        assert child.stderr.readline().startswith("Read")
        child.send_signal(signal.SIGINT)
        rest = child.stderr.read()
    assert child.returncode == 130
    assert "Stopped." in rest
    assert "Traceback" not in rest
    assert not list(tmp_path.iterdir())


def test_help_imports_nothing_heavy():
    code = (
        "import sys; from districter.cli.main import districter;"
        "print({'numpy', 'pandas', 'numba', 'PyQt5'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
