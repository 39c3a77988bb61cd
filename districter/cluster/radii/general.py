"""15 + ε for the sum of radii, in any metric and with any capacities (Theorem 1).

With one capacity and centres at clients, 4 + ε is taken instead where its search is complete.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from districter.arrays import Floats
from districter.cluster.facilities.balls import holds, within
from districter.cluster.facilities.classes import geometric_class
from districter.cluster.facilities.coarse import fewer_clients, site_pool
from districter.cluster.facilities.copies import at_clients
from districter.cluster.facilities.enumeration import multisets
from districter.cluster.facilities.guarantee import among_clients, promise
from districter.cluster.facilities.guessing import STAGE, Budget
from districter.cluster.facilities.sites import (
    between_sites,
    lifted,
    no_solution,
    spread_out,
)
from districter.cluster.instance import Instance, Solution
from districter.cluster.radii import uniform
from districter.cluster.radii.hosts import Hosts
from districter.cluster.radii.steps import Configuration, Steps
from districter.cluster.registry import Search
from districter.errors import InputError
from districter.progress import Progress

FACTOR, EPSILON = 15, 3.0
MOST_PAIRS = 20_000  # of client and site, in a complete search
MOST_CLIENTS = 2000  # for which the algorithm for one capacity is tried first
MOST_SPARES = 1000
COARSE, POOL = 500, 150
WALKS = {"fast": 30, "normal": 300, "thorough": 2400}  # up to 20 centres


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    require_plain(instance)
    sited, budget = at_clients(instance, spares=True), Budget(search)
    epsilon = search.dials.get("epsilon", EPSILON)
    progress.step(STAGE)
    if uniform.obstacle(instance, Hosts) is None and len(instance.weights) <= MOST_CLIENTS:
        better = uniform.metric(
            instance, replace(search, dials={"epsilon": epsilon} | dict(search.dials)), progress
        )
        if better.guarantee:
            return better
    found = _complete(sited, epsilon, budget.for_all(sited), progress)
    return among_clients(instance, found or _sampled(sited, budget, progress), sited)


def require_plain(instance: Instance) -> None:
    if instance.outliers or instance.opening is not None:
        raise InputError(
            "For the sum of radii only the local solver takes outliers or opening costs; "
            "choose that solver, or leave them out."
        )


def steps_for(instance: Instance) -> Callable[[Floats], Steps]:
    clients, sites = np.flatnonzero(instance.weights), np.arange(instance.site_count)
    lengths = np.ascontiguousarray(instance.lengths(sites, clients).T)
    apart, weights = between_sites(instance, sites, sites), instance.weights[clients]
    return lambda radii: Steps(lengths, apart, weights, instance.site_capacities, radii)


def radius_guesses(lengths: Floats, k: int, slack: float, most: int) -> Floats | None:
    """Lemma 9: rows of radii, one of which exceeds the optimal ones by at most `slack` in all.

    A radius is rounded up to the longest distance within 1 + δ of it, and those below δ/k of the
    largest radius all to the same one.
    """
    delta, lengths = math.sqrt(1 + slack) - 1, np.union1d(lengths, [0.0])
    values = lengths[np.append(np.diff(geometric_class(lengths, 1 + delta)) != 0, True)]
    rows = multisets(len(values), k, most)
    if rows is None:
        return None
    least = np.searchsorted(values, values[rows[:, -1]] * delta / k, side="right") - 1
    radii = values[rows[rows[:, 0] >= np.minimum(least, rows[:, -1])]]
    return radii[np.argsort(radii.sum(axis=1), kind="stable")]


def successors(steps: Steps, state: Configuration) -> Iterator[Configuration]:
    """The next configuration for every guess that the algorithm could make."""
    waiting, uncovered = steps.waiting(*state), steps.uncovered(state)
    if len(uncovered):
        for number in waiting:
            yield from steps.cover(state, uncovered[0], number)
        return
    for ball in () if state.replacements else sorted(state.approximate):
        for number in waiting:
            yield from steps.beside(state, ball, number)
    for size in range(1, len(state.approximate) + 1 if waiting else 0):
        for met in combinations(sorted(state.approximate), size):
            yield from steps.replace(state, frozenset(met))


@dataclass
class Judge:
    """Keeps the best of the configurations whose balls can serve everybody."""

    instance: Instance
    best: Solution | None = None

    def __post_init__(self) -> None:
        self._lengths = self.instance.lengths(np.arange(self.instance.site_count))
        self._verdicts: dict[bytes, bool] = {}

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    def accepts(self, steps: Steps, state: Configuration) -> bool:
        sites, radii = steps.solution(state)
        if (self.instance.lower or self.instance.seats is not None) and steps.waiting(*state):
            return False
        key = sites.tobytes() + np.packbits(self._lengths[:, sites] <= radii).tobytes()
        if key not in self._verdicts:
            found = within(self.instance, sites, radii)
            self._verdicts[key] = holds(found, radii)
            if found and self._verdicts[key] and found.cost < self.cost:
                self.best = found
        return self._verdicts[key]


def _complete(instance: Instance, epsilon: float, most: int, progress: Progress) -> Solution | None:
    """Every configuration for every guess of the radii, unless they are more than `most`."""
    k = min(instance.k, instance.site_count)
    if instance.main_sites * max(len(instance.weights), instance.main_sites) > MOST_PAIRS:
        return None
    if instance.spares > MOST_SPARES:
        return None
    with_radii, judge = steps_for(instance), Judge(instance)
    guesses = radius_guesses(with_radii(np.zeros(k)).lengths, k, epsilon / FACTOR, most)
    spent, doubt = 0, np.inf
    for radii in () if guesses is None else guesses:
        if radii.sum() >= judge.cost:  # if this guess is right, the best is good enough already
            break
        steps, stack, seen = with_radii(radii), [Configuration()], set()
        while stack:
            spent, state = spent + 1, stack.pop()
            progress.step(STAGE, spent / most)
            if spent > most:
                return None
            # Optimal balls without clients need no ball, so any cover may be the last step.
            is_cover = not len(steps.uncovered(state))
            if is_cover and not judge.accepts(steps, state) and len(state.replacements) > 1:
                doubt = min(doubt, radii.sum())
            fresh = [one for one in dict.fromkeys(successors(steps, state)) if one not in seen]
            seen.update(fresh)
            stack += fresh
    if judge.best is None:
        return None
    # Lemma 14 does not say why a replacement misses the optimal balls replaced before it. So where
    # two of them failed, the factor is claimed only if the result meets it for those radii too.
    is_proved = judge.cost <= FACTOR * doubt and not instance.lower
    claim = promise(instance, FACTOR + epsilon if is_proved else None)
    return replace(
        lifted(instance, judge.best), search="exhaustive", guarantee=claim, guesses=spent
    )


def _sampled(instance: Instance, budget: Budget, progress: Progress) -> Solution:
    """The randomised algorithm as the paper states it, on a coarse copy."""
    rng, k = np.random.default_rng(budget.search.seed), min(instance.k, instance.site_count)
    pool = site_pool(instance, max(POOL, 2 * k))
    small = fewer_clients(instance, max(COARSE, 4 * k), budget.search.seed).with_sites(pool)
    with_radii, judge = steps_for(small), Judge(small)
    scale = small.lengths(spread_out(small, k, rng)).min(axis=1).max() / 3
    widest = max(small.lengths(np.arange(len(pool))).max(), 1e-300)
    count, spent = budget.of(WALKS[budget.search.effort] * min(1, 20 / k) ** 2), 0
    while spent < count or (judge.best is None and scale < 4 * widest):
        progress.step(STAGE, spent / count)
        steps = with_radii(scale * np.exp(rng.normal(0, 0.3, k)))
        state = _walk(steps, rng, progress)
        # The radii keep near the least at which guesses still succeed.
        is_good = state is not None and judge.accepts(steps, state)
        scale, spent = max(scale * (0.93 if is_good else 1.1), widest * 1e-4), spent + 1
        scale = min(scale, 4 * widest)
    if judge.best is None:
        raise no_solution()
    best = replace(judge.best, centres=pool[judge.best.centres])
    return replace(lifted(instance, best), search="sampled", guesses=spent)


def _walk(steps: Steps, rng: np.random.Generator, progress: Progress) -> Configuration | None:
    state, misses = Configuration(), 0
    while (waiting := steps.waiting(*state)) and misses < 10:
        progress.check()
        uncovered, balls = steps.uncovered(state), sorted(state.approximate)
        number = waiting[rng.integers(len(waiting))]
        if len(uncovered):
            found = steps.cover(state, rng.choice(uncovered), number)
        elif state.replacements or not (
            found := steps.beside(state, balls[rng.integers(len(balls))], number)
        ):
            # A guess at which balls the optimal one meets: those that a random ball does.
            around = steps.inside(int(rng.integers(len(steps.apart))), steps.radii[waiting[0]])
            met = (ball for ball in balls if (around & steps.inside(ball.site, ball.radius)).any())
            found = steps.replace(state, frozenset(met))
            if not found and state.replacements:  # no room for one more: guess that they met
                state = Configuration(state.approximate)
                found = steps.cover(state, int(rng.integers(len(steps.weights))), number)
        misses = 0 if found else misses + 1
        if found:
            state = found[0 if rng.random() < 0.7 else rng.integers(len(found))]
    return None if len(steps.uncovered(state)) else state
