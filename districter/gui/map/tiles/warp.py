"""Which tiles a view shows, and their pixels moved from Web Mercator into the map's plane."""

import numpy as np
from PyQt5 import sip
from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QImage, QPainter

from districter.arrays import Floats, Ints
from districter.gui.map.inks import mixed
from districter.gui.map.tiles.sources import Tile
from districter.gui.map.tiles.store import TileStore
from districter.gui.map.viewport import Viewport
from districter.jit import lean_kernel

MESH = 25  # places along each side that are projected exactly; between them the error is tiny
SIDE, LARGEST_SIDE = 256, 512
MOST_TILES = 256
POLE = 85.0511


def mesh_of(viewport: Viewport) -> Floats:
    """Rows of places in km, from the north-west corner to the south-east."""
    west, south, east, north = viewport.box
    x, y = np.meshgrid(np.linspace(west, east, MESH), np.linspace(north, south, MESH))
    return np.column_stack([x.ravel(), y.ravel()])


class Warp:
    def __init__(self, lon_lat: Floats, width: float, zooms: range) -> None:
        """`lon_lat` is of the mesh, and `width` is the view's in the pixels of a tile."""
        self.tiles: list[Tile] = []  # from the middle outward; none if the view is too wide
        self._places: list[tuple[int, int]] = []
        if not np.isfinite(lon_lat).all():
            return
        lon, lat = lon_lat.T.reshape(2, MESH, MESH)
        middle = MESH // 2
        lon = (lon - lon[middle, middle] + 180) % 360 - 180 + lon[middle, middle]
        north = np.arcsinh(np.tan(np.radians(np.clip(lat, -POLE, POLE))))
        world = np.stack([lon / 360 + 0.5, 0.5 - north / (2 * np.pi)], axis=-1)
        across = np.hypot(*np.diff(world[middle], axis=0).T).sum()
        wanted = np.clip(np.round(np.log2(width / SIDE / across)), zooms[0], zooms[-1])
        for z in range(int(wanted), zooms[0] - 1, -1):
            corner = np.floor(world.min(axis=(0, 1)) * 2**z).astype(int)
            self._mesh = world * 2**z - corner
            self._size = np.floor(self._mesh.max(axis=(0, 1))).astype(int) + 1
            if self._size.prod() <= MOST_TILES:
                self._list(z, *corner.tolist())
                return

    def _list(self, z: int, left: int, top: int) -> None:
        places = np.unique(self._mesh.reshape(-1, 2).astype(int), axis=0)
        places = places[np.argsort(np.hypot(*(places + 0.5 - self._size / 2).T), kind="stable")]
        self._places = [(x, y) for x, y in places.tolist()]
        self.tiles = [Tile(z, (left + x) % 2**z, top + y) for x, y in self._places]

    def ground(self, store: TileStore, shape: tuple[int, int]) -> Ints | None:
        """A colour for each pixel, and 0 where no tile has come. None if none has."""
        found = [store.best(tile) for tile in self.tiles]
        if not any(found):
            return None
        side = min(max(one[1].width() for one in found if one), LARGEST_SIDE)
        width, height = (self._size * side).tolist()
        mosaic, ground = np.zeros((height, width), np.uint32), np.empty(shape, np.uint32)
        kind = QImage.Format.Format_ARGB32_Premultiplied
        canvas = QImage(sip.voidptr(mosaic.ctypes.data), width, height, 4 * width, kind)
        with QPainter(canvas) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            for (x, y), tile, one in zip(self._places, self.tiles, found, strict=True):
                if one:
                    parts, image = 2 ** (tile.z - one[0].z), one[1]
                    wide, high = image.width() / parts, image.height() / parts
                    part = QRectF(tile.x % parts * wide, tile.y % parts * high, wide, high)
                    square = QRectF(x * side, y * side, side, side)
                    painter.fillRect(square, Qt.GlobalColor.white)
                    painter.drawImage(square, image, part)
        resample(mosaic, self._mesh * side - 0.5, ground)
        return ground


@lean_kernel
def resample(mosaic: Ints, mesh: Floats, ground: Ints) -> None:
    """Bilinear twice over: in the mesh for a pixel's place, and in the mosaic for its colour."""
    rows, columns = ground.shape
    cells, right, bottom = len(mesh) - 1, mosaic.shape[1] - 1, mosaic.shape[0] - 1
    for row in range(rows):
        down = (row + 0.5) * cells / rows
        upper, lower, v = mesh[int(down)], mesh[int(down) + 1], down % 1
        for column in range(columns):
            along = (column + 0.5) * cells / columns
            cell = int(along)
            u = along - cell
            a, b, c, d = (1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v
            x = a * upper[cell, 0] + b * upper[cell + 1, 0] + c * lower[cell, 0]
            y = a * upper[cell, 1] + b * upper[cell + 1, 1] + c * lower[cell, 1]
            x = min(max(x + d * lower[cell + 1, 0], 0.0), right - 1e-6)
            y = min(max(y + d * lower[cell + 1, 1], 0.0), bottom - 1e-6)
            i, j = int(y), int(x)
            p, q, r, s = mosaic[i, j], mosaic[i, j + 1], mosaic[i + 1, j], mosaic[i + 1, j + 1]
            if p and q and r and s:
                share = int(256 * (x - j))
                colour = mixed(mixed(p, q, share), mixed(r, s, share), int(256 * (y - i)))
                ground[row, column] = 0xFF000000 | colour
            else:
                ground[row, column] = 0
