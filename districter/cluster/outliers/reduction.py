"""The reduction to the problem without outliers (Dabas, Gupta and Inamdar, sections 3 and 6.2).

Guess how much of which clients goes unserved, solve for the rest, and price those centres by the
flow with outliers. The right guess loses nothing, so the inner solver's factor carries over.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from districter.arrays import Floats
from districter.cluster.assignment.exact import evaluate
from districter.cluster.facilities.copies import at_clients
from districter.cluster.facilities.enumeration import multisets
from districter.cluster.facilities.feasibility import largest_sites, require_feasible, with_room
from districter.cluster.facilities.guessing import STAGE, Budget
from districter.cluster.facilities.sites import no_solution, spread_out
from districter.cluster.instance import Instance, Solution
from districter.errors import InputError, present
from districter.progress import Progress

Inner: TypeAlias = Callable[[Instance, Budget, Progress], Solution]
SETTING_UP = 30  # an inner search counts as at least this many guesses
ROUNDS = 2


def by_reduction(inner: Inner, instance: Instance, budget: Budget, progress: Progress) -> Solution:
    if not instance.outliers:
        return inner(instance, budget, progress)
    guesses = outlier_guesses(instance, budget.for_all(instance) // SETTING_UP)
    if guesses is None:
        return _from_flows(inner, instance, budget, progress)
    best, spent, part = None, 0, budget.part(1 / len(guesses))
    for done, left_out in enumerate(guesses):
        progress.step(STAGE, done / len(guesses))
        found = _solve_rest(inner, instance, instance.weights - left_out, part, progress.quiet())
        if found and found.search != "exhaustive":
            rest = budget.part(1 - (done + 1) / len(guesses))
            other = _from_flows(inner, instance, rest, progress)
            best = min(filter(None, (other, found, best)), key=lambda solution: solution.cost)
            spent += found.guesses + other.guesses
            return replace(best, search="sampled", guarantee=None, guesses=spent)
        spent += found.guesses if found else 0
        if found and (best is None or found.cost < best.cost):
            best = found
    if best is None:  # parts of a person may still do
        return _from_flows(inner, instance, budget, progress)
    claim = best.guarantee and f"{best.guarantee} that leaves out whole people"
    return replace(best, guarantee=claim, guesses=spent)


def outlier_guesses(instance: Instance, most: int) -> Floats | None:
    """Every way to leave out whole people, as rows of weights; None if there are over `most`."""
    weights, fairness, count = instance.weights, instance.fairness, int(instance.outliers)
    if count != instance.outliers or (weights != weights.round()).any():
        return None
    clients = np.flatnonzero(weights)
    # Leaving out more never costs more, unless it breaks a share or a lower bound.
    options = len(clients) + bool(fairness or instance.lower)
    if count > most or math.comb(options + count - 1, min(count, options - 1)) > most:
        return None
    rows = present(multisets(options, count, most))
    left_out = np.zeros((len(rows), len(weights) + 1))
    np.add.at(left_out, (np.arange(len(rows))[:, None], np.append(clients, -1)[rows]), 1)
    left_out = left_out[(left_out[:, :-1] <= weights).all(axis=1), :-1]
    if fairness:
        left_out = left_out[(left_out @ fairness.mix <= fairness.outliers + 1e-9).all(axis=1)]
    return left_out


def _solve_rest(
    inner: Inner, instance: Instance, weights: Floats, budget: Budget, progress: Progress
) -> Solution | None:
    rest = replace(instance, weights=weights, outliers=0.0)
    try:
        require_feasible(rest)
        solution = inner(rest, budget, progress)
    except InputError:  # this guess leaves shares or loads that cannot be met
        return None
    found = evaluate(instance, solution.centres, solution.assignment.prices)
    return found and replace(solution, assignment=found.assignment)


def _from_flows(inner: Inner, instance: Instance, budget: Budget, progress: Progress) -> Solution:
    """Too many guesses: take those that the flow leaves out at rough centres, then at the best."""
    sited, rng = at_clients(instance), np.random.default_rng([budget.search.seed, 2])
    rough = with_room(sited, spread_out(sited, min(sited.k, sited.site_count), rng))
    last = evaluate(sited, rough) or evaluate(sited, largest_sites(sited))
    room, found = sited.bounds(largest_sites(sited))[1].sum(), []
    for part in progress.parts(STAGE, ROUNDS):
        if last:
            flow = last.assignment
            served = np.bincount(flow.client, flow.amount, len(instance.weights))
            served = served * min(1.0, room / served.sum())  # HiGHS may be a hair over
            last = _solve_rest(inner, instance, served, budget.part(1 / ROUNDS), part)
            found += [last] if last else []
    if not found:
        raise no_solution()
    best, spent = min(found, key=lambda one: one.cost), sum(one.guesses for one in found)
    return replace(best, search="sampled", guarantee=None, guesses=spent)
