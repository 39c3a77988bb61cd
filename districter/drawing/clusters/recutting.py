"""Looking for many, compact clusters: merge a few neighbouring ones and cut them again.

A clustering is one array: the cluster of each county, and then that of each district. A cluster
goes by the number of one of its districts.
"""

import numpy as np

from districter.arrays import Bools, Floats, Ints
from districter.drawing.anneal.mesh import AREA, MOMENT_X, MOMENT_Y, PERIMETER, POPULATION, WEIGHT
from districter.drawing.anneal.walk import uniform
from districter.drawing.clusters.counties import SQUARES, Counties
from districter.drawing.clusters.cutting import Desk, cut
from districter.jit import kernel

MOST_MERGED, TREES = 5, 10
# Units are lumpy, so a cluster of several districts pays up to TIGHT for lying within this share
# of the tolerance from its bounds.
MARGIN, TIGHT = 0.3, 1.0


@kernel
def cost_of(counties: Counties, members: Bools) -> float:
    """About what the districts of a cluster will cost. `members` marks counties, then districts."""
    count = len(counties.sums)
    sums, own, cost = np.zeros(counties.sums.shape[1]), np.flatnonzero(members[:count]), 0.0
    size, lower, upper = 0, 0.0, 0.0
    for county in own:
        for column in range(len(sums)):
            sums[column] += counties.sums[county, column]
        for edge in range(counties.start[county], counties.start[county + 1]):
            sums[PERIMETER] -= counties.length[edge] * members[counties.neighbour[edge]]
    for d in range(len(counties.seats)):
        if members[count + d]:
            size, lower, upper = size + 1, lower + counties.lower[d], upper + counties.upper[d]
        else:
            for county in own[: len(counties.homes)]:
                cost += counties.homes[county, d]
    inertia = sums[SQUARES] - (sums[MOMENT_X] ** 2 + sums[MOMENT_Y] ** 2) / sums[WEIGHT]
    # A square cut into squares would cost the same in any clustering: only the excess counts.
    ragged = (sums[PERIMETER] / np.sqrt(sums[AREA]) - 4) * np.sqrt(min(size, len(own)))
    cost += counties.spread * inertia / size + counties.shape * ragged
    if size > 1 and upper - lower > 2 * size:
        margin = 2 * min(sums[POPULATION] - lower, upper - sums[POPULATION]) / (upper - lower)
        cost += TIGHT * max(1 - margin / MARGIN, 0.0) ** 2
    return cost + counties.border * sums[PERIMETER]


@kernel
def _neighbourhood(counties: Counties, desk: Desk, cluster: Ints) -> Bools:
    """By their numbers, a few clusters that hang together."""
    count, k = len(counties.sums), len(counties.seats)
    chosen = np.zeros(k, np.bool_)
    chosen[cluster[int(uniform(desk.random) * count)]] = True
    for _ in range(1 + int(uniform(desk.random) ** 1.5 * (MOST_MERGED - 1))):
        pick, seen = -1, 0
        for county in range(count):
            if chosen[cluster[county]]:
                for edge in range(counties.start[county], counties.start[county + 1]):
                    other = cluster[counties.neighbour[edge]]
                    if not chosen[other]:
                        seen += 1
                        pick = other if uniform(desk.random) * seen < 1 else pick
        if pick >= 0:
            chosen[pick] = True
    return chosen


@kernel
def _cut_up(counties: Counties, desk: Desk, cluster: Ints, chosen: Bools) -> list[int]:
    """Merge the chosen clusters and cut as often as can be. Returns the new ones' numbers."""
    count, members = len(counties.sums), chosen[cluster]
    waiting = [(np.flatnonzero(members[:count]), np.flatnonzero(members[count:]))]
    trees, numbers = 4 * TREES, []
    while waiting:
        own, districts = waiting.pop()
        some, theirs = 0, 0
        if len(own) > 1 and len(districts) > 1:
            some, theirs = cut(counties, desk, own, districts, trees)
        trees = TREES
        if some:
            waiting.append((own[:some], districts[:theirs]))
            waiting.append((own[some:], districts[theirs:]))
            continue
        numbers.append(districts[0])
        for county in own:
            cluster[county] = districts[0]
        for district in districts:
            cluster[count + district] = districts[0]
    return numbers


@kernel
def recut(
    counties: Counties,
    desk: Desk,
    cluster: Ints,
    costs: Floats,
    work: int,
    heat: float,
    slip: float,
) -> tuple[list[Bools], list[float]]:
    """Do this much `work` on the clustering, and return the clusters met, with their costs.

    One cluster fewer is accepted with the chance `slip`. Invariant: `costs` holds each cluster's
    under its number.
    """
    met, met_costs, end = [], [], desk.work[0] + work
    while desk.work[0] < end:
        desk.work[0] += 20 + len(cluster) // 8
        chosen, trial = _neighbourhood(counties, desk, cluster), cluster.copy()
        numbers = _cut_up(counties, desk, trial, chosen)
        gain = len(numbers) - chosen.sum()
        slips = gain == -1 and len(numbers) > 1 and uniform(desk.random) < slip
        if gain < 0 and not slips:
            continue
        rise = -costs[chosen].sum()
        for number in numbers:
            met.append(trial == number)
            met_costs.append(cost_of(counties, met[-1]))
            rise += met_costs[-1]
        if gain != 0 or rise < -heat * np.log(uniform(desk.random)):
            for place in range(len(cluster)):
                cluster[place] = trial[place]
            for place, number in enumerate(numbers):
                costs[number] = met_costs[place - len(numbers)]
    return met, met_costs
