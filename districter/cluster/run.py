"""What stands in front of every solver: the checks, and the coreset if one is asked for."""

import time
from dataclasses import replace
from importlib import import_module

from districter.cluster.facilities.coreset import through_coreset
from districter.cluster.facilities.feasibility import require_feasible
from districter.cluster.facilities.guarantee import is_resolved
from districter.cluster.instance import Instance, Solution, Stage
from districter.cluster.registry import SITE_SOLVERS, SOLVERS, Search
from districter.errors import InputError
from districter.progress import Progress


def run_solver(name: str, instance: Instance, search: Search, progress: Progress) -> Solution:
    solver = SOLVERS[name]
    solver.require(instance.objective, search.dials)
    is_radii = instance.objective == "radii"
    module, function = ((is_radii and solver.radii_home) or solver.home).split(":")
    solve = getattr(import_module(f"districter.cluster.{module}"), function)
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
    if solution.guarantee and not is_resolved(instance):
        solution = replace(solution, guarantee=None)
    if solution.stages:
        return solution
    stage = Stage(solver.name, solution.cost / instance.total_weight, time.perf_counter() - started)
    return replace(solution, stages=(stage,))
