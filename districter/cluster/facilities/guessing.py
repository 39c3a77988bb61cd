"""The budgeted search that the exponential algorithms share.

An algorithm says which guesses its proof needs, each of them a set of centres. If they fit in the
budget, all are tried and the guarantee holds. If not, guesses are drawn at random on a coreset,
each one the best so far with one of its k parts guessed anew, and nothing is guaranteed.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import evaluate
from districter.cluster.facilities.balls import reweighted
from districter.cluster.facilities.coarse import fewer_clients, relaxed, site_pool
from districter.cluster.facilities.coreset import ring_sample
from districter.cluster.facilities.enumeration import NOTHING
from districter.cluster.facilities.feasibility import with_room
from districter.cluster.facilities.guarantee import promise
from districter.cluster.facilities.sites import draw_by, lifted, no_solution, spread_out
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.registry import Search
from districter.progress import Progress

STAGE = "Trying guesses"
# The default budget is this much work over the work of one assignment; a unit is about 1 µs.
WORK = {"fast": 2e6, "normal": 16e6, "thorough": 128e6}
# Sampling stops sooner: after this many guesses for each centre.
REDRAWS = {"fast": 60, "normal": 500, "thorough": 4000}
CORESET, FAIR_CORESET, POOL = 1500, 400, 2000
SAMPLE = 24  # clients of a cluster that a proposal sees
BATCH = 2_000_000  # numbers in memory while guesses are bounded


class Guesses(NamedTuple):
    """Each row picks some of the `candidates`, and is filled up with NOTHING."""

    candidates: Centres
    rows: Ints
    factor: float | None  # by which the best of them is proved to be near the optimum
    caveat: str = ""


class Space(Protocol):
    """The guesses of one algorithm for one instance."""

    def every(self, most: int) -> Guesses | None:
        """All that the proof needs, or None if they are more than `most`."""

    def propose(self, sample: Ints, taken: Centres) -> Any:
        """One centre, other than those taken, for the cluster of which this is a sample."""


SpaceFor: TypeAlias = Callable[[Instance, np.random.Generator], Space]


@dataclass(frozen=True)
class Budget:
    """A search's guesses, or the `share` of them that one of its parts may make."""

    search: Search
    share: float = 1.0

    def of(self, default: float) -> int:
        return max(1, int(self.share * self.search.dials.get("budget", default)))

    def affordable(self, instance: Instance) -> float:
        clients, k = len(instance.weights), instance.k
        work = 160 + clients * (0.4 + 0.04 * k) + k**3 / 20
        if instance.fairness:
            work = (4000 + 25 * (clients * k) ** 0.85) * (
                4 if instance.fairness.whole_people else 1
            )
        return WORK[self.search.effort] / work

    def for_all(self, instance: Instance) -> int:
        return self.of(self.affordable(instance))

    def for_sampling(self, instance: Instance) -> int:
        return self.of(min(self.affordable(instance), REDRAWS[self.search.effort] * instance.k))

    def part(self, share: float) -> "Budget":
        return Budget(self.search, self.share * share)


def best_guess(
    instance: Instance, space_for: SpaceFor, budget: Budget, progress: Progress
) -> Solution:
    progress.step(STAGE)
    rng = np.random.default_rng(budget.search.seed)
    guesses = space_for(instance, rng).every(budget.for_all(instance))
    if guesses is None:
        return best_sampled(instance, space_for, budget, progress)
    best = seated(instance, _best_of_all(instance, guesses, progress))
    claim = promise(instance, guesses.factor, guesses.caveat)
    return replace(best, search="exhaustive", guarantee=claim, guesses=len(guesses.rows))


def seated(instance: Instance, solution: Solution) -> Solution:
    """With unequal seats, try giving the most to the centres that most people are nearest to."""
    if instance.seats is None or solution.radii is not None:
        return solution
    nearest = instance.lengths(solution.centres).argmin(axis=1)
    by_demand = np.argsort(np.bincount(nearest, instance.weights, instance.k), kind="stable")
    other = evaluate(instance, solution.centres[by_demand[instance.seats.argsort().argsort()]])
    return other if other and other.cost < solution.cost else solution


def _best_of_all(instance: Instance, guesses: Guesses, progress: Progress) -> Solution:
    """A guess is assigned only if its cost without capacities or shares could beat the best."""
    bounds, best = _lower_bounds(instance, guesses, progress), None
    loose = relaxed(instance)
    for done, row in enumerate(np.argsort(bounds, kind="stable")):
        if bounds[row] >= (best.cost if best else np.inf):
            break
        progress.step(STAGE, done / len(bounds))
        picked = guesses.rows[row]
        centres = guesses.candidates[picked[picked != NOTHING]]
        found = evaluate(loose, centres)
        if found and loose is not instance and (best is None or found.cost < best.cost):
            found = evaluate(instance, centres)
        if found and (best is None or found.cost < best.cost):
            best = found
    if best is None:
        raise no_solution()
    return best


def _lower_bounds(instance: Instance, guesses: Guesses, progress: Progress) -> Floats:
    if instance.outliers:
        raise ValueError("These bounds hold only where every client is served.")
    count = max(1, BATCH // (len(instance.weights) * guesses.rows.shape[1]))
    bounds = []
    for first in range(0, len(guesses.rows), count):
        progress.check()
        rows = guesses.rows[first : first + count]
        used, place = np.unique(
            np.where(rows == NOTHING, rows.max(axis=1)[:, None], rows), False, True
        )
        costs = instance.costs(guesses.candidates[used]).T * instance.weights
        bounds.append(costs[place.reshape(rows.shape)].min(axis=1).sum(axis=1))
    bound = np.concatenate(bounds)
    if not instance.has_free_centres:
        opening = np.append(instance.site_costs[guesses.candidates], 0.0)
        bound += opening[guesses.rows].sum(axis=1)
    return bound


def best_sampled(
    instance: Instance, space_for: SpaceFor, budget: Budget, progress: Progress
) -> Solution:
    rng = np.random.default_rng([budget.search.seed, 1])
    size = max(FAIR_CORESET if instance.fairness else CORESET, 12 * instance.k)
    if instance.objective == "radii":
        small = fewer_clients(instance, size, budget.search.seed)
    else:
        small = ring_sample(relaxed(instance), size, rng)
    pool = None if instance.has_free_centres else site_pool(instance, max(POOL, 8 * instance.k))
    small = small if pool is None else small.with_sites(pool)
    space = space_for(small, rng)
    start = _first_guess(small, space, rng)
    count = spent = budget.for_sampling(small)
    if small.fairness:  # guesses are far cheaper to judge without the shares, so those come first
        unfair, budget = replace(small, fairness=None), budget.part(0.5)
        count, first = budget.for_sampling(small), budget.for_sampling(unfair)
        start, spent = _redraw(unfair, space, start, first, rng, progress).centres, count + first
    best = _redraw(small, space, start, count, rng, progress)
    best = replace(best, centres=best.centres if pool is None else pool[best.centres])
    return replace(seated(instance, lifted(instance, best)), search="sampled", guesses=spent)


def _first_guess(instance: Instance, space: Space, rng: np.random.Generator) -> Centres:
    k = min(instance.k, instance.site_count or instance.k)
    centres = spread_out(
        instance, k, rng, lambda client, taken: space.propose(np.array([client]), np.array(taken))
    )
    return centres if instance.has_free_centres else with_room(instance, centres)


def _redraw(
    instance: Instance,
    space: Space,
    centres: Centres,
    count: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Solution:
    best, tried = _judge(instance, centres, None), {centres.tobytes()}
    for done in range(1, count):
        progress.step(STAGE, done / count)
        centres = (
            _changed(instance, space, best, rng) if best else _first_guess(instance, space, rng)
        )
        if centres.tobytes() not in tried:
            tried.add(centres.tobytes())
            found = _judge(instance, centres, best)
            if found and (best is None or found.cost < best.cost):
                best = found
    if best is None:
        raise no_solution()
    return best


def _judge(instance: Instance, centres: Centres, best: Solution | None) -> Solution | None:
    like = best if best and len(best.centres) == len(centres) else None
    if instance.objective == "radii":
        return reweighted(instance, centres, like.radii if like else None)
    return evaluate(instance, centres, like.assignment.prices if like else None)


def _changed(instance: Instance, space: Space, best: Solution, rng: np.random.Generator) -> Centres:
    """One centre guessed anew, mostly for the cluster that it has; or one more, or one fewer."""
    centres, flow = best.centres, best.assignment
    slot, dice = int(rng.integers(len(centres))), rng.random()
    others, members = np.delete(centres, slot, axis=0), flow.centre == slot
    if dice < 0.1 and instance.may_open_fewer and len(others):
        return others
    if dice < 0.35 or not members.any():
        sample = draw_by(instance.weights, rng, 1)
        if len(centres) < min(instance.k, instance.site_count) and rng.random() < 0.5:
            return np.append(centres, space.propose(sample, centres))
    else:
        sample = flow.client[members][draw_by(flow.amount[members], rng, SAMPLE)]
    return np.insert(others, slot, space.propose(sample, others), axis=0)
