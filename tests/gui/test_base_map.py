"""Base maps, against a server on loopback and files of its tiles."""

import sqlite3
import threading
import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Transformer
from PyQt5.QtWidgets import QApplication

from districter.errors import InputError
from districter.gui.map.tiles import store, web
from districter.gui.map.tiles.sources import SOURCES, Source, Tile
from districter.reading.options import Reading
from tests.gui.driver import choose, pixels_of, press, type_into, wait_until
from tests.gui.tile_server import picture
from tests.support import PLANE, grid_table, table_of

HALF_WORLD = 20_037_508.342789244  # metres
DAY = 24 * 3600


def opened(user, path):
    user.window.opener.open_given(Reading((str(path),)), None, None)
    user.settle()
    return user


def line(user):
    user.see()
    return user.map.scenery.base_map.line


def expected_pixels(user, z):
    """For each pixel of the map, its place among all the pixels of this zoom level."""
    view = user.map.viewport
    row, column = np.indices((view.height, view.width)) + 0.5
    x, y = view.box[0] + column / view.scale, view.box[3] - row / view.scale
    to_mercator = Transformer.from_crs(user.session.blocks.projection.local, 3857, always_xy=True)
    east, north = to_mercator.transform(x, y)
    return (np.array([east, -north]) / HALF_WORLD + 1) * 128 * 2**z


def assert_in_place(user, z):
    user.see()
    ground = user.map._sheet.ground.astype(int)
    x, y = expected_pixels(user, z)
    inner = (np.abs(x % 256 - 128) < 126) & (np.abs(y % 256 - 128) < 126)  # seams are blended
    which = z % 4 * 64 + x // 256 % 8 * 8 + y // 256 % 8
    assert (ground & 255 == which)[inner].all()
    # A colour's value is its pixel's left or upper edge, and blending rounds it down.
    assert np.abs((ground >> 16 & 255) + 1 - x % 256)[inner].max() <= 1
    assert np.abs((ground >> 8 & 255) + 1 - y % 256)[inner].max() <= 1


def write_mbtiles(path, tiles, **about):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("CREATE TABLE metadata (name, value)")
        file.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        file.executemany("INSERT INTO metadata VALUES (?, ?)", about.items())
        rows = [(z, x, 2**z - 1 - y, picture(z, x, y)) for z, x, y in tiles]
        file.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", rows)


def test_it_is_offered_once_and_nothing_is_asked_until_one_is_picked(start, town, tiles):
    user = opened(start(offered=False), town)
    assert line(user) == ""
    assert user.window.offer.isVisible()
    assert not QApplication.activeModalWidget()
    assert not tiles.asked
    press(user.window.offer, "OpenStreetMap")
    assert line(user).startswith("© OpenStreetMap contributors")
    assert not user.window.offer.isVisible()
    assert all(headers["User-Agent"].startswith("Districter/") for _, headers in tiles.asked)
    asked = [tile for tile, _ in tiles.asked]
    in_view = np.unique(expected_pixels(user, 13).reshape(2, -1).T // 256, axis=0)
    assert sorted(asked) == [(13, x, y) for x, y in in_view]  # each once, and none ahead
    again = opened(start(offered=False), town)
    assert line(again) == line(user)
    assert not again.window.offer.isVisible()
    assert len(tiles.asked) == len(asked)  # they came from the cache


@pytest.mark.parametrize(
    ("crs", "west", "south", "side"),
    [
        (2263, 990_000, 200_000, 300),  # a few streets, in feet
        (3338, -200_000, 1_200_000, 500_000),  # Alaska, where meridians converge
        (3460, 2_100_000, 4_000_000, 30_000),  # Fiji, across the antimeridian
    ],
)
def test_tiles_lie_within_a_pixel_of_their_place(start, tmp_path, tiles, crs, west, south, side):
    boxes = [shapely.box(west + x, south, west + x + side, south + side) for x in (0, side)]
    table = table_of(boxes).set_crs(crs, allow_override=True)
    table.to_crs(4326 if crs == 2263 else crs).to_file(tmp_path / "two.gpkg")
    user = opened(start(), tmp_path / "two.gpkg")
    if crs == 3460:  # its datum is far from the tiles', and `expected_pixels` shifts none
        user.map.scenery.globe._degrees = Transformer.from_crs(crs, 4720, always_xy=True)
    user.menu("base_map_osm")
    user.see()
    assert_in_place(user, tiles.asked[0][0][0])


def test_districts_are_translucent_and_a_stroke_keeps_the_ground(user):
    user.menu("base_map_osm")
    user.menu("show_labels")
    user.see()
    user.paint_columns(5)
    seen, ground, at = pixels_of(user.see()), user.map._sheet.ground, user.pixel(22)
    fill = np.array(list(bytes.fromhex(user.editor.setup.colours[0][1:])))

    def below(x, y):
        return ground[y, x] >> np.array([16, 8, 0]) & 255

    assert seen[at.y(), at.x()] == pytest.approx(0.4 * fill + 0.6 * below(at.x(), at.y()), abs=2)
    assert (seen[20, 300] == below(300, 20)).all()


def test_usgs_has_y_first_and_no_level_past_sixteen(user, tiles):
    user.map.zoom(100)
    user.menu("base_map_imagery")
    assert "U.S. Geological Survey" in line(user)
    x, y = expected_pixels(user, 16)[:, 0, 0] // 256
    assert (16, y, x) in [tile for tile, _ in tiles.asked]


def test_a_coarser_tile_stands_in_for_one_that_the_server_lacks(user, tiles):
    tiles.answer = lambda z, x, y, _: (200, {}, picture(z, x, y)) if z < 12 else (404, {}, b"")
    user.menu("base_map_osm")
    user.see()
    ground, (x, _) = user.map._sheet.ground.astype(int), expected_pixels(user, 11)
    assert np.quantile(np.abs((ground >> 16 & 255) + 1 - x % 256), 0.9) < 1.5


def test_the_window_works_while_tiles_are_on_their_way(user, tiles):
    gate = threading.Event()
    tiles.answer = lambda z, x, y, _: gate.wait(60) and (200, {}, picture(z, x, y))
    user.menu("base_map_osm")
    wait_until(lambda: len(tiles.asked) == 2)
    user.paint_columns(5)
    assert user.colour_at(52) == user.editor.setup.colours[0].lower()
    assert len(tiles.asked) == 2  # at a time
    gate.set()
    assert_in_place(user, 13)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((403, {}, b""), "127.0.0.1 answered 403"),
        ((200, {}, b"<html>Log in</html>"), "something other than map pictures"),
        ((200, {}, b"\x89PNG and no more"), "not PNG, JPEG or WebP"),
        ((200, {"Content-Length": 99}, b"\x89PNG"), "Cannot reach 127.0.0.1"),
        ((404, {}, b""), "no tiles for this place"),
    ],
)
def test_a_failure_leaves_the_plain_map_and_one_line(user, tiles, answer, said):
    plain, tiles.answer = pixels_of(user.see()), lambda *_: answer
    user.map.scenery.base_map.pick(Source("xyz", "", tiles.address + "?key=SECRET"))
    assert line(user).startswith("No base map: ")
    assert said in line(user)
    assert "SECRET" not in line(user)
    assert (pixels_of(user.see()) == plain)[:-20].all()
    if answer[0] != 404:  # the server is left alone
        user.map.zoom(2)
        user.see()
        assert len(tiles.asked) <= 2


def test_it_comes_back_with_the_server(user, tiles, monkeypatch):
    monkeypatch.setattr(store, "PAUSE", 0.3)
    good, tiles.answer = tiles.answer, lambda *_: (503, {}, b"")
    user.menu("base_map_osm")
    wait_until(lambda: "503" in user.map.scenery.base_map.line)
    tiles.answer = good
    wait_until(lambda: user.map.scenery.base_map.line == SOURCES["osm"].credit)
    assert_in_place(user, 13)


def test_blocks_without_a_coordinate_system_get_none(start, tmp_path, tiles):
    grid_table(3, 3).set_crs(None, allow_override=True).to_parquet(tmp_path / "flat.parquet")
    user = opened(start(offered=False), tmp_path / "flat.parquet")
    assert not user.window.offer.isVisible()
    user.menu("base_map_osm")
    assert "no coordinate system" in line(user)
    assert not tiles.asked


@pytest.mark.parametrize(
    ("headers", "keeps"),
    [
        ({}, 7 * DAY),
        ({"Cache-Control": "s-max-age=5, max-age=1000", "Age": "400"}, 600),
        (
            {"Date": "Mon, 01 Jan 2024 00:00:00 GMT", "Expires": "Tue, 02 Jan 2024 00:00:00 GMT"},
            DAY,
        ),
    ],
)
def test_a_tile_is_kept_as_its_headers_say(tiles, tmp_path, monkeypatch, headers, keeps):
    def answer(z, x, y, asked):
        is_same = asked["If-None-Match"] == '"a"'
        return (
            (304, headers, b"") if is_same else (200, {"ETag": '"a"', **headers}, picture(z, x, y))
        )

    tiles.answer, now, counts = answer, time.time(), []
    for later in (0, keeps - 9, keeps + 9, keeps + 18):
        monkeypatch.setattr(web.time, "time", lambda later=later: now + later)
        assert web.WebTiles(SOURCES["osm"], tmp_path).read(Tile(3, 2, 1)) == picture(3, 2, 1)
        counts.append(len(tiles.asked))
    assert counts == [1, 1, 2, 2]
    assert tiles.asked[1][1]["If-None-Match"] == '"a"'


def test_the_cache_is_bounded_and_holds_nothing_that_it_may_not(tiles, tmp_path, monkeypatch):
    for x in range(4):
        web.WebTiles(SOURCES["osm"], tmp_path).read(Tile(3, x, 1))
    monkeypatch.setattr(web, "MOST_KEPT", 2.5 * next(tmp_path.iterdir()).stat().st_size)
    tiles.answer = lambda z, x, y, _: (200, {"Cache-Control": "no-store"}, picture(z, x, y))
    assert web.WebTiles(SOURCES["osm"], tmp_path).read(Tile(3, 5, 1))
    assert len(list(tmp_path.iterdir())) == 2


def test_addresses_are_filled_in_or_refused(tiles):
    source = replace(SOURCES["xyz"], address=tiles.root + "/{s}/{z}/{x}/{-y}{r}.png")
    source.check()
    assert source.url(Tile(3, 2, 1)) == tiles.root + "/a/3/2/6.png"
    for address in ("", "tiles/{z}/{x}/{y}", tiles.root + "/{z}/{x}", tiles.address + "?k={key}"):
        with pytest.raises(InputError, match="must start with"):
            replace(source, address=address).check()


def test_any_address_can_be_given_with_its_credit(user, tiles):
    def answer(dialog):
        type_into(dialog.address, tiles.root)
        press(dialog, "OK")
        assert "{z}" in dialog.error.text()
        type_into(dialog.address, tiles.address)
        type_into(dialog.credit, "<b>County GIS")
        press(dialog, "OK")

    with user.answering(answer):
        user.menu("base_map")
    assert line(user) == "<b>County GIS"
    assert_in_place(user, 13)


def test_an_mbtiles_file_counts_rows_from_the_south(user, tmp_path, tiles):
    assert user.session.blocks.table.crs == PLANE
    in_view = np.unique(expected_pixels(user, 13).reshape(2, -1).T // 256, axis=0).astype(int)
    good, vector, junk = (tmp_path / f"{name} #1.mbtiles" for name in ("good", "vector", "junk"))
    write_mbtiles(good, [(13, x, y) for x, y in in_view.tolist()], attribution="<a>&copy; Town</a>")
    write_mbtiles(vector, [(0, 0, 0)], format="pbf")
    junk.write_text("not a database")

    def answer(dialog):
        choose(dialog.kind, "An MBTiles file")
        for path, said in ((vector, "no raster tiles"), (junk, "cannot be read"), (good, "")):
            dialog.file.set_paths([str(path)])
            press(dialog, "OK")
            assert said in dialog.error.text()

    with user.answering(answer):
        user.menu("base_map")
    assert line(user) == "© Town"
    assert_in_place(user, 13)
    assert not tiles.asked
