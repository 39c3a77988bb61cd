"""How long the window takes from a pan, zoom or brush event to the frame that shows it.

Run it on a display, or under `xvfb-run -s "-screen 0 1366x768x24"`. The peer is the plain way to
draw a map in Qt: a QGraphicsView with an item per block. With --scenery each gesture is also timed
over a base map from a server on loopback, under made-up streets along the blocks' sides.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from PyQt5.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PyQt5.QtGui import QColor, QPen, QWheelEvent
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QApplication, QGraphicsScene, QGraphicsView, QWidget

from benchmarks.common import print_table, state_shapefile
from districter.cluster.cells import make_cells
from districter.gui.app import make_application
from districter.gui.map.furniture import polygon
from districter.gui.map.tiles.sources import XYZ, Source
from districter.gui.window import Window
from districter.plan.plan import Plan, numbered
from districter.reading.options import Reading
from tests.gui.tile_server import TileServer, picture

EVENTS = 60
BETWEEN = 8  # ms from a frame to the next event, as from a mouse that reports at 125 Hz
DISTRICTS = 36
MOST_ITEMS = 100_000  # the peer takes minutes to set up for more
CLOCKS = {"frame": time.perf_counter, "wait": time.perf_counter}
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Stopwatch(QObject):
    """Times an event until the widget, and all else that the event changed, has been painted."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__()
        self._is_painted = False
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        self._is_painted |= bool(event and event.type() == QEvent.Type.Paint)
        return False

    def frame(self, send: Callable[[int], None], number: int) -> float:
        self._is_painted, started = False, CLOCKS["frame"]()
        send(number)
        while not self._is_painted:
            QApplication.processEvents()
        return 1000 * (CLOCKS["frame"]() - started)


def wait(condition: Callable[[], object]) -> float:
    started = CLOCKS["wait"]()
    while not condition():
        QApplication.processEvents()
        time.sleep(0.001)
    QApplication.processEvents()
    return 1000 * (CLOCKS["wait"]() - started)


def on_circle(number: int, middle: QPoint) -> QPoint:
    turn = 2 * np.pi * number / EVENTS
    return middle + QPoint(round(180 * np.cos(turn)), round(140 * np.sin(turn)))


def gesture(window: Window, name: str) -> tuple[list[float], float]:
    """The time of each frame, and the time from the last until the map is sharp."""
    view, handle, watch = window.map, window.windowHandle(), Stopwatch(window.map)
    middle = view.mapTo(window, view.rect().center())

    def send(number: int) -> None:
        if name == "zoom":
            at, turn = QPointF(view.rect().center()), QPoint(0, 120 if number % 8 < 4 else -120)
            rest = (Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase, False)
            QApplication.sendEvent(view, QWheelEvent(at, at, QPoint(), turn, *rest))
        else:
            QTest.mouseMove(handle, on_circle(number + 1, middle))  # type: ignore[arg-type]

    view.use_tool("brush" if name == "brush" else "pan")
    window.session.choose_district((window.session.district + 1) % DISTRICTS)
    QTest.mousePress(handle, LEFT, PLAIN, on_circle(0, middle))  # type: ignore[call-overload]
    times = []
    for number in range(EVENTS + 4 * (name == "zoom")):
        QTest.qWait(BETWEEN)  # type: ignore[call-arg, arg-type]
        times.append(watch.frame(send, number))
    QTest.mouseRelease(handle, LEFT, PLAIN, on_circle(0, middle))  # type: ignore[call-overload]
    sharp = wait(lambda: view.is_sharp)
    wait(lambda: window.session.is_diagnosed)
    return times, sharp


def peer_frame(window: Window) -> float:
    """The median time of a zoom step on the whole map."""
    assert window.session.atlas
    footprints, editor = window.session.atlas.footprints, window.session.editor
    scene, no_pen = QGraphicsScene(), QPen(Qt.PenStyle.NoPen)
    for block, district in enumerate(editor.labels):
        outline = polygon(footprints.rings(block)[0])
        scene.addPolygon(outline, no_pen, QColor(editor.setup.colours[district]))
    view = QGraphicsView(scene)
    view.resize(window.map.size())
    view.show()
    view.fitInView(scene.sceneRect(), Qt.AspectRatioMode.KeepAspectRatio)
    QTest.qWait(200)  # type: ignore[call-arg, arg-type]
    watch = Stopwatch(view.viewport() or view)
    times = [watch.frame(lambda _: view.scale(1.01, 1.01), number) for number in range(7)]
    view.close()
    return float(np.median(times))


def add_scenery(window: Window, home: Path) -> None:
    """Half of each block's outline becomes a street."""
    blocks, server, tile = window.session.blocks, TileServer(), picture(0, 0, 0)
    rings = shapely.get_exterior_ring(shapely.get_geometry(blocks.shapes, 0))
    halves = map(shapely.get_coordinates, rings)
    lines = [shapely.LineString(xy[: len(xy) // 2 + 1]) for xy in halves]
    names = {"NAME": [f"{number // 4} St" for number in range(len(lines))]}
    gpd.GeoDataFrame(names, geometry=lines, crs=blocks.table.crs).to_parquet(home / "roads.parquet")
    server.answer = lambda *_: (200, {}, tile)
    os.environ.update(DISTRICTER_CACHE=str(home), no_proxy="127.0.0.1")
    scenery = window.map.scenery
    scenery.base_map.pick(Source(XYZ, "Loopback", server.address))
    scenery.shelf.add([home / "roads.parquet"])
    wait(lambda: scenery.is_idle and window.map.is_sharp)
    assert scenery.base_map.is_showing
    assert scenery.shelf.shown


def rows(window: Window, tile: str, scenery: Path | None) -> Iterator[list[object]]:
    session = window.session
    window.opener.open_given(Reading((str(state_shapefile("CT", tile)),)), None, None)
    wait(lambda: not session.job)
    blocks = session.blocks
    cells = make_cells(blocks.xy, blocks.population + 1e-9, DISTRICTS)
    session.receive("Draw", Plan(blocks, cells.cell_of, numbered(DISTRICTS)))
    wait(lambda: window.map.is_sharp and session.is_diagnosed)
    peer = peer_frame(window) if len(blocks) <= MOST_ITEMS else None
    yield from gestures(window, "plain", peer)
    if scenery:
        add_scenery(window, scenery)
        yield from gestures(window, "base map and streets", None)
        window.map.scenery.base_map.pick(None)
    window.document.forget()


def gestures(window: Window, kind: str, peer: float | None) -> Iterator[list[object]]:
    for zoom in (1, 16):
        for name in ("pan", "zoom", "brush"):
            window.map.fit()
            window.map.zoom(zoom)
            wait(lambda: window.map.is_sharp and window.map.scenery.is_idle)
            times, sharp = gesture(window, name)
            median, slow = np.percentile(times, [50, 95])
            ratio = f"{peer / median:.0f}× ({peer:.0f} ms)" if peer and zoom == 1 else ""
            figures = (f"{median:.1f}", f"{slow:.1f}", f"{sharp:.0f}", ratio)
            view = "whole" if zoom == 1 else f"{zoom}×"
            yield [f"{len(window.session.blocks):,}", kind, view, name, *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tiles", nargs="*", default=["1x1", "4x4"], help="copies of Connecticut")
    parser.add_argument("--scenery", action="store_true", help="also with a base map and streets")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    asked, application = parser.parse_args(), make_application()
    if asked.cpu:
        CLOCKS.update(frame=time.thread_time, wait=time.process_time)
    with tempfile.TemporaryDirectory() as home:
        window = Window(Path(home))
        window.map.scenery.base_map.pick(None)
        window.resize(1366, 768)
        window.show()
        header = ["blocks", "map", "view", "event", "median, ms", "95%, ms", "sharp, ms", "to peer"]
        scenery = Path(home) if asked.scenery else None
        print_table(header, (row for tile in asked.tiles for row in rows(window, tile, scenery)))
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
