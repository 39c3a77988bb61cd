from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pytest
import shapely
from matplotlib.image import imread

from districter import read_blocks, read_plan
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.reading.layers.captions import caption_of, is_water
from districter.reading.layers.references import read_reference
from districter.report.cartography.furniture import furniture
from districter.report.cartography.marks import Fill, Frame, Text
from districter.report.cartography.overview import overview
from districter.report.cartography.right_to_left import as_seen
from districter.report.mapping import WATER_COLOUR, lay_out
from districter.report.picture import write_picture
from districter.report.slivers import sound
from tests.support import PLANE, grid, grid_table, table_of


def layout_of(table, **options):
    return lay_out(read_plan(read_blocks(table, **options), "WARD"), Progress(), 1e6)


def test_slivers_are_closed_but_a_lake_is_not():
    table = grid_table(5, 5, WARD=1).drop(index=18)
    table.loc[6, "geometry"] = shapely.box(1000, 1000, 1999.5, 2000)  # leaves a hole
    table.loc[2, "geometry"] = shapely.box(2000, 0, 2999.5, 1000)  # leaves a crack to the outside
    (district, _) = layout_of(table).shapes
    assert len(district.interiors) == 1
    assert district.length == pytest.approx(24, abs=0.01)


def test_a_wide_gap_between_large_units_is_a_sliver_too():
    table = grid_table(3, 3, WARD=1)
    table.loc[4, "geometry"] = shapely.box(1000, 1000, 1980, 2000)
    assert layout_of(table).shapes[0].length == pytest.approx(12, abs=0.01)


def test_only_valid_polygons_are_left_of_a_cut():
    square, bow = shapely.box(0, 0, 1, 1), shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    line = shapely.LineString([(3, 3), (4, 4)])
    shapes = sound(np.array([shapely.GeometryCollection([square, line]), bow, line]))
    assert [shape.geom_type for shape in shapes] == ["MultiPolygon"] * 3
    assert shapely.area(shapes).tolist() == [1, 2, 0]


def test_overlapping_precincts_with_islands_can_be_mapped(data):
    blocks = read_blocks(data / "awkward/ri_precincts.zip")
    layout = lay_out(Plan(blocks, (blocks.xy[:, 1] > 10).astype(int), ("S", "N")), Progress(), 1e6)
    assert shapely.area(layout.shapes).sum() == pytest.approx(blocks.area.sum(), rel=0.002)
    for shape, (_, x, y, _) in zip(layout.shapes, layout.labels, strict=False):
        assert shapely.contains_xy(shape, x, y)


def test_a_thin_block_of_another_district_is_no_sliver():
    thin = shapely.box(400, 400, 401, 600)
    shapes = [shapely.box(0, 0, 1000, 1000) - thin, shapely.box(1000, 0, 2000, 1000), thin]
    one, two, _ = layout_of(table_of(shapes, WARD=[1, 1, 2])).shapes
    assert len(one.interiors) == 1
    assert two.area == pytest.approx(200e-6, rel=0.01)


def test_water_is_painted_as_water_and_names_stand_on_land(tmp_path):
    blocks = read_blocks(grid_table(4, 4, WARD=1, WET=[0, 1, 1, 1] * 4), water="WET")
    plan = read_plan(blocks, "WARD")
    layout = lay_out(plan, Progress())
    assert layout.water.area == pytest.approx(12, rel=1e-3)
    assert not layout.water.intersects(shapely.Point(layout.labels[0][1:3]))
    write_picture(plan, tmp_path / "m.png", Progress())
    pixels = (imread(tmp_path / "m.png")[::9, ::9, :3] * 255).round()
    wet, dry = (
        (pixels == list(bytes.fromhex(colour[1:]))).all(axis=2).sum()
        for colour in (WATER_COLOUR, layout.colours[0])
    )
    assert wet / dry == pytest.approx(3, rel=0.1)


def test_a_pictures_title_and_street_names_stay_text(tmp_path):
    blocks, title, street = grid(4, 4, WARD=1), r"<b>$5 & $\alpha$ Peñón 鳥取", r"$\x$ <Rue> d'Été"
    line = shapely.LineString([(0, 1000), (4000, 1000)])
    gpd.GeoDataFrame({"NAME": [street]}, geometry=[line], crs=PLANE).to_file(tmp_path / "s.gpkg")
    references = [read_reference(tmp_path / "s.gpkg", blocks)]
    write_picture(read_plan(blocks, "WARD"), tmp_path / "m.svg", Progress(), title, references)
    texts = {node.text for node in ElementTree.parse(tmp_path / "m.svg").findall(".//{*}text")}
    assert {title, street, "1 contiguous district"} <= texts


def test_crowded_districts_all_get_a_name_of_their_own():
    small = grid_table(4, 3).geometry.scale(0.01, 0.01, origin=(0, 0))
    layout = layout_of(table_of([*small, shapely.box(40, 0, 9000, 9000)], WARD=range(1, 14)))
    frame = Frame.around(layout.bounds, 500, 500, 60)
    marks = overview(layout, frame)
    assert sorted(int(mark.text) for mark in marks if isinstance(mark, Text)) == [*range(1, 14)]
    badges = np.array([m.shape for m in marks if isinstance(m, Fill) and m.colour == "#ffffff"])
    assert shapely.intersects(badges[:, None].copy(), badges).sum() == 13


def test_the_arrow_points_to_true_north_away_from_the_middle():
    # 500 km east of the middle, at 40° north, meridians lean in by about 5.9° × sin 40°.
    marks = furniture(Frame(495, -5, 505, 5, 50), grid(2, 2).projection)
    tip, _, notch, _ = next(m for m in marks if isinstance(m, Fill)).shape.exterior.coords
    assert np.degrees(np.arctan2(*np.subtract(tip, notch))) == pytest.approx(-3.8, abs=0.2)


@pytest.mark.parametrize(
    ("text", "seen"),
    [
        ("Ward (12)", "Ward (12)"),
        ("אבג 12 (דה)", "(הד) 12 גבא"),
        ("District אב גד 7", "District 7 דג בא"),
        ("سلام", "\ufee1\ufefc\ufeb3"),
    ],
)
def test_right_to_left_text_is_set_as_it_is_seen(text, seen):
    assert as_seen(text) == seen


def test_which_layers_are_water():
    assert all(map(is_water, ["tl_2020_44007_areawater", "linearwater", "city_water"]))
    assert all(map(is_water, ["Water_Bodies", "water_2020_48_9f3c01ab", "water_2020_44_part0c"]))
    assert not any(map(is_water, ["watersheds", "water districts", "Bridgewater"]))


@pytest.mark.parametrize(
    ("name", "caption"),
    [
        ("nyc_streets", "NYC streets"),
        ("wards_2012", "Wards 2012"),
        ("tl_2020_44007_roads", "Roads"),
        ("roads_2020_36_085", "Roads"),
        ("école_<b>", "École <b>"),
        ("_", "_"),
    ],
)
def test_a_layer_is_called_as_people_would_write_it(name, caption):
    assert caption_of(name) == caption
