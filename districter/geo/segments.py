"""Straight pieces of outline, and the twins among them: those that two blocks share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from districter.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Segments:
    """Two with the same ends have the same key."""

    key: Ints
    side: Bools  # which side the block is on; twins on the same side belong to blocks that overlap
    owner: Ints
    load: Floats  # a row each: its length, or its ends

    def __getitem__(self, which: Ints) -> Segments:
        return Segments(*(column[which] for column in vars(self).values()))

    @staticmethod
    def joined(some: Sequence[Segments]) -> Segments:
        return Segments(*map(np.concatenate, zip(*(vars(s).values() for s in some), strict=True)))


def vertex_keys(xy: Floats) -> Ints:
    """Of the input's coordinates, since projecting moves shared vertices off shared lines."""
    keys = _scrambled((xy[:, 0] + 0.0).view(np.uint64))
    keys ^= (xy[:, 1] + 0.0).view(np.uint64)
    return _scrambled(keys)


def segment_keys(xy: Floats) -> tuple[Ints, Bools]:
    """The key of the segment from each vertex to the next, and which of its two ways it runs."""
    vertex = vertex_keys(xy)
    return vertex[:-1] + vertex[1:], vertex[:-1] < vertex[1:]


def _scrambled(bits: Ints) -> Ints:
    """SplitMix64's finaliser. Two of 40 million segments share a key by chance once in 100,000."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    bits ^= bits >> np.uint64(31)
    return bits


def twins(key: Ints, side: Bools, real: Bools) -> tuple[Ints, Ints, Ints]:
    """Among the `real` segments, the pairs that occur once on each side, and all the others."""
    # Sorting keys that carry their place in their last bits is several times faster than argsort.
    # Twins that another key comes between are left over, and so go to GEOS.
    places = np.uint64(2 ** len(key).bit_length() - 1)
    ranked = key & ~places
    ranked |= np.arange(len(key), dtype=np.uint64)
    ranked = ranked[real]
    ranked.sort()
    same = np.concatenate([[False], (ranked[1:] ^ ranked[:-1]) <= places, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    order = (ranked & places).view(np.int64)
    one, other = order.take(first), order[1:].take(first)
    facing = (side.take(one) != side.take(other)) & (key.take(one) == key.take(other))
    if not facing.all():
        one, other = one[facing], other[facing]
    left = real.copy()
    left[one] = left[other] = False
    return one, other, np.flatnonzero(left)
