"""A leaf's entries: sets of centres from its net, each with the flows that L's prices favour."""

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import net
from districter.cluster.splittree.parcels import PRICE, parcels_at
from districter.cluster.splittree.pruned.gains import gains_of
from districter.cluster.splittree.pruned.guide import Guide
from districter.cluster.splittree.pruned.part import PrunedPart
from districter.cluster.splittree.setting import Setting
from districter.cluster.splittree.table import Entry

# How many points of a leaf's net are candidates.
NET = 24

Chosen = tuple[int, ...]  # rows of a leaf's candidates, in order


class Leaf(PrunedPart):
    def __init__(self, setting: Setting, guide: Guide, box: Box) -> None:
        super().__init__(setting, guide, box)
        space, inside = setting.space, self.holds[guide.points]
        self._people = guide.people[self.holds[guide.homes]]
        self._nearby = np.concatenate([self._people, self.outside.people])
        is_forced = (guide.points[:, None] == self.forced).any(axis=1)
        self._forced, self._least = guide.centres[is_forced], guide.least[is_forced]
        own = inside & ~is_forced
        others = [net(space, self.sites, 0, NET), self.open_to(setting.favoured)]
        points = dict.fromkeys(np.concatenate([guide.points[own], *others]).tolist())
        self._places = space.at(np.array(list(points), np.int64))
        self._candidates = parcels_at(space.coordinates(self._places), guide.bounds[1])
        self._own = tuple(range(own.sum()))
        self._candidates[: len(self._own), PRICE] = guide.centres[own, PRICE]
        self._found: dict[Chosen, list[Entry]] = {}
        self._priced: dict[Chosen, Floats] = {}

    def entries(self, below: list[list[Entry]], rng: np.random.Generator) -> list[Entry]:
        """L's centres here; each in turn exchanged for the best candidates; one more; one fewer."""
        best = self._own
        self._try(best)
        if self.box is self.setting.tree.root:  # there is only one place
            return self._found[best]
        for centre in self._own:
            self._extend(best, tuple(other for other in best if other != centre))
            best = self._best_of(len(best))
        for _ in range(self.setting.dials.samples if len(best) > 1 else 0):
            self._try(tuple(rng.choice(len(self._candidates), len(best), replace=False).tolist()))
        best = self._best_of(len(best))
        if len(best) + len(self.forced) + 1 in self.counts:
            self._extend(best, best)
        for centre in best:
            self._try(tuple(other for other in best if other != centre))
        return [entry for entries in self._found.values() for entry in entries]

    def _best_of(self, size: int) -> Chosen:
        ranks = {
            chosen: entries[0].rank if entries else np.inf
            for chosen, entries in self._found.items()
            if len(chosen) == size
        }
        return min(ranks, key=ranks.__getitem__)

    def _extend(self, known: Chosen, kept: Chosen) -> None:
        """Try `kept`, a part of the set `known`, with each of the candidates that save the most."""
        stays = [centre in kept for centre in known] + [True] * len(self._forced)
        rivals, guide = self._priced[known][np.array(stays, bool)], self.guide
        gains = gains_of(
            guide.metric, self._candidates, guide.bounds[0], self._nearby, self.outside, rivals
        )
        order = [row for row in np.argsort(-gains, kind="stable").tolist() if row not in kept]
        for row in order[: int(self.setting.dials.entries)]:
            self._try((*kept, row))

    def _try(self, chosen: Chosen) -> None:
        chosen = tuple(sorted(chosen))
        if chosen not in self._found:
            rows: Ints = np.array(chosen, np.int64)
            places = np.concatenate([self._candidates[rows], self._forced])
            least = np.concatenate([[self.guide.bounds[0]] * len(rows), self._least])
            self._found[chosen] = self.entry(self._places[rows], 0, self._people, places, least)
            self._priced[chosen] = places
