"""The map of one district, with its streets and its neighbours."""

from collections.abc import Sequence
from functools import cached_property
from math import dist

import numpy as np
import shapely

from districter.arrays import Bools, Floats, Shapes
from districter.geo.blocks import Blocks
from districter.geo.shapes.packed import BATCH
from districter.plan.plan import Plan
from districter.reading.layers.references import LINES
from districter.report.cartography import overview
from districter.report.cartography.layers import Layer
from districter.report.cartography.lettering import Lettering
from districter.report.cartography.marks import (
    Dots,
    Fill,
    Frame,
    Mark,
    Stroke,
    Text,
    blend,
    sides_of,
)
from districter.report.mapping import INK, WATER_COLOUR, MapLayout, land_of, roomiest
from districter.report.slivers import sound

OWN_COLOUR, OTHERS_COLOUR, OTHERS_BORDER = "#f8e4b8", "#e1e2df", "#7d858c"
STREET_INK, OUTER_INK = "#3d4650", "#626a72"
MARGIN, RIBBON, RIBBON_OPACITY, BORDER_WIDTH = 24, 4.5, 0.6, 1.3
NEAR = 70  # points within which a name tells which street a stretch of border follows
WORTH_CROPPING = 1.2  # the gain in scale for which open water is left off the page


class Closeups:
    def __init__(self, plan: Plan, layout: MapLayout, layers: Sequence[Layer]) -> None:
        self.plan, self.layout, self.layers = plan, layout, layers
        # Where there are no streets to go by, the blocks' own outlines show their pattern.
        self.shows_blocks = not layout.dot_radius and not any(
            layer.kind == LINES and not layer.is_water for layer in layers
        )

    def frame(self, district: int, width: float, height: float) -> Frame:
        shape = self.layout.shapes[district]
        if self.layout.dot_radius:
            spacing = self.layout.span / np.sqrt(len(self.plan.blocks))  # around a lone point
            shape = shape.envelope.buffer(
                self.layout.dot_radius if shape.envelope.length else spacing
            )
        whole = Frame.around(shape.bounds, width, height, MARGIN)
        dry = land_of(np.array([shape]), self.layout.water)[0]
        land = Frame.around(dry.bounds, width, height, MARGIN)
        return land if land.scale > WORTH_CROPPING * whole.scale else whole

    def marks(self, district: int, frame: Frame, insets: Sequence[Frame] = ()) -> list[Mark]:
        if self.layout.dot_radius:
            return self._of_points(district, frame)
        shapes = frame.cut(self.layout.shapes)
        own, others = shapes[district], np.delete(shapes, district)
        border = shapely.multilinestrings(sides_of(shapes[[district]]))
        marks: list[Mark] = [Fill(shape, OTHERS_COLOUR) for shape in others]
        marks += [Fill(own, OWN_COLOUR), overview.hatching(shapes[-1], frame)]
        lakes = frame.cut(np.array([self.layout.water]))[0]
        marks += overview.water(lakes)
        marks.append(
            Fill(sound(own.intersection(lakes))[0], blend(WATER_COLOUR, "#3f8fc4", 0.5), 0.3)
        )
        ribbon = own.difference(own.buffer(-RIBBON / frame.scale, quad_segs=3))
        for layer in [*(self._outlines(frame) if self.shows_blocks else []), *self.layers]:
            marks += layer.marks(frame, shapely.area(shapes).sum() - lakes.area, lakes)
        marks.append(Fill(ribbon, self.layout.colours[district], RIBBON_OPACITY))
        marks += [
            Stroke(sides_of(others), OTHERS_BORDER, 0.7, gives_way=True),
            overview.links(self.layout),
        ]
        marks.append(Stroke(border, INK, BORDER_WIDTH))

        letters, clear = Lettering(frame), border.buffer(0.3 / frame.scale, quad_segs=1)
        along = {"border": border, "reach": overview.REACH_KM, "avoid": clear}
        letters.streets(self.layers, 6, "bold", INK, **along)
        letters.streets(self.layers, 4.6, "bold", INK, repeat=50, **along)  # for what is left
        letters.insets(insets)
        shown = shapely.intersection(shapes[:-1], shapely.box(*frame.bounds()))
        self._name_districts(letters, land_of(shown, lakes), district)
        letters.places(self.layers, clear)
        street = (self.layers, overview.STREET_SIZE, "regular")
        letters.streets(*street, STREET_INK, within=own, avoid=clear)
        letters.streets(*street, OUTER_INK, within=shapely.union_all(others), avoid=clear)
        return letters.over(marks)

    def unnamed(self, district: int, frame: Frame, marks: Sequence[Mark]) -> Floats:
        """Where the border follows a street whose name found no room on this map."""
        border = shapely.multilinestrings(sides_of(frame.cut(self.layout.shapes[[district]])))
        written: dict[str, list[tuple[float, float]]] = {}
        for mark in marks:
            if isinstance(mark, Text):
                written.setdefault(mark.text, []).append((mark.x, mark.y))
        places = [
            place
            for layer in self.layers
            if layer.kind == LINES
            for name, place, length in layer.streets.followed(border, overview.REACH_KM)
            if all(
                dist(place, at) > NEAR / frame.scale + length / 2 for at in written.get(name, [])
            )
        ]
        return np.array(places).reshape(-1, 2)

    def _name_districts(self, letters: Lettering, shown: Shapes, district: int) -> None:
        which = np.flatnonzero(shapely.area(shown) * letters.frame.scale**2 > 60)
        xy, room = roomiest(shown[which])
        kept = (room * letters.frame.scale > 9) | np.isin(which, self.neighbours(district))
        kept |= which == district
        self._badges(letters, which[kept], xy[kept], room[kept], district)

    def _badges(
        self, letters: Lettering, which: np.ndarray, xy: np.ndarray, room: np.ndarray, own: int
    ) -> None:
        names, rims = ([one[i] for i in which] for one in (self.plan.names, self.layout.colours))
        letters.badges(names, xy, room, np.where(which == own, 14.0, 9.5), rims)

    def _of_points(self, district: int, frame: Frame) -> list[Mark]:
        xy, labels, colours = self.plan.blocks.xy, self.plan.labels, self.layout.colours
        seen = frame.shows(xy)
        diameter = overview.dot_size(frame, seen.sum())
        marks, which = overview.bare_layers(self.layers, frame), np.unique(labels[seen])
        for other in which[which != district]:
            pale = blend(colours[other], "#ffffff", 0.35) if other >= 0 else overview.HATCH_COLOUR
            marks.append(Dots(xy[seen & (labels == other)], pale, 0.8 * diameter))
        own = xy[labels == district]
        marks += [Dots(own, INK, 1.2 * diameter), Dots(own, colours[district], diameter)]
        letters, which = Lettering(frame), which[which >= 0]
        middles = np.array([np.median(xy[seen & (labels == one)], axis=0) for one in which])
        self._badges(letters, which, middles, np.full(len(which), 20 / frame.scale), district)
        letters.places(self.layers, shapely.Point())
        letters.streets(self.layers, overview.STREET_SIZE, "regular", STREET_INK)
        return letters.over([*marks, overview.links(self.layout)])

    def neighbours(self, district: int) -> list[int]:
        a, b = self._touching
        return sorted([*b[a == district].tolist(), *a[b == district].tolist()])

    @cached_property
    def _touching(self) -> tuple[np.ndarray, np.ndarray]:
        graph = self.plan.blocks.graph.merged(self.plan.labels, self.plan.k)
        return graph.a, graph.b

    def _outlines(self, frame: Frame) -> list[Layer]:
        """Those of a large region are too many to keep, so each map makes its own."""
        blocks = self.plan.blocks
        if not blocks.packed.is_large:
            return self._all_outlines
        box = np.reshape(frame.bounds(), (2, 2))
        beyond = np.abs(blocks.xy - box.mean(axis=0)) - np.diff(box, axis=0) / 2
        return _outlines(
            blocks, (beyond.max(axis=1) < blocks.perimeter / 2) | blocks.packed.has_parts
        )

    @cached_property
    def _all_outlines(self) -> list[Layer]:
        return _outlines(self.plan.blocks, np.ones(len(self.plan.blocks), bool))


def _outlines(blocks: Blocks, chosen: Bools) -> list[Layer]:
    dry = np.flatnonzero(chosen & (~blocks.water | blocks.water.all()))
    batches = np.split(dry, range(BATCH, len(dry), BATCH))
    sides = np.concatenate(
        [shapely.boundary(blocks.projection.shapes(blocks.shapes_of(some))) for some in batches]
    )
    return [Layer("", sides, np.full(len(sides), "", object), widest=0.8)] if len(dry) else []
