"""How good some labels are by the rules, and the clusters that a plan already has."""

import numpy as np

from districter.arrays import Ints
from districter.drawing.anneal.connect import connect
from districter.drawing.anneal.mesh import NOWHERE, POPULATION, Mesh
from districter.drawing.clusters.counties import Counties
from districter.drawing.criteria import Criteria
from districter.drawing.rules.pins import obeys_pins
from districter.geo.neighbours.graph import Graph


def standing(mesh: Mesh, labels: Ints, criteria: Criteria) -> tuple[float, ...]:
    """Less is better: whether they are broken, their miss of the bounds, each level's splits."""
    k = len(criteria.seats)
    if labels.min() < 0:
        return True, np.inf, *[np.inf] * mesh.groups.shape[1]
    is_whole = mesh.graph.pieces(labels).max() + 1 == k == len(np.unique(labels))
    people = np.bincount(labels, mesh.population, k)
    miss = ((people - np.clip(people, *criteria.bounds(mesh))) ** 2).sum()
    return not (is_whole and obeys_pins(mesh, labels)), round(miss, 9), *mesh.splits(labels)


def clustering_of(mesh: Mesh, county: Ints, counties: Counties) -> Ints:
    """Where a search starts: for a new plan at one cluster, and for a revision at the plan's own,
    each joined to a neighbour for as long as it is out of its bounds."""
    count, k = len(counties.sums), len(counties.seats)
    if (mesh.home == NOWHERE).all():
        return np.zeros(count + k, np.int64)
    labels, borders = connect(mesh, mesh.home, k), mesh.graph.merged(county, count)
    cluster = Graph.from_pairs(count + k, county, count + labels, np.zeros(len(mesh))).components()
    spare = [np.append(counties.sums[:, POPULATION], -b) for b in (counties.lower, counties.upper)]
    while len(np.unique(cluster)) > 1:
        above, below = (np.bincount(cluster, values) for values in spare)
        a, b = cluster[borders.a], cluster[borders.b]
        is_off = (above < 0) | (below > 0)
        if not len(edges := np.flatnonzero((a != b) & (is_off[a] | is_off[b]))):
            break
        best = edges[np.abs((above + below)[a] + (above + below)[b])[edges].argmin()]
        cluster[cluster == a[best]] = b[best]
    number = np.zeros(cluster.max() + 1, np.int64)
    number[cluster[count:]] = np.arange(k)
    return number[cluster]
