"""Closing the gaps that blocks leave between them, which a map would outline as specks."""

import numpy as np
import shapely

from districter.arrays import Bools, Shapes
from districter.geo.blocks import Blocks

# A gap is a sliver if it is narrower than this share of a typical block, and than any street.
SHARE, WIDEST_KM = 0.03, 0.01


class Slivers:
    def __init__(self, blocks: Blocks) -> None:
        self.width = min(SHARE * float(np.sqrt(np.median(blocks.area))), WIDEST_KM)
        self._thin = np.flatnonzero(2 * blocks.area < self.width * blocks.perimeter)
        self._shapes: Shapes = shapely.make_valid(
            blocks.projection.shapes(blocks.shapes[self._thin])
        )

    def closed(self, shape: shapely.Geometry, members: Bools) -> shapely.Geometry:
        """The union `shape` of some blocks, without holes and cracks that hold no other block."""
        shape = shapely.make_valid(shape, method="structure", keep_collapsed=False)
        shape = shape.simplify(self.width / 20)
        wide = shape.buffer(self.width / 2, join_style="mitre")
        closed = wide.buffer(-self.width / 2, join_style="mitre")
        if len(shapely.get_parts(closed)) != len(shapely.get_parts(shape)):
            closed = closed.union(shape)  # shrinking can lose a part that is itself thin
        others = self._shapes[~members[self._thin]]
        shapely.prepare(closed)
        others = others[shapely.contains(closed, shapely.point_on_surface(others))]
        return closed.difference(shapely.union_all(others)) if len(others) else closed
