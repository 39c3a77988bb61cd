"""Several climbs on a coarse copy, then a descent on a fine one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from districter.arrays import Ints
from districter.cluster.assignment.exact import evaluate
from districter.cluster.facilities.coarse import fewer_clients, relaxed, site_pool, sites_around
from districter.cluster.facilities.copies import at_clients
from districter.cluster.facilities.feasibility import with_room
from districter.cluster.facilities.sites import no_solution, spread_out
from districter.cluster.instance import Instance, Solution
from districter.cluster.kmeans.lloyd import SETTLED, best_centres
from districter.cluster.local.climb import STAGE, Climber
from districter.cluster.registry import Search
from districter.errors import present
from districter.parallel import run_all
from districter.progress import Progress


class Effort(NamedTuple):
    climbs: int
    assignments: int  # for each climb, on the coarse copy for 20 sites
    patience: int
    programs: int  # linear programs on the coarse copy, when there are shares to keep


EFFORTS = {
    "fast": Effort(2, 500, 25, 12),
    "normal": Effort(4, 3500, 100, 110),
    "thorough": Effort(8, 12_000, 400, 600),
}
COARSE, FINE, FAIR_COARSE = 800, 12_000, 300
FINE_CELLS = 10_000_000  # the most entries in the matrix of the fine copy
NEARBY = 16
ROUNDS = 4


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    sited, effort = at_clients(instance), EFFORTS[search.effort]
    if sited.site_count <= sited.k and not sited.may_open_fewer:
        best = evaluate(sited, np.arange(sited.site_count))
    elif instance.fairness:
        best = _keep_shares(sited, _climbs(sited, effort, search, progress), search, progress)
    else:
        starts = _climbs(sited, effort, search, progress)[: effort.climbs // 2]
        parts = progress.parts("Refining sites", len(starts))
        found = run_all(
            lambda task: _refine(sited, task[0], effort, search.seed, task[1]),
            zip(starts, parts, strict=True),
            progress,
        )
        best = min(found, key=lambda solution: solution.cost)
    if best is None:
        raise no_solution()
    if instance.has_free_centres:
        best = _set_free(instance, replace(best, centres=sited.positions(best.centres)), progress)
    return best


def _climbs(instance: Instance, effort: Effort, search: Search, progress: Progress) -> list[Ints]:
    """The different sets of sites that the climbs reach, best first. Shares are ignored."""
    k = min(instance.k, instance.site_count)
    coarse = fewer_clients(replace(instance, fairness=None), max(COARSE, 12 * k), search.seed)
    pool = site_pool(instance, max(250, 4 * k))
    coarse = coarse.with_sites(pool)
    budget = effort.assignments * min(1, 20 * COARSE / (k * len(coarse.weights))) ** 0.5
    budget *= min(1, (k + 2) / 20) if instance.points is not None else 1  # few sites settle soon
    budget = int(search.dials.get("budget", budget * effort.climbs)) // effort.climbs
    budget = max(1, budget // 3 if instance.fairness else budget)

    def climb(task: tuple[np.random.Generator, Progress]) -> Solution:
        rng, part = task
        climber = Climber(coarse, budget, part)
        start = climber.better(with_room(coarse, spread_out(coarse, k, rng)), None)
        if start is None:
            raise no_solution()
        return climber.iterate(start, effort.patience, rng)

    rngs = np.random.default_rng(search.seed).spawn(effort.climbs)
    tasks = zip(rngs, progress.parts(STAGE, effort.climbs), strict=True)
    found = {solution.cost: solution for solution in run_all(climb, tasks, progress)}
    return [pool[found[cost].centres] for cost in sorted(found)]


def _refine(
    instance: Instance, sites: Ints, effort: Effort, seed: int, progress: Progress
) -> Solution:
    """Descend on many clients, among the sites near the open ones, until none of them moves."""
    width = len(sites_around(instance, sites, NEARBY))
    fine = fewer_clients(instance, min(FINE, max(FINE_CELLS // width, 20 * len(sites))), seed)
    for _ in range(ROUNDS):
        pool = sites_around(instance, sites, NEARBY)
        budget = max(20, effort.assignments // (10 if len(pool) == instance.site_count else 30))
        climber = Climber(fine.with_sites(pool), budget, progress)
        start = present(climber.better(np.searchsorted(pool, sites), None))
        found = climber.descend(start)
        sites = pool[found.centres]
        if found is start or len(pool) == instance.site_count:
            break
    solution = present(evaluate(instance, sites, found.assignment.prices))
    return solution


def _keep_shares(
    instance: Instance, starts: list[Ints], search: Search, progress: Progress
) -> Solution | None:
    """Climb on from the best sites without shares, now with a linear program for each trial."""
    k, effort = len(starts[0]), EFFORTS[search.effort]
    coarse = fewer_clients(relaxed(instance), max(FAIR_COARSE, 6 * k), search.seed)
    pool = np.union1d(site_pool(instance, max(250, 4 * k)), np.concatenate(starts))
    coarse = coarse.with_sites(pool)
    budget = max(4, int(effort.programs * min(4, 20 * FAIR_COARSE / (k * len(coarse.weights)))))

    def climb(task: tuple[Ints, np.random.Generator, Progress]) -> Ints:
        sites, rng, part = task
        climber = Climber(coarse, budget, part, width=8)
        start = climber.better(np.searchsorted(pool, sites), None)
        start = start or climber.better(np.argsort(-coarse.site_capacities)[: coarse.k], None)
        return pool[climber.iterate(start, effort.patience, rng).centres] if start else sites

    starts = (starts * 2)[:2]
    rngs = np.random.default_rng(search.seed).spawn(2)
    tasks = zip(starts, rngs, progress.parts("Choosing sites for a fair mix", 2), strict=True)
    found = run_all(
        lambda sites: evaluate(instance, sites),
        run_all(climb, tasks, progress),
        progress,
        "Assigning a fair mix",
    )
    return min(filter(None, found), key=lambda solution: solution.cost, default=None)


def _set_free(instance: Instance, best: Solution, progress: Progress) -> Solution:
    """Lloyd's method, with whatever outliers and shares the instance has."""
    steps = 2 if instance.fairness else 20
    for step in range(steps):
        progress.step("Refining centres", step / steps)
        centres = best_centres(instance, best.centres, best.assignment, None)
        found = evaluate(instance, centres, best.assignment.prices)
        if found is None or found.cost >= best.cost:
            break
        best, gain = found, best.cost - found.cost
        if gain <= SETTLED * best.cost:
            break
    return best
