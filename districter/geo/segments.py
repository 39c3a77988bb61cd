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


def twins(key: Ints, side: Bools, real: Bools, is_large: bool) -> tuple[Ints, Ints, Ints]:
    """Among the `real` segments, the pairs that occur once on each side, and all the others."""
    if is_large:
        from districter.geo.shapes.hashing import occurring_twice  # late: numba is slow to load

        one, other = occurring_twice(key, real)
    else:
        one, other = _occurring_twice(key, real)
    if not (facing := side.take(one) != side.take(other)).all():
        one, other = one[facing], other[facing]
    left = real.copy()
    left[one] = left[other] = False
    return one, other, np.flatnonzero(left)


def _occurring_twice(key: Ints, real: Bools) -> tuple[Ints, Ints]:
    order = (places := np.flatnonzero(real))[np.argsort(key[places])]
    same = np.concatenate([[False], np.diff(key[order]) == 0, [False]])
    first = np.flatnonzero(same[1:-1] & ~same[:-2] & ~same[2:])
    return np.minimum(order[first], order[first + 1]), np.maximum(order[first], order[first + 1])
