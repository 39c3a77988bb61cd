"""Neighbours for units that are only points."""

import numpy as np
import scipy  # loads its parts on first use

from districter.arrays import Bools, Floats
from districter.geo.neighbours.graph import Graph

# An outer side that faces an angle above 120° runs past a third point, across a bay.
WIDEST_COSINE = -0.5


def triangulate(xy: Floats) -> Graph:
    """The Delaunay triangulation without the slivers along its outside. It is connected."""
    count = len(xy)
    # Points on one spot form a chain behind the first of them.
    order = np.lexsort(xy.T)
    is_new = np.concatenate([[True], (np.diff(xy[order], axis=0) != 0).any(axis=1)])
    spots = order[is_new]
    pairs = [np.column_stack([order[:-1], order[1:]])[~is_new[1:]]]
    try:
        mesh = scipy.spatial.Delaunay(xy[spots] - xy.mean(axis=0))
    except scipy.spatial.QhullError:  # fewer than three spots, or all on a line
        along = spots[np.argsort(xy[spots, np.ptp(xy, axis=0).argmax()], kind="stable")]
        pairs.append(np.column_stack([along[:-1], along[1:]]))
    else:
        sides = np.stack([np.roll(mesh.simplices, shift, axis=1) for shift in (1, 2)], axis=2)
        pairs += [spots[sides[~_peeled(mesh)]], spots[mesh.coplanar[:, [0, 2]]]]
    a, b = np.concatenate(pairs).T
    return Graph.from_pairs(count, a, b, np.zeros(len(a)))


def _peeled(mesh: "scipy.spatial.Delaunay") -> Bools:
    """For each corner of each triangle, whether the side that faces it is dropped.

    Only a triangle's longest side ever goes, and that is in no shortest spanning tree.
    """
    corners = mesh.points[mesh.simplices]
    one, other = (np.roll(corners, shift, axis=1) - corners for shift in (1, 2))
    norms = np.linalg.norm(one, axis=2) * np.linalg.norm(other, axis=2)
    wide = (one * other).sum(axis=2) < WIDEST_COSINE * norms
    slivers, corner = np.nonzero(wide)
    beyond = mesh.neighbors[slivers, corner]
    gone = np.append(np.zeros(len(corners), bool), True)  # the last stands for the outside
    while (exposed := gone[beyond] & ~gone[slivers]).any():
        gone[slivers[exposed]] = True
    dropped = wide & gone[:-1, None]
    # The triangle beyond a dropped side lists that side too.
    peeled = gone[slivers] & (beyond >= 0)
    outer = beyond[peeled]
    dropped[outer, (mesh.neighbors[outer] == slivers[peeled, None]).argmax(axis=1)] = True
    return dropped
