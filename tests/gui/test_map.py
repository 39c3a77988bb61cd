"""The map, against GEOS and against what is on the screen."""

import threading
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PyQt5.QtCore import QPoint, Qt

from districter.gui.map import canvas
from districter.gui.map.colouring import by_value
from districter.gui.map.footprints import block_footprints
from districter.gui.map.furniture import scale_marks
from districter.gui.map.sheet import Sheet
from districter.gui.map.viewport import Viewport
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from tests.gui.driver import choose, pixels_of, wait_until
from tests.support import grid_table, table_of


@pytest.fixture(scope="module")
def awkward():
    """A ring, what fills half of its hole, and a block in two parts, one of them with a hole."""
    ring = shapely.Point(0, 0).buffer(3000).difference(shapely.box(-1000, -1000, 1000, 1000))
    holed = shapely.box(4000, 0, 6000, 2000).difference(shapely.Point(5000, 1000).buffer(500))
    parts = shapely.MultiPolygon([holed, shapely.box(4000, -3000, 5000, -2000)])
    return read_blocks(table_of([ring, shapely.box(-1000, -1000, 0, 1000), parts]))


@pytest.mark.parametrize("name", ["sample", "awkward"])
@pytest.mark.parametrize("zoom", [1, 7])
def test_the_raster_holds_the_block_that_geos_finds(request, name, zoom):
    blocks = request.getfixturevalue(name)
    footprints = block_footprints(blocks, Progress())
    viewport = Viewport(0, 0, 1, 150, 110).fitted(footprints.extent, 0.9 * zoom)
    sheet = Sheet(footprints, viewport, smooth=False)
    rows, columns = np.indices(sheet.index.shape).reshape(2, -1) + 0.5
    west, _, _, north = viewport.box
    points = shapely.points(west + columns / viewport.scale, north - rows / viewport.scale)
    tree = shapely.STRtree(blocks.projection.shapes(blocks.shapes))
    point, block = tree.query(points, "within")
    expected = np.full(len(points), -1)
    expected[point] = block
    assert len(set(expected)) > 1
    assert (sheet.index.ravel() != expected).mean() < 0.002  # slivers are closed


@pytest.mark.parametrize("name", ["sample", "awkward"])
def test_the_brush_touches_what_geos_says(request, name):
    blocks, random = request.getfixturevalue(name), np.random.default_rng(1)
    footprints, shapes = (
        block_footprints(blocks, Progress()),
        blocks.projection.shapes(blocks.shapes),
    )
    west, south, east, north = footprints.extent
    for _ in range(60):
        one = random.uniform((west, south), (east, north))
        other, radius = one + random.normal(size=2) * random.choice([0, 2]), random.choice([0, 0.3])
        path = shapely.LineString([one, other]) if (one != other).any() else shapely.Point(one)
        expected = np.flatnonzero(shapely.dwithin(shapes, path, radius))
        assert footprints.under(tuple(one), tuple(other), radius).tolist() == expected.tolist()


def test_zoom_keeps_the_place_under_the_pointer_and_fit_returns(user):
    whole, at = user.map.viewport, user.pixel(12)
    user.wheel(at, 3)
    assert user.map.viewport.scale > 2 * whole.scale
    assert user.map.viewport.place(at) == pytest.approx(whole.place(at))
    user.drag(QPoint(200, 200), QPoint(260, 230))
    assert user.map.viewport.place(at + QPoint(60, 30)) == pytest.approx(whole.place(at))
    user.key("B")
    user.drag(QPoint(260, 230), QPoint(200, 200), button=Qt.RightButton)
    assert user.map.viewport.place(at) == pytest.approx(whole.place(at))
    assert user.editor.is_blank
    user.key("F")
    assert user.map.viewport == whole


def test_a_stroke_recolours_exactly_as_a_fresh_frame_would(user):
    user.paint_columns(5, 5)
    user.map.grab()
    user.key("B")
    user.drag(22, 35)
    user.key("H")
    user.settle()
    patched = user.map.grab().toImage()
    user.session.edited.emit(None)
    assert user.map.grab().toImage() == patched


def test_scale_marks_are_true():
    assert scale_marks(50) == [(100, "2 km"), (pytest.approx(80.4672), "1 mi")]
    assert scale_marks(1000) == [(100, "100 m"), (pytest.approx(60.96), "200 ft")]


def test_colouring_by_deviation_and_by_a_column(user):
    user.paint_columns(1, 2, 3)
    user.menu("show_labels")
    choose(user.window.toolbar.colour_by, "Deviation")
    legend = {meaning: colour for colour, meaning in user.map.shader.colouring.legend}
    meanings = [meaning for meaning in legend if meaning.startswith(("more", "within"))]
    assert [user.colour_at(block) for block in (53, 51, 50)] == [legend[m] for m in meanings]
    choose(user.window.toolbar.colour_by, "OLD")
    assert user.colour_at(50) == user.colour_at(54) != user.colour_at(55)
    assert user.tooltip(55).splitlines() == [
        "GEOID 440070000022005",
        "10 people",
        "District 3",
        "OLD: 2",
    ]


def test_value_classes_rise_with_the_values():
    values = np.concatenate([[0, np.nan], np.arange(1, 601)])
    colouring = by_value(values, "x")
    assert list(colouring.classes[:2]) == [-1, -1]
    assert (np.diff(colouring.classes[2:]) >= 0).all()
    assert np.bincount(colouring.classes[2:]) == pytest.approx([100] * 6, abs=1)


def test_water_is_blue_and_a_district_is_named_on_its_land(start, tmp_path):
    grid_table(10, 6, ALAND20=(np.arange(60) % 10 > 6) * 1000).to_file(tmp_path / "bay.gpkg")
    user = start()
    user.open(tmp_path / "bay.gpkg")
    user.paint_columns(10)
    colours = pixels_of(user.see())
    red, _, blue = colours[user.pixel(22).y(), user.pixel(22).x()]
    assert 200 < blue > red + 30
    assert user.colour_at(58) == user.editor.setup.colours[0].lower()
    assert user.map.label_places[0][0] > user.session.blocks.xy[7, 0]
    assert "Water" in user.tooltip(22)


@pytest.mark.parametrize("zoom", [1, 30, 300])
@pytest.mark.parametrize(("metres", "is_outlined"), [(6, False), (200, True)])
def test_a_sliver_has_no_outline_and_a_real_gap_has(start, tmp_path, zoom, metres, is_outlined):
    gap = shapely.LineString([(700, 200), (1300, 800)]).buffer(metres / 2)
    halves = [shapely.box(x, 0, x + 1000, 1000).difference(gap) for x in (0, 1000)]
    table_of(halves).to_file(tmp_path / "gap.gpkg")
    user = start()
    user.open(tmp_path / "gap.gpkg")
    user.menu("show_blocks")
    user.map.zoom(zoom)
    user.map.look_at(replace(user.map.viewport, x=metres / 2000 * 2**0.5, y=0))
    assert (pixels_of(user.see())[250:400, 200:500].max(axis=2).min() < 150) == is_outlined


@pytest.mark.parametrize("solver", ["ptas", "qptas"])
def test_the_split_tree_is_drawn_with_its_portals(user, solver):
    choose(user.window.form.lists["solver"], solver)
    user.menu("show_tree")
    wait_until(lambda: user.map.overlays.tree)
    user.settle()
    image, viewport = user.map.grab().toImage(), user.map.viewport
    pixels = [viewport.pixel(*portal).toPoint() for portal in user.map.overlays.tree.portals]
    seen = [at for at in pixels if user.map.rect().adjusted(60, 9, -9, -60).contains(at)]
    assert seen
    for at in seen:
        assert min(image.pixelColor(at + QPoint(dx, 0)).green() for dx in range(-4, 5)) < 120


def test_centres_can_be_shown(user):
    user.paint_columns(3)
    user.menu("show_labels")
    user.key("H")
    middle = user.map.viewport.pixel(*user.session.blocks.xy[[21, 31]].mean(axis=0)).toPoint()
    assert user.map.grab().toImage().pixelColor(middle).name() != "#26303a"
    user.menu("show_centres")
    assert user.map.grab().toImage().pixelColor(middle).name() == "#26303a"


def test_units_that_are_only_points_can_be_seen_and_painted(start, tmp_path):
    rows = [f"{n},{-71 + n % 5 / 100},{42 + n // 5 / 100},3" for n in range(20)]
    (tmp_path / "points.csv").write_text("\n".join(["id,lon,lat,pop", *rows]))
    user = start()
    user.open(tmp_path / "points.csv")
    user.key("B")
    user.drag(user.pixel(7) + QPoint(16, 16))
    assert np.flatnonzero(user.editor.labels == 0).tolist() == [7]
    colour = user.map.grab().toImage().pixelColor(user.pixel(7) + QPoint(-18, 18))
    assert colour.name() == user.editor.setup.colours[0].lower()


def test_a_large_map_is_coloured_off_the_window_s_thread_but_a_stroke_at_once(user, monkeypatch):
    monkeypatch.setattr(canvas, "MANY", 0)
    user.paint_columns(2, 2, 2, 2, 2)
    threads, shade = [], Sheet.shade
    monkeypatch.setattr(
        Sheet, "shade", lambda *given: threads.append(threading.current_thread()) or shade(*given)
    )
    user.editor.set_colour(0, "#123456")
    user.map.repaint()
    assert user.colour_at(0) == "#123456"
    assert threads
    assert threading.main_thread() not in threads

    user.editor.set_colour(1, "#654321")
    user.map.repaint()
    user.editor.paint(np.array([0]), 1)
    assert threading.main_thread() in threads
    user.editor.end_stroke()
    assert user.colour_at(0) == "#654321"
