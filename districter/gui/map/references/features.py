"""One layer's features, ready to be drawn at any scale and to be pointed at."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes, Texts
from districter.geo.shapes.packed import PackedShapes
from districter.gui.map import inks, raster
from districter.gui.map.footprints import Footprints, trace
from districter.gui.map.references.strokes import stroke_shapes
from districter.gui.map.sheet import Sheet
from districter.gui.map.viewport import Box
from districter.progress import Progress
from districter.reading.layers.references import AREAS, KINDS, LINES, POINTS, Reference
from districter.report.street_labels import Streets

STREET_KM, WIDEST = 0.011, 13  # the width that a street is drawn with, and its limit in pixels
CELLS, PROBES = 32, 20_000  # for measuring how close together lines lie


@dataclass(frozen=True, eq=False)
class Features:
    """Those of one kind, in single parts."""

    kind: str
    is_water: bool
    shapes: Shapes
    names: Texts
    tree: shapely.STRtree
    footprints: Footprints
    spacing: float  # km² of ground to a km of line, where the lines typically are
    streets: Streets | None
    middles: Floats  # for the names of points and areas

    @staticmethod
    def of(reference: Reference, progress: Progress) -> list[Features]:
        """Areas, then lines, then points."""
        found = []
        for kind in KINDS[::-1]:
            whole, names = reference.of_kind(kind)
            shapes, owner = shapely.get_parts(whole, return_index=True)
            kept = ~shapely.is_empty(shapes)
            shapes, names = shapes[kept], names[owner[kept]]
            if not len(shapes):
                continue
            prints = trace(
                PackedShapes.of(shapes), None, np.zeros(len(shapes), np.float32), progress
            )
            streets = Streets(shapes, names) if kind == LINES else None
            middles = shapely.point_on_surface(shapes[:0] if streets else shapes)
            found.append(
                Features(
                    *(kind, reference.is_water, shapes, names),
                    *(shapely.STRtree(shapes), prints, _spacing(prints), streets),
                    shapely.bounds(middles)[:, :2],
                )
            )
        return found

    def seen(self, box: Box, margin: float = 0) -> Ints:
        west, south, east, north = self.footprints.boxes.T
        across = (east >= box[0] - margin) & (west <= box[2] + margin)
        return np.flatnonzero(across & (north >= box[1] - margin) & (south <= box[3] + margin))

    def names_at(self, x: float, y: float, reach: float) -> list[str]:
        """The nearest first."""
        point = shapely.Point(x, y)
        near = self.tree.query(point, "dwithin", 0 if self.kind == AREAS else reach)
        near = near[np.argsort(shapely.distance(self.shapes[near], point), kind="stable")]
        return list(dict.fromkeys(filter(None, self.names[near])))

    def ink(self, sheet: Sheet, colour: int) -> None:
        """Crowded lines are finer, paler and fewer. Close up, a street has two sides."""
        prints, scale = self.footprints, sheet.viewport.scale
        seen, apart = self.seen(sheet.viewport.box, WIDEST / scale), self.spacing * scale

        def stroke(pixels: float, colour: int, share: float) -> None:
            lines = (prints.vertices, prints.joined, prints.start, seen, sheet.frame)
            width = max(pixels * sheet.frame[2] / scale, 1.0)
            stroke_shapes(*lines, width, sheet.new_ink(colour, share), sheet.inked)

        if self.kind == POINTS:
            size = float(np.clip(200 / np.sqrt(len(seen) + 1), 2, 6))
            stroke(size + 2, 0xFFFFFF, 1)
            stroke(size, colour, 1)
        elif self.kind == AREAS and self.is_water:
            sheet.inked[sheet.rastered(prints) != raster.SEA] = raster.WET
        elif self.kind == AREAS:
            stroke(
                float(np.clip(apart / 25, 0.5, 1.6)), colour, float(np.clip(apart / 15, 0.2, 0.8))
            )
        elif (width := min(STREET_KM * scale, apart / 3, WIDEST)) >= 1.5 and not self.is_water:
            sheet.bold = 2  # or borders would be lost among the streets
            stroke(width + 1.2, colour, min(width / 5, 0.75))
            stroke(width, inks.mixed(colour, 0xFFFFFF, 232), min(0.5 + width / 10, 0.9))
        else:
            boxes = prints.boxes[seen]
            seen = seen[np.hypot(*(boxes[:, 2:] - boxes[:, :2]).T) * scale * apart**2 > 6]
            stroke(float(np.clip(apart / 8, 0.5, 1.2)), colour, float(np.clip(apart / 8, 0.4, 0.8)))


def _spacing(prints: Footprints) -> float:
    west, south, east, north = prints.extent
    cell = max(east - west, north - south, 1e-3) / CELLS
    steps = np.hypot(*np.diff(prints.vertices, axis=0).T) * prints.joined[:-1]
    along = np.concatenate([[0], np.cumsum(steps, dtype=float)])
    if not along[-1]:
        return cell
    probes = (np.arange(PROBES) + 0.5) * along[-1] / PROBES
    x, y = (np.interp(probes, along, axis - axis.min()) // cell for axis in prints.vertices.T)
    cells = (x * (CELLS + 1) + y).astype(int)
    return float(cell**2 / (np.median(np.bincount(cells)[cells]) * along[-1] / PROBES))
