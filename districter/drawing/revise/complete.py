"""A rough district for each unassigned node: Lloyd's method around what is already assigned."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import assign, cheapest_centres
from districter.cluster.cells import make_cells
from districter.cluster.instance import Instance
from districter.drawing.anneal.mesh import MOMENT_X, MOMENT_Y, NOWHERE, POPULATION, WEIGHT, Mesh
from districter.drawing.criteria import Criteria
from districter.parallel import run_all
from districter.progress import Progress

RESTARTS, STEPS = 12, 25


def complete(
    mesh: Mesh, labels: Ints, criteria: Criteria, seed: int, progress: Progress
) -> tuple[Ints, float]:
    """Labels without a gap, and their clustering cost."""
    k, vacant = len(criteria.seats), labels == NOWHERE
    labels = labels.copy()
    if vacant.any():
        held = mesh.totals(labels, k)
        cells = make_cells(mesh.xy[vacant], mesh.traits[vacant, WEIGHT], max(600, 30 * k))
        wanted = criteria.seats * mesh.population.sum() / criteria.seats.sum() - held[:, POPULATION]
        wanted = np.maximum(wanted, 1e-6)
        share = cells.weights.sum() / wanted.sum()
        instance = Instance(cells.weights, k, share, share, points=cells.points, seats=wanted)
        restarts = RESTARTS if (held[:, WEIGHT] == 0).any() else 1
        runs = run_all(
            lambda rng: _grow_around(instance, held, rng, progress),
            np.random.default_rng(seed).spawn(restarts),
            progress,
            "Placing centres",
        )
        _, centres, prices = min(runs, key=lambda run: run[0])
        labels[vacant] = cheapest_centres(mesh.xy[vacant], centres, 2, prices)
    totals = mesh.totals(labels, k)
    means = totals[:, MOMENT_X : MOMENT_Y + 1] / np.maximum(totals[:, [WEIGHT]], 1e-300)
    squared = ((mesh.xy - means[labels]) ** 2).sum(axis=1)
    distance = squared if criteria.clustering == "means" else np.sqrt(squared)
    return labels, float((mesh.traits[:, WEIGHT] * distance).sum())


def _grow_around(
    instance: Instance, held: Floats, rng: np.random.Generator, progress: Progress
) -> tuple[float, Floats, Floats]:
    """The cost, centres and prices where each centre is also pulled by the people it holds."""
    k, weight, moments = instance.k, held[:, [WEIGHT]], held[:, MOMENT_X : MOMENT_Y + 1]
    sampled = rng.choice(instance.coordinates, k, p=instance.weights / instance.total_weight)
    means = np.where(weight > 0, moments / np.maximum(weight, 1e-300), sampled)
    centres, prices = means, None
    for _ in range(STEPS):
        progress.check()
        flow = assign(instance, centres, prices)
        cost = flow.cost + float((weight * (centres - means) ** 2).sum())
        found, prices = centres, flow.prices
        pulls = flow.amount[:, None] * instance.coordinates[flow.client]
        sums = np.column_stack([np.bincount(flow.centre, pull, k) for pull in pulls.T])
        centres = (moments + sums) / np.maximum(weight + flow.loads[:, None], 1e-300)
    return cost, found, flow.prices
