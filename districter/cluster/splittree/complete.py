"""A box's entries with nothing pruned: every set of centres, at every flow through its portals."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from math import comb

import numpy as np

from districter.arrays import Floats, Ints
from districter.cluster.assignment.shortlists import Costs, cheapest_flow
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import Places
from districter.cluster.splittree.rounding import Counts, restricted
from districter.cluster.splittree.setting import Part, Setting
from districter.cluster.splittree.table import Entry, Flows, Key
from districter.errors import InputError
from districter.jit import kernel, wide

MOST_FLOWS = 200_000
STAYS = -1


class CompletePart(Part):
    def __init__(self, setting: Setting, quantum: float, box: Box) -> None:
        super().__init__(setting, box)
        self.quantum = quantum

    def entries(self, below: list[list[Entry]], rng: np.random.Generator) -> list[Entry]:
        return [entry for centres in self._candidates(below) for entry in self._with(centres)]

    def _candidates(self, below: list[list[Entry]]) -> list[Places]:
        """In a leaf, every set of its sites; else every union of one entry from each child."""
        room = self.setting.instance.k - len(self.setting.modified.forced)
        if not below:
            sets = (some for size in range(room + 1) for some in combinations(self.sites, size))
            return [self.setting.space.at(np.array(some, np.int64)) for some in sets]
        # Entries with the same centres differ only in flows, which this box solves for afresh.
        first, second = ({id(e.centres): e.centres for e in table}.values() for table in below)
        return [np.concatenate([a, b]) for a in first for b in second if len(a) + len(b) <= room]

    def _with(self, centres: Places) -> Iterator[Entry]:
        """The cost of serving the box with these centres, at each flow that they can bear."""
        setting, space = self.setting, self.setting.space
        instance, modified = setting.instance, setting.modified
        taken = np.append(np.zeros(len(centres)), modified.taken[self.holds[modified.forced]])
        lower, upper = np.maximum(instance.lower - taken, 0), np.maximum(instance.upper - taken, 0)
        if self.box is setting.tree.root and len(lower) < instance.k:
            return
        inside = self.holds[modified.clients]
        weight = modified.weights[inside].sum()
        load = weight - self._leaving.sum(axis=1) + self._entering.sum(axis=1)
        dust = 1e-9 * instance.total_weight
        bearable = (lower.sum() - dust <= load) & (load <= upper.sum() + dust)
        bearable &= (
            modified.weights.sum() - load <= (instance.k - len(lower)) * instance.upper + dust
        )
        chosen = np.flatnonzero(bearable)
        clients, others = space.at(modified.clients[inside]), space.at(modified.clients[~inside])
        opened = np.concatenate([centres, space.at(self.forced)])
        outside_sites = space.at(setting.sites[~self.holds[setting.sites]])
        passing = np.full((len(self._portals),) * 2, 2 * self._reach)
        lengths = np.block(
            [
                [space.between(clients, opened), self._legs(clients, outside_sites)],
                [self._legs(opened, others).T, passing],
            ]
        )
        costs = _cheapest_flows(
            np.ascontiguousarray(lengths**instance.power),
            _beside(modified.weights[inside], self._entering[chosen]),
            _beside(lower, self._leaving[chosen]),
            _beside(upper, self._leaving[chosen]),
        )
        for index, cost in zip(chosen.tolist(), costs.tolist(), strict=True):
            yield Entry(Key(len(lower), *self._flows[index]), cost, centres)

    def _legs(self, inside: Places, outside: Places) -> Floats:
        """The length charged from each inside place to each portal.

        Squared legs add up to less than the squared distance, so for means a detour would pass
        for a saving. There a portal that is on none of a place's routes is charged with the
        longest way that could lie beyond it.
        """
        tree, space = self.setting.tree, self.setting.space
        legs = space.between(inside, tree.portal_places(self.box, self._portals))
        if self.setting.instance.power == 1 or not legs.size:
            return legs
        here, there = np.divmod(np.arange(len(inside) * len(outside)), max(len(outside), 1))
        used = tree.portal_of(self.box, inside[here], outside[there])
        on_route = (used[:, None] == self._portals).reshape(
            len(inside), len(outside), legs.shape[1]
        )
        return np.where(on_route.any(axis=1), legs, legs + self._reach)

    @cached_property
    def _reach(self) -> float:
        """No less than the distance between any two points or portals."""
        return 2.0 ** (self.setting.tree.root.level + 2)

    @cached_property
    def _flows(self) -> list[tuple[Flows, Flows]]:
        """Every (leaving, entering) that arises when each quantum takes the route to some site."""
        modified = self.setting.modified
        inside = self.holds[modified.clients]
        leaving, entering = self._one_way(inside, True), self._one_way(~inside, False)
        _require_few(len(leaving) * len(entering))
        return [(out, into) for out in leaving for into in entering]

    def _one_way(self, which: np.ndarray, outward: bool) -> list[Flows]:
        setting, space, modified = self.setting, self.setting.space, self.setting.modified
        across = space.at(setting.sites[self.holds[setting.sites] != outward])
        ways: set[tuple[int, ...]] = {()}
        for client, weight in zip(modified.clients[which], modified.weights[which], strict=True):
            here = space.at(np.full(len(across), client))
            ends = (here, across) if outward else (across, here)
            portals = [STAYS, *set(setting.tree.portal_of(self.box, *ends).tolist())]
            quanta = round(weight / self.quantum)
            _require_few(len(ways) * comb(len(portals) + quanta - 1, quanta))
            picks = list(combinations_with_replacement(portals, quanta))
            ways = {tuple(sorted(way + pick)) for way in ways for pick in picks}
        counts = (Counter(portal for portal in way if portal != STAYS) for way in ways)
        return sorted({self._rounded(count) for count in counts})

    def _rounded(self, counts: Counts) -> Flows:
        dials, ring = self.setting.dials, self.setting.tree.ring(self.box)
        if ring is not None:
            counts = restricted(counts, ring, dials.epsilon, dials.rounding_base())
        return tuple(sorted((portal, count) for portal, count in counts.items() if count))

    @cached_property
    def _portals(self) -> Ints:
        """The portals that some flow uses."""
        ways = {way for pair in self._flows for way in pair}
        return np.array(sorted({portal for way in ways for portal, _ in way}), np.int64)

    @cached_property
    def _leaving(self) -> Floats:
        return self._amounts([out for out, _ in self._flows])

    @cached_property
    def _entering(self) -> Floats:
        return self._amounts([into for _, into in self._flows])

    def _amounts(self, ways: list[Flows]) -> Floats:
        """A row per flow and a column per portal, in weight."""
        portals = self._portals.tolist()
        rows = {way: [dict(way).get(portal, 0) for portal in portals] for way in set(ways)}
        return self.quantum * np.array([rows[way] for way in ways], float)


def _require_few(flows: int) -> None:
    if flows > MOST_FLOWS:
        raise InputError(
            f"The complete table would need more than {MOST_FLOWS:,} flows in one box; "
            "limit the dial 'entries', or use fewer portals or a smaller instance."
        )


def _beside(same: Floats, rows: Floats) -> Floats:
    return np.hstack([np.tile(same, (len(rows), 1)), rows])


@kernel
def _cheapest_flows(costs: Floats, weights: Floats, lower: Floats, upper: Floats) -> Floats:
    """The least cost for each row of weights and bounds."""
    found, prices, nothing = np.empty(len(weights)), np.empty(costs.shape[1]), np.empty((0, 2))
    source = Costs(nothing, nothing, wide(1), costs)
    for row in range(len(weights)):
        for column in range(len(prices)):
            prices[column] = 0.0
        found[row] = 0.0
        if costs.size:
            found[row] = cheapest_flow(source, weights[row], lower[row], upper[row], prices)[3]
    return found
