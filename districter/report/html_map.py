"""The report's map and its enlarged details, in the units of an SVG image."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from districter.arrays import Bools, Floats
from districter.geo.columns.attributes import places_of
from districter.plan.measures.scorecard import Scorecard
from districter.progress import Progress
from districter.report.changes import changes_in
from districter.report.mapping import MapLayout, rings_of

SIZE, MARGIN = 1000, 16
MOST_MARKS = 60
CRAMPED = 11  # the radius that a label needs
DETAIL_SIZE, WIDEST_DETAIL, NARROWEST_DETAIL = 500, 170, 70
DETAIL_NAMES = "ABCD"


@dataclass(frozen=True)
class Detail:
    name: str
    x: float
    y: float
    side: float
    labels: list[tuple[str, float, float, float]]


def report_map(card: Scorecard, layout: MapLayout, progress: Progress) -> dict[str, Any]:
    west, south, east, north = layout.bounds
    scale, blocks = SIZE / layout.span, card.plan.blocks
    # A narrow region is centred in a frame wide enough for its labels and scale bar.
    width = max((east - west) * scale, 0.6 * SIZE) + 2 * MARGIN
    origin = np.array([(west + east) / 2 - width / 2 / scale, north + MARGIN / scale])

    def placed(xy: Floats) -> list[list[float]]:
        return ((xy - origin) * (scale, -scale)).round(1).tolist()

    def path(shape: shapely.Geometry) -> str:
        if layout.dot_radius:
            return "".join(f"M{x:g} {y:g}h0" for x, y in placed(shapely.get_coordinates(shape)))
        rings = (" ".join(f"{x:g} {y:g}" for x, y in placed(ring)) for ring in rings_of(shape))
        return "".join(f"M{ring}Z" for ring in rings)

    titles = [*(f"District {name}" for name in card.plan.names), "In no district"]
    marked = [*card.strays["block"], *card.unassigned["block"]][:MOST_MARKS]
    inside = shapely.point_on_surface(
        blocks.shapes_of(places_of(np.array(marked, object), blocks.ids))
    )
    names = np.array([label[0] for label in layout.labels], object)
    spots = np.array([label[1:] for label in layout.labels]).reshape(-1, 3)
    xy, room = np.array(placed(spots[:, :2])).reshape(-1, 2), spots[:, 2] * scale
    changes = changes_in(card, layout, progress)
    details, enlarged = _details(names, xy, room)
    return {
        "width": round(width),
        "height": round((north - south) * scale + 2 * MARGIN + 30),
        "dot": round(2 * layout.dot_radius * scale, 1),
        "shapes": [
            (title, path(shape), colour)
            for title, shape, colour in zip(titles, layout.shapes, layout.colours, strict=True)
            if not shape.is_empty
        ],
        "labels": _labels(names[~enlarged], xy[~enlarged], room[~enlarged], 1),
        "details": details,
        "water": "" if layout.water.is_empty else path(layout.water),
        "changes": changes and {"moved": path(changes.moved), "before": path(changes.before)},
        "baseline": changes and changes.baseline,
        "links": [placed(ends) for ends in layout.links],
        "marks": placed(blocks.projection.coordinates(shapely.get_coordinates(inside))),
        "unmarked": len(card.strays) + len(card.unassigned) - len(marked),
        "unassigned": card.measures.unassigned,
        "scale": (round(layout.scale_bar * scale, 1), f"{layout.scale_bar:g} km"),
    }


def _details(names: np.ndarray, xy: Floats, room: Floats) -> tuple[list[Detail], Bools]:
    """Squares around the densest clusters of small districts, and the districts that they show."""
    details, waiting = [], room < CRAMPED
    near = np.abs(xy[:, None] - xy).max(axis=2, initial=0) < 0.4 * WIDEST_DETAIL
    for name in DETAIL_NAMES:
        crowd = (near & waiting).sum(axis=1)
        if crowd.max(initial=0) < 2:
            break
        cluster = near[crowd.argmax()] & waiting
        low, high = xy[cluster].min(axis=0), xy[cluster].max(axis=0)
        side = max((high - low).max() + 0.2 * WIDEST_DETAIL, NARROWEST_DETAIL)
        shown = (np.abs(xy - (low + high) / 2) < 0.47 * side).all(axis=1)
        x, y = ((low + high - side) / 2).round(1).tolist()
        labels = _labels(names[shown], xy[shown], room[shown], DETAIL_SIZE / side)
        details.append(Detail(name, x, y, round(float(side), 1), labels))
        waiting &= ~cluster
    return details, (room < CRAMPED) & ~waiting


def _labels(
    names: np.ndarray, xy: Floats, room: Floats, zoom: float
) -> list[tuple[str, float, float, float]]:
    """Each name, its place, and the size of type that fits there."""
    letters = np.array([len(name) for name in names])
    size = np.clip(room * zoom * np.minimum(1.3, 3.4 / letters), 12, 26) / zoom
    return list(zip(names, *xy.T.tolist(), size.round(1).tolist(), strict=True))
