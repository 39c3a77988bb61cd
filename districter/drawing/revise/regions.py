"""What is left to draw around locked districts: one or more regions, each drawn on its own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh, renumbered
from districter.drawing.rules.nesting import parents_of_districts, parents_of_nodes
from districter.drawing.rules.region import Region
from districter.plan.measures.contiguity import find_pieces


def regions(mesh: Mesh, labels: Ints, seats: Floats, locked: Bools, stay: bool) -> Iterator[Region]:
    """Share the unlocked districts among the parts into which the locked ones cut the mesh.

    With `stay` a district stays in the part that has most of it; otherwise parts get districts
    by their population. A part that gets none is tied to the nearest one that did.
    """
    is_open = (labels == NOWHERE) | ~locked[labels]
    blocks, mesh, labels = np.flatnonzero(is_open), mesh.restrict(is_open), labels[is_open]
    part = mesh.graph.components()
    part_of = np.full(len(seats), NOWHERE)
    part_of[mesh.pin[mesh.pin != NOWHERE]] = part[mesh.pin != NOWHERE]
    if stay:
        main = (pieces := find_pieces(mesh.graph, labels, mesh.population)).is_main[pieces.of_block]
        part_of[labels[main]] = part[main]
    part_of[locked] = NOWHERE
    _apportion(part_of, part, mesh.population, seats, locked)
    mesh = _tie_stranded(mesh, part, np.isin(part, part_of))
    joined = mesh.graph.components()
    for number in np.unique(part_of[part_of != NOWHERE]):
        inside = joined == joined[np.argmax(part == number)]
        region = Region.of(mesh, labels, inside, np.flatnonzero(part_of == number))
        yield replace(region, blocks=blocks[inside])


def nested_regions(
    mesh: Mesh, labels: Ints, seats: Floats, locked: Bools, stay: bool, parent: Ints
) -> Iterator[Region]:
    """The same, with each district inside one parent."""
    is_open, k = (labels == NOWHERE) | ~locked[labels], len(seats)
    whole = Region.of(mesh, labels, is_open, np.flatnonzero(~locked))
    parent = renumbered(parents_of_nodes(mesh, parent, is_open)[is_open])
    host, of_node = np.full(k + 1, NOWHERE), np.full(len(mesh), NOWHERE)
    host[whole.districts] = parents_of_districts(whole.mesh, parent, whole.labels, seats[~locked])
    of_node[is_open] = parent
    for number in range(parent.max() + 1):
        # All that is outside passes for one more district, which is locked.
        own = np.where(of_node == number, np.where(host[labels] == number, labels, NOWHERE), k)
        yield from regions(mesh, own, np.append(seats, 1), host != number, stay)


def _apportion(part_of: Ints, part: Ints, population: Floats, seats: Floats, locked: Bools) -> None:
    """Give each unlocked district without a part to the one with the most people to spare."""
    spare = np.bincount(part, population).astype(float)
    room = np.bincount(part, population > 0)
    per_seat = spare.sum() / seats[~locked].sum()
    placed = part_of != NOWHERE
    for district in np.lexsort((-seats, ~placed)):
        if locked[district]:
            continue
        if not placed[district]:
            part_of[district] = np.argmax(np.where(room > 0, spare, -np.inf))
        spare[part_of[district]] -= per_seat * seats[district]
        room[part_of[district]] -= 1


def _tie_stranded(mesh: Mesh, part: Ints, served: Bools) -> Mesh:
    if served.all():
        return mesh
    stranded, hosts = np.flatnonzero(~served), np.flatnonzero(served)
    distance, nearest = KDTree(mesh.xy[hosts]).query(mesh.xy[stranded])
    order = np.argsort(distance, kind="stable")
    best = order[np.unique(part[stranded[order]], return_index=True)[1]]
    links = np.column_stack([stranded[best], hosts[nearest[best]]])
    return replace(mesh, graph=mesh.graph.with_links(links))
