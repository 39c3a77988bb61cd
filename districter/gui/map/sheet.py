"""One view of the blocks, rastered once and coloured as often as the plan changes."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

import numpy as np
from PyQt5 import sip
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QImage, QPainter
from scipy.ndimage import distance_transform_edt

from districter.arrays import Bools, Floats, Ints
from districter.gui.map import inks, raster
from districter.gui.map.footprints import Footprints
from districter.gui.map.viewport import Box, Viewport

# Four samples to a pixel smooth the outlines. A screen that would need more has no need of them.
MOST_SAMPLES = 8_000_000
OVERVIEW_PIXELS = 1200
SPECK = 4  # samples: a gap of no more would be all outline
FILL_GREY, DARK = 180, 150  # the brightness of a typical fill, and of a map too dark for ink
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
    water: Bools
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
        self.frame = np.array([west, north, viewport.scale * ratio * self._over])
        self.shape = height, width
        self.index = self.rastered(footprints)
        sliver = round(1.4 * footprints.sliver * self.frame[2])  # as wide as one that runs aslant
        raster.close_gaps(self.index, max(sliver, SPECK if smooth else 1))
        self.inked, self._inks = np.zeros(self.index.shape, np.uint16), [0] * (raster.WET + 1)
        self.ground: Ints = np.empty((0, 0), np.uint32)  # the base map, a colour for each pixel
        self.cover = 256  # how much of it the blocks hide
        self.border = inks.INK
        self.bold = self._grain = (
            2 if ratio > 2.5 else 1
        )  # so that lines and patterns keep their size
        self._pixels = np.empty((height, width), np.uint32)

    @staticmethod
    def overview(footprints: Footprints) -> Sheet:
        """The whole region, which stands in wherever the sharp sheet does not reach yet."""
        square = Viewport(0, 0, 1, OVERVIEW_PIXELS, OVERVIEW_PIXELS)
        return Sheet(footprints, square.fitted(footprints.extent, 0.99), smooth=False)

    def rastered(self, footprints: Footprints) -> Ints:
        """The shape at each sample."""
        rows, columns = (side * self._over for side in self.shape)
        index, scratch = (
            np.full((rows, columns), raster.SEA, np.int32),
            np.zeros((rows, columns + 1), bool),
        )
        shapes = (footprints.vertices, footprints.joined, footprints.start, footprints.boxes)
        raster.fill_shapes(*shapes, footprints.reach, self.frame, scratch, index)
        return index

    def lay_on(self, ground: Ints, opacity: int) -> None:
        """Borders are white where dark ones would be lost, as on imagery."""
        self.ground, self.cover = ground, 256 * opacity // 100
        some = ground[::8, ::8]
        green = (some[some > 0] >> 8 & 255).tolist() or [255]
        if np.median(green) * (100 - opacity) + FILL_GREY * opacity < 100 * DARK:
            self.border = 0xFFFFFF

    def new_ink(self, colour: int, share: float) -> int:
        """The number that stands for this colour in `inked`."""
        self._inks.append(round(256 * share) << 24 | colour)
        return len(self._inks) - 1

    def shade_flat(self, shading: Shading) -> None:
        inks.flat_colours(self.index, shading.classes, shading.table, shading.water, self._pixels)

    def shade(self, shading: Shading, box: Box | None = None) -> None:
        """Colour all of the sheet, or the part around `box`."""
        height, width = self._pixels.shape
        window = np.array([0, height, 0, width])
        if box:
            part = self.viewport.rectangle(box)
            edges = np.array([part.top(), part.bottom(), part.left(), part.right()]) * self._ratio
            window = np.clip(
                edges + np.array([-3, 4, -3, 4]) * self.bold, 0, window[[1, 1, 3, 3]]
            ).astype(int)
        window *= self._over
        differs = inks.find_outlines(self.index, shading.labels, shading.marked, window, self.bold)
        differed = np.empty((0, 0), np.int16)
        if shading.baseline is not None:
            differed = inks.find_outlines(
                self.index, shading.baseline, shading.marked, window, self.bold
            )
        inks.full_colours(
            *(self.index, self.inked, np.array(self._inks, np.int64), self.ground, self.cover),
            *(self.border, self.bold, self._grain),
            *(differs, differed, shading.texture),
            *(shading.classes, shading.table, shading.labels),
            *(shading.hatched, shading.marked, shading.unit, shading.unit_width, shading.water),
            *(float(self.viewport.scale), window, self._pixels),
        )

    def reshaded(self, shading: Shading) -> Sheet:
        """A copy in other colours, which can be made while this one is on the screen."""
        other = copy(self)
        other._pixels = np.empty_like(self._pixels)
        other.shade(shading)
        return other

    def draw(self, painter: QPainter, viewport: Viewport) -> None:
        """Where it belongs in `viewport`, stretched if that has moved on."""
        height, width = self._pixels.shape
        address = sip.voidptr(self._pixels.ctypes.data)
        image = QImage(address, width, height, 4 * width, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self._ratio)
        draw_stretched(painter, image, self.viewport, viewport)

    def block_at(self, x: float, y: float) -> int | None:
        """The block at a place on this sheet, if there is one."""
        west, north, scale = self.frame
        row, column = (north - y) * scale, (x - west) * scale
        if not (0 <= row < self.index.shape[0] and 0 <= column < self.index.shape[1]):
            return None
        block = int(self.index[int(row), int(column)])
        return None if block == raster.SEA else block

    def label_places(self, shading: Shading, before: dict[int, Floats]) -> dict[int, Floats]:
        """For each district in view, a roomy place amid its land: x, y and the room, in km.

        A label stays where it was `before` while there is nearly as much room there.
        """
        step = round(LABEL_GRID * self._ratio * self._over)
        cell = step / self.frame[2]
        blocks = self.index[step // 2 :: step, step // 2 :: step]
        grid = np.where(blocks == raster.SEA, -1, shading.labels[blocks])
        is_wet = shading.water[blocks] | (
            self.inked[step // 2 :: step, step // 2 :: step] == raster.WET
        )
        if is_wet.any():  # a district that shows next to no land is named on its water
            land = np.bincount(grid[~is_wet] + 1, minlength=grid.max() + 2)
            grid[is_wet & (land[grid + 1] > 16)] = -1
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
        west, north, _ = self.frame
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


def draw_stretched(
    painter: QPainter, image: QImage, made_for: Viewport, viewport: Viewport
) -> None:
    if viewport == made_for:
        painter.drawImage(0, 0, image)
        return
    # Only the part in view: Qt gives up on a target millions of pixels wide.
    whole = viewport.rectangle(made_for.box)
    target = whole.intersected(viewport.rectangle(viewport.box))
    if not target.isEmpty():
        zoom = image.width() / whole.width()
        source = QRectF((target.topLeft() - whole.topLeft()) * zoom, target.size() * zoom)
        painter.drawImage(target, image, source)
