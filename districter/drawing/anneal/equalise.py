"""From nearly balanced to exactly balanced: settle the districts one at a time.

The district being settled trades nodes with all its unsettled neighbours until it hits its
bounds, and then stays as it is. Those with the fewest small blocks on their borders go first,
while they still have every border to choose from. The last two share the richest border.
"""

import numpy as np

from districter.arrays import Floats, Ints
from districter.drawing.anneal.draft import Draft
from districter.drawing.anneal.walk import CLOSED, FOCUS, OPEN

SWEEPS = 300
HOT, COLD = 0.3, 0.06
# A district that misses its bounds tries again, hotter and for longer.
ATTEMPTS, REHEATING = 5, 1.8


def border_richness(draft: Draft) -> Floats:
    """[a, b]: about how many useful small moves there are between districts a and b."""
    graph, labels, k = draft.mesh.graph, draft.labels, draft.landscape.k
    cut = labels[graph.a] != labels[graph.b]
    a, b = graph.a[cut], graph.b[cut]
    people = np.abs(draft.mesh.population)
    typical = people.sum() / max(np.count_nonzero(people), 1)
    worth = sum(np.where(people[v] > 0, 1 / (1 + people[v] / typical), 0.02) for v in (a, b))
    for level in draft.mesh.groups.T:  # moves that would make a new split are a last resort
        worth = worth * np.where(level[a] == level[b], 1, 0.01)
    richness = np.bincount(labels[a] * k + labels[b], worth, k * k).astype(float).reshape(k, k)
    return richness + richness.T


def settling_order(richness: Floats, districts: Ints, rng: np.random.Generator) -> list[int]:
    """An order in which the districts that are left always hang together."""
    among = richness[np.ix_(districts, districts)]
    noise = rng.uniform(0.6, 1, among.shape)
    among = among * noise * noise.T
    order = [int(among.max(axis=1).argmax())]
    reach = among[order[0]].copy()
    for _ in range(len(districts) - 1):
        reach[order[-1]] = -np.inf
        order.append(int(reach.argmax()))
        reach += among[order[-1]]
    return [int(districts[place]) for place in reversed(order)]


def settle(
    draft: Draft, districts: Ints, richness: Floats, grain: Floats, warmth: float = 1.0
) -> float:
    """Bring a connected set of districts into their bounds. Returns the change in energy."""
    landscape, spent = draft.landscape, 0.0
    order = settling_order(richness, districts, draft.rng)
    for place, district in enumerate(order[:-1]):
        rest = np.array(order[place + 1 :])
        roles = np.full(landscape.k, CLOSED, np.int8)
        roles[rest[richness[district, rest] > 0]] = OPEN
        roles[district] = FOCUS
        lower, upper = landscape.lower.copy(), landscape.upper.copy()
        lower[district], upper[district] = leaving_room(draft, district, rest)
        slack = np.where(roles == FOCUS, 0.5, 1.0) * grain
        for attempt in range(ATTEMPTS):
            heat = landscape.heat * warmth * REHEATING**attempt
            sweeps = SWEEPS * (1 + attempt)
            spent += draft.walk(sweeps, HOT * heat, COLD * heat, slack, roles, (lower, upper))
            if lower[district] - 1e-7 <= draft.population[district] <= upper[district] + 1e-7:
                break
    return spent


def leaving_room(draft: Draft, district: int, rest: Ints) -> tuple[float, float]:
    """The district's bounds, narrowed so that the `rest` can still meet theirs.

    If they cannot, the bounds are the district's even share of the miss.
    """
    landscape = draft.landscape
    total = draft.population[district] + draft.population[rest].sum()
    lower = max(landscape.lower[district], total - landscape.upper[rest].sum())
    upper = min(landscape.upper[district], total - landscape.lower[rest].sum())
    if lower <= upper + 1e-7:
        return min(lower, upper), upper
    share = (lower - upper) / (len(rest) + 1)
    target = upper + share if upper == landscape.upper[district] else lower - share
    return target - 0.5, target + 0.5
