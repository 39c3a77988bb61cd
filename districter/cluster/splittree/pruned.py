"""A box's entries at census size: a few sets of centres, each at the one flow that suits it best.

What lies behind the portals is taken from the current solution L. A client may leave the box
for one of L's outside centres, paying that centre's dual price, and an outside client may enter,
saving what it pays there. An entry's cost includes these sums, which makes entries with as many
centres but other flows comparable.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import Places, Transport
from districter.cluster.splittree.setting import Part, Setting
from districter.cluster.splittree.table import Entry, Flows, Key


class PrunedPart(Part):
    def __init__(self, setting: Setting, box: Box) -> None:
        super().__init__(setting, box)
        space, modified, instance = setting.space, setting.modified, setting.instance
        current, prices, power = setting.current, setting.assignment.prices, instance.power
        self._is_root = box is setting.tree.root
        places, inside = space.at(modified.clients), self.holds[modified.clients]
        is_out = ~self.holds[current]
        # With none of L's centres outside, the box is compared with a free one just beyond it.
        self._behind = space.at(current[is_out] if is_out.any() else np.flatnonzero(~self.holds))
        prices_behind = prices[is_out] if is_out.any() else np.full(len(self._behind), prices.min())
        # Only clients of the centres that reach into the box are likely to enter it.
        served_by = space.cheapest(places, space.at(current), power, prices)[0]
        reaches_in = ~is_out | np.isin(np.arange(len(current)), served_by[inside])
        rows = inside | reaches_in[served_by]
        self._places, self._weights = places[rows], modified.weights[rows]
        self._inside = inside[rows]
        self._fixed = space.between(self._places, space.at(self.forced)) ** power
        if not self._is_root:
            self._exit, elsewhere = space.cheapest(self._places, self._behind, power, prices_behind)
            self._fixed = np.column_stack([self._fixed, elsewhere])
        self._own = self._chosen_from(current)

    def candidates(self, below: list[list[Entry]], rng: np.random.Generator) -> list[Places]:
        """L's and the pool's centres in the box, and samples or the children's best unions."""
        counts, dials, pool = self._counts(), self.setting.dials, self.setting.pool
        found = []
        if below:
            pairs = sorted(product(*below), key=lambda pair: pair[0].cost + pair[1].cost)
            for count in counts:
                unions = [p for p in pairs if len(p[0].centres) + len(p[1].centres) == count]
                tried = int(dials.entries) + 1 if count == len(self._own) else 1
                found += [np.concatenate([a.centres, b.centres]) for a, b in unions[:tried]]
            pool = [pool[rng.integers(len(pool))]] if pool else []
        else:
            found += [self._sample(len(self._own), rng) for _ in range(dials.samples)]
            found += [self._sample(count, rng) for count in counts if count != len(self._own)]
        # At the root L would only compete with itself: bootstrapping keeps it anyway.
        if not (self._is_root and found):
            found += [self._own, *map(self._chosen_from, pool)]
        return list({c.tobytes(): c for c in found if len(c) in counts}.values())

    def entries(self, centres: Places) -> Iterator[Entry]:
        setting, instance = self.setting, self.setting.instance
        lower, upper = self.bounds(len(centres))
        count = len(lower)
        if lower.sum() > self._weights.sum() * (1 + 1e-9):
            return
        nearest = setting.space.between(
            np.concatenate([centres, setting.space.at(self.forced)]),
            setting.space.at(setting.current),
        ).argmin(axis=1)
        prices = setting.assignment.prices[nearest]
        if not self._is_root:
            lower, upper = np.append(lower, 0), np.append(upper, instance.total_weight * 2)
            prices = np.append(prices, 0)
        task = Transport(self._places, self._weights, instance.power, self._fixed, lower, upper)
        # Moving all k centres at once would be k-means, not this program.
        steps = setting.dials.steps if count < instance.k else 0
        centres, choices, flow, cost = setting.space.serve(task, centres, prices, steps, self.sites)
        client, slot = np.nonzero(flow)
        centre, amount = choices[client, slot], flow[client, slot]
        leaving: Flows = ()
        entering: Flows = ()
        if not self._is_root:
            out = self._inside[client] & (centre == count)
            into = ~self._inside[client] & (centre < count)
            opened = np.concatenate([centres, setting.space.at(self.forced)])
            exits = self._behind[self._exit[client[out]]]
            leaving = self._through(self._places[client[out]], exits, amount[out])
            entering = self._through(opened[centre[into]], self._places[client[into]], amount[into])
        yield Entry(Key(count, leaving, entering), cost, centres)

    def _through(self, inside: Places, outside: Places, amount: Floats) -> Flows:
        portals = self.setting.tree.portal_of(self.box, inside, outside)
        portals, which = np.unique(portals, return_inverse=True)
        quanta = np.round(np.bincount(which, amount) / self.setting.quantum).astype(int)
        counts = dict(zip(portals.tolist(), quanta.tolist(), strict=True))
        return self.setting.flows(self.box, counts)

    def _chosen_from(self, solution: Ints) -> Places:
        inside = solution[self.holds[solution]]
        return self.setting.space.at(inside[~np.isin(inside, self.forced)])

    def _counts(self) -> list[int]:
        """With tight capacities the number of centres fixes the net flow, so few numbers matter."""
        instance, own = self.setting.instance, len(self._own)
        if self._is_root:
            return [own]
        fitting = round(self.weight * instance.k / instance.total_weight)
        most = instance.k - len(self.setting.modified.forced)
        return sorted(n for n in {own - 1, own, own + 1, fitting} if 0 <= n <= most)

    def _sample(self, count: int, rng: np.random.Generator) -> Places:
        """Sites drawn in proportion to the weight at them."""
        weights = self.setting.instance.weights
        odds = np.where(self.sites < len(weights), weights[self.sites % len(weights)], 0) + 1e-12
        if count == 0 or count > len(odds):
            return self._own[:0] if count == 0 else self._own
        return self.setting.space.at(rng.choice(self.sites, count, False, odds / odds.sum()))
