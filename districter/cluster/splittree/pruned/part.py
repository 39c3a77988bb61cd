"""A box's entries in a pruned table, and how a parent's are made from its children's."""

from collections import Counter
from itertools import product

import numpy as np

from districter.arrays import Floats
from districter.cluster.splittree.boxes import Box
from districter.cluster.splittree.metric import Places
from districter.cluster.splittree.parcels import AMOUNT, ENTERING, LEAVING
from districter.cluster.splittree.pruned.gather import gather
from districter.cluster.splittree.pruned.guide import Guide
from districter.cluster.splittree.pruned.join import join
from districter.cluster.splittree.pruned.outside import outside_of
from districter.cluster.splittree.setting import Part, Setting
from districter.cluster.splittree.table import Entry, Key
from districter.errors import present


class PrunedPart(Part):
    def __init__(self, setting: Setting, guide: Guide, box: Box) -> None:
        super().__init__(setting, box)
        self.guide, self.gates = guide, setting.tree.gates(box)
        self.outside = outside_of(self, guide, self.gates)
        # With tight capacities the number of centres fixes the net flow, so few numbers matter.
        self.own, k = int(self.holds[setting.current].sum()), setting.instance.k
        most = min(self.own + 1, k - len(setting.modified.forced) + len(self.forced))
        self.counts = [k] if box is setting.tree.root else range(self.own - 1, most + 1)
        self._rounding = float(setting.dials.epsilon), float(setting.dials.rounding_base())

    def entry(
        self, centres: Places, below: float, people: Floats, places: Floats, least: Floats
    ) -> list[Entry]:
        """The entry that comes of joining these parcels, if any does. `below` is already spent."""
        seated, beyond, parcels = join(
            self.guide.metric, self.gates, self.outside, people, places, least, *self._rounding
        )
        if seated == np.inf:
            return []
        leaving, entering = parcels[LEAVING, :, AMOUNT], parcels[ENTERING, :, AMOUNT]
        key = Key(len(centres) + len(self.forced), leaving.tobytes(), entering.tobytes())
        return [Entry(key, below + seated, centres, beyond, parcels)]


class Parent(PrunedPart):
    def entries(self, below: list[list[Entry]], rng: np.random.Generator) -> list[Entry]:
        """The pairs whose ranks add up to the least, joined.

        Ranks cannot tell how well one child's extra centre suits the other's lack of one, so for
        L's number of centres each way to share them gets a try.
        """
        kept = int(self.setting.dials.entries)
        first = np.zeros(len(self.holds), bool)
        first[self.box.children[0].members] = True
        own_in_first = int(first[self.setting.current].sum())
        tried: Counter[tuple[int, int]] = Counter()
        found = []
        for one, other in sorted(product(*below), key=lambda pair: pair[0].rank + pair[1].rank):
            change = one.key.centres + other.key.centres - self.own
            way = change, 0 if change else one.key.centres - own_in_first
            tries = kept if way == (0, 0) else (kept + 1) // 2
            if self.own + change in self.counts and tried[way] < tries:
                tried[way] += 1
                found += self.joined(one, other)
        return found

    def joined(self, one: Entry, other: Entry) -> list[Entry]:
        people, places, least = gather(present(one.parcels), present(other.parcels))
        if self.box is self.setting.tree.root and least.sum() > people[:, AMOUNT].sum():
            least[:] = 0  # loose capacities: fewer came than the children kept places for
        centres = np.concatenate([one.centres, other.centres])
        return self.entry(centres, one.cost + other.cost, people, places, least)
