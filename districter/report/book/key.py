"""The key to a map's symbols."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from districter.reading.layers.references import AREAS, LINES
from districter.report.book.pen import Pen
from districter.report.cartography import closeup, overview
from districter.report.cartography.layers import AREA_WIDTH, STREET_WIDTH, Layer
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke
from districter.report.mapping import INK, SHORE_COLOUR, UNASSIGNED_COLOUR, WATER_COLOUR, MapLayout

WIDTH, SIZE = 18, 7
SAMPLE = Frame(0, 0, WIDTH, 8, 1)
PATCH, LINE = shapely.box(*SAMPLE.bounds()), shapely.LineString([(0, 4), (WIDTH, 4)])
SPOT = np.array([[WIDTH / 2, 4]])


class Entry(NamedTuple):
    name: str
    sample: list[Mark]

    def draw(self, pen: Pen, x: float, y: float, room: float) -> None:
        pen.map(self.sample, SAMPLE, x, y - 1.5)
        pen.text(self.name, x + WIDTH + 5, y, SIZE, room=room - WIDTH - 5)


def overview_key(layout: MapLayout, frame: Frame, layers: Sequence[Layer]) -> list[Entry]:
    if layout.dot_radius:
        first = Entry("A block, in its district's colour", [Dots(SPOT, layout.colours[0], 4)])
    else:
        first = Entry("District border", [Stroke(LINE, INK, 0.7)])
    return [first, *_shared(layout, frame, layers, UNASSIGNED_COLOUR)]


def closeup_key(maps: closeup.Closeups, district: int, frame: Frame) -> list[Entry]:
    layout, colour = maps.layout, maps.layout.colours[district]
    if layout.dot_radius:
        entries = [Entry("A block of this district", [Dots(SPOT, INK, 5), Dots(SPOT, colour, 4.2)])]
    else:
        ribbon = Fill(shapely.box(0, 3, WIDTH, 7), colour, closeup.RIBBON_OPACITY)
        border = Stroke(shapely.LineString([(0, 7.3), (WIDTH, 7.3)]), INK, closeup.BORDER_WIDTH)
        others: list[Mark] = [
            Fill(PATCH, closeup.OTHERS_COLOUR),
            Stroke(LINE, closeup.OTHERS_BORDER, 0.7),
        ]
        entries = [
            Entry(
                "This district and its border", [Fill(PATCH, closeup.OWN_COLOUR), ribbon, border]
            ),
            *([Entry("Other districts", others)] if maps.plan.k > 1 else []),
        ]
    if maps.shows_blocks:
        entries.append(Entry("Edge of a block", _street()))
    return [*entries, *_shared(layout, frame, maps.layers, overview.HATCH_COLOUR)]


def _shared(layout: MapLayout, frame: Frame, layers: Sequence[Layer], grey: str) -> list[Entry]:
    """Only what the map shows."""
    shows: Callable[[shapely.Geometry], bool] = shapely.box(*frame.bounds()).intersects
    entries = []
    layers = [layer for layer in layers if len(layer.seen(frame))]
    if shows(layout.water) or any(layer.is_water for layer in layers):
        entries.append(
            Entry("Water", [Fill(PATCH, WATER_COLOUR), Stroke(PATCH, SHORE_COLOUR, 0.6)])
        )
    if shows(layout.shapes[-1]):
        hatched = [Fill(PATCH, UNASSIGNED_COLOUR), overview.hatching(PATCH, SAMPLE)]
        entries.append(
            Entry("In no district", [Dots(SPOT, grey, 4)] if layout.dot_radius else hatched)
        )
    if shows(shapely.MultiLineString(list(layout.links))):
        entries.append(Entry("Counted as touching", [Stroke(LINE, INK, 0.8, overview.LINK_DASH)]))
    for layer in layers:
        if layer.is_water:
            continue
        if layer.kind == AREAS:
            entries.append(Entry(layer.name, [Stroke(LINE, layer.ink, AREA_WIDTH, layer.dash)]))
        else:
            sample = _street() if layer.kind == LINES else [Dots(SPOT, layer.ink, 2.8)]
            entries.append(Entry(layer.name, [*sample]))
    return entries


def _street() -> list[Mark]:
    return [Fill(PATCH, closeup.OWN_COLOUR), Stroke(LINE, "#ffffff", STREET_WIDTH)]
