"""The nodes that move while groups stay whole."""

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh, leaders, renumbered


def whole_groups(mesh: Mesh, allowed_splits: Ints, most: float) -> Ints:
    """A node for each group that may not be split. Others give way to the next level.

    A group in several pieces is whole only together with what lies between them, so these make
    one node, up to `most` people.
    """
    key, group = np.arange(len(mesh)), np.full(len(mesh), NOWHERE)
    for depth, level in enumerate(mesh.groups.T, 1):
        piece = mesh.graph.components(mesh.alike(*mesh.groups.T[:depth]))
        is_whole = (group == NOWHERE) & (level != NOWHERE) & ~np.isin(level, allowed_splits[:, 0])
        key[is_whole], group[is_whole] = depth * len(mesh) + piece[is_whole], level[is_whole]
    node_of = renumbered(key)
    group = group[leaders(node_of, mesh.population)]
    if np.bincount(group + 1)[1:].max(initial=0) < 2:
        return node_of
    return _tied(mesh.contract(node_of), group, most)[node_of]


def _tied(pieces: Mesh, group: Ints, most: float) -> Ints:
    """Each stray piece with its group's main one, and the lightest node that touches both."""
    start, neighbour, _ = pieces.neighbour_lists
    tie, main = np.arange(len(pieces)), leaders(renumbered(group), pieces.population)
    main = main[renumbered(group)]
    for stray in np.flatnonzero((group != NOWHERE) & (main != tie)):
        here, there = (neighbour[start[one] : start[one + 1]] for one in (stray, main[stray]))
        between = np.intersect1d(here, there)
        between = between[
            (group[between] != NOWHERE) & (pieces.home[between] == pieces.home[stray])
        ]
        if not len(between):
            continue
        people = np.bincount(tie, pieces.population)[tie[between]] * (
            tie[between] != tie[main[stray]]
        )
        joined = np.isin(tie, tie[[stray, main[stray], between[people.argmin()]]])
        pins = pieces.pin[joined & (pieces.pin != NOWHERE)]
        if pieces.population[joined].sum() <= most and len(np.unique(pins)) < 2:
            tie[joined] = tie[stray]
    return renumbered(tie)
