"""On a large mesh, working only on the nodes near a border."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from districter.arrays import Bools, Ints
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.mesh import PERIMETER, Mesh

Result = TypeVar("Result")

# A band pays for itself on a mesh of more nodes than this, if it leaves out enough of them.
LARGE, WIDEST = 20_000, 0.7
# A district's interior is kept as this many cells each way, enough to find its median.
GRID = 8
SMOOTHING_WIDTH, POLISHING_WIDTH = 7, 3


def near_borders(draft: Draft, width: int, work: Callable[[Draft], Result]) -> Result:
    """Do `work` on a draft in which only nodes within `width` steps of a border can move.

    The band is wider where borders have far to go to balance the districts.
    """
    mesh, landscape = draft.mesh, draft.landscape
    if len(mesh) <= LARGE:
        return work(draft)
    width += int(
        2 * np.abs(draft.excess / landscape.upper).max() * np.sqrt(len(mesh) / landscape.k)
    )
    a, b = mesh.graph.a, mesh.graph.b
    movable, edges = np.zeros(len(mesh), bool), draft.labels[a] != draft.labels[b]
    for _ in range(width):
        draft.progress.check()
        movable[a[edges]] = movable[b[edges]] = True
        edges = movable[a] != movable[b]
    if movable.mean() > WIDEST:
        return work(draft)
    kept = movable.copy()
    kept[a[edges]] = kept[b[edges]] = True
    band, node_of, labels = _band(draft, movable, kept)
    progress = draft.progress.relabelled(lambda labels: labels[node_of])
    inner = Draft(band, labels, landscape, draft.rng, progress)
    inner.prices = draft.prices
    result = work(inner)
    draft.prices = inner.prices
    draft.set_labels(inner.labels[node_of])
    return result


def _band(draft: Draft, movable: Bools, kept: Bools) -> tuple[Mesh, Ints, Ints]:
    """The `kept` nodes, and the interiors as cells without edges. All but the `movable` are pinned.

    No movable node touches an interior, so a district that stays connected here does so anyway.
    """
    mesh, labels = draft.mesh, draft.labels
    offsets = mesh.xy - draft.means[labels]
    reach = np.sqrt(np.bincount(labels, (offsets**2).sum(axis=1)) / np.bincount(labels)) + 1e-9
    column, row = np.clip((offsets / reach[labels, None] + 2) * GRID / 4, 0, GRID - 1).astype(int).T
    cell = (labels.astype(np.int64) * GRID + column) * GRID + row
    number = np.cumsum(np.bincount(cell, ~kept) > 0) - 1
    node_of = np.where(kept, np.cumsum(kept) - 1, kept.sum() + number[cell])
    band = replace(mesh, pin=np.where(movable, mesh.pin, labels)).contract(node_of)
    graph, traits = band.graph, band.traits.copy()
    inner = graph.b >= kept.sum()
    for ends in (graph.a, graph.b):
        traits[:, PERIMETER] -= np.bincount(ends[inner], graph.length[inner], len(band))
    band_labels = np.empty(len(band), np.int32)
    band_labels[node_of] = labels
    return replace(band, graph=graph.having(~inner), traits=traits), node_of, band_labels
