"""A ring as a walk: stretches, each along one thing, from a point of beginning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import groupby, pairwise

import numpy as np

from districter.arrays import Floats, Ints
from districter.geo.blocks import Blocks
from districter.report.description.rings import NO_BLOCK, Ring
from districter.report.description.streets import UNNAMED, Streets

SHORTEST_KM = 0.005  # unnamed stretches shorter than this are the noise of digitising
MOST_IN_COURSE = 10  # lines between blocks; a longer run is given as several courses
TURN = np.cos(np.radians(45))


class Along(Enum):
    STREET = "a named line"
    SHORE = "the shore"
    LIMIT = "the outer limit of the plan area"
    BLOCKS = "the line between two blocks"


Followed = tuple[Along, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Stretch:
    along: Along
    names: tuple[str, ...]  # the street's; or the ids of the district's block and of the other
    xy: Floats  # in local km; it ends where the next stretch starts
    onward: tuple[tuple[str, ...], ...] = ()  # `names` of the further lines between blocks in it

    @property
    def length(self) -> float:
        return float(np.hypot(*np.diff(self.xy, axis=0).T).sum())


@dataclass(frozen=True, eq=False)
class Walk:
    """Clockwise around a part of a district, or around a hole in the part before it."""

    stretches: tuple[Stretch, ...]
    is_hole: bool


def walk_around(ring: Ring, streets: Streets, blocks: Blocks) -> Walk:
    is_shore = (ring.outside != NO_BLOCK) & (ring.inside != NO_BLOCK)
    is_shore &= blocks.water[ring.inside] != blocks.water[ring.outside]
    street = streets.followed(ring.xy, is_shore)
    sides = np.column_stack([ring.inside, ring.outside, is_shore])
    sides[is_shore, :2] = 0
    sides[ring.outside == NO_BLOCK, 0] = 0
    sides[street != UNNAMED] = 0
    starts = _changes(np.column_stack([street, sides]))

    def followed(piece: int) -> Followed:
        inside, outside, shore = sides[piece]
        if street[piece] != UNNAMED:
            return Along.STREET, (str(streets.names[street[piece]]),)
        if shore or outside == NO_BLOCK:
            return (Along.SHORE if shore else Along.LIMIT), ()
        return Along.BLOCKS, tuple(blocks.ids[b] for b in (inside, outside) if b != NO_BLOCK)

    twice = np.concatenate([ring.xy[:-1], ring.xy])
    spans = pairwise([*starts, starts[0] + len(street)])
    stretches = _joined([Stretch(*followed(a), twice[a : b + 1]) for a, b in spans])
    return Walk(tuple(_gathered(_from_beginning(stretches))), ring.is_hole)


def is_corner(before: Stretch, after: Stretch) -> bool:
    """Whether the walk turns here from one street into another."""
    if before is after or not before.along == after.along == Along.STREET:
        return False
    come, go = before.xy[-1] - before.xy[-6:][0], after.xy[:6][-1] - after.xy[0]
    return bool(come @ go < TURN * np.hypot(*come) * np.hypot(*go))


def _changes(rows: Ints) -> Ints:
    changes = np.flatnonzero((rows != np.roll(rows, 1, axis=0)).any(axis=1))
    return changes if len(changes) else np.zeros(1, int)


def _joined(stretches: list[Stretch]) -> list[Stretch]:
    """A scrap goes to an unnamed neighbour, and never to a street, which may not be near it."""
    follows: list[Followed] = [(stretch.along, stretch.names) for stretch in stretches]
    is_scrap = [s.along != Along.STREET and s.length < SHORTEST_KM for s in stretches]
    count = len(stretches)
    for side in (-1, 1):
        for at in [*range(count), *range(count)][::-side]:
            other = (at + side) % count
            if is_scrap[at] and not is_scrap[other] and follows[other][0] != Along.STREET:
                follows[at], is_scrap[at] = follows[other], False
    first = next((at for at in range(count) if follows[at] != follows[at - 1]), 0)
    joined = []
    for what, group in groupby([*range(first, count), *range(first)], follows.__getitem__):
        joined.append(Stretch(*what, _end_to_end([stretches[at] for at in group])))
    return joined


def _gathered(stretches: Sequence[Stretch]) -> Iterator[Stretch]:
    """A run of lines between blocks as one stretch, since a clerk follows it as one line."""
    for along, group in groupby(stretches, lambda stretch: stretch.along):
        run = list(group)
        if along != Along.BLOCKS:
            yield from run
            continue
        for places in np.array_split(np.arange(len(run)), -(-len(run) // MOST_IN_COURSE)):
            some = [run[at] for at in places]
            yield Stretch(along, some[0].names, _end_to_end(some), tuple(s.names for s in some[1:]))


def _end_to_end(stretches: Sequence[Stretch]) -> Floats:
    return np.concatenate([stretches[0].xy[:1], *(stretch.xy[1:] for stretch in stretches)])


def _from_beginning(stretches: list[Stretch]) -> tuple[Stretch, ...]:
    """From the most north-westerly street corner; or else the end of a street, or of anything."""
    if len(stretches) == 1:
        (only,) = stretches
        at = int(np.argmax(only.xy @ (-1, 1)))
        return (Stretch(only.along, only.names, np.r_[only.xy[at:-1], only.xy[: at + 1]]),)

    def merit(at: int) -> tuple[bool, bool, float]:
        before, after = stretches[at - 1], stretches[at]
        on_street = Along.STREET in (before.along, after.along)
        return is_corner(before, after), on_street, after.xy[0] @ (-1, 1)

    at = max(range(len(stretches)), key=merit)
    return (*stretches[at:], *stretches[:at])
