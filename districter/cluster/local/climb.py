"""Iterated local search on a matrix that is small enough to assign many times."""

import numpy as np

from districter.arrays import Ints
from districter.cluster.assignment.exact import evaluate, has_room
from districter.cluster.facilities.feasibility import with_room
from districter.cluster.facilities.sites import draw_by, nearest_site
from districter.cluster.instance import Instance, Solution
from districter.cluster.local.moves import NO_SITE, promising_moves, relocated
from districter.errors import present
from districter.progress import Progress

STAGE = "Choosing sites"
# Ranking all moves counts as this many assignments.
RANKING = 4
MOST_KICKED, KICK_TRIES = 3, 8


class Climber:
    """Opens, closes and swaps sites while that gains, for at most `budget` assignments."""

    def __init__(self, instance: Instance, budget: int, progress: Progress, width: int = 0) -> None:
        instance = instance.as_matrix()
        self.instance, self.budget, self.progress = instance, budget, progress
        self.width = width or max(24, 2 * instance.k)  # moves tried from one ranking
        self.by_site = np.ascontiguousarray(present(instance.distances).T ** instance.power)
        self.spent = 0
        self._costs: dict[bytes, float] = {}

    def better(self, sites: Ints, than: Solution | None, beat: bool = True) -> Solution | None:
        """The solution at these sites, if there is one and it beats the other (or need not)."""
        target = than.cost * (1 - 1e-10) if than and beat else np.inf
        key = (np.sort(sites) if self.instance.seats is None else sites).tobytes()
        if self._costs.get(key, -1.0) >= target:
            return None
        self.spent += 1
        self.progress.step(STAGE, self.spent / self.budget)
        alike = than is not None and len(than.centres) == len(sites)
        found = evaluate(self.instance, sites, than.assignment.prices if than and alike else None)
        self._costs[key] = found.cost if found else np.inf
        return found if found and found.cost < target else None

    def descend(self, best: Solution) -> Solution:
        while self.spent < self.budget:
            if moved := self.better(relocated(self.instance, self.by_site, best), best):
                best = moved
                continue
            start = best
            self.spent += RANKING
            for closed, opened in promising_moves(self.instance, self.by_site, best)[: self.width]:
                sites = self._after(best.centres, closed, opened)
                if sites is not None and self.spent < self.budget:
                    best = self.better(sites, best) or best
            if best is start:
                break
        return best

    def iterate(self, best: Solution, patience: int, rng: np.random.Generator) -> Solution:
        """Kick the best solution and descend again, until `patience` kicks in a row fail."""
        best, failures = self.descend(best), 0
        while self.spent < self.budget and failures < patience:
            failures += 1
            start = self.better(self._kicked(best.centres, rng), best, beat=False)
            if start and (found := self.descend(start)).cost < best.cost * (1 - 1e-10):
                best, failures = found, 0
        return best

    def _after(self, sites: Ints, closed: int, opened: int) -> Ints | None:
        """The sites after a move, unless earlier moves have overtaken it."""
        if opened in sites or (closed != NO_SITE and closed not in sites):
            return None
        if closed == NO_SITE:
            return np.append(sites, opened) if len(sites) < self.instance.k else None
        return (
            sites[sites != closed]
            if opened == NO_SITE
            else np.where(sites == closed, opened, sites)
        )

    def _kicked(self, sites: Ints, rng: np.random.Generator) -> Ints:
        """A few sites changed at random. Making room favours the largest, so it comes last."""
        for _ in range(KICK_TRIES):
            kicked = self._shaken(sites, rng)
            if has_room(self.instance, *self.instance.bounds(kicked)):
                break
        return with_room(self.instance, kicked)

    def _shaken(self, sites: Ints, rng: np.random.Generator) -> Ints:
        instance, sites = self.instance, sites.copy()
        for client in draw_by(instance.weights, rng, int(rng.integers(MOST_KICKED)) + 1):
            slot, dice = rng.integers(len(sites)), rng.random()
            if instance.may_open_fewer and dice < 0.2 and len(sites) > 1:
                sites = np.delete(sites, slot)
            elif len(sites) < instance.site_count:
                site = nearest_site(instance, client, sites)
                if dice > 0.8:  # a site far from everybody may be the large or the cheap one
                    site = rng.choice(np.setdiff1d(np.arange(instance.site_count), sites))
                if len(sites) < instance.k and rng.random() < 0.3:
                    sites = np.append(sites, site)
                else:
                    sites[slot] = site
        return sites
