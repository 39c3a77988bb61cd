"""What a map of the changes from a baseline shows."""

from dataclasses import dataclass

import numpy as np
import shapely

from districter.geo.dissolve import dissolve
from districter.plan.measures.scorecard import Scorecard
from districter.progress import Progress
from districter.report.mapping import DETAIL, MapLayout, lay_out


@dataclass(frozen=True)
class Changes:
    """In local kilometres. Units that are points have no districts `before`."""

    baseline: str
    moved: shapely.Geometry
    before: shapely.Geometry


def changes_in(card: Scorecard, layout: MapLayout, progress: Progress) -> Changes | None:
    """None without a baseline, or if nothing has moved."""
    if card.other is None or card.comparison is None or not card.comparison.blocks:
        return None
    blocks, moved = card.plan.blocks, card.comparison.is_moved
    baseline = card.other.origin or "the other plan"
    if layout.dot_radius:
        return Changes(baseline, shapely.multipoints(blocks.xy[moved]), shapely.MultiPolygon())
    shape = blocks.projection.shapes(dissolve(blocks.packed, np.where(moved, 0, -1), 1, progress))
    before = lay_out(card.other, progress).shapes[:-1]
    return Changes(
        baseline,
        shapely.simplify(shape[0], layout.span / DETAIL),
        shapely.multipolygons(shapely.get_parts(before[~shapely.is_empty(before)])),
    )
