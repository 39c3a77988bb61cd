import csv
import hashlib
import json
import os
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import geopandas as gpd
import networkx as nx
import numpy as np
import openpyxl
import pytest
import shapely
from matplotlib.image import imread

from districter import InputError, __version__, measure, read_blocks, write
from districter.export import plans as output
from districter.plan.colours import district_colours
from districter.plan.measures.scorecard import score
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.plans.plan import read_plan
from tests.support import grid, grid_table, table_of

NAMES = (
    "<script>alert(1)</script>",
    "=1+1",
    "Süd",
    "'quoted', \"too\"",
    "-x",
    "$a_b$ [red]",
    "007",
)
LAYERS = [".shp", ".zip", ".gpkg", ".geojson", ".parquet"]
FORMS = [(s, False) for s in (".csv", ".xlsx", ".json", *LAYERS)] + [(s, True) for s in LAYERS]


def awkward_plan(blocks):
    labels = np.random.default_rng(0).permutation(np.arange(len(blocks)) % 8 - 1).astype(np.int32)
    return Plan(blocks, labels, NAMES)


@pytest.fixture(scope="module")
def plan():
    return awkward_plan(grid(6, 5, np.arange(30), district="old", fid=1))


@pytest.mark.parametrize(("suffix", "as_blocks"), FORMS)
@pytest.mark.parametrize("units", ["polygons", "points", "no system"])
def test_every_plan_that_is_written_reads_back(plan, tmp_path, suffix, as_blocks, units):
    table = grid_table(6, 5)
    if units == "points":
        plan = awkward_plan(read_blocks(table.set_geometry(table.centroid).to_crs(4326)))
    elif units == "no system":
        plan = awkward_plan(read_blocks(table.set_crs(None, allow_override=True)))
    write(plan, tmp_path / f"plan{suffix}", blocks=as_blocks)
    assert read_plan(plan.blocks, tmp_path / f"plan{suffix}").assignment.equals(plan.assignment)


@pytest.mark.parametrize("suffix", [".shp", ".geojson"])
def test_districts_of_overlapping_real_blocks_read_back(data, tmp_path, suffix):
    blocks = read_blocks(data / "blocks/henrico.zip")
    labels = (blocks.xy[:, 0].argsort().argsort() * 5 // len(blocks) - 1).astype(np.int32)
    write(Plan(blocks, labels, tuple("1234"), seats=(2, 1, 1, 3)), tmp_path / f"d{suffix}")
    again = read_plan(blocks, tmp_path / f"d{suffix}")
    assert (again.labels.tolist(), again.seats) == (labels.tolist(), (2, 1, 1, 3))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".shp"])
@pytest.mark.parametrize(
    ("id_column", "wards"),
    [("district", "1122"), ("id", "2143"), ("GEOID", ["a;b", "a;b", "c;d", "c;d"])],
)
def test_plans_that_invite_confusion_read_back(tmp_path, suffix, id_column, wards):
    table = grid_table(4, 1, WARD=list(wards)).drop(columns="GEOID")
    plan = read_plan(read_blocks(table.assign(**{id_column: [1, 2, 3, 4]})), "WARD")
    write(plan, tmp_path / f"plan{suffix}")
    assert read_plan(plan.blocks, tmp_path / f"plan{suffix}").assignment.equals(plan.assignment)


def test_districts_keep_the_inputs_system_and_carry_their_measures(tmp_path):
    blocks = read_blocks(grid_table(2, 2, [1, 2, 3, 4], WARD=[1, 1, 2, 2]).to_crs(3419))
    write(read_plan(blocks, "WARD"), tmp_path / "d.shp")
    layer = gpd.read_file(tmp_path / "d.shp")
    assert (layer.crs.to_epsg(), (tmp_path / "d.cpg").read_text()) == (3419, "UTF-8")
    assert layer[["district", "population", "deviation"]].to_numpy().tolist() == [
        [1, 3, -2],
        [2, 7, 2],
    ]
    assert layer["polsby"].to_numpy() == pytest.approx(2 * np.pi / 9, rel=1e-4)
    assert set(layer.geom_type) == {"Polygon"}


def test_names_are_never_formulas_in_a_spreadsheet(plan, tmp_path):
    write(plan, tmp_path / "p.csv")
    write(plan, tmp_path / "p.xlsx")
    assert (tmp_path / "p.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "p.csv").open(encoding="utf-8-sig") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'=1+1", "'-x", "Süd"} <= cells
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    for sheet in openpyxl.load_workbook(tmp_path / "p.xlsx"):
        cells = [cell for row in sheet for cell in row if cell.value in NAMES]
        assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}


def test_a_plain_assignment_is_plain(tmp_path):
    write(read_plan(grid(2, 1, WARD=[2, 1]), "WARD"), tmp_path / "p.csv")
    assert (tmp_path / "p.csv").read_bytes() == b"GEOID,district\n00000,2\n00001,1\n"


def test_the_graph_has_the_same_people_cuts_and_lengths(providence, tmp_path):
    plan = read_plan(providence, "WARD")
    write(plan, tmp_path / "g.json")
    graph = nx.adjacency_graph(json.loads((tmp_path / "g.json").read_text()))
    district, measures = nx.get_node_attributes(graph, "district"), measure(plan)
    cut = [(a, b) for a, b in graph.edges if district[a] != district[b]]
    assert len(cut) == measures.cut_edges
    first = [graph.nodes[node] for node in graph if district[node] == 1]
    inland = sum(
        graph.edges[a, b]["shared_perim"] for a, b in cut if 1 in (district[a], district[b])
    )
    outline = inland + sum(node["boundary_perim"] for node in first)
    assert sum(node["TOTPOP"] for node in first) == measures.districts.loc["1", "population"]
    assert outline / 1000 == pytest.approx(measures.districts.loc["1", "perimeter_km"])
    again = read_blocks(tmp_path / "g.json")
    assert (list(again.ids), again.population.sum()) == (list(providence.ids), 178_040)
    assert measure(read_plan(again, "district")).cut_edges == measures.cut_edges


def test_an_island_link_is_an_edge_of_the_graph_only_inside_a_district(tmp_path):
    squares = shapely.box([0, 2000, 4000], 0, [1000, 3000, 5000], 1000)
    write(read_plan(read_blocks(table_of(squares, WARD=[1, 1, 2])), "WARD"), tmp_path / "g.json")
    graph = nx.adjacency_graph(json.loads((tmp_path / "g.json").read_text()))
    assert list(graph.edges) == [("00000", "00001")]


def test_pictures(plan, tmp_path):
    write(plan, tmp_path / "m.png")
    write(plan, tmp_path / "m.svg")
    pixels = (imread(tmp_path / "m.png")[::5, ::5, :3].reshape(-1, 3) * 255).round().astype(int)
    seen = {"#{:02X}{:02X}{:02X}".format(*pixel) for pixel in np.unique(pixels, axis=0)}
    assert {colour.upper() for colour in district_colours(plan)} <= seen
    assert not [e for e in ElementTree.parse(tmp_path / "m.svg").iter() if e.tag.endswith("script")]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.texts.append(text)


def test_the_report_keeps_names_as_text_and_needs_nothing_else(tmp_path):
    plan = awkward_plan(grid(6, 5, 1, **{"<img>": 2, "<b>": 1}))
    other = replace(plan, warnings=("<u>remark</u>",), origin="<i>")
    card = score(plan, splits="<img>", totals="<b>", votes="<img>,<b>", compare=other)
    write(card, tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    assert not {"script", "img", "b", "u", "link"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)
    assert {*NAMES, "<u>remark</u>", "Election", "Compared with <i>"} <= set(page.texts)


def test_the_report_of_a_drawing_gives_its_method(cli, tmp_path):
    grid_table(6, 6).to_file(path := tmp_path / "b.gpkg")
    assert cli("draw", path, "-k", 3, "--seed", 41, "--effort", "fast", "-o", "r.html").status == 0
    texts = Page(tmp_path / "r.html").texts
    assert texts[texts.index("Seed") + 1] == "41"
    text = " ".join(texts)
    for fact in (
        hashlib.sha256(path.read_bytes()).hexdigest(),
        __version__,
        "Lambert",
        "effort: fast",
    ):
        assert fact in text
    assert str(tmp_path) not in text


def test_the_report_does_not_vouch_for_a_file_that_has_changed(tmp_path):
    grid_table(2, 1, WARD=[1, 2]).to_file(path := tmp_path / "b.gpkg")
    plan = read_plan(read_blocks(path), "WARD")
    os.utime(path, (0, 0))
    write(plan, tmp_path / "r.html")
    assert "has changed since it was read" in (tmp_path / "r.html").read_text("utf-8")


def test_small_districts_get_an_enlarged_detail(tmp_path):
    shapes = [*shapely.box([0, 100, 200], 0, [100, 200, 300], 100), shapely.box(0, 100, 9000, 9000)]
    write(read_plan(read_blocks(table_of(shapes)), "GEOID"), tmp_path / "r.html")
    assert "Detail A" in Page(tmp_path / "r.html").texts


def test_a_failure_leaves_every_file_as_it_was(plan, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "p.csv").write_text("old")
    monkeypatch.setattr(output, "write_layer", full)
    with pytest.raises(InputError, match="No space left"):
        output.write_all(plan, output.Outputs([tmp_path / "p.csv", tmp_path / "d.shp"]), Progress())
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("p.csv", "old")]


def test_no_input_is_overwritten(tmp_path):
    grid_table(2, 1, WARD=[1, 2]).to_file(tmp_path / "b.shp")
    (tmp_path / "people.csv").write_text("GEOID,POP\n00000,3\n00001,4\n")
    plan = read_plan(read_blocks(tmp_path / "b.shp", pop_table=tmp_path / "people.csv"), "WARD")
    for name in ("b.shp", "people.csv"):
        with pytest.raises(InputError, match="is an input"):
            write(plan, tmp_path / name)
    with pytest.raises(InputError, match="does not say which format"):
        write(plan, tmp_path / "plan.docx")
