"""The tiles that are in memory, and the loading of those that a view lacks."""

import threading
import time
from collections import OrderedDict
from collections.abc import Iterable
from pathlib import Path

from PyQt5.QtGui import QImage

from districter.gui.map.tiles.mbtiles import MBTiles
from districter.gui.map.tiles.sources import MBTILES, Reader, Source, Tile, Unavailable
from districter.gui.map.tiles.web import PICTURES, WebTiles

MOST_HELD = 600
PAUSE = 30.0  # seconds for which a source that has failed is left alone
STAND_IN = 6  # how many levels up a coarser tile is looked for


class TileStore:
    """May be used on any thread."""

    def __init__(self, source: Source, cache: Path) -> None:
        self.source = source
        is_file = source.kind == MBTILES
        self.reader: Reader = MBTiles(Path(source.address)) if is_file else WebTiles(source, cache)
        self._held: OrderedDict[Tile, QImage | None] = OrderedDict()  # None: the source has none
        self._lock = threading.Lock()
        self._failure, self._resumes = "", 0.0

    @property
    def pause(self) -> float:
        """The seconds until the source is tried again."""
        return max(self._resumes - time.monotonic(), 0)

    def best(self, tile: Tile) -> tuple[Tile, QImage] | None:
        """This tile, or else the nearest coarser one that is in memory."""
        with self._lock:
            for one in self._lineage(tile):
                if (image := self._held.get(one)) is not None:
                    self._held.move_to_end(one)
                    return one, image
        return None

    def lacking(self, tiles: Iterable[Tile]) -> list[Tile]:
        """Those not yet asked for; in place of one that the source lacks, the one above it."""
        found = []
        with self._lock:
            for tile in tiles:
                for one in self._lineage(tile):
                    if one not in self._held:
                        found.append(one)
                    if self._held.get(one, True) is not None:
                        break
        return list(dict.fromkeys(found))

    def load(self, tile: Tile) -> None:
        if self.pause:
            raise Unavailable(self._failure)
        try:
            image = _decoded(data) if (data := self.reader.read(tile)) else None
        except Unavailable as error:
            self._failure, self._resumes = str(error), time.monotonic() + max(error.pause, PAUSE)
            raise
        with self._lock:
            self._held[tile] = image
            if len(self._held) > MOST_HELD:
                self._held.popitem(last=False)

    def _lineage(self, tile: Tile) -> list[Tile]:
        return [tile.above(up) for up in range(min(STAND_IN, tile.z - self.reader.zooms[0]) + 1)]


def _decoded(data: bytes) -> QImage:
    image = QImage.fromData(data) if data.startswith(PICTURES) else QImage()
    if image.isNull():
        raise Unavailable("Its tiles are not PNG, JPEG or WebP pictures.")
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
