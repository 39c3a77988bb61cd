"""Reference layers, Find, the pointer, and what is exported and printed with them."""

import re
import shutil
from copy import copy
from itertools import combinations

import geopandas as gpd
import numpy as np
import pdfplumber
import pypdfium2
import pytest
import shapely
from pyproj import Transformer
from PyQt5.QtCore import QPoint, Qt, QTimer
from PyQt5.QtGui import QColor, QImage
from PyQt5.QtPrintSupport import QPrinter
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication

from districter.gui import app
from districter.gui.map.finding.gazetteer import Gazetteer
from districter.gui.printing import paint_pages
from districter.gui.window import Window
from districter.progress import Progress
from districter.report.label_boxes import boxes_of, polygons_of
from tests.gui.driver import User, choose, naming, pixels_of, press, type_into, wait_until
from tests.support import PLANE

TITLE = "<b>Wards</b> $1 \\ & more"


@pytest.fixture
def streets(tmp_path):
    """Avenues run north and streets east, 250 m apart; in degrees, unlike the town."""
    lines = {f"N {n}th Ave": [(250 * n, 0), (250 * n, 6000)] for n in range(4, 40)}
    lines |= {f"E {n}th St": [(0, 250 * n), (10_000, 250 * n)] for n in range(4, 24) if n != 10}
    lines["Cañón Rd"] = [(0, 2500), (10_000, 2500)]
    columns = {"NAME": list(lines), "CODE": [f"R{n}" for n in range(len(lines))]}
    table = gpd.GeoDataFrame(
        columns, geometry=list(map(shapely.LineString, lines.values())), crs=PLANE
    )
    table.to_crs(4269).to_file(path := tmp_path / "streets.gpkg")
    return path


@pytest.fixture
def parks(tmp_path):
    shapes = [shapely.box(2000, 2500, 4000, 4000), shapely.Point(8500, 500)]
    table = gpd.GeoDataFrame({"NAME": ["<i>Oak Park", "Library"]}, geometry=shapes, crs=PLANE)
    table.to_file(path := tmp_path / "parks.gpkg")
    return path


def add(user, *paths):
    for path in paths:
        with user.answering(naming(path)):
            user.menu("add_reference")
    user.see()


def labels(user):
    user.see()
    return user.map.scenery.names.labels


def find(user, text):
    user.key("Ctrl+F")
    finder = user.window.finder
    assert finder.line.hasFocus()
    assert finder.rect().contains(finder.line.geometry())
    finder.line.clear()
    finder.line.setText(text)
    QTest.keyClick(finder.line, Qt.Key_Return)
    wait_until(lambda: finder.is_idle)
    return [finder.list.item(row).text().split("  ·")[0] for row in range(finder.list.count())]


def middle(user):
    """In the town's own coordinates."""
    view = user.map.viewport
    return tuple(user.session.blocks.projection.back(np.array([[view.x, view.y]]))[0])


def test_layers_lie_in_their_place_order_and_colour(user, streets):
    def colour_on_the_road():
        at = user.pixel(22) + QPoint(8, 0)
        user.see()
        user.map.scenery.names = None
        near = pixels_of(user.map.grab().toImage())[at.y() - 1 : at.y() + 2, at.x()]
        return near[near.sum(axis=1).argmin()]

    def colouring(name):
        return lambda dialog: (dialog.setCurrentColor(QColor(name)), dialog.accept())

    def edit(dialog):
        for row, _ in enumerate(dialog._shelf.listed):
            dialog.list.setCurrentRow(row)
            press(dialog, "Colour…")
        press(dialog, "Close")

    assert colour_on_the_road().min() == 255
    add(user, streets, shutil.copy(streets, streets.with_stem("copy")))
    with user.answering(edit, colouring("red"), colouring("blue")):
        user.menu("references")
    assert colour_on_the_road().argmax() == 0
    with user.answering(lambda dialog: (press(dialog, "Down"), press(dialog, "Close"))):
        user.menu("references")
    assert colour_on_the_road().argmax() == 2

    def untick_and_remove(dialog):
        press(dialog, "Remove")
        dialog.list.item(0).setCheckState(Qt.Unchecked)
        press(dialog, "Close")

    with user.answering(untick_and_remove):
        user.menu("references")
    assert colour_on_the_road().min() == 255
    assert [one.name for one in user.map.scenery.shelf.listed] == ["copy"]


def test_names_run_along_their_streets_and_more_appear_closer_up(user, streets, parks):
    add(user, streets, parks)
    far = labels(user)
    assert {"<i>Oak Park", "Library"} <= {label.text for label in far}
    lettered = user.see()
    user.map.scenery.names = None
    assert user.map.grab().toImage() != lettered
    user.map.zoom(4)
    near, layer = labels(user), user.map.scenery.shelf.shown[1].reference
    lines = dict(zip(layer.labels, layer.shapes, strict=True))
    for some in (far, near):
        boxes = polygons_of(boxes_of(some))
        assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
        for label in (label for label in some if label.text in lines):
            assert lines[label.text].distance(shapely.Point(label.x, label.y)) < 0.002
            assert abs(label.angle) == pytest.approx(90 * ("Ave" in label.text), abs=1)
    user.map.fit()
    user.map.zoom(0.3)
    assert 2 * len({label.text for label in labels(user)}) < len({label.text for label in far})


def test_names_keep_clear_of_the_key_and_the_legend(user, tmp_path):
    user.editor.held[0] = True
    user.session.edited.emit(None)
    user.session.put("colour_by", "density")
    user.map.zoom(2)
    view = user.map.viewport
    xy = [view.place(box.center().toPoint() + QPoint(0, 12)) for box in user.map.covered(view)]
    spots = shapely.points(user.session.blocks.projection.back(np.array(xy)))
    table = gpd.GeoDataFrame({"NAME": ["Key", "Legend"]}, geometry=spots, crs=PLANE)
    table.to_file(tmp_path / "spots.gpkg")
    add(user, tmp_path / "spots.gpkg")
    under = [shapely.Point(one).buffer(10 / view.scale) for one in xy]
    assert not any(
        shapely.intersects(under, box).any() for box in polygons_of(boxes_of(labels(user)))
    )
    user.editor.held[0] = False
    user.session.edited.emit(None)
    user.session.put("colour_by", "")
    assert sorted(label.text for label in labels(user)) == ["Key", "Legend"]


def test_the_key_says_what_marked_blocks_are(user):
    def has_key():
        corner = pixels_of(user.see())[12:40, -90:-12]
        return (np.abs(corner - (0xD6, 0, 0x6E)).max(axis=2) < 30).any()

    assert not has_key()
    find(user, "south")
    assert has_key()
    assert user.map._key()[-1][1] == "South"
    user.map.escape()
    assert not has_key()


def test_the_label_column_can_be_chosen(user, streets):
    add(user, streets)
    with user.answering(
        lambda dialog: (choose(dialog.label_column, "CODE"), press(dialog, "Close"))
    ):
        user.menu("references")
    assert {label.text[0] for label in labels(user)} == {"R"}


def test_a_layer_keeps_the_name_that_it_is_given(user, parks, tmp_path):
    user.paint_columns(2, 2, 2, 2, 2)
    add(user, parks)
    with user.answering(lambda dialog: (type_into(dialog.title, TITLE), press(dialog, "Close"))):
        user.menu("references")
    with user.answering(naming(tmp_path / "work.districter")):
        user.key("Ctrl+S")
    user.key("Ctrl+W")
    user.open(tmp_path / "work.districter")
    user.see()
    assert user.tooltip(32).endswith(f"{TITLE}: <i>Oak Park")
    with user.answering(naming(tmp_path / "book.pdf")):
        user.menu("export_book")
    with pypdfium2.PdfDocument(tmp_path / "book.pdf") as book:
        assert any(TITLE in page.get_textpage().get_text_range() for page in book)


def test_layers_move_with_the_project_and_a_lost_one_can_be_found(start, town, streets, parks):
    folder = town.parent / "job"
    (folder / "layers").mkdir(parents=True)
    user = start()
    user.open(town.rename(folder / town.name))
    add(user, *(path.rename(folder / "layers" / path.name) for path in (streets, parks)))
    with user.answering(naming(folder / "work.districter")):
        user.key("Ctrl+S")
    user.key("Ctrl+W")
    moved = folder.rename(town.parent / "moved")
    shutil.move(moved / "layers" / parks.name, parks)
    user.open(moved / "work.districter")
    user.see()
    assert [layer.reference.name for layer in user.map.scenery.shelf.shown] == ["streets"]
    assert "parks.gpkg is no longer" in user.window.status.message.text()
    with user.answering(lambda d: (press(d, "Find its file…"), press(d, "Close")), naming(parks)):
        user.menu("references")
    user.see()
    assert len(user.map.scenery.shelf.shown) == 2


def test_the_command_line_takes_several_layers(cli, qtbot, town, streets, parks, monkeypatch):
    def look():
        (window,) = (
            w for w in QApplication.topLevelWidgets() if isinstance(w, Window) and w.isVisible()
        )
        wait_until(lambda: len(window.map.scenery.shelf.shown) == 2)
        User(window).see()
        seen.extend(one.name for one in window.map.scenery.shelf.listed)
        window.document.forget()
        window.close()
        return 0

    seen = []
    monkeypatch.setenv("DISTRICTER_HOME", str(town.parent / "home"))
    monkeypatch.setattr(QApplication, "exec", lambda _: look())
    monkeypatch.setattr(app, "catch_errors", lambda _: None)
    monkeypatch.setattr(app, "PATIENCE", 0)
    monkeypatch.setattr(app.signal, "signal", lambda *_: None)
    assert "lost.zip does not exist" in cli("gui", town, "--reference", "lost.zip").err
    assert cli("gui", town, "--reference", streets, "--reference", parks).status == 0
    assert seen == ["streets", "parks"]


def test_find_knows_streets_however_they_are_spelt_and_their_corners(user, streets, parks):
    assert find(user, "canon") == []
    assert "Streets need a reference layer" in user.window.finder.note.text()
    add(user, streets, parks)
    assert find(user, "north fifth avenue") == ["N 5th Ave"]
    assert find(user, "east 12 stre") == ["E 12th St"]
    assert find(user, "CANON road") == ["Cañón Rd"]
    assert middle(user) == pytest.approx((5000, 2500), abs=5)
    assert find(user, "8th ave & 20th") == ["N 8th Ave & E 20th St"]
    assert middle(user) == pytest.approx((2000, 5000), abs=5)
    assert find(user, "the intersection of N 8th Ave and E 20th St") == ["N 8th Ave & E 20th St"]
    assert find(user, "1200 Canon Rd") == ["Cañón Rd"]
    assert "the whole street" in user.window.finder.list.item(0).text()
    assert find(user, "parks library") == ["Library"]
    assert find(user, "oak") == ["<i>Oak Park"]
    assert middle(user) == pytest.approx((3000, 3250), abs=5)
    assert find(user, "(*[") == []
    marked = pixels_of(user.see())
    QTest.keyClick(user.window.windowHandle(), Qt.Key_Escape)
    assert not user.window.finder.isVisible()
    assert (pixels_of(user.see()) != marked)[200:].any()


def test_find_knows_districts_blocks_and_the_places_in_their_columns(user):
    user.paint_columns(2, 8)
    user.editor.rename(1, "Riverside")
    for text, place in {
        "district 1": (1000, 3000),
        "rivers": (6000, 3000),
        "440070000022005": (5500, 5500),
        "44007000001": (5000, 3000),
        "block 440070000022005": (5500, 5500),
        "1000000US440070000022005": (5500, 5500),
        "Tract 0.01": (5000, 3000),
        "tract 0.02, Block Group 1": (5000, 4500),
        "In Tract 0.02: Block 2005": (5500, 5500),
        "south": (5000, 1500),
    }.items():
        assert len(find(user, text)) == 1
        assert middle(user) == pytest.approx(place, abs=5)
    type_into(user.window.finder.line, "bef 2")  # no letter is taken for a shortcut
    assert user.window.finder.line.text() == "bef 2"


def test_opening_other_blocks_closes_find_without_indexing_them(user, monkeypatch):
    assert find(user, "south")
    indexed = []
    monkeypatch.setattr(Gazetteer, "__init__", lambda *given: indexed.append(given))
    user.session.open(user.session.project, copy(user.session.atlas))
    user.see()
    assert not user.window.finder.isVisible()
    assert not indexed


def test_find_reads_coordinates_and_the_pointer_gives_them(user):
    lon, lat = Transformer.from_crs(PLANE, 4326, always_xy=True).transform(2500, 4500)
    north, west = (f"{int(a)}°{int(a % 1 * 60)}'{a * 3600 % 60:.2f}\"" for a in (lat, -lon))
    user.hover(QPoint(100, 100))
    user.hover(42)
    shown = user.window.status.position.text()
    for text in (
        f"{lat}, {lon}",
        f"{lon} {lat}",
        f"{north}N {west}W",
        f"N{lat} W{-lon}",
        "2500 4500",
        "2,500 4,500",
        "x 2500.0, y 4500.0",
        f"at latitude {lat}, longitude {lon};",
        f"{lat}; {lon}".replace(".", ","),
        re.sub("[°'\"]", " ", f"{north}N {west}W"),
    ):
        user.map.fit()
        assert find(user, text), text
        assert middle(user) == pytest.approx((2500, 4500), abs=1)
    assert find(user, shown) == [shown]
    assert middle(user) == pytest.approx((2500, 4500), abs=20)
    assert find(user, "48.85, 2.35 E") == []


def test_the_pointer_tells_the_chosen_columns_and_the_features_there(user, streets, parks):
    def tick(dialog):
        dialog.list.findItems("WARD", Qt.MatchExactly)[0].setCheckState(Qt.Checked)
        press(dialog, "OK")

    add(user, streets, parks)
    with user.answering(tick):
        user.menu("hover")
    *_, ward, park, corner = user.tooltip(32).splitlines()
    assert (ward, park) == ("WARD: North", "Parks: <i>Oak Park")
    assert set(corner.removeprefix("Streets: ").split(", ")) == {"N 10th Ave", "E 14th St"}


def titling(paper=None):
    def answer(dialog):
        type_into(dialog.title, TITLE)
        if paper:
            choose(dialog.paper, paper)
        press(dialog, "Continue…")

    return answer


def test_exports_carry_the_title_the_paper_and_the_streets(user, cli, streets, tmp_path):
    user.paint_columns(2, 2, 2, 2, 2)
    add(user, streets)
    with user.answering(titling("A4"), naming(tmp_path / "book.pdf")):
        user.menu("export_book")
    with pdfplumber.open(tmp_path / "book.pdf") as book:
        assert book.pages[0].width == pytest.approx(595.3, abs=0.1)
        assert TITLE in book.pages[0].extract_text()
    for what, name in (("description", "a.txt"), ("report", "a.html"), ("map", "a.svg")):
        with user.answering(naming(tmp_path / name)):
            user.menu(f"export_{what}")
        assert "$1 \\ &" in (tmp_path / name).read_text("utf-8")
    assert "along N 16th Ave" in (tmp_path / "a.txt").read_text("utf-8")
    with user.answering(naming(project := tmp_path / "work.districter")):
        user.key("Ctrl+S")
    assert cli("score", project, "-o", tmp_path / "b.txt").status == 0
    assert (tmp_path / "b.txt").read_bytes() == (tmp_path / "a.txt").read_bytes()
    assert cli("score", project, "-o", tmp_path / "b.csv").status == 0


def test_geojson_is_in_degrees_unless_another_system_is_chosen(user, tmp_path):
    def exported(name):
        with user.answering(naming(tmp_path / name)):
            user.menu("export_districts")
        return gpd.read_file(tmp_path / name)

    def choosing(*texts):
        def answer(dialog):
            for text in texts:
                dialog.system.setCurrentText(text)
                press(dialog, "OK")

        return answer

    user.paint_columns(2, 2, 2, 2, 2)
    assert exported("a.geojson").total_bounds[:2] == pytest.approx([-100, 40], abs=1e-4)
    assert exported("a.gpkg").crs == PLANE
    with user.answering(choosing("no such system", "EPSG:26914")):
        user.menu("output_crs")
    assert exported("b.geojson").crs == exported("b.gpkg").crs == "EPSG:26914"
    with user.answering(choosing("The input's")):
        user.menu("output_crs")
    assert exported("c.gpkg").crs == PLANE


def test_print_makes_the_book_and_sends_the_chosen_pages(user, tmp_path):
    def to_file(dialog):
        printer = dialog.printer()
        dialog.accepted.connect(lambda: printer.setOutputFileName(str(tmp_path / "out.pdf")))
        dialog.accepted.connect(lambda: printer.setFromTo(1, 2))
        QTimer.singleShot(0, lambda: dialog.done(1))

    user.paint_columns(2, 2, 2, 2, 2)
    with user.answering(titling(), to_file):
        user.key("Ctrl+P")
    with pdfplumber.open(tmp_path / "out.pdf") as book:
        assert len(book.pages) == 2
        assert TITLE in book.pages[0].extract_text()
    # What a printer gets looks like the page.
    book, printer = pypdfium2.PdfDocument(tmp_path / "out.pdf"), QPrinter(QPrinter.HighResolution)
    printer.setOutputFileName(str(tmp_path / "painted.pdf"))
    printer.setPageSize(QPrinter.Letter)
    paint_pages(book, [1, 0], printer, Progress())
    painted = pypdfium2.PdfDocument(tmp_path / "painted.pdf")
    first, second, sent = (page.render(0.25).to_numpy().astype(int) for page in (*book, painted[1]))
    assert np.abs(sent - first).mean() < np.abs(sent - second).mean() / 4


@pytest.mark.parametrize(("kind", "has_tiles"), [("osm", False), ("topo", True)])
def test_the_view_is_exported_at_a_chosen_size(user, tiles, tmp_path, kind, has_tiles):
    def size(dialog):
        dialog.pixels.setValue(4 * user.map.width())
        press(dialog, "Continue…")

    user.paint_columns(5, 5)
    user.map.look_at(user.map.viewport.panned(200, 0))
    plain, at = pixels_of(user.see()), user.pixel(50)
    user.menu(f"base_map_{kind}")
    user.see()
    asked = len(tiles.asked)
    with user.answering(size, naming(tmp_path / "view.png")):
        user.menu("export_view")
    picture = pixels_of(QImage(str(tmp_path / "view.png")))
    assert picture.shape[1] == 4 * user.map.width()
    assert picture.shape[0] == pytest.approx(4 * user.map.height(), abs=3)
    assert (len(tiles.asked) > asked) == has_tiles
    for x, y in ((at.x(), at.y()), (100, 300)):
        assert (picture[4 * y, 4 * x] != plain[y, x]).any() == has_tiles
    assert (picture[-40:, -400:].max(axis=2).min() < 90) == has_tiles  # the credit
