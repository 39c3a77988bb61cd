from dataclasses import replace

import numpy as np
import pytest
from PyQt5.QtWidgets import QApplication, QDialog

from districter.gui.map.tiles.sources import SOURCES
from districter.gui.map.tiles.web import WebTiles
from districter.gui.window import Window
from districter.reading.options import Reading
from tests.gui.driver import COLUMNS, ROWS, User
from tests.gui.tile_server import TileServer
from tests.support import grid_table


@pytest.fixture(autouse=True)
def tiles(monkeypatch, tmp_path_factory):
    """The only server that a test can get tiles from: it stands in for every provider."""
    server, get, strays = TileServer(), WebTiles._get, []

    def guarded(self, url, conditions):
        if not url.startswith(server.root + "/"):
            strays.append(url)
            raise AssertionError(f"{url} is not the test's server")
        return get(self, url, conditions)

    monkeypatch.setattr(WebTiles, "_get", guarded)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("DISTRICTER_CACHE", str(tmp_path_factory.mktemp("cache")))
    for kind, source in SOURCES.items():
        if source.address:
            path = source.address[source.address.index("{z}") :]
            monkeypatch.setitem(SOURCES, kind, replace(source, address=f"{server.root}/{path}"))
    yield server
    server.stop()
    assert not strays


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens windows that share one memory, as runs of the program do."""
    windows = []

    def new(offered=True):
        windows.append(window := Window(tmp_path / "home"))
        if offered and not window.map.scenery.base_map.has_been_offered:
            window.map.scenery.base_map.pick(None)
        window.resize(1366, 768)
        window.show()
        qtbot.waitExposed(window)
        return User(window)

    yield new
    unexpected = [w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog)]
    unexpected = [getattr(w, "text", w.windowTitle)() for w in unexpected if w.isVisible()]
    for window in windows:
        window.document.forget()
        window.close()
        window.deleteLater()
    assert not unexpected


@pytest.fixture
def town(tmp_path):
    """10 × 6 squares of 10 people. A tract is two rows, and the west half is the older one."""
    row, column = np.divmod(np.arange(COLUMNS * ROWS), COLUMNS)
    table = grid_table(
        COLUMNS,
        ROWS,
        10,
        OLD=np.where(column < 5, 6, 2),
        YOUNG=np.where(column < 5, 4, 8),
        WARD=np.where(row < 3, "South", "North"),
    )
    table["GEOID"] = [
        f"44007{r // 2:06d}{r % 2 + 1}{c:03d}" for r, c in zip(row, column, strict=True)
    ]
    table.to_file(path := tmp_path / "town.gpkg")
    return path


@pytest.fixture
def user(start, town):
    """At a window with the town open, and a blank plan of five districts."""
    user = start()
    user.window.opener.open_given(Reading((str(town),)), None, None)
    user.settle()
    return user
