"""Small seeded instances, and their optima by methods that share nothing with the solvers."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

SEEDS = range(100)


def scattered(rng, count):
    """Points in a few clumps of very different sizes."""
    clumps = rng.integers(3, size=count)
    spread = rng.choice([0.3, 1, 3], 3)[clumps, None]
    return 10 * rng.random((3, 2))[clumps] + spread * rng.normal(size=(count, 2))


def graph_metric(rng, clients, sites):
    """Shortest paths in a random graph: a metric that is not of the plane."""
    edges = rng.integers(1, 40, (clients + sites,) * 2) ** 2 / 40
    return shortest_path(edges, directed=False)[:clients, clients:]


def small_problem(seed, plane=False, uniform=False, clients=9, sites=7):
    """Arguments for `solve`, with capacities that bind."""
    rng = np.random.default_rng(seed)
    k, weights = int(rng.integers(2, 4)), rng.integers(1, 6, clients)
    even = -(-weights.sum() // k)
    capacity = rng.integers(even // 2, 2 * even, sites)
    capacity[rng.permutation(sites)[:k]] = even + rng.integers(0, 3, k)
    problem = {"k": k, "weights": weights, "capacity": even + seed % 3 if uniform else capacity}
    if plane or seed % 2:
        places = scattered(rng, clients + sites)
        return problem | {"points": places[:clients], "sites": places[clients:]}
    return problem | {"distances": graph_metric(rng, clients, sites)}


def towns_problem(seed, kind="plain"):
    """Arguments for `solve` on which most choices of sites cost many times the optimum.

    Each of k tight, far towns has a site that just holds it. Its decoys are a nearer site that is
    too small, and a larger one out of town. With opening costs the nearer one is dear instead.
    """
    rng = np.random.default_rng(seed)
    k = 2 + seed % 2
    towns = 1000 * (np.arange(k)[:, None] + 0.5 * rng.random((k, 2)))
    weights = rng.permuted(np.tile([1, 2, 4], (k, 1)), axis=1).ravel()
    points = np.repeat(towns, 3, axis=0) + rng.normal(size=(3 * k, 2))
    away = np.tile([2, 0.1, 150], k)[:, None] * np.exp(2j * np.pi * rng.random((3 * k, 1)))
    sites = np.repeat(towns, 3, axis=0) + np.hstack([away.real, away.imag])
    order = rng.permutation(3 * k)
    problem = {"points": points, "sites": sites[order], "weights": weights, "k": k}
    problem["capacity"] = 7 if kind == "uniform" else np.tile([7, 5, 12], k)[order]
    if kind == "opening":
        problem |= {"capacity": 7, "opening_cost": np.tile([5.0, 900, 0], k)[order]}
    if kind == "means":
        problem["objective"] = "means"
    if kind == "outliers":  # serving the hermit would take a site from a town
        problem |= {"points": np.vstack([points, [-3000, 0]]), "weights": np.append(weights, 1)}
        problem["outliers"] = 1
    return problem


def lengths_of(problem):
    if "distances" in problem:
        return problem["distances"]
    return cdist(problem["points"], problem["sites"])


def optimum(problem, whole=False, least=0):
    """The textbook facility program by HiGHS; `whole` keeps units of weight in one piece."""
    costs = lengths_of(problem) ** (2 if problem.get("objective") == "means" else 1)
    (n, m), weights = costs.shape, problem["weights"]
    capacity = np.broadcast_to(problem.get("capacity", weights.sum()), m)
    rows = []

    def row(flow=0, unserved=0, opened=0, low=-np.inf, high=0):
        parts = [
            np.broadcast_to(a, s).ravel() for a, s in ((flow, (n, m)), (unserved, n), (opened, m))
        ]
        rows.append((np.concatenate(parts), low, high))

    for one, weight in zip(np.eye(n), weights, strict=True):
        row(one[:, None], one, low=weight, high=weight)
    for one, room in zip(np.eye(m), capacity, strict=True):
        row(one, opened=-room * one)
        row(-one, opened=least * one)
        for members, low, high, *_ in problem.get("fair", ()):
            row((members / weights - high)[:, None] * one)
            row((low - members / weights)[:, None] * one)
    for members, _, _, *most in problem.get("fair", ()):
        row(unserved=members / weights, high=most[0] if most else np.inf)
    row(unserved=1, high=problem.get("outliers", 0))
    row(opened=1, low=problem["k"] if least else 0, high=problem["k"])
    opening = np.broadcast_to(problem.get("opening_cost", 0), m)
    result = milp(
        np.concatenate([costs.ravel(), np.zeros(n), opening]),
        constraints=LinearConstraint(*map(np.array, zip(*rows, strict=True))),
        integrality=np.append(np.full(n * m + n, whole), np.ones(m)),
        bounds=Bounds(0, np.append(np.full(n * m + n, np.inf), np.ones(m))),
        options={"mip_rel_gap": 1e-9, "presolve": False},
    )
    return result.fun if result.status == 0 else None


def checked_cost(problem, result):
    """The result's cost, worked out again after checking every limit."""
    flow, centres, objective = result.assignment.toarray(), result.centres, problem.get("objective")
    weights = problem.get("weights", np.ones(len(flow)))
    loads, unserved, opening = flow.sum(axis=0), weights - flow.sum(axis=1), 0
    assert len(centres) <= problem["k"]
    assert unserved.min() > -1e-6
    assert unserved.sum() <= problem.get("outliers", 0) + 1e-6
    if centres.ndim == 2:
        lengths, capacity = cdist(problem["points"], centres), problem.get("capacity", np.inf)
    else:
        assert len(set(centres)) == len(centres)
        lengths = lengths_of(problem)
        capacity = np.broadcast_to(problem.get("capacity", np.inf), lengths.shape[1])[centres]
        opening = np.broadcast_to(problem.get("opening_cost", 0), lengths.shape[1])[centres].sum()
        lengths = lengths[:, centres]
    assert (loads <= capacity + 1e-6).all()
    for members, low, high, *most in problem.get("fair", ()):
        counts = (members / weights) @ flow
        assert (low * loads - 1e-5 <= counts).all()
        assert (counts <= high * loads + 1e-5).all()
        assert not most or (members / weights) @ unserved <= most[0] + 1e-6
    if objective == "radii":
        cost = np.where(flow > 1e-9, lengths, 0).max(axis=0).sum()
    else:
        cost = (flow * lengths ** (2 if objective == "means" else 1)).sum()
    assert result.cost == pytest.approx(cost + opening, abs=1e-9)
    return cost + opening


def best_partition(count, k, capacity, cost_of):
    """The least sum of `cost_of(members)` over the ways to share out `count` unit clients."""
    subsets = (s for size in range(1, capacity + 1) for s in combinations(range(count), size))
    costs = {(): 0.0} | {members: cost_of(list(members)) for members in subsets}
    return min(
        sum(
            costs.get(tuple(i for i, c in enumerate((0, *labels)) if c == j), np.inf)
            for j in range(k)
        )
        for labels in product(range(k), repeat=count - 1)
    )


def best_balls(lengths, k, capacity):
    """The optimal sum of radii for unit clients: its value, sites, labels and radii."""
    labels = np.array(list(product(range(k), repeat=len(lengths))))
    member = labels[:, None, :] == np.arange(k)[:, None]
    reach = (member[..., None] * lengths).max(axis=2)
    reach[member.sum(axis=2)[..., None] > capacity] = np.inf
    sites = np.array(list(permutations(range(lengths.shape[1]), k)))
    radii = reach[:, np.arange(k), sites]
    row, column = np.unravel_index(radii.sum(axis=2).argmin(), radii.shape[:2])
    return radii[row, column].sum(), sites[column], labels[row], radii[row, column]
