"""The jobs that `benchmarks.peers` times, ours and the peers'. Imports count as part of a job."""

import os
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from districter.progress import Progress


@dataclass(frozen=True)
class Job:
    seconds: float = 0.0
    gigabytes: float = 0.0
    result: float = 0.0
    labels: Any = None
    stages: dict[str, float] = field(default_factory=dict)
    quality: dict[str, object] = field(default_factory=dict)
    deaf: float = 0.0  # the longest time without a look at Cancel


def alone(job: Callable[..., Job], *arguments: object) -> Job:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_measured, job, *arguments).result()


def _measured(job: Callable[..., Job], *arguments: object) -> Job:
    started = time.perf_counter()
    found = job(*arguments)
    seconds = found.seconds or time.perf_counter() - started
    # Unlike getrusage, this does not count the parent's memory.
    peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    return replace(found, seconds=seconds, gigabytes=int(peak) * 1024 / 1e9)


def draw(path: Path, k: int, tolerance: float | None = None, cache: str | None = None) -> Job:
    """What `districter draw -o plan.csv` does, the first time that it meets the file."""
    marks, looks, check = [time.perf_counter()], [], Progress.check
    from districter.drawing.options import DrawOptions
    from districter.drawing.pipeline import draw_plan
    from districter.export.plans import Outputs, write_all
    from districter.plan.measures.scorecard import score
    from districter.reading.blocks import read_blocks

    def look(progress: Progress) -> None:
        looks.append(time.perf_counter())
        check(progress)

    Progress.check = look  # type: ignore[method-assign,assignment]
    with tempfile.TemporaryDirectory() as folder:
        _use_cache(cache or folder)
        marks.append(time.perf_counter())
        blocks = read_blocks(path)
        marks.append(time.perf_counter())
        plan = draw_plan(blocks, DrawOptions(k, tolerance), Progress())
        assert plan.method is not None
        centres: Any = sum(stage["seconds"] for stage in plan.method.stages)
        marks += [marks[-1] + centres, time.perf_counter()]
        card = score(plan)
        write_all(card, Outputs([Path(folder, "plan.csv")]), Progress())
        marks.append(time.perf_counter())
    names, measures = ("import", "open", "centres", "borders", "measure and write"), card.measures
    quality: dict[str, object] = {
        "range": f"{measures.range:,.0f}",
        "worst deviation": f"{measures.worst_deviation:.2%}",
        "contiguous": "yes" if measures.contiguous else "NO",
        "Polsby-Popper": f"{measures.polsby_popper:.3f}",
    }
    stages = dict(zip(names, np.diff(marks).tolist(), strict=True))
    deaf = float(np.diff(sorted(looks)).max())
    return Job(marks[-1] - marks[0], labels=plan.labels, stages=stages, quality=quality, deaf=deaf)


def reopen(path: Path, cache: str) -> Job:
    from districter.reading.blocks import read_blocks

    _use_cache(cache)
    return _timed(lambda: len(read_blocks(path)))


def _use_cache(folder: str) -> None:
    os.environ |= {"DISTRICTER_CACHE": folder, "DISTRICTER_NO_CACHE": ""}


def _timed(work: Callable[[], float], repeats: int = 1) -> Job:
    runs = []
    for _ in range(repeats):
        started, result = time.perf_counter(), work()
        runs.append(Job(time.perf_counter() - started, result=result))
    return min(runs, key=lambda run: run.seconds)


def read_file(path: Path) -> Job:
    import geopandas as gpd

    return _timed(lambda: len(gpd.read_file(path)))


def gerrychain_graph(path: Path) -> Job:
    from gerrychain import Graph

    warnings.simplefilter("ignore")  # on the centroids by which it picks a projection
    return Job(result=len(Graph.from_file(str(path), reproject=True).nodes))


def metis(path: Path, k: int) -> Job:
    import pymetis

    from districter.reading.blocks import read_blocks

    blocks = read_blocks(path)
    start, neighbour, _ = blocks.graph.neighbour_lists()
    started = time.perf_counter()
    _, labels = pymetis.part_graph(
        k,
        pymetis.CSRAdjacency(start, neighbour),
        vweights=blocks.population.astype(int),
        recursive=False,
        options=pymetis.Options(contig=1, ufactor=1),
    )
    return Job(time.perf_counter() - started, labels=np.array(labels))


def _problem() -> tuple[Any, Any]:
    """Connecticut's inhabited blocks and 36 settled centres."""
    from benchmarks.common import state_instance
    from districter.cluster.registry import Search
    from districter.cluster.run import run_solver

    instance = state_instance("CT", 36)
    return instance, run_solver("kmeans", instance, Search("fast"), Progress()).centres


def assign_ours() -> Job:
    from districter.cluster.assignment.exact import assign

    instance, centres = _problem()
    return _timed(lambda: assign(instance, centres).cost, repeats=3)


def assign_pot() -> Job:
    import ot

    instance, centres = _problem()
    costs, loads = instance.costs(centres), np.full(36, instance.upper)
    return _timed(lambda: (ot.emd(instance.weights, loads, costs, 10**9) * costs).sum(), repeats=2)


def assign_ortools() -> Job:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    instance, centres = _problem()
    costs = instance.costs(centres)
    n, k = costs.shape
    # It takes whole numbers: people in 36ths, and costs in units of 100 m².
    supplies = np.append(instance.weights * k, np.full(k, -instance.total_weight)).astype(np.int64)
    clients, columns = np.divmod(np.arange(n * k), k)

    def solve() -> float:
        flow = SimpleMinCostFlow()
        whole = np.round(costs.ravel() * 1e4).astype(np.int64)
        arcs = flow.add_arcs_with_capacity_and_unit_cost(
            clients, n + columns, supplies[clients], whole
        )
        flow.set_nodes_supplies(np.arange(n + k), supplies)
        assert flow.solve() == flow.OPTIMAL
        return float((flow.flows(arcs) * costs.ravel()).sum() / k)

    return _timed(solve, repeats=2)


ASSIGNMENTS = {"Districter": assign_ours, "POT `emd`": assign_pot, "OR-Tools": assign_ortools}
