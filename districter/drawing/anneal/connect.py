"""From any labels to connected districts that cover every node."""

import numpy as np
from scipy.sparse import csr_array

from districter.arrays import Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.anneal.ways import step_lengths, ways_from
from districter.plan.measures.contiguity import find_pieces


def connect(mesh: Mesh, labels: Ints, k: int) -> Ints:
    """Keep each district's main piece and let those grow over the rest. The mesh is connected.

    A pinned node is joined to its district by a corridor; where other pins bar every way, it
    stays a piece of its own, and the district gives up its pieces without a pin.
    """
    pin = mesh.pin.copy()
    labels = _without_strays(mesh, np.where(pin == NOWHERE, labels, pin), pin)
    broken = _in_pieces(mesh, labels) if (pin != NOWHERE).any() else ()
    for district in np.unique(pin[pin != NOWHERE]):
        if district in broken and _lay_corridors(mesh, labels, pin, district):
            labels = _without_strays(mesh, labels, pin, joined=district)
            broken = _in_pieces(mesh, labels)
    for district in np.flatnonzero(np.bincount(labels, minlength=k) == 0):
        labels = _found(mesh, labels, int(district), k)
    return labels


def with_corridors(mesh: Mesh) -> Ints:
    """The pins, and further ones along short ways that join each district's."""
    pin = mesh.pin.copy()
    for district in _in_pieces(mesh, pin):
        _lay_corridors(mesh, pin.copy(), pin, district)
    return pin


def _in_pieces(mesh: Mesh, labels: Ints) -> Ints:
    district = find_pieces(mesh.graph, labels, mesh.population).district
    return np.flatnonzero(np.bincount(district[district != NOWHERE]) > 1)


def _without_strays(mesh: Mesh, labels: Ints, pin: Ints, joined: int = NOWHERE) -> Ints:
    pieces = find_pieces(mesh.graph, labels, mesh.population)
    kept = pieces.is_main & (pieces.district != joined)
    kept[pieces.of_block[pin != NOWHERE]] = True
    return grow(mesh, np.where(kept[pieces.of_block], labels, NOWHERE))


def _lay_corridors(mesh: Mesh, labels: Ints, pin: Ints, district: int) -> bool:
    """Join the district's pieces by short paths, and pin those. Returns whether it had several."""
    pieces = find_pieces(mesh.graph, labels, mesh.population)
    own = np.flatnonzero(pieces.district == district)
    if len(own) == 1:
        return False
    steps = step_lengths(mesh)
    steps.data[labels[steps.indices] == district] *= 0.01
    steps.data[~np.isin(pin, (NOWHERE, district))[steps.indices]] = np.inf
    anchors = np.flatnonzero(pin == district)
    main = np.flatnonzero(pieces.of_block == own[pieces.is_main[own]])
    root = main[np.argmax(pin[main] == district)]
    previous = ways_from(root, steps).previous
    ends = anchors[np.unique(pieces.of_block[anchors], return_index=True)[1]]
    while len(ends := np.unique(previous[ends[previous[ends] >= 0]])):
        labels[ends] = pin[ends] = district
    return True


def grow(mesh: Mesh, labels: Ints) -> Ints:
    """Give each node without a district that of the nearest node with one, along the graph."""
    if (labels != NOWHERE).all():
        return labels
    # Only edges at a node without a district can be on the way.
    vacant = labels == NOWHERE
    a, b = (
        end[vacant[mesh.graph.a] | vacant[mesh.graph.b]] for end in (mesh.graph.a, mesh.graph.b)
    )
    steps = csr_array((np.hypot(*(mesh.xy[a] - mesh.xy[b]).T) + 1e-9, (a, b)), (len(mesh),) * 2)
    is_source = np.zeros(len(mesh), bool)
    is_source[a] = is_source[b] = True
    if not len(sources := np.flatnonzero(is_source & ~vacant)):
        return labels
    nearest = ways_from(sources, steps, directed=False).source
    return np.where(nearest >= 0, labels[np.maximum(nearest, 0)], labels)


def _found(mesh: Mesh, labels: Ints, district: int, k: int) -> Ints:
    """Start a district that has no node with the far half of the most populous one."""
    free = (mesh.pin == NOWHERE) & (np.bincount(labels, minlength=k) > 1)[labels]
    if not free.any():
        return labels
    people = np.bincount(labels, mesh.population, k)
    divisible = np.bincount(labels, mesh.population > 0, k) > 1
    donor = np.lexsort((people, divisible, np.bincount(labels, free, k) > 0))[-1]
    members = np.flatnonzero(labels == donor)
    steps = step_lengths(mesh.restrict(labels == donor))
    roots = np.flatnonzero(~free[members])
    if not len(roots):
        roots = np.array([ways_from(0, steps).length.argmax()])
    order = np.argsort(ways_from(roots, steps).length, kind="stable")
    half = np.argmax(np.cumsum(mesh.population[members[order]]) >= people[donor] / 2)
    # The nearer nodes hang together; of the farther ones, the largest piece is taken.
    far = members[order[np.clip(half, len(roots), len(members) - 1) :]]
    labels = labels.copy()
    labels[far] = district
    pieces = find_pieces(mesh.graph, labels, mesh.population)
    labels[far[~pieces.is_main[pieces.of_block[far]]]] = donor
    return labels
