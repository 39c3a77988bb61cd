"""All the clusters that several searches have met, and the best clustering made of them."""

import numpy as np
from scipy.sparse import csc_array

from districter.arrays import Bools, Ints
from districter.drawing.anneal.recombine import cheapest_cover
from districter.drawing.clusters.counties import Counties, kinds_of
from districter.drawing.clusters.cutting import desk_for
from districter.drawing.clusters.recutting import cost_of, recut
from districter.parallel import run_all
from districter.progress import Progress

# What a split costs: more than any gain in compactness.
SPLIT = 100.0
HOT, COLD, LEGS = 5.0, 0.02, 24
# Early in a search, the chance that it gives up a cluster to get out of a dead end.
SLIP = 0.02
MOST_ENTRIES = 8000  # that are not zero, in the integer program
MOST_CELLS = 2_000_000  # clusters × counties, for the linear program


class Pool:
    """A cluster is packed bits: its counties, and its districts as the first of their kinds."""

    def __init__(self, counties: Counties) -> None:
        self.counties, self.count, self.kinds = counties, len(counties.sums), kinds_of(counties)
        self.costs: dict[bytes, float] = {}
        self.clusterings: list[list[bytes]] = []
        self._of_kind = self.kinds[:, None] == np.arange(self.kinds.max() + 1)
        self._rank = (self._of_kind.cumsum(axis=0) * self._of_kind).sum(axis=1)

    def search(self, start: Ints, chains: int, work: int, seed: int, progress: Progress) -> None:
        """Anneal from the clustering `start` several times."""
        parts = progress.parts("Finding clusters", chains)

        def chain(index: int) -> tuple[dict[bytes, float], Ints]:
            desk = desk_for(self.counties, np.random.default_rng([seed, 4, index]))
            cluster, costs, met = start.copy(), np.zeros(len(self.kinds)), dict[bytes, float]()
            for number in np.unique(cluster):
                costs[number] = cost_of(self.counties, cluster == number)
            for leg, heat in enumerate(np.geomspace(HOT, COLD, LEGS)):
                parts[index].step("", leg / LEGS)
                slip, each = SLIP * max(1 - 1.5 * leg / LEGS, 0.0), work // LEGS
                members, found = recut(self.counties, desk, cluster, costs, each, heat, slip)
                if members:
                    met.update(zip(self._keys(np.array(members)), found, strict=True))
            return met, cluster

        for met, cluster in [({}, start), *run_all(chain, range(chains), progress)]:
            self.costs |= {key: cost - SPLIT for key, cost in met.items()}
            self.clusterings.append([self.add(cluster == number) for number in np.unique(cluster)])

    def add(self, members: Bools) -> bytes:
        key = self._keys(members[None])[0]
        self.costs.setdefault(key, cost_of(self.counties, members) - SPLIT)
        return key

    def best(self) -> list[bytes]:
        """The cheapest clustering: a search's own, or one put together by set partitioning."""

        def total(keys: list[bytes]) -> float:
            return sum(self.costs[key] for key in keys)

        best = min(self.clusterings, key=total)
        cheapest = sorted(self.costs, key=self.costs.__getitem__)[: MOST_CELLS // self.count]
        keys = list(dict.fromkeys([*(key for one in self.clusterings for key in one), *cheapest]))
        members = self.members(keys)
        of_kinds = members[:, self.count :].astype(float) @ self._of_kind
        rows = csc_array(np.column_stack([members[:, : self.count], of_kinds]).T)
        sums = np.append(np.ones(self.count), self._of_kind.sum(axis=0))
        costs, most = np.array([self.costs[key] for key in keys]), MOST_ENTRIES * len(best)
        chosen = cheapest_cover(rows, sums, costs, total(best), most // self.count + len(best))
        if chosen is not None:
            self.clusterings.append([keys[place] for place in chosen])
        return min(self.clusterings, key=total)

    def members(self, keys: list[bytes]) -> Bools:
        packed = np.frombuffer(b"".join(keys), np.uint8).reshape(len(keys), -1)
        return np.unpackbits(packed, axis=1, count=self.count + len(self.kinds)).astype(bool)

    def dealt(self, keys: list[bytes]) -> Bools:
        """The members of a clustering's clusters, each with districts of its own."""
        members, given = self.members(keys), np.zeros(self._of_kind.shape[1], int)
        for row in members:
            before, given = given, given + self._of_kind[row[self.count :]].sum(axis=0)
            row[self.count :] = (self._rank > before[self.kinds]) & (
                self._rank <= given[self.kinds]
            )
        return members

    def _keys(self, members: Bools) -> list[bytes]:
        of_kinds = members[:, self.count :].astype(np.float32) @ self._of_kind
        first = self._rank <= of_kinds[:, self.kinds]
        return list(map(bytes, np.packbits(np.hstack([members[:, : self.count], first]), axis=1)))
