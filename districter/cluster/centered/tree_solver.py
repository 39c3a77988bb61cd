"""Hang the instance on k hubs, put the hubs on a random tree, and solve that exactly."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.exact import evaluate
from districter.cluster.centered.hubs import Centred, hubs_by_swaps
from districter.cluster.centered.tree_embedding import random_tree
from districter.cluster.centered.tree_program import EMPTY, Table, best_sites, join, leaf
from districter.cluster.facilities.classes import rank_within
from districter.cluster.facilities.coarse import site_pool
from districter.cluster.facilities.copies import at_clients, without_spares
from districter.cluster.facilities.coreset import ring_sample
from districter.cluster.facilities.feasibility import largest_sites, with_room
from districter.cluster.facilities.guarantee import among_clients, promise
from districter.cluster.facilities.guessing import Budget, seated
from districter.cluster.facilities.sites import no_solution
from districter.cluster.instance import Instance, Solution
from districter.cluster.outliers.reduction import by_reduction
from districter.cluster.registry import Search
from districter.parallel import run_all
from districter.progress import Progress

TREES = {"fast": 4, "normal": 24, "thorough": 128}
MOST_PAIRS = 4e6  # of client and site, among which the hubs are swapped
MOST_STEPS = 2e9  # of the program for one tree, beyond which people are counted in lots
MOST_ENTRIES = 3e7  # in the tables of the hubs' sites
LOTS = 30  # to an even load, at most


class Lots(NamedTuple):
    """The instance in whole multiples of `size` people."""

    size: float
    clients: Ints  # at each hub
    least: int
    most: Ints  # at each site
    is_exact: bool


def solve(instance: Instance, search: Search, progress: Progress) -> Solution:
    sited = at_clients(instance, spares=True)
    return among_clients(instance, by_reduction(_solve, sited, Budget(search), progress), sited)


def _solve(instance: Instance, budget: Budget, progress: Progress) -> Solution:
    progress.step("Placing hubs")
    rng, k = np.random.default_rng(budget.search.seed), instance.k
    is_whole = len(instance.weights) * instance.main_sites <= MOST_PAIRS
    pool = np.arange(instance.main_sites) if is_whole else site_pool(instance, max(500, 4 * k))
    small = without_spares(instance)
    small = small if is_whole else ring_sample(small, max(2000, 8 * k), rng).with_sites(pool)
    centred = Centred.around(instance, pool[hubs_by_swaps(small, rng)])
    lots = _in_lots(instance, centred)
    tables = _hub_tables(instance, centred, lots, progress)
    is_bound = bool(instance.lower) or instance.seats is not None

    def on_tree(rng: np.random.Generator) -> tuple[int, ...]:
        tree = random_tree(centred.apart * lots.size, rng)
        sites, _ = best_sites(tree, lots.clients, tables, k, is_bound, progress.check)
        # Counted in lots, capacities are rounded up, and may prove too small.
        return tuple(np.sort(with_room(instance, np.array(sites, int))))

    count = budget.of(TREES[budget.search.effort] * min(1, max(0.2, 30 / k)))
    chosen = dict.fromkeys(run_all(on_tree, rng.spawn(count), progress, "Solving random trees"))
    found = run_all(lambda s: evaluate(instance, np.array(s)), chosen, progress, "Assigning")
    best = min(filter(None, found), key=lambda solution: solution.cost, default=None)
    if best is None:
        raise no_solution()
    # The program knows neither shares nor squares; it then only proposes sites.
    is_complete = is_whole and lots.is_exact
    is_proved = is_complete and instance.objective == "median" and not instance.fairness
    return replace(
        seated(instance, best),
        search="exhaustive" if is_complete else "pruned",
        guarantee=promise(instance, "O(log k)" if is_proved else None, "on average over seeds, "),
        guesses=count,
    )


def _in_lots(instance: Instance, centred: Centred) -> Lots:
    k, total = instance.k, instance.total_weight
    at_hubs = np.bincount(centred.client_hub, instance.weights, len(centred.apart))
    seats = np.ones(1) if instance.seats is None else instance.seats
    least, most = instance.lower * seats.min(), instance.site_capacities * seats.max()
    most = np.minimum(most, total)
    amounts = np.concatenate([at_hubs, most, [least]])
    if (amounts == amounts.round()).all() and total < 2**53:
        size = int(np.gcd.reduce(amounts.astype(np.int64)))
        sites, lots = min(instance.site_count, k * k * 4), total / size
        steps = k * lots * (sites * most.max() / size + k * k * lots / 8)
        tables = instance.main_sites + min(instance.spares, k * k)
        if steps <= MOST_STEPS and k * lots * tables <= MOST_ENTRIES:
            whole = (at_hubs / size).astype(int), int(least / size), (most / size).astype(int)
            return Lots(size, *whole, is_exact=True)
    count = k * int(np.clip(LOTS * 20 // k, 2, LOTS))
    lot = total / count
    clients = np.diff(np.round(np.append(0, at_hubs.cumsum()) / lot)).astype(int)
    return Lots(
        lot, clients, int(least / lot + 1e-9), np.ceil(most / lot - 1e-9).astype(int), False
    )


def _hub_tables(
    instance: Instance, centred: Centred, lots: Lots, progress: Progress
) -> list[Table]:
    """For each hub, the table of the sites that hang on it. It is the same in every tree."""
    k, total, hub, leg = instance.k, int(lots.clients.sum()), centred.site_hub, centred.site_leg
    keys: list[Floats] = [leg]
    keys += [] if instance.capacities is None else [-instance.capacities]
    keys += [] if instance.opening is None else [instance.opening]
    if lots.is_exact:  # of sites that differ only in their leg, the k nearest are enough
        kept = (rank_within(hub, leg) < k) | (len(keys) > 1)
    else:
        room = np.ceil(2 * lots.clients / max(np.median(lots.most), 1)) + 2
        is_spare = np.arange(len(hub)) >= instance.main_sites
        ranks = [rank_within(2 * hub + is_spare, key, leg) for key in keys]
        kept = (np.min(ranks, axis=0) < room[hub]) & ~is_spare
        if instance.capacities is not None or kept.sum() < k:
            kept[largest_sites(instance)] = True
    tables = [EMPTY] * len(centred.apart)
    for site in np.flatnonzero(kept).tolist():
        progress.check()
        one = leaf(
            site, leg[site] * lots.size, instance.site_costs[site], lots.least, lots.most[site]
        )
        tables[hub[site]] = join(tables[hub[site]], one, k, total)
    return tables
