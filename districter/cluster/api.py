"""Capacitated clustering from Python, on points or on a matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from districter.arrays import Floats, Ints
from districter.cluster.instance import Fairness, Instance
from districter.cluster.registry import (
    ALL_OBJECTIVES,
    DEFAULT_SITE_SOLVER,
    SOLVERS,
    Search,
    require_known,
)
from districter.cluster.run import run_solver
from districter.errors import InputError
from districter.progress import Progress

# Beyond these sizes the mixed-integer program takes too long, and a person may be split.
MOST_WHOLE_PAIRS, MOST_INTEGERS = 2000, 24


@dataclass(frozen=True, eq=False)
class Clustering:
    """What `solve` returns."""

    centres: Floats | Ints  # the numbers of the open sites, or coordinates if centres are free
    assignment: csr_array  # how much of each client (row) each centre (column) serves
    labels: Ints  # the column that takes most of each client, or −1 for an outlier
    cost: float  # in all, with the opening costs
    search: str  # "exhaustive", "pruned", "sampled" or "heuristic"
    guarantee: str | None  # only if the search that its proof needs was complete
    overload: float = 0.0  # the share by which loads may exceed the capacity, if that was asked for


def solve(
    points: ArrayLike | None = None,
    k: int | None = None,
    *,
    distances: ArrayLike | None = None,
    sites: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    capacity: ArrayLike | None = None,
    opening_cost: ArrayLike | None = None,
    outliers: float = 0,
    fair: Sequence[Sequence[Any]] = (),
    objective: str = "median",
    solver: str = DEFAULT_SITE_SOLVER,
    effort: str = "normal",
    seed: int = 0,
    dials: Mapping[str, float] | None = None,
) -> Clustering:
    """Serve weighted clients from at most k centres. A client may be split between centres.

    Clients are `points` in the plane, served from anywhere or only from `sites`. Or give
    `distances`, with a row per client and a column per site: travel times, or any other cost of
    serving one unit of weight. `capacity` and `opening_cost` are one number, or one per site.
    Up to `outliers` of the weight goes unserved. Each entry of `fair` is (each client's weight in
    the group, least share, greatest share), and may end with the group's own limit of outliers.
    `dials` are the solver's settings, such as {"budget": 10_000, "epsilon": 0.5, "coreset": 5000}.
    """
    require_known("solver", solver, SOLVERS)
    require_known("objective", objective, ALL_OBJECTIVES)
    if not isinstance(dials, Mapping | None):
        raise InputError("The dials must be a mapping of names to numbers, such as {'budget': 99}.")
    search = Search(effort, seed, dict(dials or {}))
    if not isinstance(k, Integral) or k < 1:
        raise InputError(f"The number of centres cannot be {k}; give k as a whole number from 1.")
    places = _places(points, sites, distances, SOLVERS[solver].one_capacity)
    clients = len(places["points" if distances is None else "distances"])
    count = len(places["sites"]) if sites is not None else 0
    count = count if distances is None else places["distances"].shape[1]
    amounts = _each("weights", 1 if weights is None else weights, clients)
    if amounts.sum() <= 0:
        raise InputError("All weights are 0; give at least one client some weight.")
    if not count and (opening_cost is not None or np.ndim(capacity)):
        raise InputError("Free centres have one capacity and no opening cost; give sites as well.")
    rooms = _each("capacity", np.inf if capacity is None else capacity, count or 1, finite=False)
    rooms = np.minimum(rooms, np.ceil(amounts.sum()))
    unserved = float(_each("outliers", outliers, 1)[0])
    instance = Instance(
        amounts,
        min(int(k), count or int(k)),
        float(rooms.max()),
        objective=objective,
        capacities=rooms if np.ptp(rooms) else None,
        opening=None if opening_cost is None else _each("opening costs", opening_cost, count),
        outliers=unserved,
        fairness=_fairness(fair, amounts, int(k)) if len(fair) else None,
        **places,
    )
    solution = run_solver(solver, instance, search, Progress())
    flow = solution.assignment
    return Clustering(
        solution.centres,
        csr_array((flow.amount, (flow.client, flow.centre)), (clients, len(solution.centres))),
        flow.labels,
        solution.cost,
        solution.search,
        solution.guarantee,
        solution.overload,
    )


def _places(
    points: ArrayLike | None,
    sites: ArrayLike | None,
    distances: ArrayLike | None,
    any_dimension: bool,
) -> dict[str, Any]:
    if (points is None) == (distances is None) or (points is None and sites is not None):
        raise InputError("Give either points, with or without sites, or a matrix of distances.")
    places = {}
    for name, values in (("points", points), ("sites", sites), ("distances", distances)):
        if values is None:
            continue
        places[name] = table = _numbers(name, values)
        is_matrix = name == "distances"
        width = places.get("points", table).shape[1:] if any_dimension else (2,)
        if table.ndim != 2 or not table.size or not (is_matrix or table.shape[1:] == width):
            rows = "a row per client and a column per site" if is_matrix else "rows of x and y"
            raise InputError(f"The {name} have the shape {table.shape}; give {rows}.")
        if not (np.abs(table) < 1e100).all() or (is_matrix and table.min() < 0):
            kind = "negative, missing or infinite" if is_matrix else "missing or infinite"
            raise InputError(f"Some of the {name} are {kind}; replace them with numbers.")
    return places


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        return np.array(values, float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"The {name} cannot be read as numbers; give an array of them.") from None


def _each(name: str, values: ArrayLike, count: int, finite: bool = True) -> Floats:
    """`count` numbers from 0, given as one or as that many."""
    numbers = _numbers(name, values)
    if numbers.shape not in ((), (count,)):
        raise InputError(f"The {name} cannot have the shape {numbers.shape}; give {count} of them.")
    if not (numbers >= 0).all() or (finite and not (numbers < 1e100).all()):
        raise InputError(f"The {name} cannot be negative, missing or infinite; give 0 or more.")
    return np.full(count, numbers)


def _fairness(fair: Sequence[Sequence[Any]], weights: Floats, k: int) -> Fairness:
    mixes, limits = [], []
    for group in fair:
        if not isinstance(group, tuple | list) or len(group) not in (3, 4):
            raise InputError("Give each group of fair as (weights, least share, greatest share).")
        members = _each("weights of a group", group[0], len(weights))
        low, high, most = _each("limits of a group", [*group[1:], np.inf][:3], 3, finite=False)
        if not low <= high <= 1:
            raise InputError(f"A group's shares cannot be {low:g} to {high:g}; stay within 0 to 1.")
        if (members > weights * (1 + 1e-9)).any():
            raise InputError("A group outweighs some of its clients; give the part that is in it.")
        mixes.append(np.minimum(members / np.where(weights > 0, weights, 1), 1))
        limits.append((low, high, most))
    mix = np.column_stack(mixes)
    is_whole = bool((mix == mix.round()).all() and (weights == weights.round()).all())
    integers = k * len(np.unique(mix, axis=0))
    is_whole &= len(weights) * k <= MOST_WHOLE_PAIRS and integers <= MOST_INTEGERS
    low, high, most = np.array(limits).T
    names = tuple(f"Group {number}" for number in range(1, len(fair) + 1))
    return Fairness(mix, low, high, most, names, is_whole)
