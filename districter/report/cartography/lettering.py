"""The names on one map. Each keeps clear of those that were written before it."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from districter.arrays import Floats, Shapes, Texts
from districter.reading.layers.references import AREAS, LINES, POINTS
from districter.report.cartography.fonts import shortened, width_of
from districter.report.cartography.insets import LETTERS
from districter.report.cartography.layers import Layer
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke, Text
from districter.report.label_boxes import Label, boxes_of, choose, lie_within, polygons_of
from districter.report.mapping import INK, roomiest
from districter.report.slivers import sound

EDGE = 2  # points that stay free along the frame
PLACE_SIZE, LEADING = 7.0, 1.2
LONGEST_BADGE = 110
INSET_COLOUR = "#b3261e"


class Lettering:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.taken: list[Label] = []
        self.marks: list[Mark] = []
        self._outlines: list[Mark] = []

    def over(self, marks: Sequence[Mark]) -> list[Mark]:
        """The finished map: these marks, and the names on top."""
        names = shapely.union_all(polygons_of(boxes_of(self.taken)))
        spared = [
            replace(mark, shape=shapely.difference(mark.shape, names))
            if isinstance(mark, Stroke) and mark.gives_way
            else mark
            for mark in (*marks, *self._outlines)
        ]
        return [*spared, *self.marks]

    def insets(self, frames: Sequence[Frame]) -> None:
        """A lettered outline of each part that is shown again enlarged."""
        outlines = np.array([shapely.box(*frame.bounds()) for frame in frames], object)
        self._outlines.append(Stroke(shapely.boundary(outlines), INSET_COLOUR, 0.7, gives_way=True))
        corners = np.array([(frame.west, frame.north) for frame in frames]).reshape(-1, 2)
        corners = np.clip(corners, self.frame.bounds(8)[:2], self.frame.bounds(8)[2:])
        sizes, count = np.full(len(frames), 7.5), len(frames)
        self.badges(
            [*LETTERS[:count]], corners, sizes / self.frame.scale, sizes, [INSET_COLOUR] * count
        )

    def badges(
        self,
        names: Sequence[str],
        xy: Floats,
        room: Floats,
        sizes: Floats,
        rims: Sequence[str] | None = None,
    ) -> None:
        """Districts' names. One that finds its place taken moves aside, with a line back to it."""
        if not len(names):
            return
        scale = self.frame.scale
        texts = [shortened(n, LONGEST_BADGE, s, "bold") for n, s in zip(names, sizes, strict=True)]
        widths = sizes * [width_of(text, 1, "bold") for text in texts]
        heights = 1.45 * sizes / scale
        widths = np.maximum((widths + 0.75 * sizes) / scale, heights)
        waiting, leaders, badges = np.argsort(room, kind="stable"), [], []
        for ring in range(60):
            shifts = _ring(ring) * 0.65 * sizes.min() / scale
            which = np.repeat(waiting, len(shifts))
            places = xy[which] + np.tile(shifts, (len(waiting), 1))
            for label in self._pick(which, places, widths[which], heights[which]):
                one = int(label.text)
                waiting = waiting[waiting != one]
                if np.hypot(*(xy[one] - label[1:3])) > room[one]:
                    leaders.append([xy[one], label[1:3]])
                badges += _badge(
                    label._replace(text=texts[one]), sizes[one], rims[one] if rims else None
                )
            if not len(waiting):
                break
        if leaders:
            ends = np.array(leaders)
            self.marks += [Stroke(shapely.linestrings(ends), INK, 0.4), Dots(ends[:, 0], INK, 1.6)]
        self.marks += badges

    def streets(
        self, layers: Sequence[Layer], size: float, face: str, colour: str, **where: Any
    ) -> None:
        """`where` is as for `Streets.place`."""
        for layer in (one for one in reversed(layers) if one.kind == LINES):  # the topmost first
            style = (size, "italic", layer.ink) if layer.is_water else (size, face, colour)
            labels = layer.streets.place(
                self.frame.bounds(EDGE),
                self.frame.scale,
                partial(_with_margin, size=size, face=style[1]),
                1.05 * size,
                self.taken,
                **where,
            )
            self.taken += labels
            self.marks += [Text(one.text, one.x, one.y, *style, one.angle) for one in labels]

    def places(self, layers: Sequence[Layer], avoid: shapely.Geometry) -> None:
        """The names of points, and of the areas that have room for theirs."""
        shapely.prepare(avoid)
        for layer in layers:
            seen = layer.seen(self.frame)
            seen = seen[layer.names[seen] != ""]
            if layer.kind == AREAS:
                shown = shapely.box(*self.frame.bounds())
                seen = seen[shapely.area(layer.shapes[seen]) * self.frame.scale**2 > 900]
                areas = sound(shapely.intersection(self.frame.cut(layer.shapes[seen]), shown))
                order = np.argsort(-shapely.area(areas), kind="stable")
                order = order[shapely.area(areas[order]) * self.frame.scale**2 > 900]
                self._places(layer, layer.names[seen[order]], areas[order], avoid)
            elif layer.kind == POINTS:
                self._places(layer, layer.names[seen], layer.shapes[seen], avoid)

    def _places(self, layer: Layer, names: Texts, shapes: Shapes, avoid: shapely.Geometry) -> None:
        if not len(names):
            return
        size, scale = PLACE_SIZE, self.frame.scale
        lines = [textwrap.wrap(name, 17, break_long_words=False) or [""] for name in names]
        widths = np.array([max(width_of(line, size, "italic") for line in one) for one in lines])
        boxes = np.column_stack([widths + 3, [len(one) * LEADING * size for one in lines]]) / scale
        if layer.kind == AREAS:
            rings = np.concatenate([_ring(ring) for ring in range(4)]) * 1.5 * size / scale
            places = roomiest(shapes)[0][:, None] + rings
        else:
            sides = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]) * (boxes[:, None] / 2 + 2 / scale)
            places = shapely.get_coordinates(shapely.point_on_surface(shapes))[:, None] + sides
        which, places = np.repeat(np.arange(len(names)), places.shape[1]), places.reshape(-1, 2)
        outlines = polygons_of(np.column_stack([places, 0 * which, boxes[which]]))
        fits = ~shapely.intersects(avoid, outlines)
        if layer.kind == AREAS:
            shapely.prepare(shapes)
            fits &= shapely.contains(shapes[which], outlines)
        for label in self._pick(which[fits], places[fits], *boxes[which[fits]].T):
            rows = lines[int(label.text)]
            for row, line in enumerate(rows):
                y = label.y + ((len(rows) - 1) / 2 - row) * LEADING * size / scale
                self.marks.append(Text(line, label.x, y, size, "italic", layer.ink))

    def _pick(self, which: np.ndarray, xy: Floats, widths: Floats, heights: Floats) -> list[Label]:
        """At most one level box for each number in `which`, which becomes its text."""
        boxes = np.column_stack([xy, np.zeros(len(xy)), widths, heights])
        inside = lie_within(boxes, self.frame.bounds(EDGE))
        # Numbered, so that neither a namesake nor a street called "7" counts as its repeat.
        others = [label._replace(text="") for label in self.taken]
        numbers = which[inside].astype(str).astype(object)
        chosen = choose(numbers, boxes[inside], others, 0.5 / self.frame.scale, np.inf)
        self.taken += [label._replace(text="") for label in chosen]
        return chosen


def _with_margin(text: str, size: float, face: str) -> float:
    return width_of(text, size, face) + size / 2


def _ring(radius: int) -> Floats:
    turns = np.linspace(0, 2 * np.pi, min(6 * radius, 24) or 1, endpoint=False)
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])


def _badge(label: Label, size: float, rim: str | None) -> list[Mark]:
    half = (label.width - label.height) / 2
    spine = shapely.LineString([(label.x - half, label.y), (label.x + half, label.y)])
    pill = spine.buffer(label.height / 2, quad_segs=8)
    edge = [Stroke(pill, rim, 1.5)] if rim else []
    text = Text(label.text, label.x, label.y, float(size), "bold")
    return [Fill(pill, "#ffffff", 1 if rim else 0.88), *edge, text]
