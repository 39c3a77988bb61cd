"""The split tree and its portals, over the map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PyQt5.QtGui import QPainter

from districter.arrays import Floats, Ints
from districter.cluster.splittree.sketch import sketch_tree
from districter.geo.blocks import Blocks
from districter.gui.map.furniture import draw_dots, draw_lines, pen
from districter.gui.map.sheet import Sheet
from districter.gui.map.viewport import Viewport

COLOUR = "#3b1f8f"


@dataclass(frozen=True, eq=False)
class TreeDrawing:
    segments: Floats
    depths: Ints
    portals: Floats

    @staticmethod
    def of(blocks: Blocks, land: Sheet, k: int, solver: str, seed: int) -> TreeDrawing:
        """Talwar's split tree for the solver that uses it, and otherwise Arora's quadtree."""
        kind = "qptas" if solver == "qptas" else "ptas"
        sketch = sketch_tree(blocks.xy, np.maximum(blocks.population, 0), k, kind, seed)
        kept = np.ones(len(sketch.depths), bool)
        if kind == "qptas":  # its lines run midway between blocks, which off the land means nothing
            ends = sketch.segments.reshape(-1, 2)
            on_land = np.array([land.block_at(x, y) is not None for x, y in ends], bool)
            kept = on_land[::2] & on_land[1::2]
        return TreeDrawing(sketch.segments[kept], sketch.depths[kept], sketch.portals)

    def draw(self, painter: QPainter, viewport: Viewport) -> None:
        for depth in np.unique(self.depths)[::-1]:
            style = pen(COLOUR, max(2.6 - 0.5 * depth, 1))
            draw_lines(painter, viewport, self.segments[self.depths == depth], style)
        draw_dots(painter, viewport, self.portals, 4, "white", COLOUR)
