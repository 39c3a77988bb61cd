"""Assigning clients to balls, and making the balls no larger than they must be."""

import numpy as np

from districter.arrays import Floats
from districter.cluster.assignment.exact import assign_at, has_room, rounding_slack
from districter.cluster.instance import Assignment, Centres, Instance, Solution
from districter.errors import present

# A norm of this order stands in for a cluster's longest distance, which has no useful slope.
ORDER = 8
SLACK = 1 + 1e-9
OUTSIDE = 20


def ball_costs(instance: Instance, lengths: Floats, radii: Floats) -> Floats:
    """Costs at which the flow keeps within the balls if it can, and then near their centres.

    Where it cannot, a client pays for how far outside it is, whatever it weighs.
    """
    scale, k = lengths.max() or 1.0, len(radii)
    beyond = np.maximum(lengths - radii * SLACK, 0) / scale
    each = OUTSIDE * instance.total_weight * _per_person(instance)
    return (lengths / scale) ** 2 + (beyond > 0) * (k + 1) + beyond * each


def within(instance: Instance, centres: Centres, radii: Floats) -> Solution | None:
    """The clients in these balls or as near to that as can be, with the radii that this takes."""
    lengths = instance.lengths(centres)
    return _measured(instance, centres, lengths, ball_costs(instance, lengths, radii))


def holds(solution: Solution | None, radii: Floats) -> bool:
    """Whether the answer of `within` stayed within the balls."""
    return bool(solution and solution.radii is not None and (solution.radii <= radii * SLACK).all())


def reweighted(
    instance: Instance, centres: Centres, radii: Floats | None, steps: int = 2
) -> Solution | None:
    """Steps down the sum of the clusters' norms, each a flow on that sum's slope at the radii."""
    lengths, best = instance.lengths(centres), None
    typical = lengths[instance.weights > 0].min(axis=1).max() or lengths.max() or 1.0
    for _ in range(steps):
        sizes = np.full(len(centres), typical) if radii is None else np.maximum(radii, typical / 20)
        costs = sizes / typical * (lengths / sizes) ** ORDER
        # Far outside a ball, the costs need only keep their order.
        costs = np.minimum(costs, 1e3 * (1 + np.log1p(costs))) * _per_person(instance)
        found = _measured(instance, centres, lengths, costs)
        if found is None:
            return None
        best, radii = found if best is None or found.cost < best.cost else best, found.radii
    return best


def shrunk(instance: Instance, centres: Centres, radii: Floats, order: list[int]) -> Floats:
    """The radii after each ball in turn has become as small as the others allow.

    The clients that one ball must take form a base of a matroid, so the base that is nearest in
    total, which a flow finds, is also the one whose farthest client is nearest.
    """
    lengths, radii = instance.lengths(centres), radii.copy()
    for ball in order:
        if radii[ball] == 0:
            continue
        costs = np.where(lengths > radii * SLACK, 4.0, 0.0)
        costs += 1e-7 * np.minimum(lengths / radii.max(), 1)
        costs[:, ball] += np.minimum(lengths[:, ball] / radii[ball], 1)
        flow = present(assign_at(instance, costs, *instance.bounds(centres)))
        needed = _reach(instance, centres, flow, lengths)
        if (needed <= radii * SLACK).all():
            radii[ball] = needed[ball]
    return radii


def fitted(instance: Instance, centres: Centres, radii: Floats) -> Solution | None:
    """A solution at these centres, from radii that may be too small or too large."""
    found = within(instance, centres, radii)
    if found is None or found.radii is None:
        return None
    radii = shrunk(instance, centres, found.radii, np.argsort(-found.radii).tolist())
    return within(instance, centres, radii)


def _measured(
    instance: Instance, centres: Centres, lengths: Floats, costs: Floats
) -> Solution | None:
    bounds = instance.bounds(centres)
    flow = assign_at(instance, costs, *bounds) if has_room(instance, *bounds) else None
    if flow is None:
        return None
    opening = instance.opening_cost(centres)
    return Solution(centres, flow, opening=opening, radii=_reach(instance, centres, flow, lengths))


def _reach(instance: Instance, centres: Centres, flow: Assignment, lengths: Floats) -> Floats:
    """Each centre's farthest client. Crumbs that rounding leaves behind do not count."""
    weights, outliers = instance.weights, np.array([instance.outliers])
    crumb = 20 * rounding_slack(weights, len(centres), *instance.bounds(centres), outliers)
    radii, real = (
        np.zeros(len(centres)),
        flow.amount > np.minimum(crumb, 1e-6 * weights[flow.client]),
    )
    np.maximum.at(radii, flow.centre[real], lengths[flow.client[real], flow.centre[real]])
    return radii


def _per_person(instance: Instance) -> Floats:
    weights = instance.weights
    return 1 / np.maximum(weights, 1e-4 * weights.mean())[:, None]


def enclosing_centre(points: Floats) -> Floats:
    """The centre of the smallest circle around the points, by the few that hold it in place."""
    spots = points[:, 0] + 1j * points[:, 1]
    held, centre, radius = spots[:1], spots[0], 0.0
    while abs((far := spots[np.abs(spots - centre).argmax()]) - centre) > radius * SLACK:
        a, b = (held[pair] - far for pair in np.triu_indices(len(held), 1))
        area = 2j * (a.conj() * b).imag
        a, b, area = a[area != 0], b[area != 0], area[area != 0]
        tried = far + np.append((held - far) / 2, (abs(a) ** 2 * b - abs(b) ** 2 * a) / area)
        held = np.append(held, far)
        reach = np.abs(tried[:, None] - held).max(axis=1)
        centre, radius = tried[reach.argmin()], reach.min()
    return np.array([centre.real, centre.imag])
