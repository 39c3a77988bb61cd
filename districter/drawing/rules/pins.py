"""Nodes that must lie in given districts, or in different ones."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from districter.arrays import Floats, Ints
from districter.drawing.anneal.mesh import NOWHERE, Mesh
from districter.drawing.anneal.ways import step_lengths, ways_from
from districter.errors import InputError


def obeys_pins(mesh: Mesh, labels: Ints) -> bool:
    pinned, apart = mesh.pin != NOWHERE, labels[mesh.apart]
    return bool((labels == mesh.pin)[pinned].all()) and len(np.unique(apart)) == len(apart)


def pin_apart(mesh: Mesh, costs: Floats) -> Mesh:
    """Pin the nodes to keep apart to different districts, at the least of their `costs`."""
    nodes, pin = np.flatnonzero(mesh.apart), mesh.pin.copy()
    is_free = pin[nodes] == NOWHERE
    districts = np.setdiff1d(np.arange(costs.shape[1]), pin[nodes])
    if is_free.sum() > len(districts):
        raise InputError(
            f"{is_free.sum()} places that must be kept apart have only {len(districts)} "
            "districts within their reach; unlock a district or keep fewer places apart."
        )
    rows, columns = linear_sum_assignment(costs[is_free][:, districts])
    pin[nodes[is_free][rows]] = districts[columns]
    return replace(mesh, pin=pin)


def hops_to_districts(mesh: Mesh, labels: Ints, k: int) -> Floats:
    """From each node to keep apart, the way along the graph to each district."""
    steps, rows = step_lengths(mesh), []
    for node in np.flatnonzero(mesh.apart):
        nearest = np.full(k, 1e9)
        np.minimum.at(nearest, labels, ways_from(int(node), steps).length)
        rows.append(nearest)
    return np.array(rows)
