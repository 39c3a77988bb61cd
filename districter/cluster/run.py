"""What stands in front of every solver: the checks, and the coreset if one is asked for."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from districter.cluster.coreset import through_coreset
from districter.cluster.feasibility import require_feasible
from districter.cluster.instance import Instance, Solution, Stage
from districter.cluster.registry import SITE_SOLVERS, Search, Solver
from districter.errors import InputError
from districter.progress import Progress

Solve: TypeAlias = Callable[[Instance, Search, Progress], Solution]


def run(
    solver: Solver, solve: Solve, instance: Instance, search: Search, progress: Progress
) -> Solution:
    started = time.perf_counter()
    by_site = instance.capacities is not None or instance.opening is not None
    if solver.siting:
        require_feasible(instance)
    elif by_site or instance.outliers or instance.fairness:
        raise InputError(
            f"The {solver.name} solver takes no capacities by site, opening costs, outliers or "
            f"shares; choose {', '.join(SITE_SOLVERS)}."
        )
    if instance.objective == "radii" and instance.fairness:
        raise InputError(
            "Shares cannot be kept while the sum of radii is minimised; "
            "choose the objective median or means."
        )
    dials = {name: value for name, value in search.dials.items() if value is not None}
    size = int(dials.pop("coreset", 0))
    search = replace(search, dials=dials)
    if size:
        keep_rows = instance.points is None and not solver.siting
        solution = through_coreset(
            lambda coreset: solve(coreset, search, progress),
            instance,
            size,
            search.seed,
            progress,
            keep_rows,
        )
    else:
        solution = solve(instance, search, progress)
    if solution.stages:
        return solution
    stage = Stage(solver.name, solution.cost / instance.total_weight, time.perf_counter() - started)
    return replace(solution, stages=(stage,))
