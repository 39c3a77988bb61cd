"""A layer of roads, towns or anything else, drawn over the blocks to find one's way by."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from pyproj import Transformer
from PyQt5.QtCore import QRectF
from PyQt5.QtGui import QFont, QFontMetricsF, QPainter

from districter.arrays import Floats, Texts
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.gui.map.footprints import Footprints, trace
from districter.gui.map.furniture import draw_text, in_view
from districter.gui.map.raster import REFERENCE
from districter.gui.map.sheet import Sheet
from districter.gui.map.viewport import Viewport
from districter.progress import Progress
from districter.reading.vectors.files import read_vector

NAME_COLUMNS = ("name", "name20", "name10", "fullname", "town", "label")
MOST_NAMES = 60  # with more features than this in view, none is named


@dataclass(frozen=True, eq=False)
class Reference:
    lines: Footprints
    names: Texts
    places: Floats  # of the names

    @staticmethod
    def read(path: Path, layer: str | None, blocks: Blocks, progress: Progress) -> Reference:
        progress.step(f"Reading {path.name}")
        table, projection = read_vector(path, layer=layer), blocks.projection
        table = table[~(table.geometry.is_empty | table.geometry.isna())]
        shapes = np.asarray(table.geometry.array)
        if (
            table.crs is not None and projection.source is not None
        ):  # else it is taken to be the blocks'
            convert = Transformer.from_crs(table.crs, projection.source, always_xy=True).transform
            shapes = shapely.transform(shapes, convert, interleaved=False)
        west, south, east, north = shapely.bounds(shapes).T
        region = shapely.total_bounds(blocks.shapes)
        near = (
            (west <= region[2]) & (east >= region[0]) & (south <= region[3]) & (north >= region[1])
        )
        near &= np.isfinite(west + south + east + north)
        if not near.any():
            raise InputError(
                f"Nothing in {path.name} lies near the blocks; check its coordinate system."
            )
        table, shapes = table[near], shapes[near]
        parts = shapely.get_parts(shapely.get_parts(shapes))
        parts = parts[~shapely.is_empty(parts)]
        lines = trace(parts, projection, np.zeros(len(parts), np.float32), progress)
        Sheet(lines, Viewport(0, 0, 1, 1, 1)).trace(lines)  # loads the kernel off the UI thread
        columns = {str(name).lower(): name for name in table.columns}
        column = next((columns[name] for name in NAME_COLUMNS if name in columns), None)
        named = table[column].notna().to_numpy() if column else np.zeros(len(table), bool)
        names = table[column][named].astype(str).to_numpy(object) if column else np.empty(0, object)
        middles = shapely.get_coordinates(shapely.point_on_surface(shapes[named]))
        return Reference(lines, names, projection.coordinates(middles))

    def draw_names(self, painter: QPainter, viewport: Viewport, avoid: Iterable[Floats]) -> None:
        pixels = viewport.pixels(self.places)
        seen = np.flatnonzero(in_view(viewport, pixels))
        font = QFont(painter.font())
        font.setItalic(True)
        taken = [QRectF(-12, -9, 24, 18).translated(viewport.pixel(*at[:2])) for at in avoid]
        for feature in seen if len(seen) <= MOST_NAMES else ():
            box = QFontMetricsF(font).boundingRect(self.names[feature])
            box.moveCenter(viewport.pixel(*self.places[feature]))
            box.translate(0, -12)
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                draw_text(painter, box.center(), self.names[feature], font, f"#{REFERENCE:06x}")
