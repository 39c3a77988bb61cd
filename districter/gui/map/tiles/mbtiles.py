"""Tiles from a raster MBTiles file."""

import html
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from districter.gui.map.tiles.sources import DEEPEST, Tile, Unavailable

ONE = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
ANY = "SELECT 1 FROM tiles WHERE zoom_level = ? LIMIT 1"


class MBTiles:
    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        if not path.is_file():
            raise Unavailable(f"{path.name} is no longer in {path.parent}.")
        about = dict(self._ask("SELECT name, value FROM metadata"))
        levels = [z for z in range(DEEPEST + 1) if self._ask(ANY, z)]
        if about.get("format") in ("pbf", "mvt") or not levels:
            raise Unavailable(f"{path.name} holds no raster tiles; export it as PNG or JPEG tiles.")
        self.zooms = range(levels[0], levels[-1] + 1)
        credit = str(about.get("attribution") or about.get("name") or path.name)
        self.credit = " ".join(html.unescape(re.sub("<[^>]*>", "", credit)).split())

    def read(self, tile: Tile) -> bytes | None:
        rows = self._ask(ONE, tile.z, tile.x, 2**tile.z - 1 - tile.y)  # counted from the south
        return rows[0][0] if rows and isinstance(rows[0][0], bytes) else None

    def _ask(self, query: str, *values: int) -> list[Any]:
        try:
            with closing(sqlite3.connect(f"{self._path.as_uri()}?mode=ro", uri=True)) as file:
                return file.execute(query, values).fetchall()
        except sqlite3.Error as error:
            raise Unavailable(f"{self._path.name} cannot be read as MBTiles ({error}).") from error
