"""Finding the block that a user means by an id or a point."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from pyproj import Transformer

from districter.arrays import Ints
from districter.errors import InputError
from districter.geo.blocks import Blocks
from districter.geo.columns.attributes import places_of
from districter.geo.shapes.nearby import near
from districter.plan.measures.residents import Residents


def locate(blocks: Blocks, places: Sequence[str]) -> Ints:
    """The block of each place: an id, or "longitude,latitude".

    Blocks that have no coordinate system take a point in their own coordinates.
    """
    if not places:
        return np.empty(0, np.int64)
    found = places_of(np.array([place.strip() for place in places], object), blocks.ids)
    for index in np.flatnonzero(found < 0):
        found[index] = _block_at(blocks, places[int(index)])
    return found


def residents_of(
    blocks: Blocks, places: Sequence[str], homes: Mapping[str, Residents]
) -> Residents:
    """Those of the files that have been read into `homes`, and one at each other place."""
    plain = tuple(place for place in places if place not in homes)
    listed = (homes[name] for name in dict.fromkeys(places) if name in homes)
    return Residents.joined([*listed, Residents(plain, locate(blocks, plain))])


def _block_at(blocks: Blocks, place: str) -> int:
    try:
        x, y = map(float, place.split(","))
    except ValueError:
        raise InputError(
            f"No block has the id '{place}'; give a value of {blocks.id_column}, "
            f"such as {blocks.ids[0]}, or a point as longitude,latitude."
        ) from None
    projection = blocks.projection
    if projection.local is not None:
        x, y = Transformer.from_crs(4326, projection.source, always_xy=True).transform(x, y)
    distance = np.hypot(*(blocks.xy - projection.coordinates(np.array([[x, y]]))).T)
    if blocks.has_polygons:
        around = near(blocks.packed.bounds, np.nan_to_num([[x, y, x, y]]))
        inside = around[shapely.intersects_xy(blocks.shapes_of(around), x, y)]
    else:  # a unit that is a point stands for the land around it
        inside = np.flatnonzero(distance <= np.ptp(blocks.xy, axis=0).max() / 4)
    if not len(inside):
        raise InputError(f"The point {place} is in no block; give it as longitude,latitude.")
    return int(inside[distance[inside].argmin()])
