"""--title, --reference and --paper, from the command line and from Python."""

from pathlib import Path

import geopandas as gpd
import pdfplumber
import pytest
import shapely

import districter
from tests.support import PLANE, grid_table

TITLE = r"Año <b>$x$ \n"


@pytest.fixture
def score(cli):
    grid_table(4, 2, W=[1, 1, 2, 2] * 2).to_file("blocks.gpkg")
    street = shapely.LineString([(2000, -500), (2000, 2500)])
    gpd.GeoDataFrame({"NAME": ["Elm Street"]}, geometry=[street], crs=PLANE).to_file("streets.gpkg")
    return lambda *more: cli("score", "blocks.gpkg", "--plan-column", "W", *more)


def test_the_title_and_the_streets_reach_every_page(score):
    outputs = (word for suffix in ("pdf", "txt", "html", "svg") for word in ("-o", f"p.{suffix}"))
    run = score(*outputs, "--title", TITLE, "--reference", "streets.gpkg", "--paper", "a4")
    assert run.status == 0
    with pdfplumber.open("p.pdf") as book:
        assert round(book.pages[0].width) in (595, 842)
        assert TITLE in book.pages[0].extract_text()
    text, page, picture = (Path(f"p.{s}").read_text("utf-8-sig") for s in ("txt", "html", "svg"))
    assert TITLE in text
    assert "along Elm Street" in " ".join(text.split())
    assert r"Año &lt;b&gt;$x$ \n" in page
    assert r"Año &lt;b&gt;$x$ \n" in picture


def test_a_flag_that_no_output_uses_is_refused_and_a_layer_is_never_overwritten(score):
    assert "None of the outputs uses --paper" in score("-o", "p.csv", "--paper", "a4").err
    run = score("-o", "p.png", "-o", "streets.gpkg", "--reference", "streets.gpkg")
    assert "is an input" in run.err


def test_python_takes_the_same_options(score):
    plan = districter.read_plan(districter.read_blocks("blocks.gpkg"), "W")
    districter.write(plan, "p.txt", title="Wards", reference=Path("streets.gpkg"))
    assert "Elm Street" in Path("p.txt").read_text("utf-8-sig")
    with pytest.raises(TypeError, match="titel"):
        districter.write(plan, "p.txt", titel="Wards")


def test_the_report_names_files_without_their_folders(cli, tmp_path):
    grid_table(4, 2).drop(columns="POP").to_file("blocks.gpkg")
    (private := tmp_path / "private").mkdir()
    for name, column in (("a", "POP"), ("b", "VAP"), ("pins", "district")):
        rows = (f"{block:05d},1\n" for block in range(1 if name == "pins" else 8))
        (private / f"{name}.csv").write_text(f"GEOID,{column}\n{''.join(rows)}")
    tables = ("--pop-table", private / "a.csv", "--pop-table", "private/b.csv")
    run = cli("draw", "blocks.gpkg", "-k", 2, *tables, "--pins", "private/pins.csv", "-o", "r.html")
    assert run.status == 0
    page = Path("r.html").read_text("utf-8")
    assert "pop-table: a.csv, b.csv" in page
    assert "private" not in page
