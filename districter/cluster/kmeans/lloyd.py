"""Lloyd's method under capacities: assign exactly, move each centre to its clients, repeat."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import NOTHING, assign
from districter.cluster.assignment.shortlists import Costs, cheapest_flow
from districter.cluster.cells import Cells, make_cells
from districter.cluster.instance import Assignment, Centres, Instance, Solution
from districter.jit import kernel, lean_kernel
from districter.progress import Progress

# Lloyd's method stops when a step gains less than this share of the cost.
SETTLED = 1e-4
WEISZFELD_STEPS = 4
# The best site for a cluster's median is looked for among this many near its free median.
NEARBY_SITES = 24
_CELLS: WeakKeyDictionary[Instance, dict[int, Cells]] = WeakKeyDictionary()


@lean_kernel
def _recentre(source: Costs, choices: Ints, flow: Floats, sums: Floats) -> None:
    """Move each centre to its clients' mean, or some steps of Weiszfeld toward their median."""
    points, centres = source.points, source.centres
    for _ in range(1 if source.power == 2 else WEISZFELD_STEPS):
        for centre in range(len(centres)):
            sums[centre, 0] = sums[centre, 1] = sums[centre, 2] = sums[centre, 3] = 0.0
        for client in range(len(points)):
            for slot in range(flow.shape[1]):
                pull, centre = flow[client, slot], choices[client, slot]
                if pull == 0 or centre >= len(centres):
                    continue
                dx = points[client, 0] - centres[centre, 0]
                dy = points[client, 1] - centres[centre, 1]
                if source.power == 1:
                    if dx == 0 and dy == 0:
                        sums[centre, 3] += pull
                        continue
                    pull /= np.sqrt(dx * dx + dy * dy)
                sums[centre, 0] += pull * dx
                sums[centre, 1] += pull * dy
                sums[centre, 2] += pull
        for centre in range(len(centres)):
            force = np.sqrt(sums[centre, 0] ** 2 + sums[centre, 1] ** 2)
            # Weight that sits on a median holds it back (Vardi and Zhang).
            if force > sums[centre, 3]:
                step = (1 - sums[centre, 3] / force) / sums[centre, 2]
                centres[centre, 0] += step * sums[centre, 0]
                centres[centre, 1] += step * sums[centre, 1]


@kernel
def settle(
    source: Costs, weights: Floats, lower: Floats, upper: Floats, prices: Floats, steps: int
) -> float:
    """At most `steps` steps with free centres. Moves `source.centres` and `prices` in place.

    Returns the cost before the last move, which the cost after it does not exceed.
    """
    sums, cost = np.empty((len(prices), 4)), np.inf
    for _ in range(steps):
        before = cost
        choices, _costs, flow, cost = cheapest_flow(source, weights, lower, upper, prices)
        _recentre(source, choices, flow, sums)
        if before - cost <= SETTLED * abs(cost):
            break
    return cost


def polish(
    instance: Instance,
    centres: Centres,
    steps: int,
    progress: Progress,
    prices: Floats | None = None,
) -> Solution:
    """Lloyd's method on the whole instance, from `centres`. The cost never rises."""
    assignment = assign(instance, centres, prices)
    finder = None if instance.sites is None else KDTree(instance.sites)
    for _ in range(steps):
        progress.check()
        moved = best_centres(instance, centres, assignment, finder)
        after = assign(instance, moved, assignment.prices)
        gain = assignment.cost - after.cost
        if gain > 0:
            centres, assignment = moved, after
        if gain <= SETTLED * after.cost:
            break
    return Solution(centres, assignment)


def refine(instance: Instance, positions: Floats, steps: int, progress: Progress) -> Solution:
    """From free centres found on few cells, through more cells, to centres of the instance."""
    positions, prices = positions.copy(), None
    lower, upper = instance.bounds(positions)
    count = max(150 * instance.k, 4000)
    if 2 * count < len(instance.weights):
        cells, prices = cells_of(instance, count), np.zeros(instance.k)
        source, cost = Costs(cells.points, positions, instance.power, NOTHING), np.inf
        for _ in range(3 * steps):
            progress.check()
            before, cost = cost, settle(source, cells.weights, lower, upper, prices, 1)
            if before - cost <= SETTLED * cost:
                break
        # The finer the cells were, the less the clients themselves can add.
        steps = min(steps, max(1, int(4e7 / (len(instance.weights) * instance.k))))
    return polish(instance, nearest_centres(instance, positions), steps, progress, prices)


def cells_of(instance: Instance, count: int) -> Cells:
    """The instance's clients as so many cells, made once for all who ask."""
    known = _CELLS.setdefault(instance, {})
    if count not in known:
        known[count] = make_cells(instance.coordinates, instance.weights, count)
    return known[count]


def nearest_centres(instance: Instance, positions: Floats) -> Centres:
    """The positions themselves if centres are free, else a different site near each."""
    if instance.sites is None:
        return positions
    reach = min(len(positions), len(instance.sites))
    return _distinct(KDTree(instance.sites).query(positions, range(1, reach + 1))[1])


def _distinct(preferences: Ints) -> Ints:
    """For each row, its first site that no earlier row took."""
    taken: dict[int, None] = {}
    for row in preferences:
        taken[next(int(site) for site in row if site not in taken)] = None
    return np.array(list(taken))


def best_centres(
    instance: Instance, centres: Centres, assignment: Assignment, finder: KDTree | None
) -> Centres:
    """The centres that serve these clusters best."""
    client, centre, amount = assignment.client, assignment.centre, assignment.amount
    if instance.distances is not None:
        clusters = coo_array((amount, (centre, client)), (len(centres), len(instance.weights)))
        return _distinct(np.argsort(clusters @ instance.distances**instance.power, kind="stable"))
    points, positions = instance.coordinates[client], instance.positions(centres).copy()
    source = Costs(points, positions, instance.power, NOTHING)
    _recentre(
        source,
        centre.reshape(-1, 1).astype(np.int32),
        amount.reshape(-1, 1),
        np.empty((len(centres), 4)),
    )
    if finder is None:
        return positions
    # For means the site nearest to the mean is the best; for medians it is only likely to be.
    near = finder.query(positions, range(1, min(finder.n, NEARBY_SITES + len(centres)) + 1))[1]
    if instance.power == 1:
        tried = near[:, :NEARBY_SITES]
        lengths = (np.hypot(*(points - finder.data[sites[centre]]).T) for sites in tried.T)
        totals = np.column_stack([np.bincount(centre, amount * d, len(centres)) for d in lengths])
        tried[:] = np.take_along_axis(tried, np.argsort(totals, kind="stable"), axis=1)
    return _distinct(near)
