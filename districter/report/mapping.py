"""What a map of a plan shows and where, in local kilometres, for any way of drawing it."""

from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes
from districter.geo.blocks import Blocks
from districter.geo.dissolve import dissolve
from districter.plan.colours import district_colours
from districter.plan.measures.compactness import centres
from districter.plan.plan import Plan
from districter.progress import Progress
from districter.report.slivers import Slivers, sound

INK = "#26303a"
UNASSIGNED_COLOUR = "#e4e6e8"
WATER_COLOUR, SHORE_COLOUR = "#d9eaf4", "#6f9fbe"
DETAIL = 3000  # the map's width over the least that it shows


@dataclass(frozen=True, eq=False)
class MapLayout:
    """`shapes` and `colours` have an entry for each district, and a last for unassigned blocks."""

    shapes: Shapes  # polygons, or dots for units that are points
    water: shapely.Geometry  # lies over the shapes, and under their outlines; may be empty
    colours: list[str]
    dot_radius: float
    labels: list[tuple[str, float, float, float]]  # name, x, y and the radius that it has room in
    links: Floats
    bounds: tuple[float, float, float, float]
    span: float

    @property
    def scale_bar(self) -> float:
        """A round length of at most a fifth of the map."""
        return round_length(self.span / 5)


def lay_out(plan: Plan, progress: Progress, detail: float = DETAIL) -> MapLayout:
    blocks, group = plan.blocks, np.where(plan.labels < 0, plan.k, plan.labels)
    water = shapely.Polygon()
    if blocks.has_polygons:
        shapes, water = _areas(blocks, group, plan.k + 1, progress)
        west, south, east, north = shapely.total_bounds(shapes)
    else:
        (west, south), (east, north) = blocks.xy.min(axis=0), blocks.xy.max(axis=0)
    span = float(max(east - west, north - south)) or 1.0
    radius = 0.0
    if blocks.has_polygons:
        shapes, (water,) = (sound(shapely.simplify(one, span / detail)) for one in (shapes, water))
        used = ~shapely.is_empty(shapes[:-1])
        places, room = roomiest(land_of(shapes[:-1][used], water))
    else:
        radius = span * float(np.clip(0.2 / np.sqrt(len(blocks)), 0.002, 0.012))
        shapes = _dots(blocks.xy, group, plan.k + 1, radius * DETAIL / detail)
        used = ~shapely.is_empty(shapes[:-1])
        places = centres(plan)[used]
        room = np.sqrt(shapely.area(shapely.convex_hull(shapes[:-1][used]))) / 3
    names = np.array(plan.names, object)[used]
    return MapLayout(
        shapes=shapes,
        water=water,
        colours=[*district_colours(plan), UNASSIGNED_COLOUR],
        dot_radius=radius,
        labels=list(zip(names, *places.T.tolist(), room.tolist(), strict=True)),
        links=blocks.xy[blocks.links],
        bounds=(west - radius, south - radius, east + radius, north + radius),
        span=span,
    )


def land_of(shapes: Shapes, water: shapely.Geometry) -> Shapes:
    """Each shape less the water, or whole if it is next to all water."""
    shapes = sound(shapes)
    land = sound(shapely.difference(shapes, water))
    return np.where(shapely.area(land) > 1e-3 * shapely.area(shapes), land, shapes)


def roomiest(shapes: Shapes) -> tuple[Floats, Floats]:
    """The middle and the radius of the largest circle in each polygon."""
    tolerance = np.sqrt(shapely.area(shapes)) / 100 + 1e-9
    circles = shapely.maximum_inscribed_circle(
        sound(shapely.simplify(shapes, tolerance)), tolerance
    )
    return shapely.get_coordinates(circles)[::2], shapely.length(circles)


def round_length(most: float) -> float:
    """The greatest of 1, 2, 5, 10, 20… (or 0.5, 0.2…) that is not above `most`."""
    unit = 10.0 ** np.floor(np.log10(most))
    return float(max(step * unit for step in (1, 2, 5) if step * unit <= most * (1 + 1e-9)))


def rings_of(shape: shapely.Geometry) -> list[Floats]:
    """Shells anticlockwise and holes clockwise, so that any fill rule leaves the holes empty."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def _areas(
    blocks: Blocks, group: Ints, count: int, progress: Progress
) -> tuple[Shapes, shapely.Geometry]:
    """Each group's polygon and the water's, without slivers."""
    slivers = Slivers(blocks)
    shapes = blocks.projection.shapes(dissolve(blocks.packed, group, count, progress))
    for label, shape in enumerate(shapes):
        progress.check()
        shapes[label] = slivers.closed(shape, group == label)
    wet = dissolve(blocks.packed, np.where(blocks.water, 0, -1), 1, progress.quiet())
    return shapes, slivers.closed(blocks.projection.shapes(wet)[0], blocks.water)


def _dots(xy: Floats, group: Ints, count: int, radius: float) -> Shapes:
    """Each group's points, less those that another of its dots would hide."""
    cells = np.column_stack([group, np.round(xy / radius)])
    shown = np.unique(cells, axis=0, return_index=True)[1]
    dots = np.full(count, shapely.MultiPoint(), object)
    return shapely.multipoints(xy[shown], indices=group[shown], out=dots)
