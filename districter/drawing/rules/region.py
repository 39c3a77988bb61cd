"""A part of a plan that is drawn on its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from districter.arrays import Bools, Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh, leaders
from districter.drawing.criteria import Criteria
from districter.drawing.options import DrawOptions
from districter.progress import Progress


@dataclass(frozen=True, eq=False)
class Region:
    """A connected mesh whose districts are numbered from 0, and where it sits in the whole plan."""

    mesh: Mesh
    blocks: Ints
    districts: Ints
    labels: Ints  # as they are now

    @staticmethod
    def of(mesh: Mesh, labels: Ints, inside: Bools, districts: Ints) -> Region:
        """These nodes and districts. Homes and pins in other districts are forgotten."""
        last = max(labels.max(), districts.max(), mesh.home.max(), mesh.pin.max())
        local = np.full(last + 2, NOWHERE, np.int32)
        local[districts] = np.arange(len(districts))
        own = mesh.restrict(inside)
        own = replace(own, home=local[own.home], pin=local[own.pin])
        return Region(own, np.flatnonzero(inside), districts, local[labels[inside]])

    def placed(self, labels: Ints, local: Ints) -> Ints:
        """The whole plan's labels with the region's replaced."""
        labels = labels.copy()
        labels[self.blocks] = self.districts[local]
        return labels


Redraw = Callable[[Region, Criteria, DrawOptions, Progress], Ints]


def frozen_around(mesh: Mesh, labels: Ints, is_open: Bools) -> tuple[Mesh, Ints, Ints]:
    """A small mesh: the open nodes, and each piece of the others as one node that is pinned and
    in no group. With it come its labels, and each node's place in it."""
    closed = ~is_open[mesh.graph.a] & ~is_open[mesh.graph.b]
    node_of = mesh.graph.components(closed & mesh.alike(labels))
    small, leader = mesh.contract(node_of), leaders(node_of, mesh.population)
    pin = np.where(is_open[leader], small.pin, labels[leader]).astype(np.int32)
    groups = np.where(is_open[leader, None], small.groups, NOWHERE).astype(np.int32)
    return replace(small, pin=pin, groups=groups), labels[leader], node_of
