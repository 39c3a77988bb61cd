"""A proven lower bound on the splits of any contiguous plan that is as well balanced.

A group needs enough districts to hold its people. And a plan whose districts and groups fall into
c clusters has at least k − c splits, while c is at most the number of cores that can lie side by
side. Where all clusters can be listed, they must also cover every group.
"""

import math

import numpy as np

from districter.arrays import Floats, Ints
from districter.plan.measures.balance import DUST
from districter.plan.measures.cores import GroupGraph
from districter.plan.measures.groupings import Grouping
from districter.plan.plan import Plan

MOST_GROUPS, MOST_PIECES, MOST_SETS = 260, 1000, 60_000
# Above this many columns the program is solved without its integrality.
MOST_INTEGERS, MOST_BRANCHES = 1200, 50


def fewest_splits(plan: Plan, grouping: Grouping, found: int, thorough: bool) -> int:
    """Clusters are only looked into if `thorough`, and if the splits `found` exceed the rest."""
    blocks, (low, high) = plan.blocks, _limits(plan)
    room = np.cumsum(np.sort(plan.seat_counts)[::-1]) * high
    people = np.bincount(grouping.group, blocks.population[grouping.block])
    # A negative count outside a group could make room for more of it.
    owed = np.minimum(blocks.population, 0).sum()
    forced = int(np.searchsorted(room, people + owed).sum())
    group = np.full(len(blocks), -1)
    group[grouping.block] = np.unique(grouping.group, return_inverse=True)[1]
    if not thorough or found <= forced or owed or low <= 0 or group.max() >= MOST_GROUPS:
        return forced
    if grouping.overlaps or blocks.population[group < 0].any():
        return forced
    if blocks.graph.pieces(group).max() >= MOST_PIECES:
        return forced
    total, seats = blocks.population.sum(), plan.seat_counts.sum()

    def fits(people: float) -> bool:
        """Whether these people, and all the others, can each fill a whole number of seats."""
        fewest = max(people / high, seats - (total - people) / low, 1)
        return math.ceil(fewest - 1e-9) <= min(people / low, seats - (total - people) / high) + 1e-9

    graph = GroupGraph(blocks.graph, group, blocks.population, fits)
    clusters = graph.clusters(MOST_SETS)
    sets = graph.cores(MOST_SETS) if clusters is None else clusters
    return max(forced, _packing(sets, np.array(graph.people), room, clusters is not None))


def _limits(plan: Plan) -> tuple[float, float]:
    """People per seat: what the tolerance allows, or what the plan has if that is worse."""
    population, seats = plan.blocks.population, plan.seat_counts
    ideal, own = population.sum() / seats.sum(), plan.totals(population) / seats
    slack = plan.tolerance * ideal if plan.tolerance else 1.0
    if own.min() < ideal - slack or own.max() > ideal + slack:
        slack = np.abs(own - ideal).max()
    elif not plan.tolerance and (seats == 1).all() and not (population % 1).any():
        return min(np.floor(ideal), own.min()), max(np.ceil(ideal), own.max())
    return ideal - slack - DUST, ideal + slack + DUST


def _packing(sets: list[int], people: Floats, room: Floats, cover: bool) -> int:
    """The least z with z ≥ k − the sets chosen, and z ≥ the splits that their people force."""
    count, k = len(people), len(room)
    if not sets:
        return 0
    packed = np.frombuffer(
        b"".join(one.to_bytes(-(-count // 8), "little") for one in sets), np.uint8
    )
    rows = np.unpackbits(packed.reshape(len(sets), -1), 1, count, bitorder="little")
    from scipy.sparse import block_array, csc_array  # slow to import

    members = csc_array(rows.T).astype(float)
    forced: Ints = np.searchsorted(room, people)
    more = np.searchsorted(room, people @ members - DUST) - forced @ members
    matrix = block_array(
        [[members, None], [np.vstack([np.ones(len(sets)), -more]), np.ones((2, 1))]]
    )
    lower = np.append(np.full(count, float(cover)), [k, forced.sum()])
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import

    solved = milp(
        np.append(np.zeros(len(sets)), 1),
        constraints=LinearConstraint(matrix, lower, np.append(np.ones(count), [np.inf] * 2)),
        integrality=len(sets) <= MOST_INTEGERS,
        bounds=Bounds(0, np.inf),
        options={"node_limit": MOST_BRANCHES, "presolve": False},
    )
    bound = solved.mip_dual_bound if len(sets) <= MOST_INTEGERS else solved.success and solved.fun
    return math.ceil(bound - 1e-4) if bound and math.isfinite(bound) else 0
