"""Reference layers, ready to be cut to one map after another."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from districter.arrays import Ints, Shapes, Texts
from districter.reading.layers.references import AREAS, KINDS, LINES, POINTS, Reference
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke, sides_of
from districter.report.mapping import SHORE_COLOUR, WATER_COLOUR
from districter.report.slivers import sound
from districter.report.street_labels import Streets

INKS = ("#7b4a8c", "#8a5a2b", "#2f6f5e", "#a03c50")
DASHES = ((3, 1.6), (5, 1.5, 0.8, 1.5), (1, 1.5), (7, 2))
WATER_INK = "#35688a"
STREET_WIDTH, THINNEST, AREA_WIDTH = 1.7, 0.3, 0.55
COVER = 0.22  # the share of the ground that one layer's lines may hide


class Layer:
    """Features of one kind: points, lines or areas."""

    def __init__(
        self,
        name: str,
        shapes: Shapes,
        names: Texts,
        style: int = 0,
        widest: float = STREET_WIDTH,
        is_water: bool = False,
    ) -> None:
        self.name, self.shapes, self.names = name, shapes, names
        self.widest = widest
        self.kind = KINDS[shapely.get_dimensions(shapes[0])]
        self.is_water = is_water
        self.ink = WATER_INK if self.is_water else INKS[style % len(INKS)]
        self.dash = DASHES[style % len(DASHES)]
        self._tree, self._length = shapely.STRtree(shapes), shapely.length(shapes)

    @cached_property
    def streets(self) -> Streets:
        return Streets(self.shapes, self.names)

    def seen(self, frame: Frame) -> Ints:
        return np.sort(self._tree.query(shapely.box(*frame.bounds())))

    def marks(
        self, frame: Frame, ground: float, water: shapely.Geometry, opacity: float = 1.0
    ) -> list[Mark]:
        """Without names. The denser the lines on `ground` km², the finer, and then the fewer."""
        seen = self.seen(frame)
        if self.kind == POINTS:
            xy = shapely.get_coordinates(self.shapes[seen])
            return [Dots(xy, "#ffffff", 4), Dots(xy, self.ink, 2.8)]
        seen = seen[np.argsort(-self._length[seen], kind="stable")]
        seen, room = seen[self._length[seen] * frame.scale > 0.1], COVER * ground * frame.scale
        # Little of a very long line is in view.
        ink = THINNEST * np.cumsum(np.minimum(self._length[seen], frame.east - frame.west))
        if self.kind == AREAS:
            return self._areas(frame.cut(self.shapes[seen]), frame, water, (ink > room).any())
        shapes = frame.cut(self.shapes[seen[ink <= room]])
        width = np.clip(room / max(shapely.length(shapes).sum(), 1e-12), THINNEST, self.widest)
        if self.is_water:
            return [Stroke(shapes, SHORE_COLOUR, min(width, 0.6))]
        return [Stroke(shapes, "#ffffff", width, opacity=opacity)]

    def _areas(
        self, shapes: Shapes, frame: Frame, water: shapely.Geometry, dense: bool
    ) -> list[Mark]:
        if self.is_water:
            lakes = shapely.union_all(shapes)
            return [Fill(lakes, WATER_COLOUR), Stroke(lakes, SHORE_COLOUR, 0.3)]
        if dense:
            return [Stroke(shapes, self.ink, 0.15, opacity=0.5)]
        # Dashes would fill each other's gaps where two areas share a side.
        sides = shapely.union_all(sides_of(shapes))
        shore = water.simplify(0.3 / frame.scale).buffer(1.2 / frame.scale, quad_segs=1)
        sides = shapely.line_merge(sides.difference(shore))  # a shore has its own line
        return [Stroke(sides, self.ink, AREA_WIDTH, self.dash, 0.75, gives_way=True)]


def layers_of(references: Sequence[Reference]) -> list[Layer]:
    """In the order of painting: water, lines, areas, points."""
    layers: list[Layer] = []
    for reference in references:
        for kind in KINDS:
            shapes, names = reference.of_kind(kind)
            if not len(shapes):
                continue
            if kind == AREAS:
                shapes = sound(shapes)
            style = sum(layer.kind != LINES and not layer.is_water for layer in layers)
            layers.append(
                Layer(reference.caption, shapes, names, style, is_water=reference.is_water)
            )
    return sorted(
        layers, key=lambda one: (not one.is_water, (LINES, AREAS, POINTS).index(one.kind))
    )
