"""One view of the blocks, rastered once and coloured as often as the plan changes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PyQt5 import sip
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QImage, QPainter
from scipy.ndimage import distance_transform_edt

from districter.arrays import Bools, Floats, Ints
from districter.gui.map import raster
from districter.gui.map.footprints import Footprints
from districter.gui.map.viewport import Box, Viewport

# Four samples to a pixel smooth the outlines. A screen that would need more has no need of them.
MOST_SAMPLES = 8_000_000
OVERVIEW_PIXELS = 1200
LABEL_GRID = 4  # pixels between the places that a label is tried at


@dataclass(frozen=True, eq=False)
class Shading:
    """How to colour the blocks. Its arrays may be an editor's own, which change as it paints."""

    classes: Ints  # block b has the colour table[classes[b] + 1]
    table: Ints
    labels: Ints  # outlined heavily
    hatched: Bools  # by label + 1
    marked: Bools  # by block
    unit: Ints  # outlined finely, where the unit is wide enough on the screen
    unit_width: Floats
    texture: Ints  # by block, of type uint8
    baseline: Ints | None = None  # labels that are outlined with dashes


class Sheet:
    def __init__(
        self, footprints: Footprints, viewport: Viewport, ratio: float = 1.0, smooth: bool = True
    ) -> None:
        self.viewport = viewport
        height, width = (max(1, round(side * ratio)) for side in (viewport.height, viewport.width))
        self._ratio = ratio
        self._over = 2 if smooth and ratio < 2 and 4 * width * height <= MOST_SAMPLES else 1
        west, _, _, north = viewport.box
        self._frame = np.array([west, north, viewport.scale * ratio * self._over])
        rows, columns = height * self._over, width * self._over
        self.index = np.full((rows, columns), raster.SEA, np.int32)
        self._inked = np.zeros((rows, columns), bool)
        shapes = (footprints.vertices, footprints.joined, footprints.start, footprints.boxes)
        scratch = np.zeros((rows, columns + 1), bool)
        raster.fill_shapes(*shapes, footprints.reach, self._frame, scratch, self.index)
        raster.close_gaps(self.index)
        self._pixels = np.empty((height, width), np.uint32)

    @staticmethod
    def overview(footprints: Footprints) -> Sheet:
        """The whole region, which stands in wherever the sharp sheet does not reach yet."""
        square = Viewport(0, 0, 1, OVERVIEW_PIXELS, OVERVIEW_PIXELS)
        return Sheet(footprints, square.fitted(footprints.extent, 0.99), smooth=False)

    def trace(self, lines: Footprints) -> None:
        raster.stroke_shapes(lines.vertices, lines.joined, self._frame, self._inked)

    def shade_flat(self, shading: Shading) -> None:
        raster.flat_colours(self.index, shading.classes, shading.table, self._pixels)

    def shade(self, shading: Shading, box: Box | None = None) -> None:
        """Colour all of the sheet, or the part around `box`."""
        height, width = self._pixels.shape
        window = np.array([0, height, 0, width])
        if box:
            part = self.viewport.rectangle(box)
            edges = np.array([part.top(), part.bottom(), part.left(), part.right()]) * self._ratio
            window = np.clip(edges + np.array([-3, 4, -3, 4]), 0, window[[1, 1, 3, 3]]).astype(int)
        window *= self._over
        differs = raster.find_outlines(self.index, shading.labels, shading.marked, window)
        differed = np.empty((0, 0), np.int16)
        if shading.baseline is not None:
            differed = raster.find_outlines(self.index, shading.baseline, shading.marked, window)
        raster.full_colours(
            *(self.index, self._inked, differs, differed, shading.texture),
            *(shading.classes, shading.table, shading.labels),
            *(shading.hatched, shading.marked, shading.unit, shading.unit_width),
            *(float(self.viewport.scale), window, self._pixels),
        )

    def draw(self, painter: QPainter, viewport: Viewport) -> None:
        """Where it belongs in `viewport`, stretched if that has moved on."""
        height, width = self._pixels.shape
        address = sip.voidptr(self._pixels.ctypes.data)
        image = QImage(address, width, height, 4 * width, QImage.Format.Format_RGB32)
        if viewport == self.viewport:
            image.setDevicePixelRatio(self._ratio)
            painter.drawImage(0, 0, image)
            return
        # Only the part in view: Qt gives up on a target millions of pixels wide.
        whole = viewport.rectangle(self.viewport.box)
        target = whole.intersected(viewport.rectangle(viewport.box))
        if not target.isEmpty():
            zoom = width / whole.width()
            source = QRectF((target.topLeft() - whole.topLeft()) * zoom, target.size() * zoom)
            painter.drawImage(target, image, source)

    def block_at(self, x: float, y: float) -> int | None:
        """The block at a place on this sheet, if there is one."""
        west, north, scale = self._frame
        row, column = (north - y) * scale, (x - west) * scale
        if not (0 <= row < self.index.shape[0] and 0 <= column < self.index.shape[1]):
            return None
        block = int(self.index[int(row), int(column)])
        return None if block == raster.SEA else block

    def label_places(self, labels: Ints, before: dict[int, Floats]) -> dict[int, Floats]:
        """For each district in view, a roomy place near its middle: x, y and the room, in km.

        A label stays where it was `before` while there is nearly as much room there.
        """
        step = round(LABEL_GRID * self._ratio * self._over)
        cell = step / self._frame[2]
        blocks = self.index[step // 2 :: step, step // 2 :: step]
        grid = np.where(blocks == raster.SEA, -1, labels[blocks])
        rim = np.pad(grid, 1, constant_values=-1)
        inner = (grid == rim[:-2, 1:-1]) & (grid == rim[2:, 1:-1])
        inner &= (grid == rim[1:-1, :-2]) & (grid == rim[1:-1, 2:]) & (grid >= 0)
        if not inner.any():
            return {}
        room = distance_transform_edt(inner)
        rows, columns = np.nonzero(inner)
        own = grid[rows, columns]
        size = np.bincount(own)[own]
        off_middle = np.hypot(*(at - np.bincount(own, at)[own] / size for at in (rows, columns)))
        order = np.argsort(0.15 * off_middle - room[rows, columns], kind="stable")
        districts, best = np.unique(own[order], return_index=True)
        west, north, _ = self._frame
        places = {}
        for district, at in zip(districts.tolist(), order[best], strict=True):
            row, column = rows[at], columns[at]
            x, y = west + (column + 0.5) * cell, north - (row + 0.5) * cell
            places[district] = np.array([x, y, (room[row, column] + 0.5) * cell])
            if district in before:
                x, y, _ = before[district]
                old = int((north - y) // cell), int((x - west) // cell)
                on_grid = 0 <= old[0] < grid.shape[0] and 0 <= old[1] < grid.shape[1]
                if on_grid and grid[old] == district and room[old] >= 0.75 * room[row, column]:
                    places[district][:2] = x, y
        return places

    def covers(self, viewport: Viewport) -> bool:
        spare = (np.array(self.viewport.box) - viewport.box) * (-1, -1, 1, 1)
        return bool((spare * viewport.scale > -0.5).all())
