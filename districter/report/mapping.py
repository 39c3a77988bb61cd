"""What a map of a plan shows and where, in local kilometres, for any way of drawing it."""

from dataclasses import dataclass

import numpy as np
import shapely

from districter.arrays import Floats, Ints, Shapes
from districter.geo.dissolve import dissolve
from districter.plan.colours import district_colours
from districter.plan.measures.compactness import centres
from districter.plan.plan import Plan
from districter.progress import Progress

INK = "#26303a"
UNASSIGNED_COLOUR = "#e4e6e8"
DETAIL = 3000  # the map's width over the least that it shows


@dataclass(frozen=True, eq=False)
class MapLayout:
    """`shapes` and `colours` have an entry for each district, and a last for unassigned blocks."""

    shapes: Shapes  # polygons, or dots for units that are points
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


def lay_out(plan: Plan, progress: Progress) -> MapLayout:
    blocks, group = plan.blocks, np.where(plan.labels < 0, plan.k, plan.labels)
    if blocks.has_polygons:
        shapes = blocks.projection.shapes(dissolve(blocks.shapes, group, plan.k + 1, progress))
        west, south, east, north = shapely.total_bounds(shapes)
    else:
        (west, south), (east, north) = blocks.xy.min(axis=0), blocks.xy.max(axis=0)
    span = float(max(east - west, north - south)) or 1.0
    radius = 0.0
    if blocks.has_polygons:
        shapes = shapely.simplify(shapes, span / DETAIL)
        used = ~shapely.is_empty(shapes[:-1])
        circles = shapely.maximum_inscribed_circle(shapes[:-1][used], span / 1000)
        places, room = shapely.get_coordinates(circles)[::2], shapely.length(circles)
    else:
        radius = span * float(np.clip(0.2 / np.sqrt(len(blocks)), 0.002, 0.012))
        shapes = _dots(blocks.xy, group, plan.k + 1, radius)
        used = ~shapely.is_empty(shapes[:-1])
        places = centres(plan)[used]
        room = np.sqrt(shapely.area(shapely.convex_hull(shapes[:-1][used]))) / 3
    names = np.array(plan.names, object)[used]
    return MapLayout(
        shapes=shapes,
        colours=[*district_colours(plan), UNASSIGNED_COLOUR],
        dot_radius=radius,
        labels=list(zip(names, *places.T.tolist(), room.tolist(), strict=True)),
        links=blocks.xy[blocks.links],
        bounds=(west - radius, south - radius, east + radius, north + radius),
        span=span,
    )


def round_length(most: float) -> float:
    """The greatest of 1, 2, 5, 10, 20… (or 0.5, 0.2…) that is not above `most`."""
    unit = 10.0 ** np.floor(np.log10(most))
    return float(max(step * unit for step in (1, 2, 5) if step * unit <= most * (1 + 1e-9)))


def rings_of(shape: shapely.Geometry) -> list[Floats]:
    """Shells anticlockwise and holes clockwise, so that any fill rule leaves the holes empty."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def _dots(xy: Floats, group: Ints, count: int, radius: float) -> Shapes:
    """Each group's points, less those that another of its dots would hide."""
    cells = np.column_stack([group, np.round(xy / radius)])
    shown = np.unique(cells, axis=0, return_index=True)[1]
    dots = np.full(count, shapely.MultiPoint(), object)
    return shapely.multipoints(xy[shown], indices=group[shown], out=dots)
