"""Closing the gaps that blocks leave between them, which a map would outline as specks."""

import numpy as np
import shapely

from districter.arrays import Bools, Shapes
from districter.geo.blocks import Blocks
from districter.geo.shapes.nearby import holding

# A gap is a sliver if it is narrower than this share of a typical block. One that is open at an
# end must also be narrower than any street, since closing it moves the outline.
SHARE, WIDEST_CRACK_KM = 0.03, 0.01


class Slivers:
    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self._hole = SHARE * float(np.sqrt(np.median(blocks.area)))
        self._crack = min(self._hole, WIDEST_CRACK_KM)
        self._thin = np.flatnonzero(2 * blocks.area < self._crack * blocks.perimeter)
        self._thin_shapes = sound(blocks.projection.shapes(blocks.shapes_of(self._thin)))

    def closed(self, shape: shapely.Geometry, members: Bools) -> shapely.Geometry:
        """The union `shape` of some blocks, without holes and cracks that hold no other block."""
        shape = self._filled(sound(shape)[0], members)
        shape = sound(shape.simplify(self._crack / 20))[0]
        wide = shape.buffer(self._crack / 2, join_style="mitre")
        closed = sound(wide.buffer(-self._crack / 2, join_style="mitre"))[0]
        if len(shapely.get_parts(closed)) != len(shapely.get_parts(shape)):
            closed = closed.union(shape)  # shrinking can lose a part that is itself thin
        closed = self._filled(closed, members)  # a crack that closed at its mouth
        others = self._thin_shapes[~members[self._thin]]
        shapely.prepare(closed)
        others = others[shapely.contains(closed, shapely.point_on_surface(others))]
        return sound(closed.difference(shapely.union_all(others)))[0] if len(others) else closed

    def _filled(self, shape: shapely.Geometry, members: Bools) -> shapely.Geometry:
        rings, part = shapely.get_rings(shapely.get_parts(shape), return_index=True)
        areas = shapely.polygons(rings)
        thin = 2 * shapely.area(areas) < self._hole * shapely.length(rings)
        holes = np.flatnonzero(thin & (np.diff(part, prepend=-1) == 0))
        if len(holes):
            inside = shapely.point_on_surface(areas[holes])
            hole, block = holding(
                self._blocks.packed, shapely.transform(inside, self._blocks.projection.back)
            )
            gaps = np.delete(holes, hole[~members[block]])
            shape = shapely.multipolygons(
                shapely.polygons(np.delete(rings, gaps), indices=np.delete(part, gaps))
            )
            shape = shapely.get_parts(shape)[0] if part[-1] == 0 else shape
        return sound(shape)[0]


def sound(shapes: shapely.Geometry | Shapes) -> Shapes:
    """Valid polygons and nothing else, whatever cutting or simplifying has left of them."""
    shapes = np.array(shapes, object, ndmin=1)
    kinds = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    for place in np.flatnonzero(
        ~np.isin(shapely.get_type_id(shapes), kinds) | ~shapely.is_valid(shapes)
    ):
        mended = shapely.make_valid(shapes[place], method="structure", keep_collapsed=False)
        parts = shapely.get_parts(shapely.get_parts(mended))
        shapes[place] = shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
    return shapes
