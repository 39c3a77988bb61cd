"""Local search for the sum of radii: reassign, move the centres, shrink the balls, and kick."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from districter.arrays import Floats
from districter.cluster.facilities.balls import enclosing_centre, fitted, reweighted, shrunk, within
from districter.cluster.facilities.coarse import fewer_clients, site_pool, sites_around
from districter.cluster.facilities.feasibility import with_room
from districter.cluster.facilities.sites import nearest_site, no_solution, spread_out
from districter.cluster.instance import Centres, Instance, Solution
from districter.cluster.registry import Search
from districter.errors import present
from districter.parallel import run_all
from districter.progress import Progress

STAGE = "Shrinking radii"
CLIMBS = {"fast": 2, "normal": 4, "thorough": 8}
KICKS = {"fast": 12, "normal": 60, "thorough": 250}  # for each climb, up to 20 centres
COARSE, NEARBY, STEPS = 600, 24, 8


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    k, climbs = instance.k, CLIMBS[search.effort]
    coarse = fewer_clients(instance, max(COARSE, 10 * k), search.seed)
    pool = None if instance.has_free_centres else site_pool(instance, max(400, 4 * k))
    coarse = coarse if pool is None else coarse.with_sites(pool).as_matrix()
    kicks = KICKS[search.effort] * min(1, 20 / k) ** 2
    kicks = int(search.dials.get("budget", kicks * climbs)) // climbs

    rngs = np.random.default_rng(search.seed).spawn(climbs)
    tasks = zip(rngs, progress.parts(STAGE, climbs), strict=True)
    found = run_all(lambda task: _climb(coarse, kicks, *task), tasks, progress)
    finalists = sorted(found, key=lambda solution: solution.cost)[:2]

    def finish(solution: Solution) -> Solution:
        centres = solution.centres if pool is None else pool[solution.centres]
        return _finish(instance, centres, present(solution.radii), progress)

    return min(run_all(finish, finalists, progress, "Refining radii"), key=lambda one: one.cost)


def _climb(
    instance: Instance, kicks: int, rng: np.random.Generator, progress: Progress
) -> Solution:
    k = min(instance.k, instance.site_count or instance.k)
    start = spread_out(instance, k, rng, lambda client, taken: _at(instance, client, taken))
    start = start if instance.has_free_centres else with_room(instance, start)
    best = _descend(instance, reweighted(instance, start, None), rng, progress)
    if best is None:
        raise no_solution()
    for done in range(kicks):
        progress.step(STAGE, done / kicks)
        found = _descend(instance, _kicked(instance, best, rng), rng, progress)
        if found and found.cost < best.cost:
            best = found
    return best


def _descend(
    instance: Instance, best: Solution | None, rng: np.random.Generator, progress: Progress
) -> Solution | None:
    if best is None:
        return None
    for _ in range(STEPS):
        progress.check()
        moved = reweighted(instance, *_recentred(instance, best), steps=1)
        if moved is None or moved.cost >= best.cost:
            break
        best = moved
    centres, radii = _recentred(instance, best)
    radii = shrunk(instance, centres, radii, rng.permutation(len(radii)).tolist())
    best = within(instance, centres, radii) or best
    return within(instance, *_recentred(instance, best)) or best


def _kicked(instance: Instance, best: Solution, rng: np.random.Generator) -> Solution | None:
    """One ball grows so that the others can shrink, or moves to a client, or opens or closes."""
    centres, radii = best.centres.copy(), present(best.radii).copy()
    slot, dice = rng.integers(len(centres)), rng.random()
    if dice < 0.35:
        radii[slot] += rng.exponential(0.5) * radii.mean()
        others = [ball for ball in rng.permutation(len(radii)).tolist() if ball != slot]
        return within(instance, centres, shrunk(instance, centres, radii, others))
    if dice < 0.5 and instance.may_open_fewer and len(centres) > 1:
        return reweighted(instance, np.delete(centres, slot), np.delete(radii, slot))
    # A ball is worth most at the rim of another.
    flow = best.assignment
    lengths = instance.lengths(centres)[flow.client, flow.centre]
    client = flow.client[(lengths * rng.random(len(lengths)) ** rng.random()).argmax()]
    size = radii.mean() * rng.random() * 1.5
    if len(centres) < min(instance.k, instance.site_count) and rng.random() < 0.5:
        return reweighted(instance, np.append(centres, _at(instance, client, centres)), None)
    centres[slot], radii[slot] = _at(instance, client, np.delete(centres, slot, axis=0)), size
    return reweighted(instance, centres, radii)


def _at(instance: Instance, client: int, taken: Centres | list) -> Floats | int:
    if instance.has_free_centres:
        return instance.coordinates[client]
    return nearest_site(instance, client, taken)


def _recentred(instance: Instance, solution: Solution) -> tuple[Centres, Floats]:
    """The centres from which the present clusters have the least radii, and those radii."""
    flow, centres = solution.assignment, solution.centres
    clusters = [flow.client[flow.centre == slot] for slot in range(len(centres))]
    if instance.has_free_centres:
        centres, radii = centres.copy(), np.zeros(len(centres))
        for slot, members in enumerate(clusters):
            if len(members):
                centres[slot] = enclosing_centre(instance.coordinates[members])
                radii[slot] = instance.lengths(centres[[slot]], members).max()
        return centres, radii
    pool = sites_around(instance, centres, NEARBY) if instance.site_count > 1000 else None
    pool = np.arange(instance.site_count) if pool is None else pool
    reach = np.array([instance.lengths(pool, m).max(axis=0, initial=0.0) for m in clusters])
    totals = reach + instance.site_costs[pool]
    if instance.capacities is not None:
        totals[flow.loads[:, None] > instance.capacities[pool] * (1 + 1e-9)] = np.inf
    slots, chosen = linear_sum_assignment(totals)
    return pool[chosen], reach[slots, chosen]


def _finish(instance: Instance, centres: Centres, radii: Floats, progress: Progress) -> Solution:
    """From balls that fit the cells to balls that fit the clients."""
    best = present(fitted(instance, centres, radii))
    for _ in range(3):
        progress.check()
        moved = fitted(instance, *_recentred(instance, best))
        if moved is None or moved.cost >= best.cost * (1 - 1e-4):
            break
        best = moved
    return best
