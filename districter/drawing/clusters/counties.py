"""The first level of groups as a small graph, as the search for clusters takes it.

Its nodes are called counties here, though they may be towns, precincts or land masses.
"""

from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.connect import grow
from districter.drawing.anneal.mesh import NOWHERE, SHORES, STAKE, WEIGHT, Mesh, renumbered
from districter.drawing.criteria import SHAPE, Criteria
from districter.drawing.rules.levels import UNGROUPED

# Columns of `sums` beyond a mesh's traits: Σ weight × km² from the origin, the places to keep
# apart, and the inhabited units.
SQUARES, APART, UNITS = range(SHORES, SHORES + 3)
# What it costs to move a district's worth of people, beside a shape that costs about 0.2.
MOVED = 10.0


class Counties(NamedTuple):
    sums: Floats  # [county]
    start: Ints  # neighbour lists
    neighbour: Ints
    length: Floats
    # The connected pieces of the counties, and their neighbour lists.
    county_of_piece: Ints
    piece_start: Ints
    piece_neighbour: Ints
    pins: Ints  # rows of a county and a district that must have a part of it
    homes: Floats  # [county, district]: what it costs to part them; no rows in a new plan
    seats: Floats
    lower: Floats
    upper: Floats
    spread: float  # the cost of inertia
    shape: float  # of perimeter / √area
    border: float  # and of perimeter


def county_of_nodes(mesh: Mesh) -> Ints | None:
    """Each node's county, or None if too many people are in none. The rest join the nearest."""
    level, weight = mesh.groups[:, 0], mesh.traits[:, WEIGHT]
    if weight[level == NOWHERE].sum() > UNGROUPED * weight.sum():
        return None
    return renumbered(grow(mesh, level))


def counties_of(mesh: Mesh, county: Ints, criteria: Criteria) -> Counties:
    count, k = int(county.max()) + 1, len(criteria.seats)
    weight, people = mesh.traits[:, WEIGHT], mesh.population
    squares = weight * (mesh.xy**2).sum(axis=1)
    more = [np.bincount(county, values, count) for values in (squares, mesh.apart, people > 0)]
    piece = mesh.graph.pieces(county)
    county_of_piece = np.empty(piece.max() + 1, np.int64)
    county_of_piece[piece] = county
    pinned, at_home = mesh.pin != NOWHERE, mesh.home != NOWHERE
    homes: Floats = np.empty((0, k))
    if at_home.any():
        stakes = mesh.traits[:, STAKE] * MOVED ** (1 - 2 * criteria.change) * k / weight.sum()
        pairs = (county.astype(np.int64) * k + mesh.home)[at_home]
        homes = np.bincount(pairs, stakes[at_home], count * k).reshape(count, k)
    # Districts have about a k-th of the whole region's inertia.
    inertia = squares.sum() - ((weight[:, None] * mesh.xy).sum(axis=0) ** 2).sum() / weight.sum()
    by_edges, (lower, upper) = criteria.objective == "cut-edges", criteria.bounds(mesh)
    return Counties(
        np.column_stack([mesh.totals(county, count)[:, :SHORES], *more]),
        *mesh.graph.merged(county, count).neighbour_lists(),
        county_of_piece,
        *mesh.graph.merged(piece, len(county_of_piece)).neighbour_lists()[:2],
        np.unique(np.column_stack([county[pinned], mesh.pin[pinned]]), axis=0).astype(np.int64),
        homes,
        criteria.seats.astype(float),
        lower.astype(float),
        upper.astype(float),
        0.0 if criteria.by_outline else float(k * k / max(inertia, 1e-9)),
        0.0 if by_edges else SHAPE,
        float(SHAPE / np.sqrt(len(mesh) / k)) if by_edges else 0.0,
    )


def kinds_of(counties: Counties) -> Ints:
    """A number for each district, the same for those that can take each other's place."""
    k = len(counties.seats)
    is_named = np.isin(np.arange(k), counties.pins[:, 1]) | (len(counties.homes) > 0)
    return renumbered(np.where(is_named, -1 - np.arange(k), counties.seats))
