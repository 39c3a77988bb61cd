"""A box's table: the cheapest centres for each number of centres and flow at the portals."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from districter.cluster.splittree.metric import Places
from districter.cluster.splittree.rounding import Counts, bound_ratios, round_to_powers

Flows = tuple[tuple[int, int], ...]  # (portal, quanta), in order of portal


class Key(NamedTuple):
    centres: int  # open inside the box, the forced ones included
    leaving: Flows  # the box's clients that are served outside
    entering: Flows  # outside clients that are served in the box


@dataclass(frozen=True, eq=False)
class Entry:
    key: Key
    cost: float
    centres: Places  # those that the program chose: all that tracing back has to recover


def as_flows(counts: Counts, ring: int | None, epsilon: float, base: float) -> Flows:
    """Counts as part of a key. Portals in a `ring` get section 5's restrictions."""
    if ring is not None and counts:
        counts = round_to_powers(bound_ratios(counts, ring, epsilon), ring, base)
    return tuple(sorted((portal, count) for portal, count in counts.items() if count))


def tabulate(entries: Iterable[Entry], kept: float) -> list[Entry]:
    """The cheapest entry for each key; of those, the `kept` cheapest per number of centres."""
    table: dict[Key, Entry] = {}
    for entry in entries:
        if entry.key not in table or entry.cost < table[entry.key].cost:
            table[entry.key] = entry
    ranked = sorted(table.values(), key=lambda entry: (entry.key.centres, entry.cost))
    return [
        entry
        for _, same_count in groupby(ranked, lambda entry: entry.key.centres)
        for rank, entry in enumerate(same_count)
        if rank < kept
    ]
