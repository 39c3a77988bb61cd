"""The map of a whole plan, or of a part with all its districts in colour."""

from collections.abc import Sequence

import numpy as np
import shapely

from districter.arrays import Floats
from districter.reading.references import LINES
from districter.report.cartography.layers import Layer
from districter.report.cartography.lettering import Lettering
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke, sides_of
from districter.report.mapping import INK, SHORE_COLOUR, WATER_COLOUR, MapLayout

HATCH_COLOUR, LINK_DASH = "#8b949c", (0.1, 1.8)
STREET_INK, STREET_SIZE = "#3d4650", 5.2
CRAMPED = 4  # the radius in points below which a district disappears under its name
LEGIBLE = 60  # points to the kilometre from which a town's streets lie far enough apart for names


def overview(
    layout: MapLayout,
    frame: Frame,
    layers: Sequence[Layer] = (),
    letters: Lettering | None = None,
    insets: Sequence[Frame] = (),
) -> list[Mark]:
    """`letters`, if given, has the names that stand for the districts' own."""
    marks: list[Mark] = []
    borders = shapely.MultiLineString()
    if layout.dot_radius:
        diameter = min(2 * layout.dot_radius * frame.scale, 9)
        marks += bare_layers(layers, frame)
        for shape, colour in zip(layout.shapes, layout.colours, strict=True):
            marks.append(Dots(shapely.get_coordinates(shape), colour, diameter))
    else:
        shapes = frame.cut(layout.shapes)
        borders = shapely.multilinestrings(sides_of(shapes))
        marks += map(Fill, shapes, layout.colours)
        lakes = frame.cut(np.array([layout.water]))[0]
        marks += [hatching(shapes[-1], frame), *water(lakes)]
        for layer in layers:
            marks += layer.marks(
                frame,
                shapely.area(shapes).sum() - lakes.area,
                lakes,
                0.75 if frame.scale > LEGIBLE else 0.4,
            )
        marks.append(Stroke(borders, INK, 0.7))
    marks.append(links(layout))
    if letters is None:
        letters = Lettering(frame)
        _name_districts(letters, layout, insets)
    letters.insets(insets)
    if layers:
        ground = None if layout.dot_radius else shapely.union_all(shapes)
        street = (layers, STREET_SIZE, "regular", STREET_INK)
        if frame.scale > LEGIBLE and ground:
            letters.streets(*street, border=borders, reach=0.02, avoid=borders)
        letters.places(layers, borders)
        if frame.scale > LEGIBLE:
            letters.streets(*street, within=ground, avoid=borders)
    return letters.over(marks)


def water(shape: shapely.Geometry) -> list[Mark]:
    return [Fill(shape, WATER_COLOUR), Stroke(shape, SHORE_COLOUR, 0.3)]


def links(layout: MapLayout) -> Mark:
    return Stroke(shapely.linestrings(layout.links), INK, 0.8, LINK_DASH)


def hatching(shape: shapely.Geometry, frame: Frame) -> Mark:
    """For what is in no district."""
    starts = np.arange(-frame.height, frame.width, 4)
    lines = [frame.at((x, 0), (x + frame.height, frame.height)) for x in starts]
    return Stroke(shapely.intersection(shapely.multilinestrings(lines), shape), HATCH_COLOUR, 0.3)


def bare_layers(layers: Sequence[Layer], frame: Frame) -> list[Mark]:
    """Points colour no ground, so white streets get a grey one."""
    whole = shapely.box(*frame.bounds())
    marks = [mark for layer in layers for mark in layer.marks(frame, whole.area, shapely.Polygon())]
    has_streets = any(layer.kind == LINES for layer in layers)
    return [Fill(whole, "#ebebe8"), *marks] if has_streets else marks


def cramped(layout: MapLayout, frame: Frame) -> Floats:
    """The places of the districts that are too small for their names."""
    spots = _spots(layout)
    return spots[spots[:, 2] * frame.scale < CRAMPED, :2]


def _spots(layout: MapLayout) -> Floats:
    return np.array([label[1:] for label in layout.labels]).reshape(-1, 3)


def _name_districts(letters: Lettering, layout: MapLayout, insets: Sequence[Frame]) -> None:
    spots = _spots(layout)
    shown = shapely.contains_xy(shapely.box(*letters.frame.bounds()), *spots[:, :2].T)
    for inset in insets:
        enlarged = shapely.contains_xy(shapely.box(*inset.bounds()), *spots[:, :2].T)
        shown &= ~enlarged | (spots[:, 2] * letters.frame.scale >= CRAMPED)
    names = [label[0] for label, seen in zip(layout.labels, shown, strict=True) if seen]
    xy, room = spots[shown, :2], spots[shown, 2]
    largest = 11 if len(names) <= 20 else 8
    share = np.minimum(0.75, 2.2 / np.array([max(len(name), 1) for name in names]))
    letters.badges(names, xy, room, np.clip(share * room * letters.frame.scale, 6, largest))
