"""The base map under one window: what the user picked, and the tiles of the view."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt5.QtCore import QObject, QTimer, pyqtSignal

from districter.arrays import Floats, Ints
from districter.census.store import cache_folder
from districter.errors import InputError, present
from districter.gui.jobs import Job
from districter.gui.map.globe import Globe
from districter.gui.map.tiles.sources import SOURCES, Source, Tile
from districter.gui.map.tiles.store import TileStore
from districter.gui.map.tiles.warp import Warp, mesh_of
from districter.gui.map.viewport import Viewport
from districter.gui.settings import Settings
from districter.progress import Progress

CONNECTIONS = 2
REST = 150  # ms for which a view must stand before its tiles are asked for
OPACITIES, OPACITY = (15, 90), 40  # of the districts, in percent
NOWHERE = "the blocks have no coordinate system."
TOO_WIDE = "zoom in to see it."
EMPTY = "it has no tiles for this place."


class BaseMap(QObject):
    """The choice is the user's and not the project's, so no project makes a window go online."""

    changed = pyqtSignal()  # the map is to be made anew
    picked = pyqtSignal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self._settings = settings
        self.source = self.remembered(settings.get("base_map/kind"))
        self.store: TileStore | None = None
        self._globe: Globe | None = None
        self._opening: Job[TileStore] | None = None
        self._loading: dict[Tile, Job[None]] = {}
        self._wanted: list[Tile] = []
        self._problem = ""
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.timeout.connect(self._load)

    @property
    def has_been_offered(self) -> bool:
        return "base_map/kind" in self._settings

    @property
    def opacity(self) -> int:
        text = str(self._settings.get("base_map/opacity"))
        return min(max(int(text), OPACITIES[0]), OPACITIES[1]) if text.isdecimal() else OPACITY

    @property
    def is_idle(self) -> bool:
        return not (self._opening or self._loading or (self._rest.isActive() and not self._problem))

    @property
    def is_showing(self) -> bool:
        return bool(self.store and any(map(self.store.best, self._wanted)))

    @property
    def line(self) -> str:
        """For the map's corner: the credit, or why there is no base map."""
        problem = self._problem
        if self.store and self.is_showing:
            return self.store.reader.credit + f" (in part: {problem})" * bool(problem)
        if self.store and self.is_idle:
            problem = problem or (EMPTY if self._wanted else TOO_WIDE)
        return f"No base map: {problem}" if problem else "Loading the base map…" * bool(self.source)

    def remembered(self, kind: object) -> Source | None:
        """A source with the address that the user last gave it."""
        if (source := SOURCES.get(str(kind))) is None:
            return None
        address, credit = (
            str(self._settings.get(f"base_map/{kind}_{name}") or getattr(source, name))
            for name in ("address", "credit")
        )
        return replace(source, address=address, credit=credit)

    def pick(self, source: Source | None) -> None:
        self._settings.put("base_map/kind", source.kind if source else "none")
        if source:
            for name in ("address", "credit"):
                is_usual = getattr(source, name) == getattr(SOURCES[source.kind], name)
                value = "" if is_usual else getattr(source, name)
                self._settings.put(f"base_map/{source.kind}_{name}", value)
        self.source = source
        self.start(self._globe)
        self.picked.emit()

    def set_opacity(self, percent: int) -> None:
        self._settings.put("base_map/opacity", percent)
        self.changed.emit()

    def start(self, globe: Globe | None) -> None:
        """For other blocks, or none."""
        self.stop()
        self._globe, source = globe, self.source
        if source and globe and not globe.is_known:
            self._problem = NOWHERE
        elif source and globe:
            self._opening = Job(lambda _: TileStore(source, _cache()), self._opened, self._failed)
        self.changed.emit()

    def stop(self) -> None:
        for job in filter(None, (self._opening, *self._loading.values())):
            job.cancel()
        self._rest.stop()
        self.store, self._opening, self._loading = None, None, {}
        self._wanted, self._problem = [], ""

    def ground(self, viewport: Viewport) -> Callable[[tuple[int, int]], Ints | None] | None:
        """Makes this view the one whose tiles are loaded. The result may run on any thread."""
        if not self.store:
            return None
        warp = self.warp(viewport, viewport.width)
        if warp.tiles != self._wanted:
            self._wanted = warp.tiles
            self._rest.start(max(REST, round(1000 * min(self.store.pause, 86_400))))
        return partial(warp.ground, self.store)

    def warp(self, viewport: Viewport, width: float) -> Warp:
        lon_lat: Floats = present(self._globe).lon_lat(mesh_of(viewport))
        return Warp(lon_lat, width, present(self.store).reader.zooms)

    def _opened(self, store: TileStore) -> None:
        self.store, self._opening = store, None
        self.changed.emit()

    def _load(self) -> None:
        if not self.store or self._rest.isActive():
            return
        lacking = [tile for tile in self.store.lacking(self._wanted) if tile not in self._loading]
        for tile in lacking[: CONNECTIONS - len(self._loading)]:
            work, then = partial(_load, self.store, tile), partial(self._loaded, tile)
            self._loading[tile] = Job(work, then, then)
        if not self._loading:
            self._problem = ""
            self.changed.emit()

    def _loaded(self, tile: Tile, error: Exception | None) -> None:
        store = present(self.store)
        del self._loading[tile]
        if error:
            self._rest.start(round(1000 * min(store.pause, 86_400) * 1.1) + REST)
            self._failed(error)
        else:
            self._problem *= bool(store.pause)
            self._load()
            self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self._opening, self._problem = None, str(error)
        self.changed.emit()
        if not isinstance(error, InputError):
            self._rest.stop()
            raise error


def _load(store: TileStore, tile: Tile, _: Progress) -> None:
    store.load(tile)


def _cache() -> Path:
    return cache_folder() / "tiles"
