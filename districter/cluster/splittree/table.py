"""A box's table: the cheapest centres for each number of centres and flow at the portals."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from districter.arrays import Floats
from districter.cluster.splittree.metric import Places

Flows = tuple[tuple[int, int], ...]  # (portal, quanta), in order of portal


class Key(NamedTuple):
    """A pruned table has few portals, and gives the count at each of them, as an array's bytes."""

    centres: int  # open inside the box, the forced ones included
    leaving: Flows | bytes  # the box's clients that are served outside
    entering: Flows | bytes  # outside clients that are served in the box


@dataclass(frozen=True, eq=False)
class Entry:
    key: Key
    cost: float  # in a pruned table, of those who are seated within the box
    centres: Places  # those that the program chose: all that tracing back has to recover
    beyond: float = 0.0  # in a pruned table, what its flows would cost at L's prices
    parcels: Floats | None = None  # in a pruned table, [kind of flow, portal]

    @property
    def rank(self) -> float:
        return self.cost + self.beyond


def tabulate(entries: Iterable[Entry], kept: float) -> list[Entry]:
    """The cheapest entry for each key; of those, the `kept` cheapest per number of centres."""
    table: dict[Key, Entry] = {}
    for entry in entries:
        if entry.key not in table or entry.rank < table[entry.key].rank:
            table[entry.key] = entry
    ranked = sorted(table.values(), key=lambda entry: (entry.key.centres, entry.rank))
    return [
        entry
        for _, same_count in groupby(ranked, lambda entry: entry.key.centres)
        for place, entry in enumerate(same_count)
        if place < kept
    ]
