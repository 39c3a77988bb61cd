"""When a solver may state its factor, and in what words."""

from dataclasses import replace

import numpy as np

from districter.cluster.assignment.exact import rounding_slack
from districter.cluster.facilities.copies import has_every_copy
from districter.cluster.facilities.sites import is_metric
from districter.cluster.instance import Instance, Solution

# The lightest client that is still told from rounding, as a share of all the weight.
LIGHTEST, LIGHTEST_WITH_SHARES = 1e-10, 1e-6
SMALLEST = 1e-100  # below this, a squared distance times a weight may round to 0
UNITS = {"median": "km per person", "means": "km² per person", "radii": "km of radius"}


def promise(instance: Instance, factor: float | str | None, caveat: str = "") -> str | None:
    """The guarantee in words. Every proof needs a metric, and centres that can trade places."""
    if factor is None or instance.seats is not None or not is_metric(instance):
        return None
    if factor == 1:
        return "the cost is the optimum"
    times = factor if isinstance(factor, str) else f"{factor:.10g}"
    return f"{caveat}the cost is at most {times} times the optimum"


def among_clients(instance: Instance, solution: Solution, sited: Instance) -> Solution:
    """For an algorithm that chose among the sites of `sited`, where centres were to be free."""
    if sited is instance:
        return solution
    if solution.search == "exhaustive" and not has_every_copy(instance, sited):
        solution = replace(solution, search="pruned", guarantee=None)
    claim = solution.guarantee and f"{solution.guarantee}, among centres at clients"
    return replace(solution, centres=sited.positions(solution.centres), guarantee=claim)


def is_resolved(instance: Instance) -> bool:
    """Whether floating point tells apart all that a proof about this instance relies on."""
    weights, total = instance.weights, instance.total_weight
    given = (weights, instance.points, instance.sites, instance.distances)
    if any(((one != 0) & (np.abs(one) < SMALLEST)).any() for one in given if one is not None):
        return False
    lightest = weights[weights > 0].min()
    if instance.fairness:  # HiGHS has tolerances of its own
        return bool(lightest >= LIGHTEST_WITH_SHARES * total)
    limits = np.array([instance.lower, instance.upper, instance.outliers])
    is_exact = not rounding_slack(weights, instance.k, limits, instance.site_capacities)
    return is_exact or bool(lightest >= LIGHTEST * total)


def before_whole_blocks(solution: Solution, objective: str) -> str | None:
    """The guarantee as it is stated beside a plan, whose own cost it does not bound."""
    if solution.guarantee is None:
        return None
    cost = solution.stages[-1].cost if solution.radii is None else solution.cost
    return (
        f"before blocks were made whole, at {cost:,.6g} {UNITS[objective]}, "
        f"{solution.guarantee}; the finished plan has no such guarantee"
    )
