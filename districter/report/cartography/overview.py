"""The map of a whole plan, or of a part with all its districts in colour."""

from collections.abc import Sequence

import numpy as np
import shapely

from districter.arrays import Floats
from districter.reading.layers.references import LINES
from districter.report.cartography.layers import Layer
from districter.report.cartography.lettering import Lettering
from districter.report.cartography.marks import Dots, Fill, Frame, Mark, Stroke, sides_of
from districter.report.mapping import INK, SHORE_COLOUR, WATER_COLOUR, MapLayout, land_of, roomiest

HATCH_COLOUR, LINK_DASH = "#8b949c", (0.1, 1.8)
STREET_SIZE = 5.2
REACH_KM = 0.02  # from a border to the street that it follows
CRAMPED = 4  # the radius in points below which a district disappears under its name
LEGIBLE = 60  # points to the kilometre from which a town's streets lie far enough apart for names


def overview(
    layout: MapLayout,
    frame: Frame,
    layers: Sequence[Layer] = (),
    letters: Lettering | None = None,
    insets: Sequence[Frame] = (),
    over: Sequence[Mark] = (),
) -> list[Mark]:
    """`letters`, if given, has names in place of the districts' own. `over` lies under names."""
    marks: list[Mark] = []
    borders = shapely.MultiLineString()
    if layout.dot_radius:
        xy, group = shapely.get_coordinates(layout.shapes, return_index=True)
        seen = frame.shows(xy)
        diameter = min(2 * layout.dot_radius * frame.scale, dot_size(frame, seen.sum()))
        marks += bare_layers(layers, frame)
        for one, colour in enumerate(layout.colours):
            marks.append(Dots(xy[seen & (group == one)], colour, diameter))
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
    marks += [*over, links(layout)]
    if letters is None:
        letters = Lettering(frame)
        _name_districts(letters, layout, insets)
        _name_other_pieces(letters, layout)
    letters.insets(insets)
    if layers:
        ground = None if layout.dot_radius else shapely.union_all(shapes)
        if frame.scale > LEGIBLE and ground:
            letters.streets(
                layers, STREET_SIZE, "bold", INK, border=borders, reach=REACH_KM, avoid=borders
            )
        letters.places(layers, borders)
        if frame.scale > LEGIBLE:
            letters.streets(layers, STREET_SIZE, "regular", INK, within=ground, avoid=borders)
    return letters.over(marks)


def dot_size(frame: Frame, count: int) -> float:
    return float(np.clip(0.5 * frame.width / np.sqrt(max(count, 1)), 2.4, 12))


def water(shape: shapely.Geometry) -> list[Mark]:
    return [Fill(shape, WATER_COLOUR), Stroke(shape, SHORE_COLOUR, 0.3)]


def links(layout: MapLayout) -> Mark:
    return Stroke(shapely.linestrings(layout.links), INK, 0.8, LINK_DASH)


def hatching(
    shape: shapely.Geometry, frame: Frame, colour: str = HATCH_COLOUR, width: float = 0.3
) -> Mark:
    """The usual grey is for what is in no district."""
    starts = np.arange(-frame.height, frame.width, 4)
    lines = [frame.at((x, 0), (x + frame.height, frame.height)) for x in starts]
    return Stroke(shapely.intersection(shapely.multilinestrings(lines), shape), colour, width)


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
    shown = letters.frame.shows(spots[:, :2])
    for inset in insets:
        enlarged = inset.shows(spots[:, :2])
        shown &= ~enlarged | (spots[:, 2] * letters.frame.scale >= CRAMPED)
    names = [label[0] for label, seen in zip(layout.labels, shown, strict=True) if seen]
    xy, room = spots[shown, :2], spots[shown, 2]
    largest = (11 if len(names) <= 20 else 8) * max(letters.frame.width / 550, 1)
    share = np.minimum(0.75, 2.2 / np.array([max(len(name), 1) for name in names]))
    letters.badges(names, xy, room, np.clip(share * room * letters.frame.scale, 6, largest))


def _name_other_pieces(letters: Lettering, layout: MapLayout) -> None:
    """Districts share colours, so each piece with room for it repeats its district's name."""
    if layout.dot_radius:
        return
    frame, shapes = letters.frame, layout.shapes[:-1]
    pieces, owner = shapely.get_parts(
        frame.cut(shapes[~shapely.is_empty(shapes)]), return_index=True
    )
    other = ~shapely.intersects_xy(pieces, *_spots(layout)[owner, :2].T)
    other &= shapely.area(pieces) * frame.scale**2 > 150
    xy, room = roomiest(land_of(pieces[other], layout.water))
    fits = (room * frame.scale > 1.5 * CRAMPED) & frame.shows(xy)
    names = [layout.labels[one][0] for one in owner[other][fits]]
    letters.badges(names, xy[fits], room[fits], np.full(len(names), 6.0))
