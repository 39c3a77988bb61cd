import re
import subprocess
import sys
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pdfplumber
import pypdfium2
import pytest
import shapely

from districter import read_blocks, read_plan, score
from districter.errors import Cancelled, InputError
from districter.plan.plan import Plan, numbered
from districter.progress import Progress
from districter.reading.layers.references import Reference, read_reference
from districter.report.book import binding
from districter.report.book.binding import write_book
from districter.report.description import DRAFT, describe
from districter.report.scorecard_text import Section
from tests.support import PLANE, grid, grid_table, table_of

AVENUES = ["Alder Avenue", "Birch Avenue", "Cedar Avenue", r"<b>Peñón</b> $\x$ (Way"]


def written(plan, path, **options):
    write_book(score(plan), path, Progress(), **options)
    return path


def texts_of(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


def bookmarks_of(path):
    """The first page of each title, from 0."""
    with pypdfium2.PdfDocument(path) as pdf:
        return dict(reversed([(b.get_title(), b.get_dest().get_index()) for b in pdf.get_toc()]))


def layer(folder, blocks, shapes, names):
    gpd.GeoDataFrame({"NAME": names}, geometry=list(shapes), crs=PLANE).to_file(folder / "l.gpkg")
    return read_reference(folder / "l.gpkg", blocks)


def town_blocks():
    return grid(6, 4, 10, WARD=["West", "West", "Mid", "Mid", "East", "East"] * 4)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Three wards side by side, parted by Alder Avenue and Cedar Avenue."""
    folder = tmp_path_factory.mktemp("book")
    blocks = town_blocks()
    lines = [shapely.LineString([(x, 0), (x, 4000)]) for x in (2000, 3000, 4000, 1000)]
    references = [layer(folder, blocks, lines, AVENUES)]
    plan = read_plan(blocks, "WARD")
    return written(plan, folder / "town.pdf", title="Wards of 2031", references=references)


@pytest.mark.parametrize("are_points", [False, True])
def test_a_baseline_brings_a_map_of_the_changes(town, tmp_path, are_points):
    table = grid_table(6, 4, 10, OLD=[1, 1, 1, 2, 2, 2] * 4, NEW=[1, 1, 1, 1, 2, 2] * 4)
    blocks = read_blocks(table.set_geometry(table.centroid) if are_points else table)
    card = score(read_plan(blocks, "NEW"), compare=read_plan(blocks, "OLD"))
    write_book(card, path := tmp_path / "a.pdf", Progress())
    page = bookmarks_of(path)["Map of the changes"]
    assert ("Border in column OLD" in texts_of(path)[page]) != are_points
    with pypdfium2.PdfDocument(path) as pdf:
        picture = pdf[page].render(2, rev_byteorder=True).to_numpy()[..., :3].astype(int)
    is_purple = np.abs(picture - (0x4A, 0x10, 0x6E)).max(axis=2)[650:900] < 40
    across = np.flatnonzero(is_purple.any(axis=0)) / picture.shape[1]
    across = across[(across > 0.15) & (across < 0.85)]  # the outer limit is dashed too
    assert 0.49 < across.min() < across.max() < 0.66  # the fourth column of six
    assert "Map of the changes" not in bookmarks_of(town)


def test_a_district_page_gives_its_largest_groups_by_name(tmp_path):
    counts = {"P0010001": 100, "P0010003": 70, "P0040001": 80, "P0040002": [48, 8], "P0040005": 20}
    blocks = grid(2, 1, 100, WARD=["West", "East"], **counts)
    card = score(read_plan(blocks, "WARD"), demographics=True)
    write_book(card, path := tmp_path / "a.pdf", Progress())
    west, east = (texts_of(path)[bookmarks_of(path)[f"District {n}"]] for n in ("West", "East"))
    assert "Hispanic VAP 60.0% White VAP, not Hispanic 25.0%" in west
    assert "White VAP, not Hispanic 25.0% Hispanic VAP 10.0%" in east
    assert "P00" not in west


def test_bookmarks_contents_and_page_numbers_agree(town):
    texts, marks = texts_of(town), bookmarks_of(town)
    for number, text in enumerate(texts, 1):
        assert f"Page {number} of {len(texts)}" in text
        assert "Wards of 2031" in text
    for title in ("Population", "Compactness", "Method", "Legal descriptions"):
        assert title in texts[marks[title]]
        assert f"{title} {marks[title] + 1}" in texts[marks["Contents"]]
    for name in ("West", "Mid", "East"):
        assert texts[marks[f"District {name}"]].startswith(f"District {name} 80 people")
        assert f"{name} {marks[f'District {name}'] + 1}" in texts[marks["Contents"]]


def test_a_district_page_names_its_border_in_bold_and_its_neighbours(town):
    marks = bookmarks_of(town)
    text = texts_of(town)[marks["District West"]]
    assert f"District Mid page {marks['District Mid'] + 1}" in text
    assert "District East" not in text
    assert AVENUES[3] in text
    assert "Area, km² 8.00" in text
    with pdfplumber.open(town) as pdf:
        page = pdf.pages[marks["District Mid"]]
        assert not page.images
        bold = "".join(c["text"] for c in page.chars if "Bold" in c["fontname"])
    assert [name in bold for name in AVENUES[:3]] == [True, False, True]


def test_the_descriptions_are_printed_whole_and_marked_as_a_draft(town):
    blocks = town_blocks()
    described = describe(
        read_plan(blocks, "WARD"), [read_reference(town.parent / "l.gpkg", blocks)]
    )
    text = " ".join(texts_of(town)[bookmarks_of(town)["Legal descriptions"] :])
    text = re.sub(r"Wards of 2031 Page \d+ of \d+ ", "", text)
    assert "along Alder Avenue" in text
    for district in described.districts:
        assert " ".join(district.census) in text
        assert " ".join([DRAFT, *district.bounds]) in text


def test_the_stated_scale_is_the_printed_one(town):
    number = bookmarks_of(town)["District Mid"]
    ratio = int(re.search(r"Scale 1:([\d,]+)", texts_of(town)[number])[1].replace(",", ""))
    with pdfplumber.open(town) as pdf:
        shapes = [*pdf.pages[number].curves, *pdf.pages[number].rects]
    border = max(
        shapes,
        key=lambda shape: (
            shape["stroke"] * shape["linewidth"] * shape["width"] * (shape["width"] < 300)
        ),
    )
    assert border["width"] / 72 * 0.0254 * ratio == pytest.approx(2000, rel=0.005)


def test_any_title_and_name_can_be_found(tmp_path):
    names = ("<i>A&B</i>", r"$5 \n (é", "Ωμέγα Київ", "鳥取市")
    plan = Plan(grid(4, 1), np.arange(4), names)
    path = written(plan, tmp_path / "b.pdf", title="Tie\u0302\u0301ng <Việt> $1\\2$\n😀 हिन्दी")
    texts, marks = texts_of(path), bookmarks_of(path)
    assert "Tiếng <Việt> $1\\2$" in texts[0]
    assert "हिन्दी" in texts[0]
    for name in names:
        assert f"District {name}" in texts[marks[f"District {name}"]]


def test_long_and_wide_tables_lose_no_cell_and_keep_to_the_page(tmp_path, monkeypatch):
    wide = {f"Column{c}": [f"r{r}c{c};" for r in range(90)] for c in range(16)}
    words = [f"w{n};" for n in range(1500)]
    tall = {"Group": ["One"], "Members": [" ".join(words)]}
    monkeypatch.setattr(binding, "sections", lambda _: [Section("More", [], [wide, tall])])
    path = written(Plan(grid(2, 1), np.arange(2), numbered(2)), tmp_path / "b.pdf", paper="a4")
    found = set(" ".join(texts_of(path)).split())
    assert found >= {*words, *(cell for cells in wide.values() for cell in cells)}
    with pdfplumber.open(path) as pdf:
        assert (pdf.pages[0].width, pdf.pages[0].height) == pytest.approx((595.3, 841.9), abs=0.1)
        for page in pdf.pages[2:6]:
            assert max(char["x1"] for char in page.chars) < page.width - 39
            assert max(char["bottom"] for char in page.chars) < page.height - 30


@pytest.mark.parametrize("points", [False, True])
def test_unassigned_blocks_and_an_empty_district(tmp_path, points):
    table = grid_table(3, 2)
    blocks = read_blocks(table_of(table.centroid) if points else table)
    plan = Plan(blocks, np.array([0, 0, 1, 0, -1, -1]), numbered(3))
    path = written(plan, tmp_path / "b.pdf", paper="arch-d")
    texts, marks = texts_of(path), bookmarks_of(path)
    assert "Left unassigned: 2 blocks." in texts[0]
    assert "In no district" in texts[0]
    assert "District 1 3 people" in texts[marks["District 1"]]
    assert "This district has no blocks." in texts[marks["District 3"]]
    with pypdfium2.PdfDocument(path) as pdf:
        assert pdf[0].get_size() == pytest.approx((24 * 72, 36 * 72))


def test_a_wide_districts_border_streets_are_named_in_details(tmp_path):
    """A staircase of 150 m steps between two districts that are 30 km across."""
    stairs = [(15_000 + 150 * ((n + 1) // 2), 15_000 + 150 * (n // 2)) for n in range(9)]
    north = shapely.Polygon([(0, 15_000), *stairs, (30_000, 15_600), (30_000, 30_000), (0, 30_000)])
    blocks = read_blocks(table_of([north, shapely.box(0, 0, 30_000, 30_000) - north]))
    steps = np.stack([stairs[:-1], stairs[1:]], axis=1)
    lines = shapely.linestrings(steps + 2 * (steps - steps[:, ::-1]))
    names = [f"Step {n}" for n in range(8)]
    references = [layer(tmp_path, blocks, lines, names)]
    plan = Plan(blocks, np.arange(2), numbered(2))
    path = written(plan, tmp_path / "b.pdf", references=references)
    texts, page = texts_of(path), bookmarks_of(path)["District 1"]
    assert "enlarged on the next page" in texts[page]
    assert all(name in texts[page + 1] for name in names)


def test_small_districts_are_enlarged_after_the_title_page(tmp_path):
    small = grid_table(2, 2).geometry.scale(0.1, 0.1, origin=(0, 0))
    blocks = read_blocks(table_of([*small, shapely.box(200, 0, 50_000, 50_000)]))
    texts = texts_of(written(Plan(blocks, np.arange(5), tuple("VWXYZ")), tmp_path / "b.pdf"))
    assert {"Overview:", "V", "W", "X", "Y"} <= set(texts[1].split())


def test_the_same_plan_gives_the_same_file(tmp_path):
    plan = Plan(grid(2, 1), np.arange(2), numbered(2))
    one, two = (written(plan, tmp_path / name).read_bytes() for name in ("a.pdf", "b.pdf"))
    assert one == two


def test_an_unknown_paper_and_a_cancel_write_nothing(tmp_path):
    plan = Plan(grid(2, 1), np.arange(2), numbered(2))
    with pytest.raises(InputError, match="use one of letter, "):
        written(plan, tmp_path / "b.pdf", paper="quarto")
    progress = Progress(lambda stage, _: progress.cancel() if stage == "Writing pages" else None)
    with pytest.raises(Cancelled):
        write_book(score(plan), tmp_path / "b.pdf", progress)
    assert not list(tmp_path.iterdir())


def test_the_papers_names_load_no_library():
    code = (
        "import sys, districter.report.book.papers; print({'numpy', 'reportlab'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("kind", ["polygons", "points", "one point", "no system"])
def test_every_kind_of_layer_over_every_kind_of_unit(tmp_path, kind):
    table = grid_table(4, 4)
    if "point" in kind:
        table = table_of(table.centroid[5 : 6 if kind == "one point" else None])
    if kind == "no system":
        table = table.set_crs('LOCAL_CS["Site",UNIT["metre",1]]', allow_override=True)
    blocks = read_blocks(table)
    shapes = {
        "Town Hall": shapely.Point(1500, 1500),
        "Old Quarter": shapely.box(1100, 1100, 3000, 3000),
        "High Street": shapely.LineString([(0, 1500), (4000, 1500)]),
    }
    local = blocks.projection.shapes(np.array(list(shapes.values())))
    if kind == "one point":
        local = shapely.transform(local, lambda xy: xy + 0.2)
    names = np.array(list(shapes), object)
    mixed = Reference("places", tmp_path, None, local, names, "NAME", ("NAME",), "areas")
    pond = blocks.projection.shapes(np.array([shapely.box(1400, 1800, 1700, 1900)]))
    water = replace(mixed, name="areawater", shapes=pond, labels=np.array([""], object))
    plan = Plan(blocks, np.zeros(len(blocks), int), numbered(1))
    path = written(plan, tmp_path / "b.pdf", references=[mixed, water])
    text = texts_of(path)[bookmarks_of(path)["District 1"]]
    assert all(name in text for name in [*shapes, "Water"])
    assert ("N" in text.split()) == (kind != "no system")
