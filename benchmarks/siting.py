"""The figures of docs/siting.md and docs/solvers.md: python -m benchmarks.siting [PART]...

Times are CPU seconds, so they do not depend on the number of cores or on other programs.
"""

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from benchmarks.common import DATA, print_table
from districter.cluster.api import solve
from districter.cluster.assignment.exact import assign
from districter.cluster.facilities.coreset import ring_sample
from districter.cluster.instance import Instance
from districter.cluster.registry import SITE_SOLVERS
from districter.geo.blocks import Blocks
from districter.progress import Progress
from districter.reading.blocks import read_blocks
from districter.siting.candidates import Candidates
from districter.siting.job import choose_sites
from districter.siting.options import Share, SiteOptions

Result = TypeVar("Result")
SOLVERS = ("local", "fpt", "fpt-euclidean", "tree", "centered")
FAIR = (Share("HISP20", 0.2, 0.35), Share("BLACK20", 0.05, 0.15))


def on_cpu(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def by_highs(costs: np.ndarray, weights: np.ndarray, room: np.ndarray, fee: Any, k: int) -> float:
    """The optimum of the textbook program, in which demand may be split."""
    n, m = costs.shape
    each_site = sparse.kron(np.ones((n, 1)), sparse.eye(m))
    rows = sparse.block_array(
        [
            [sparse.kron(sparse.eye(n), np.ones((1, m))), None],
            [sparse.kron(weights[None], sparse.eye(m)), -sparse.diags(room)],
            [sparse.eye(n * m), -each_site],
            [None, np.ones((1, m))],
        ]
    )
    most = np.concatenate([np.ones(n), np.zeros(m + n * m), [k]])
    least = np.where(np.arange(len(most)) < n, 1, -np.inf)
    return milp(
        np.append(weights[:, None] * costs, np.broadcast_to(fee, m)),
        constraints=LinearConstraint(rows, least, most),
        integrality=np.arange(n * m + m) >= n * m,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 1e-7},
    ).fun


def library() -> None:
    """The default solver on OR-Library's capacitated facility location."""

    def rows() -> Iterator[list[object]]:
        for name, best in pd.read_csv(DATA / "optima/facility/optima.csv").to_numpy():
            numbers = np.array((DATA / f"optima/facility/{name}.txt").read_text().split(), float)
            m = int(numbers[0])
            room, fee = numbers[2 : 2 + 2 * m].reshape(m, 2).T
            clients = numbers[2 + 2 * m :].reshape(-1, m + 1)
            weights, costs = clients[:, 0], clients[:, 1:] / clients[:, :1]
            asked = {"distances": costs, "weights": weights, "capacity": room, "opening_cost": fee}
            runs = [on_cpu(partial(solve, k=m, seed=seed, **asked)) for seed in range(3)]
            peer = on_cpu(partial(by_highs, costs, weights, room, fee, m))[1]
            seconds = min(seconds for _, seconds in runs)
            worst = max(result.cost for result, _ in runs) / best - 1
            yield [name, f"{abs(worst):.4%}", f"{seconds:.1f}", f"{seconds / peer:.1f}"]

    print_table(["instance", "worst of 3 seeds", "s", "× HiGHS"], rows())


def small() -> None:
    """Complete searches: 3 of 12 sites for 30 clients, against HiGHS."""
    ratios: dict[str, list[float]] = {name: [] for name in SOLVERS}
    for seed in range(100):
        rng = np.random.default_rng(seed)
        points, sites, weights = rng.random((30, 2)), rng.random((12, 2)), rng.integers(1, 6, 30)
        room = np.ceil(weights.sum() / 3 * np.linspace(0.7, 1.5, 12))
        best = by_highs(cdist(points, sites), weights.astype(float), room, 0.0, 3)
        for name in SOLVERS:
            found = solve(points, 3, sites=sites, weights=weights, capacity=room, solver=name)
            assert found.guarantee or name == "local"
            ratios[name].append(max(found.cost / best - 1, 0))
    rows = ([name, f"{np.mean(r):.2%}", f"{max(r):.2%}"] for name, r in ratios.items())
    print_table(["solver", "mean above the optimum", "worst"], rows)


@cache
def denver_sites() -> tuple[Blocks, Candidates]:
    """200 random blocks as candidates, with capacities from 25,000 to 54,000."""
    blocks = read_blocks(DATA / "blocks/denver.zip", pop="TOTPOP20")
    rng = np.random.default_rng(0)
    chosen = rng.choice(len(blocks), 200, replace=False)
    table = pd.DataFrame({"room": 1000 * rng.integers(25, 55, 200)})
    return blocks, Candidates(table, blocks.ids[chosen], blocks.xy[chosen])


def denver() -> None:
    """20 of 200 sites, in whole blocks, against the best that any run found."""
    blocks, candidates = denver_sites()
    papers = [{"solver": name} for name in SOLVERS[1:]]
    problems: list[tuple[dict[str, Any], list[dict[str, Any]]]] = [
        ({}, [*papers, {"coreset": 2000}]),
        ({"outliers": 5000}, papers),
        ({"fair": FAIR}, []),
        ({"outliers": 5000, "fair": FAIR}, papers),
        ({"objective": "radii"}, papers[:2]),
    ]

    def rows() -> Iterator[list[object]]:
        for problem, others in problems:
            runs, base = [], SiteOptions(20, "room", **problem)
            for change in ({}, {"effort": "thorough", "seed": 1}, *others):
                job = partial(choose_sites, blocks, replace(base, **change), Progress(), candidates)
                runs.append((change or "default", *on_cpu(job)))
            best = min(siting.total_cost for _, siting, _ in runs)
            for name, siting, seconds in runs:
                cost, broken = siting.total_cost, len(siting.broken)
                above = f"{cost / best - 1:.2%}"
                yield [list(problem), name, f"{cost:,.1f}", above, broken, f"{seconds:.1f}"]

    print_table(["problem", "run", "cost", "above best", "broken limits", "s"], rows())


def radii() -> None:
    """The solvers for one capacity: how often they prove their factor, and their cost."""
    names = [name for name, solver in SITE_SOLVERS.items() if solver.one_capacity]

    def rows() -> Iterator[list[object]]:
        for clients, k in ((30, 2), (10, 3)):
            cases = [np.random.default_rng(seed).random((clients, 2)) for seed in range(3)]
            run = partial(solve, k=k, capacity=-(-clients // k) + 1, objective="radii")
            local = np.array([run(points, effort="fast").cost for points in cases])
            for name in names:
                found = [run(points, solver=name) for points in cases]
                ratio = np.mean([one.cost for one in found] / local)
                yield [name, clients, k, sum(bool(one.guarantee) for one in found), f"{ratio:.2f}"]

    print_table(["solver", "clients", "k", "proved, of 3", "cost over local's"], rows())


def coreset() -> None:
    """The error of 5,000 points on Connecticut, for 50 random sets of 5 centres."""
    table = pd.read_csv(DATA / "states/CT.csv.gz").query("POP > 0")
    points = np.ascontiguousarray(table[["X", "Y"]] * [83.2, 111.1])  # km at this latitude
    weights = table["POP"].to_numpy(float, copy=True)

    def rows() -> Iterator[list[object]]:
        for objective in ("median", "means"):
            full, rng = (
                Instance(weights, 5, weights.sum() / 5, 0, objective, points),
                np.random.default_rng(0),
            )
            sets = points[rng.integers(len(points), size=(50, 5))]
            true = np.array([assign(full, centres).cost for centres in sets])
            samples = [ring_sample(full, 5000, rng) for _ in range(10)]
            errors = np.abs([[assign(one, c).cost for c in sets] for one in samples] / true - 1)
            yield [
                objective,
                len(samples[0].weights),
                f"{errors.mean():.2%}",
                f"{errors.max():.2%}",
            ]

    print_table(["objective", "points", "mean error", "worst of 10 coresets"], rows())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (library, small, radii, coreset, denver)}
    solve([[0, 0], [1, 1], [2, 0]], 2, effort="fast")  # compiling is not timed
    for asked in sys.argv[1:] or parts:
        parts[asked]()
