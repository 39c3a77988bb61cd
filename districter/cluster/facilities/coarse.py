"""Smaller copies of an instance: fewer clients, and fewer sites."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from districter.arrays import Ints
from districter.cluster.cells import make_cells
from districter.cluster.facilities.classes import rank_within
from districter.cluster.facilities.copies import without_spares
from districter.cluster.facilities.coreset import ring_sample
from districter.cluster.facilities.feasibility import largest_sites
from districter.cluster.instance import Instance
from districter.errors import present

TINY = 40


def fewer_clients(instance: Instance, count: int, seed: int) -> Instance:
    """Cells of the plane, or a ring sample of a matrix."""
    if len(instance.weights) <= count:
        return instance
    if instance.points is None:
        return ring_sample(instance, count, np.random.default_rng(seed))
    cells, fairness = make_cells(instance.points, instance.weights, count), instance.fairness
    if instance.objective == "radii":  # one remote person counts as much as a town
        cells = make_cells(instance.points, (instance.weights > 0).astype(float), count)
        cells = replace(cells, weights=np.bincount(cells.cell_of, instance.weights))
    if fairness:
        people = [np.bincount(cells.cell_of, instance.weights * mix) for mix in fairness.mix.T]
        mix = np.column_stack(people) / np.maximum(cells.weights, 1e-300)[:, None]
        fairness = replace(fairness, mix=mix, whole_people=False)
    return replace(instance, points=cells.points, weights=cells.weights, fairness=fairness)


def relaxed(instance: Instance) -> Instance:
    """With people that may be split, unless the mixed-integer program is as quick as that."""
    if not instance.fairness or len(instance.weights) * instance.k <= TINY:
        return instance
    return replace(instance, fairness=replace(instance.fairness, whole_people=False))


def site_pool(instance: Instance, count: int) -> Ints:
    """All sites if there are about `count`, else the best placed, largest and cheapest of areas."""
    instance = without_spares(instance)
    if instance.points is None or instance.site_count <= 2 * count:
        return np.arange(instance.site_count)
    sites = present(instance.sites)
    middles = make_cells(instance.points, instance.weights, count).points
    lengths, area = KDTree(middles).query(sites)
    pool = [KDTree(sites).query(middles)[1], largest_sites(instance)]
    if instance.capacities is not None:
        pool.append(np.flatnonzero(rank_within(area, -instance.capacities, lengths) == 0))
    if instance.opening is not None:
        pool.append(np.flatnonzero(rank_within(area, instance.opening, lengths) == 0))
    return np.unique(np.concatenate(pool))


def sites_around(instance: Instance, centres: Ints, each: int) -> Ints:
    """These sites and the nearest ones to each; all, if that is not many fewer."""
    if instance.sites is None or instance.site_count <= each * len(centres):
        return np.arange(instance.site_count)
    near = KDTree(instance.sites).query(instance.sites[centres], each)[1]
    return np.union1d(near, centres)
